//! The names of the commands, and their kinds.

use super::words::words;

words! {
    Command {
        Assert = b"assert", DeclareConst = b"declare-const", DeclareFun = b"declare-fun",
        DefineConst = b"define-const", DefineFun = b"define-fun", DefineSort = b"define-sort",
        Minimize = b"minimize", Maximize = b"maximize",
        Push = b"push", Pop = b"pop", Reset = b"reset", ResetAssertions = b"reset-assertions",
        SetLogic = b"set-logic", SetInfo = b"set-info", SetOption = b"set-option", Exit = b"exit",
        CheckSat = b"check-sat", CheckSatAssuming = b"check-sat-assuming",
        GetModel = b"get-model", GetValue = b"get-value", GetAssignment = b"get-assignment",
        GetUnsatCore = b"get-unsat-core", GetUnsatAssumptions = b"get-unsat-assumptions",
        GetAssertions = b"get-assertions", GetObjectives = b"get-objectives", GetQe = b"get-qe",
        GetInfo = b"get-info", GetOption = b"get-option", Echo = b"echo",
    }
}

use Command::*;

impl Command {
    /// Whether it adds to the problem in the current scope.
    pub fn adds(self) -> bool {
        self as u8 <= Maximize as u8
    }

    pub fn changes_problem(self) -> bool {
        self as u8 <= ResetAssertions as u8
    }

    pub fn is_query(self) -> bool {
        self as u8 >= CheckSat as u8
    }
}
