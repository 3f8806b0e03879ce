//! The loop over commands, and what happens when one fails.

use super::command::Command::{self, *};
use super::environment::Environment;
use super::failure::{Failure, Read};
use super::interpreter::{Interpreter, Reply};
use super::lexer::{Lexer, Token};
use super::near::suggest;
use super::recover::{Swallowed, skip_failed};
use super::script::{Script, Text};
use super::words::is_among;
use crate::base::budget::Stop;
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
    let (cx, mut outcome) = (core.cx(), Outcome::Done);
    let mut interpreter = Interpreter { lexer: Lexer::new(cx, script), core, environment };
    let ending = match interpreter.run_all(&mut outcome) {
        Ok(Ending::Unclosed(swallowed)) => interpreter.replay(&swallowed, &mut outcome),
        ending => ending.map(drop),
    };
    ending.map_or(Outcome::Unwritable, |()| outcome)
}

enum Ending<'a> {
    /// By `exit`, or by an error.
    Early,
    AtTheEnd,
    /// The text ended inside a failed command.
    Unclosed(Swallowed<'a>),
}

impl<'a> Interpreter<'_, '_, 'a> {
    /// Fails only if a reply cannot be written.
    fn run_all(&mut self, outcome: &mut Outcome) -> Read<Ending<'a>> {
        loop {
            let mut command = None;
            let failure = match self.step(&mut command) {
                Ok(true) if command == Some(Exit) => return Ok(Ending::Early),
                Ok(true) => continue,
                Ok(false) => return Ok(Ending::AtTheEnd),
                Err(Failure::Write) => return Err(Failure::Write),
                Err(failure) => failure,
            };
            if let Failure::Limit(stop) = failure {
                self.lexer.fail_command(Reason::of(stop).message());
            }
            *outcome = Outcome::Failed;
            self.lexer.message.write(self.lexer.script)?;
            let has_name = failure == Failure::Overrun;
            let is_grave = has_name
                || command.is_none_or(Command::changes_problem)
                || self.environment.flags.promised_exit;
            if is_grave && self.lexer.script.stops_at_error() {
                return Ok(Ending::Early);
            }
            if let Some(swallowed) = skip_failed(&mut self.lexer, self.core.cx(), has_name) {
                return Ok(Ending::Unclosed(swallowed));
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn replay(&mut self, swallowed: &Swallowed<'a>, outcome: &mut Outcome) -> Read<()> {
        let Swallowed { text, starts } = swallowed;
        for (at, start) in starts.iter().enumerate() {
            let end = starts.get(at + 1).map_or(text.len(), |next| next.offset);
            let text = Text { rest: text.get(start.offset..end).unwrap_or_default(), out: None };
            let mut lexer = Lexer::new(self.core.cx(), self.lexer.script);
            (lexer.held, lexer.here) = (Some(text), start.at);
            let mut inner = Interpreter { lexer, core: self.core, environment: self.environment };
            if matches!(inner.run_all(outcome)?, Ending::Early) {
                break;
            }
        }
        Ok(())
    }

    /// Runs one command. False if there is none left.
    fn step(&mut self, found: &mut Option<Command>) -> Read<bool> {
        match self.lexer.next()? {
            Token::End => return Ok(false),
            Token::Open => self.lexer.expect(Token::Symbol, "a command")?,
            Token::Close => return Err(self.lexer.fail("this parenthesis closes nothing")),
            token => return Err(self.lexer.unexpected(token, "`(` and a command")),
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
            Reply::Unsupported => {
                self.say("unsupported\n")?;
                #[cfg(feature = "compat")]
                self.explain_unsupported()?;
            }
            _ => {}
        }
        Ok(true)
    }

    fn foreign(&mut self) -> Read<Reply> {
        if is_among(FOREIGN_QUERIES, self.lexer.text()) {
            let reply = self.unsupported();
            return self.skip(reply);
        }
        if is_among(FOREIGN_DECLARATIONS, self.lexer.text()) {
            return Err(self.lexer.fail("`$` is not supported"));
        }
        self.lexer.fail("unknown command `$`");
        Err(suggest(&mut self.lexer, &mut Command::WORDS.iter().copied()))
    }

    /// Runs the command whole, or leaves no trace of it but that of a limit.
    fn attempt(&mut self, command: Command) -> Read<Reply> {
        if self.lexer.script.ignores_queries() && (command.is_query() || command.is_objective()) {
            #[cfg(feature = "compat")]
            if command.is_objective() {
                self.lexer.script.notice(super::Notice::ObjectiveSkipped(self.lexer.at.line));
            }
            return self.skip(Reply::Success);
        }
        self.environment.catch_up(self.core);
        #[cfg(feature = "theories")]
        {
            self.environment.is_linear = command == GetQe || self.lexer.script.ignores_queries();
            self.environment.takes_bounded = command != GetQe;
            self.environment.reads_values = command.asks_values();
        }
        let only_asks = command.is_query() && !command.is_check();
        if only_asks && !command.solves() {
            self.core.begin_reading();
        } else {
            self.core.begin_work();
        }
        #[cfg(feature = "compat")]
        self.environment.prepare(self.core, command);
        let (mark, definitions) = (self.core.store.mark(), self.environment.definitions.len());
        #[cfg(feature = "proof")]
        self.environment.journal.begin(&mut self.lexer, command);
        let result = match self.core.require_whole() {
            // Its names may have been lost as well, so it is not even read.
            Err(stop) if command.adds() || command.solves() => Err(stop.into()),
            #[cfg(feature = "theories")]
            _ if command.adds() || command.is_check() => {
                let restored = self.environment.restore_axioms(self.core);
                restored.map_err(Failure::Limit).and_then(|()| self.dispatch(command))
            }
            _ => self.dispatch(command),
        };
        self.lexer.transcript = None;
        #[cfg(feature = "proof")]
        self.note_for_proofs(command, result.is_ok().then_some(definitions));
        // A query's terms are needed no longer, unless it has named one.
        if result.is_err_and(|failure| failure != Failure::Write)
            || only_asks && definitions == self.environment.definitions.len()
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
        self.lexer.skip()?;
        if command.solves() {
            self.core.give_up(stop, command.is_check());
            return self.say_unknown(stop);
        }
        if !command.adds() {
            return Err(stop.into());
        }
        self.core.lose(stop, command.declares() && self.core.options.global_declarations);
        Ok(Reply::Success)
    }

    fn dispatch(&mut self, command: Command) -> Read<Reply> {
        match command {
            Assert => self.assert(),
            DeclareConst | DeclareFun => self.declare(command == DeclareFun),
            DefineConst | DefineFun => self.define(command == DefineFun),
            DefineSort => self.reader().define_sort().map(|()| Reply::Success),
            #[cfg(feature = "theories")]
            DeclareSort | DeclareDatatype | DeclareDatatypes | DefineFunRec | DefineFunsRec => {
                self.reader().declare_beyond(command).map(|()| Reply::Success)
            }
            Minimize | Maximize => self.objective(command == Maximize),
            #[cfg(feature = "optimize")]
            AssertSoft => self.assert_soft(),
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
            #[cfg(feature = "compat")]
            CheckSatUsing => self.check_using(),
            #[cfg(feature = "compat")]
            Simplify => self.simplify(),
            #[cfg(feature = "compat")]
            Apply => self.apply_tactic(),
            #[cfg(feature = "compat")]
            Eval => self.eval(),
            GetModel => self.get_model(),
            GetValue => self.get_value(),
            GetAssignment => self.get_assignment(),
            GetUnsatCore | GetUnsatAssumptions => self.get_core(command == GetUnsatCore),
            GetAssertions => self.get_assertions(),
            GetObjectives => self.get_objectives(),
            #[cfg(feature = "search")]
            GetQe => self.get_qe(),
            #[cfg(not(feature = "search"))]
            GetQe => self.skip(Reply::Unsupported),
            #[cfg(feature = "proof")]
            GetProof => self.get_proof(),
            #[cfg(feature = "interpolate")]
            GetInterpolants => self.get_interpolants(),
            GetInfo => self.get_info(),
            GetOption => self.get_option(),
            Echo => self.echo(),
        }
    }
}
