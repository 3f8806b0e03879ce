//! Checks, and the commands that ask about them.

use super::environment::Meaning;
use super::failure::Read;
use super::interpreter::{Interpreter, Reply};
use super::lexer::Token;
use super::replies::{push_all, push_expr, push_value, separate};
use crate::base::mem::{List, Table};
use crate::formula::print::push_symbol;
use crate::formula::{Expr, Formula, Sort};

impl<'a> Interpreter<'_, '_, 'a> {
    pub fn check(&mut self, has_list: bool) -> Read<Reply> {
        let (cx, mut written) = (self.core.cx(), List::new(self.core.cx()));
        if has_list {
            self.lexer.expect(Token::Open, "a list of assumptions")?;
        }
        while let Some(assumption) = self.written_term(Some(Sort::Bool))? {
            written.push(assumption)?;
        }
        if has_list {
            self.lexer.close()?;
        }
        #[cfg(feature = "interpolate")]
        self.guard_assumptions(&mut written)?;
        let assumptions = List::collect(cx, written.iter().map(|it| it.expr.formula()))?;
        self.environment.assumptions = written;
        self.decide(&assumptions)
    }

    pub fn decide(&mut self, assumptions: &[Formula]) -> Read<Reply> {
        #[cfg(feature = "compat")]
        let answer = self.core.check(
            assumptions,
            Some(&mut |it| self.lexer.script.notice(super::script::Notice::Progress(it))),
        );
        #[cfg(not(feature = "compat"))]
        let answer = self.core.check(assumptions, None);
        match answer {
            #[cfg(feature = "compat")]
            Ok(true) if self.environment.flags.z3.dump_models => {
                self.say("sat\n")?;
                self.say_model()
            }
            Ok(is_sat) => self.say(if is_sat { "sat\n" } else { "unsat\n" }),
            Err(stop) => self.say_unknown(stop),
        }
    }

    pub fn require_model(&mut self) -> Read<()> {
        if self.core.has_model() { Ok(()) } else { Err(self.lacks(b"is no model", b"sat")) }
    }

    pub fn get_model(&mut self) -> Read<Reply> {
        self.lexer.close()?;
        self.require_model()?;
        self.say_model()
    }

    fn say_model(&mut self) -> Read<Reply> {
        let mut text = self.start(b"(\n")?;
        for at in 0..self.core.constants.vars().len() {
            let var = self.core.constants.vars()[at];
            text.extend_from_slice(b"  (define-fun ")?;
            push_symbol(&mut text, self.core.constants.name_at(at))?;
            text.extend_from_slice(b" () ")?;
            self.core.store.print_type(self.core.store.type_of(var), &mut text)?;
            text.push(b' ')?;
            push_value(&mut text, self.core, var.into())?;
            text.extend_from_slice(b")\n")?;
        }
        #[cfg(feature = "theories")]
        self.push_functions(&mut text)?;
        self.finish(&text, ")\n")
    }

    pub fn get_value(&mut self) -> Read<Reply> {
        self.lexer.expect(Token::Open, "a list of terms")?;
        self.require_model()?;
        let mut text = self.start(b"(")?;
        while let Some(term) = self.written_term(None)? {
            separate(&mut text)?;
            push_all(&mut text, &[b"(", &term.text, b" "])?;
            push_value(&mut text, self.core, term.expr)?;
            text.push(b')')?;
        }
        self.lexer.close()?;
        self.finish(&text, ")\n")
    }

    pub fn get_assignment(&mut self) -> Read<Reply> {
        self.lexer.close()?;
        self.require_model()?;
        let mut text = self.start(b"(")?;
        for definition in &self.environment.definitions {
            let Meaning::Label { expr, .. } = definition.meaning else { continue };
            let name = &definition.name;
            if self.core.store.sort(expr) == Sort::Bool {
                separate(&mut text)?;
                text.push(b'(')?;
                push_symbol(&mut text, name)?;
                text.push(b' ')?;
                push_value(&mut text, self.core, expr)?;
                text.push(b')')?;
            }
        }
        self.finish(&text, ")\n")
    }

    /// The assumptions in the core, after the named assertions if `with_assertions`.
    pub fn get_core(&mut self, with_assertions: bool) -> Read<Reply> {
        self.lexer.close()?;
        if with_assertions && !self.environment.flags.unsat_cores {
            return Err(self.lexer.fail_command("there is no core: :produce-unsat-cores is false"));
        }
        let (cx, mut text) = (self.core.cx(), self.start(b"(")?);
        #[cfg(feature = "compat")]
        let must_drop = self.environment.flags.z3.minimize_cores;
        #[cfg(not(feature = "compat"))]
        let must_drop = false;
        let Some(core) = self.core.unsat_core(must_drop) else {
            return Err(self.lacks(b"is no core", b"unsat"));
        };
        // Whether each member is still to be written.
        let mut members = Table::new(cx);
        core.iter().try_for_each(|&member| members.insert(Expr::from(member), true).map(drop))?;
        let mut claim = |expr: Expr| members.get_mut(&expr).is_some_and(core::mem::take);
        for (name, expr, asserted) in self.environment.labels(self.core) {
            if with_assertions && asserted.is_some() && claim(expr) {
                separate(&mut text)?;
                push_symbol(&mut text, name)?;
            }
        }
        for assumption in self.environment.assumptions.iter().filter(|it| claim(it.expr)) {
            separate(&mut text)?;
            text.extend_from_slice(&assumption.text)?;
        }
        // What is left did not come from a script, and has no name.
        for &(member, _) in members.entries().iter().filter(|it| it.1 && with_assertions) {
            separate(&mut text)?;
            push_expr(&mut text, self.core, member)?;
        }
        self.finish(&text, ")\n")
    }

    pub fn get_assertions(&mut self) -> Read<Reply> {
        self.lexer.close()?;
        self.core.require_whole()?;
        let mut text = self.start(b"(")?;
        for assertion in self.core.assertions() {
            if text.len() > 1 {
                text.extend_from_slice(b"\n ")?;
            }
            push_expr(&mut text, self.core, assertion.formula.into())?;
        }
        self.finish(&text, ")\n")
    }

    #[cfg(feature = "search")]
    pub fn get_qe(&mut self) -> Read<Reply> {
        let token = self.lexer.next()?;
        let given = self.reader().term(token, Some(Sort::Bool))?;
        self.lexer.close()?;
        #[cfg(feature = "theories")]
        self.refuse_beyond(given)?;
        let free = self.core.eliminate(given.formula())?;
        let mut text = self.start(b"")?;
        push_expr(&mut text, self.core, free.into())?;
        self.finish(&text, "\n")
    }

    pub fn echo(&mut self) -> Read<Reply> {
        self.lexer.expect(Token::String, "a string")?;
        let mut text = self.start(b"\"")?;
        text.extend_from_slice(self.lexer.text())?;
        self.lexer.close()?;
        self.finish(&text, "\"\n")
    }
}
