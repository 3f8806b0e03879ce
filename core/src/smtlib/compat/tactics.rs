//! z3's commands that transform or evaluate formulas, with its forms of reply.

use crate::formula::Formula;
use crate::smtlib::failure::{Read, digits};
use crate::smtlib::interpreter::{Interpreter, Reply};
use crate::smtlib::lexer::Token;
use crate::smtlib::replies::{push_all, push_expr, push_value};
use crate::smtlib::words::is_among;

const SIMPLIFIERS: &str =
    "simplify ctx-simplify ctx-solver-simplify propagate-values propagate-ineqs qe-light";

/// What a tactic asks for; each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    Nothing,
    Simplify,
    Eliminate,
    Unsupported,
}

impl Interpreter<'_, '_, '_> {
    /// No tactic changes the answer, so it is passed over, but for a parameter that turns MBQI off.
    pub fn check_using(&mut self) -> Read<Reply> {
        let (mut token, mut is_mbqi, mut matching_only) = (self.lexer.next()?, false, false);
        if !matches!(token, Token::Open | Token::Symbol) {
            return Err(self.lexer.unexpected(token, "a tactic"));
        }
        let mut depth = usize::from(token == Token::Open);
        loop {
            token = self.lexer.next()?;
            match token {
                Token::Close if depth == 0 => break,
                Token::Close => depth -= 1,
                Token::Open => depth += 1,
                _ => matching_only |= is_mbqi && matches!(self.lexer.text(), b"false" | b"0"),
            }
            is_mbqi = token == Token::Keyword
                && matches!(&self.parameter_name()[..], b"mbqi" | b"smt.mbqi");
        }
        self.environment.assumptions.clear();
        #[cfg(feature = "theories")]
        if matching_only && !self.core.store.matching_only {
            self.set_mbqi(false)?;
            let reply = self.decide(&[]);
            return self.set_mbqi(true).and(reply);
        }
        _ = matching_only;
        self.decide(&[])
    }

    /// Reads pairs of a keyword and a value, up to a closing parenthesis.
    fn pass_parameters(&mut self) -> Read<()> {
        loop {
            match self.lexer.next()? {
                Token::Close => return Ok(()),
                Token::Keyword => match self.lexer.next()? {
                    Token::Close => return Ok(()),
                    token => self.lexer.pass(token)?,
                },
                token => return Err(self.lexer.unexpected(token, "`)`")),
            }
        }
    }

    pub fn eval(&mut self) -> Read<Reply> {
        self.require_model()?;
        let token = self.lexer.next()?;
        let expr = self.reader().term(token, None)?;
        self.pass_parameters()?;
        let mut text = self.start(b"")?;
        push_value(&mut text, self.core, expr)?;
        self.finish(&text, "\n")
    }

    pub fn simplify(&mut self) -> Read<Reply> {
        let token = self.lexer.next()?;
        let mut expr = self.reader().term(token, None)?;
        self.pass_parameters()?;
        expr = self.core.simplify(expr)?;
        let mut text = self.start(b"")?;
        push_expr(&mut text, self.core, expr)?;
        self.finish(&text, "\n")
    }

    /// Reads the tactic that starts with `token`, and adds its steps to `depth`.
    fn tactic(&mut self, token: Token, depth: &mut u64) -> Read<Effect> {
        self.core.cx().descend()?;
        let is_applied = self.lexer.head(token, "a tactic")?;
        let effect = match (is_applied, self.lexer.text()) {
            (false, b"skip") => return Ok(Effect::Nothing),
            (false, b"qe" | b"qe2" | b"qe_rec") => Effect::Eliminate,
            (false, name) if is_among(SIMPLIFIERS, name) => Effect::Simplify,
            (true, b"then" | b"and-then") => {
                let mut effect = Effect::Nothing;
                while effect != Effect::Unsupported
                    && let Some(token) = self.lexer.item()?
                {
                    effect = effect.max(self.tactic(token, depth)?);
                }
                return Ok(effect);
            }
            // The first tactic never fails, and a second round of it finds nothing new.
            (true, b"using-params" | b"with" | b"!" | b"repeat" | b"try-for" | b"or-else") => {
                let (outer, token) = (self.lexer.depth - 1, self.lexer.next()?);
                let effect = self.tactic(token, depth)?;
                return self.lexer.pass_to(outer).map(|()| effect);
            }
            _ => {
                self.lexer.fail("the tactic `$` is not supported; `simplify`, `qe` and `then` are");
                Effect::Unsupported
            }
        };
        *depth += 1;
        Ok(effect)
    }

    pub fn apply_tactic(&mut self) -> Read<Reply> {
        let (token, mut depth) = (self.lexer.next()?, 0);
        let effect = self.tactic(token, &mut depth)?;
        if effect == Effect::Unsupported {
            return self.skip(Reply::Unsupported);
        }
        self.pass_parameters()?;
        #[cfg(feature = "theories")]
        for at in 0..self.core.assertions().len() {
            self.refuse_beyond(self.core.assertions()[at].formula.into())?;
        }
        let whole = self.core.conjunction()?;
        let goal: Formula = match effect {
            Effect::Eliminate => self.core.eliminate(whole)?,
            Effect::Simplify => self.core.shorten(whole)?,
            _ => whole,
        };
        let mut text = self.start(b"(goals\n(goal\n")?;
        for &part in &self.core.store.conjuncts(goal)? {
            text.extend_from_slice(b"  ")?;
            push_expr(&mut text, self.core, part.into())?;
            text.push(b'\n')?;
        }
        push_all(&mut text, &[b"  :precision precise :depth ", &digits(depth)])?;
        self.finish(&text, ")\n)\n")
    }
}
