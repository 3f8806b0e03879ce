//! The forms that hold terms in places of their own: `match`, and patterns.

use crate::base::budget::Stop;
use crate::base::mem::{List, Table};
use crate::formula::{Expr, Features, Formula, Head, Op, Type};
use crate::smtlib::failure::{Position, Read};
use crate::smtlib::lexer::Token;
use crate::smtlib::reader::{Awaited, Frame, Reader};

impl<'a> Reader<'_, '_, 'a> {
    /// Reads a whole term in the middle of another.
    fn inner_term(&mut self, token: Token, sort: Option<Type>) -> Read<Expr> {
        self.core.cx().descend()?;
        let outer = (self.frames.take(), self.assertion.take(), self.patterns.take());
        let term = self.term_with_gaps(token, sort);
        (self.frames, self.assertion, self.patterns) = outer;
        term
    }

    /// Reads the rest of `(match term (cases))`, written at `at`, and pushes its value.
    #[inline(never)]
    pub fn read_match(&mut self, at: Position) -> Read<()> {
        let (cx, token) = (self.core.cx(), self.lexer.next()?);
        let value = self.inner_term(token, None)?;
        let ty = self.core.store.type_of(value);
        let (count, mut covered) = (self.core.store.constructors(ty).len(), Table::new(cx));
        if count == 0 {
            return Err(self.lexer.fail_at(
                at,
                "`match` needs a datatype, but this term is %",
                &[&self.type_text(ty)],
            ));
        }
        self.lexer.expect(Token::Open, "a list of cases")?;
        let mut cases: List<'a, (Formula, Expr)> = List::new(cx);
        let mut is_complete = false;
        while let Some(token) = self.lexer.item()? {
            if token != Token::Open {
                return Err(self.lexer.unexpected(token, "`(` and a pattern"));
            }
            let base = self.locals.len();
            let constructor = self.case_pattern(value)?;
            self.bind_distinct(base, at)?;
            let (token, sort) =
                (self.lexer.next()?, cases.first().map(|it| self.core.store.type_of(it.1)));
            let result = self.inner_term(token, sort)?;
            self.locals.unbind(base);
            self.lexer.close()?;
            constructor.map(|it| covered.intern(it)).transpose()?;
            is_complete |= constructor.is_none() || covered.len() == count;
            let test =
                constructor.filter(|_| !is_complete).map(|it| Head::with(Op::Test, it, Type::BOOL));
            let test = test
                .map_or(Ok(Formula::TRUE.into()), |head| self.core.store.operate(head, &[value]))?;
            cases.push((test.formula(), result))?;
        }
        self.lexer.close()?;
        let mut open = self.core.store.constructors(ty).iter().filter(|_| !is_complete);
        if let Some(&missing) = open.find(|it| !covered.contains(it)) {
            return Err(self.lexer.fail_at(
                at,
                "this `match` has no case for `%`",
                &[self.core.store.name(missing)],
            ));
        }
        let mut result = cases.pop().ok_or(Stop::Internal)?.1;
        for &(test, then) in cases.iter().rev() {
            result = self.core.store.choose(test, then, result)?;
        }
        Ok(self.operands.push(&self.core.store, result)?)
    }

    /// Notes the names that a case binds. Returns its constructor, unless it takes every value.
    fn case_pattern(&mut self, value: Expr) -> Read<Option<Expr>> {
        let (token, ty) = (self.lexer.next()?, self.core.store.type_of(value));
        let has_fields = self.lexer.head(token, "a pattern")?;
        let Some(constructor) = self.constructor_of(ty, self.lexer.text()) else {
            if has_fields {
                return Err(self.lexer.fail_at(
                    self.lexer.at,
                    "`$` is not a constructor of %",
                    &[&self.type_text(ty)],
                ));
            }
            self.locals.note(self.lexer.text())?;
            self.locals.set_value(value);
            return Ok(None);
        };
        let (at, fields, mut given) =
            (self.lexer.at, self.core.store.field_types(constructor, ty)?, 0);
        while has_fields && let Some(token) = self.lexer.item()? {
            if !token.is_name() {
                return Err(self.lexer.unexpected(token, "a name"));
            }
            if let Some(&field) = fields.get(given).filter(|_| self.lexer.text() != b"_") {
                let head = Head::field(self.core.store.members(constructor)[given], ty, field);
                self.locals.note(self.lexer.text())?;
                self.locals.set_value(self.core.store.operate(head, &[value])?);
            }
            given += 1;
        }
        if given != fields.len() {
            let name = List::from_slice(self.core.cx(), self.core.store.name(constructor))?;
            return Err(self.wrong_count(at, &name, (fields.len(), false), given));
        }
        Ok(Some(constructor))
    }

    /// Reads the value of `:pattern`, if it matters. Under `:abstract` a pattern that cannot serve
    /// is let pass, as the tool that wrote it cannot act on a refusal.
    #[inline(never)]
    pub fn read_pattern(&mut self) -> Read<bool> {
        let top = self.operands.len() - 1;
        let is_obeyed = self.core.store.matching_only && !self.environment.is_linear;
        let frame = self.frames.iter().rfind(|it| it.awaited != Awaited::Annotated);
        let Some(&Frame { awaited: Awaited::QuantifierBody { .. }, base, .. }) =
            frame.filter(|_| self.operand_type(top) == Type::BOOL)
        else {
            return Ok(false);
        };
        let is_pure = !self.core.store.has(self.operands.formula(top), Features::THEORY);
        if is_pure && !is_obeyed {
            self.environment.has_dropped_pattern |= !self.environment.is_linear;
            return Ok(false);
        }
        let (cx, at, base) = (self.core.cx(), self.lexer.at, base as usize);
        self.lexer.expect(Token::Open, "a pattern, which is a list of terms")?;
        let (mut terms, is_strict) = (List::new(cx), !self.abstracts() && !is_pure);
        while let Some(token) = self.lexer.item()? {
            let (at, term) = (self.lexer.at, self.inner_term(token, None)?);
            if is_strict && token != Token::Open && self.core.store.is_variable(term) {
                return Err(self.lexer.fail_at(
                    at,
                    "a pattern needs an application, but `$` is a variable",
                    &[],
                ));
            }
            terms.push(term)?;
        }
        if is_strict {
            let store = &self.core.store;
            let (held, body) = (store.variables(&terms)?, self.operands.formula(top));
            let mut missing = self.locals.vars(base)?;
            missing.retain(|&var| !held.contains(&var.into()));
            let used =
                if missing.is_empty() { List::new(cx) } else { store.variables(&[body.into()])? };
            if let Some(&var) = missing.iter().find(|&&var| used.contains(&var.into())) {
                let name = self.locals.name_of(var).unwrap_or_default();
                return Err(self.lexer.fail_at(at, "this pattern lacks the variable `%`", &[name]));
            }
        }
        if terms.is_empty() {
            return Ok(true);
        }
        let pattern = self.core.store.apply(Head::new(Op::Group, Type::INT), &terms)?;
        Ok(self.patterns.push(pattern).map(|()| true)?)
    }
}
