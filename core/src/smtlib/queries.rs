//! Checks, and the commands that ask about them. A long reply is written whole or not at all.

use super::failure::{Read, write_bytes};
use super::interpreter::{Interpreter, Reply};
use super::lexer::Token;
use super::sorts::sort_name;
use crate::budget::{Res, Stop};
use crate::formula::print::{push_number, push_symbol};
use crate::formula::{Expr, Sort};
use crate::mem::{List, Table};
use crate::solver::{Core, Optimum};

type Text<'a> = List<'a, u8>;

fn push_all(text: &mut Text<'_>, parts: &[&[u8]]) -> Res<()> {
    parts.iter().try_for_each(|part| text.extend_from_slice(part))
}

/// Puts a space after the previous item of a list.
fn separate(text: &mut Text<'_>) -> Res<()> {
    if text.len() > 1 { text.push(b' ') } else { Ok(()) }
}

fn push_value<'a>(text: &mut Text<'a>, core: &mut Core<'a>, expr: Expr) -> Res<()> {
    let value = core.value(expr)?.ok_or(Stop::Internal)?;
    match core.store.sort(expr) {
        Sort::Int => push_number(text, &value),
        Sort::Bool => text.extend_from_slice(if value.is_zero() { b"false" } else { b"true" }),
    }
}

fn push_expr<'a>(text: &mut Text<'a>, core: &Core<'a>, expr: Expr) -> Res<()> {
    core.store.print(expr, &|var| core.constants.name(var), text)
}

impl<'a> Interpreter<'_, '_, 'a> {
    fn start(&self, opening: &[u8]) -> Res<Text<'a>> {
        List::from_slice(self.core.cx(), opening)
    }

    fn finish(&mut self, text: &[u8], closing: &str) -> Read<Reply> {
        write_bytes(self.lexer.script, text)?;
        self.say(closing)
    }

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
        let assumptions = List::collect(cx, written.iter().map(|it| it.expr.formula()))?;
        self.environment.assumptions = written;
        let answer = self.core.check(&assumptions).map_or("unknown\n", |is_sat| match is_sat {
            true => "sat\n",
            false => "unsat\n",
        });
        self.say(answer)
    }

    fn require_model(&mut self) -> Read<()> {
        if self.core.has_model() {
            return Ok(());
        }
        Err(self.lexer.fail_command(
            "there is no model: the last check was not sat, or assertions have changed",
        ))
    }

    pub fn get_model(&mut self) -> Read<Reply> {
        self.lexer.close()?;
        self.require_model()?;
        let mut text = self.start(b"(\n")?;
        for at in 0..self.core.constants.vars().len() {
            let var = self.core.constants.vars()[at];
            text.extend_from_slice(b"  (define-fun ")?;
            push_symbol(&mut text, self.core.constants.name_at(at))?;
            push_all(&mut text, &[b" () ", sort_name(self.core.store.sort(var)), b" "])?;
            push_value(&mut text, self.core, var.into())?;
            text.extend_from_slice(b")\n")?;
        }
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
        for (name, expr, _) in self.environment.labels() {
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
        let Some(core) = self.core.unsat_core() else {
            return Err(self.lexer.fail_command(
                "there is no core: the last check was not unsat, or assertions have changed",
            ));
        };
        // Whether each member is still to be written.
        let mut members = Table::new(cx);
        core.iter().try_for_each(|&member| members.insert(Expr::from(member), true).map(drop))?;
        let mut claim = |expr: Expr| members.get_mut(&expr).is_some_and(core::mem::take);
        for (name, expr, asserted) in self.environment.labels() {
            if with_assertions && asserted && claim(expr) {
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

    pub fn get_objectives(&mut self) -> Read<Reply> {
        self.lexer.close()?;
        self.require_model()?;
        let mut text = self.start(b"(objectives\n")?;
        let mut written = self.environment.objectives.iter().peekable();
        for objective in self.core.objectives() {
            text.extend_from_slice(b" (")?;
            match written.next_if(|it| it.expr == objective.term.into()) {
                Some(written) => text.extend_from_slice(&written.text)?,
                None => push_expr(&mut text, self.core, objective.term.into())?,
            }
            text.push(b' ')?;
            match &objective.optimum {
                Optimum::Attained(value) => push_number(&mut text, value)?,
                Optimum::Unbounded if objective.maximize => text.extend_from_slice(b"oo")?,
                Optimum::Unbounded => text.extend_from_slice(b"(- oo)")?,
            }
            text.extend_from_slice(b")\n")?;
        }
        self.finish(&text, ")\n")
    }

    #[cfg(feature = "search")]
    pub fn get_qe(&mut self) -> Read<Reply> {
        let Some(given) = self.written_term(Some(Sort::Bool))? else {
            return Err(self.lexer.unexpected(Token::Close, "a term"));
        };
        self.lexer.close()?;
        let free = self.core.eliminate(given.expr.formula())?;
        let mut text = self.start(b"")?;
        push_expr(&mut text, self.core, free.into())?;
        self.finish(&text, "\n")
    }

    #[cfg(not(feature = "search"))]
    pub fn get_qe(&mut self) -> Read<Reply> {
        self.skip(Reply::Unsupported)
    }

    pub fn echo(&mut self) -> Read<Reply> {
        self.lexer.expect(Token::String, "a string")?;
        let mut text = self.start(b"\"")?;
        text.extend_from_slice(self.lexer.text())?;
        self.lexer.close()?;
        self.finish(&text, "\"\n")
    }
}
