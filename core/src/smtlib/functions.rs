//! Defined functions and `:named` terms.
//!
//! A function is read once, over fresh variables, and applied by substitution. One such as
//! `(* a b)`, which is linear only once an argument is known, is kept as text instead.

use super::environment::{Body, Function, Meaning};
use super::failure::{Failure, Position, Read};
use super::lexer::{Lexer, Token};
use super::operator::Operator;
use super::reader::Reader;
use super::script::Text;
use crate::budget::Stop;
use crate::formula::{Expr, Sort, Var};
use crate::mem::{Boxed, List};

impl<'a> Reader<'_, '_, 'a> {
    /// Reads a name that is about to be given a meaning.
    pub fn new_name(&mut self) -> Read<List<'a, u8>> {
        self.lexer.name()?;
        let name = List::from_slice(self.core.cx(), self.lexer.text())?;
        self.require_free(&name, self.lexer.at)?;
        Ok(name)
    }

    pub fn require_free(&mut self, name: &[u8], at: Position) -> Read<()> {
        if matches!(name, b"true" | b"false") {
            return Err(self.lexer.fail_at(at, "`%` is built in", &[name]));
        }
        if self.core.constants.find(name)?.is_some() || self.environment.find(name, false).is_some()
        {
            return Err(self.lexer.fail_at(at, "`%` is already declared", &[name]));
        }
        Ok(())
    }

    /// Reads the name after `:named`, and gives it to the top operand.
    pub fn label(&mut self) -> Read<()> {
        let name = self.new_name()?;
        let expr = self.operands.expr(&mut self.core.store, self.operands.len() - 1)?;
        if self.has_parameters {
            return Err(self.lexer.fail("a term in a function with parameters cannot be named"));
        }
        if self.levels != [0; 2] {
            for &var in &self.core.store.free_vars(expr)? {
                if self.core.constants.name(var).is_none() {
                    return Err(self.lexer.fail("`$` cannot name a term with a bound variable"));
                }
            }
        }
        Ok(self.environment.define(self.core, name, Meaning::Label { expr, asserted: false })?)
    }

    /// Reads parameters and binds them: to `arguments`, or else to fresh variables.
    fn parameters(&mut self, arguments: &[(Var, Expr)]) -> Read<()> {
        self.lexer.expect(Token::Open, "a list of parameters")?;
        let (at, mut arguments) = (self.lexer.at, arguments.iter());
        while self.next_local()? {
            let sort = self.sort()?;
            self.locals.set_value(match arguments.next() {
                Some(&(_, argument)) => argument,
                None => self.core.store.fresh_var(sort)?.into(),
            });
            self.has_parameters = true;
            self.lexer.close()?;
        }
        self.bind_distinct(0, at)
    }

    /// Reads a sort, and a term of that sort.
    pub fn body(&mut self) -> Read<Expr> {
        let (sort, token) = (self.sort()?, self.lexer.next()?);
        self.term(token, Some(sort))
    }

    /// Reads the rest of `define-fun`, after the name at `at`.
    pub fn define_function(&mut self, name: &[u8], at: Position) -> Read<Meaning<'a>> {
        let cx = self.core.cx();
        self.lexer.transcript = Some(List::new(cx));
        self.parameters(&[])?;
        if !self.has_parameters {
            self.lexer.transcript = None;
            return self.body().map(Meaning::Term);
        }
        if Operator::named(name).is_some_and(|it| !it.is_indexed() && it != Operator::Abs) {
            return Err(self.lexer.fail_at(at, "`%` is built in", &[name]));
        }
        let parameters = self.locals.vars(0)?;
        let body = match self.body() {
            Err(Failure::NotLinear) => {
                self.lexer.pass_to(1)?;
                Body::Text(self.lexer.transcript.take().ok_or(Stop::Internal)?)
            }
            body => Body::Term(body?),
        };
        Ok(Meaning::Function(Boxed::new(cx, Function { parameters, body })?))
    }

    /// Replaces the operands from `base` on by the result of a function, written at `at`.
    pub fn call(&mut self, callee: usize, base: usize, at: Position) -> Read<()> {
        let (cx, definition) = (self.core.cx(), &self.environment.definitions[callee]);
        let Meaning::Function(function) = &definition.meaning else {
            return Err(Stop::Internal.into());
        };
        let (store, given) = (&mut self.core.store, self.operands.len() - base);
        if given != function.parameters.len() {
            let (name, count) = (definition.name.duplicate()?, function.parameters.len());
            return Err(self.wrong_count(at, &name, count, false, given));
        }
        let mut pairs = List::with_capacity(cx, given)?;
        for (operand, &parameter) in (base..).zip(&function.parameters) {
            let sort: Sort = store.sort(parameter);
            if self.operands.sort(operand) != sort {
                let name = definition.name.duplicate()?;
                return Err(self.wrong_sort(at, &name, operand, sort));
            }
            pairs.push((parameter, self.operands.expr(store, operand)?))?;
        }
        let result = match &function.body {
            Body::Term(body) => store.substitute(*body, &pairs)?,
            Body::Text(text) => self.reread(&text.duplicate()?, callee, &pairs, at)?,
        };
        Ok(self.operands.replace(&self.core.store, base, result)?)
    }

    #[inline(never)]
    fn reread(
        &mut self,
        text: &[u8],
        callee: usize,
        arguments: &[(Var, Expr)],
        at: Position,
    ) -> Read<Expr> {
        let (cx, mut script) = (self.core.cx(), Text { rest: text, out: None });
        cx.descend()?;
        let mut lexer = Lexer::new(cx, &mut script);
        let mut reader = Reader::new(&mut lexer, self.core, self.environment);
        (reader.levels, reader.horizon) = (self.levels, callee);
        let result = reader.parameters(arguments).and_then(|()| reader.body());
        drop(reader);
        result.map_err(|failure| {
            self.lexer.fail_at(at, "in `%`: ", &[&self.environment.definitions[callee].name]);
            let cause = &mut self.lexer.message.cause;
            lexer.message.cause.iter().for_each(|&byte| _ = cause.push(byte));
            if matches!(failure, Failure::Limit(_) | Failure::NotLinear) {
                failure
            } else {
                Failure::Input
            }
        })
    }
}
