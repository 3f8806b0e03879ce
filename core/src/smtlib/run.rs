//! The loop over commands, and what happens when one fails.

use super::command::Command::{self, *};
use super::environment::Environment;
use super::failure::{Failure, Read};
use super::interpreter::{Interpreter, Reply};
use super::lexer::{Lexer, Token};
use super::near::suggest;
use super::script::Script;
use super::words::Words;
use crate::budget::Stop;
use crate::solver::{Core, Reason};

/// Queries of the standard and of other solvers; skipping one changes no later answer.
const FOREIGN_QUERIES: &str = "get-proof check-sat-using eval simplify apply display help labels \
    get-consequences get-interpolant get-interpolants get-abduct get-qe-disjunct get-difficulty \
    get-learned-literals";
const FOREIGN_DECLARATIONS: &str = "declare-sort declare-datatype declare-datatypes define-fun-rec \
    define-funs-rec assert-soft";

/// How a run went; the worst comes last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Done,
    Failed,
    Unwritable,
}

/// Runs commands up to the end of the script, or to `exit`.
pub fn run<'a>(
    core: &mut Core<'a>,
    environment: &mut Environment<'a>,
    script: &mut dyn Script,
) -> Outcome {
    let mut interpreter = Interpreter { lexer: Lexer::new(core.cx(), script), core, environment };
    let mut outcome = Outcome::Done;
    interpreter.run_all(&mut outcome).map_or(Outcome::Unwritable, |()| outcome)
}

impl Interpreter<'_, '_, '_> {
    /// Fails only if a reply cannot be written.
    fn run_all(&mut self, outcome: &mut Outcome) -> Read<()> {
        let mut has_name = false;
        loop {
            let mut command = None;
            let failure = match self.step(has_name, &mut command) {
                Ok(false) => return Ok(()),
                Ok(true) => {
                    has_name = false;
                    continue;
                }
                Err(Failure::Write) => return Err(Failure::Write),
                Err(failure) => failure,
            };
            if let Failure::Limit(stop) = failure {
                self.lexer.fail_command(Reason::of(stop).message());
            }
            *outcome = Outcome::Failed;
            self.lexer.message.write(self.lexer.script)?;
            has_name = failure == Failure::Overrun;
            let is_grave = has_name || command.is_none_or(Command::changes_problem);
            if is_grave && self.lexer.script.stops_at_error() {
                return Ok(());
            }
            has_name = has_name || self.skip_failed();
            if has_name {
                (self.lexer.depth, self.lexer.command_at) = (1, self.lexer.opened_at);
            }
        }
    }

    /// Skips the rest of a failed command. Its end may be missing, so this also stops after the
    /// name of a command that starts a line, and then returns true.
    fn skip_failed(&mut self) -> bool {
        let lexer = &mut self.lexer;
        while lexer.skip(true).is_ok() && lexer.depth > 0 {
            if lexer.next() == Ok(Token::Open)
                && lexer.next() == Ok(Token::Symbol)
                && Command::named(lexer.text()).is_some()
            {
                return true;
            }
        }
        false
    }

    /// Runs one command, whose name is the latest token if `has_name`. False if it was the last.
    fn step(&mut self, has_name: bool, found: &mut Option<Command>) -> Read<bool> {
        if !has_name {
            match self.lexer.next()? {
                Token::End => return Ok(false),
                Token::Open => self.lexer.expect(Token::Symbol, "a command")?,
                Token::Close => return Err(self.lexer.fail("this parenthesis closes nothing")),
                token => return Err(self.lexer.unexpected(token, "`(` and a command")),
            }
        }
        *found = Command::named(self.lexer.text());
        let was_talkative = self.environment.flags.print_success;
        let reply = match *found {
            Some(command) => self.attempt(command)?,
            None => self.foreign()?,
        };
        let is_talkative =
            self.environment.flags.print_success || was_talkative && *found == Some(Reset);
        match reply {
            _ if self.lexer.script.ignores_queries() => {}
            Reply::Success if is_talkative => _ = self.say("success\n")?,
            Reply::Unsupported => _ = self.say("unsupported\n")?,
            _ => {}
        }
        Ok(*found != Some(Exit))
    }

    fn foreign(&mut self) -> Read<Reply> {
        let is_in = |list: &str| list.split(' ').any(|word| word.as_bytes() == self.lexer.text());
        if is_in(FOREIGN_QUERIES) {
            return self.skip(Reply::Unsupported);
        }
        if is_in(FOREIGN_DECLARATIONS) {
            return Err(self.lexer.fail("`$` is not supported"));
        }
        self.lexer.fail("unknown command `$`");
        Err(suggest(&mut self.lexer, &mut Command::WORDS.iter().copied()))
    }

    /// Runs the command whole, or leaves no trace of it but that of a limit.
    fn attempt(&mut self, command: Command) -> Read<Reply> {
        let is_objective = matches!(command, Minimize | Maximize);
        if self.lexer.script.ignores_queries() && (command.is_query() || is_objective) {
            return self.skip(Reply::Success);
        }
        self.environment.catch_up(self.core);
        self.core.begin_work();
        let (mark, definitions) = (self.core.store.mark(), self.environment.definitions.len());
        let result = match self.core.require_whole() {
            // Its names may have been lost as well, so it is not even read.
            Err(stop)
                if command.adds() || matches!(command, CheckSat | CheckSatAssuming | GetQe) =>
            {
                Err(stop.into())
            }
            _ => self.dispatch(command),
        };
        self.lexer.transcript = None;
        if result.is_err_and(|failure| failure != Failure::Write)
            || matches!(command, GetValue | GetQe)
        {
            self.environment.rewind(definitions, mark);
            self.core.rewind(mark);
        }
        match result {
            Err(Failure::Limit(stop)) => self.cut_short(command, stop),
            result => result,
        }
    }

    fn cut_short(&mut self, command: Command, stop: Stop) -> Read<Reply> {
        self.lexer.skip(false)?;
        match command {
            CheckSat | CheckSatAssuming | GetQe => {
                self.core.give_up(stop);
                self.say("unknown\n")
            }
            _ if command.adds() => {
                let declares = !matches!(command, Assert | Minimize | Maximize);
                self.core.lose(stop, declares && self.core.options.global_declarations);
                Ok(Reply::Success)
            }
            _ => Err(stop.into()),
        }
    }

    fn dispatch(&mut self, command: Command) -> Read<Reply> {
        match command {
            Assert => self.assert(),
            DeclareConst | DeclareFun => self.declare(command == DeclareFun),
            DefineConst | DefineFun => self.define(command == DefineFun),
            DefineSort => self.reader().define_sort().map(|()| Reply::Success),
            Minimize | Maximize => self.objective(command == Maximize),
            Push => self.push(),
            Pop => self.pop(),
            Reset | ResetAssertions => self.reset(command == Reset),
            SetLogic => {
                self.lexer.name()?;
                self.lexer.close().map(|()| Reply::Success)
            }
            SetInfo => self.set_info(),
            SetOption => self.set_option(),
            Exit => self.lexer.close().map(|()| Reply::Success),
            CheckSat | CheckSatAssuming => self.check(command == CheckSatAssuming),
            GetModel => self.get_model(),
            GetValue => self.get_value(),
            GetAssignment => self.get_assignment(),
            GetUnsatCore | GetUnsatAssumptions => self.get_core(command == GetUnsatCore),
            GetAssertions => self.get_assertions(),
            GetObjectives => self.get_objectives(),
            GetQe => self.get_qe(),
            GetInfo => self.get_info(),
            GetOption => self.get_option(),
            Echo => self.echo(),
        }
    }
}
