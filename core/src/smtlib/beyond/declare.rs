//! Functions that are declared, and those that are defined by recursion.

use crate::base::mem::List;
use crate::formula::recursion::Definition;
use crate::formula::{Expr, Head, Op};
use crate::smtlib::command::Command;
use crate::smtlib::failure::{Position, Read};
use crate::smtlib::lexer::Token;
use crate::smtlib::reader::Reader;

/// A function whose body is still to come.
struct Heading<'a> {
    symbol: Expr,
    parameters: List<'a, Expr>,
    names: List<'a, List<'a, u8>>,
}

impl<'a> Reader<'_, '_, 'a> {
    /// Reads the rest of a command that only these theories have.
    #[inline(never)]
    pub fn declare_beyond(&mut self, command: Command) -> Read<()> {
        match command {
            Command::DeclareDatatype => self.declare_datatype(),
            Command::DeclareDatatypes => self.declare_datatypes(),
            _ if self.environment.is_linear => {
                Err(self.lexer.fail("`$` is not supported here, only arithmetic and enumerations"))
            }
            Command::DeclareSort => self.declare_sort(),
            _ => self.define_recursive(command == Command::DefineFunsRec),
        }
    }

    /// Reads the rest of `declare-fun`, from the first token of its domain.
    pub fn declare_function(
        &mut self,
        name: List<'a, u8>,
        at: Position,
        mut token: Token,
    ) -> Read<()> {
        let mut domain = List::new(self.core.cx());
        while token != Token::Close {
            domain.push(self.sort_term(token, None)?.0)?;
            token = self.lexer.next()?;
        }
        let head = Head::new(Op::Function, self.sort()?);
        self.lexer.close()?;
        let symbol = self.core.store.fresh_symbol(head, &domain, &name)?;
        self.name_symbol(name, at, symbol)
    }

    /// Reads the rest of `define-fun-rec`, or of `define-funs-rec` if there are `several`.
    fn define_recursive(&mut self, several: bool) -> Read<()> {
        // A global definition outlives the assertions that could fix a factor in it.
        #[cfg(feature = "compat")]
        {
            self.environment.trusts_assertions = !self.core.options.global_declarations;
        }
        let mut headings = List::new(self.core.cx());
        if several {
            self.lexer.expect(Token::Open, "a list of functions")?;
            while self.lexer.named_item("`(` and a name")? {
                headings.push(self.heading()?)?;
                self.lexer.close()?;
            }
            self.lexer.expect(Token::Open, "a list of bodies")?;
        } else {
            self.lexer.name()?;
            headings.push(self.heading()?)?;
        }
        let all = List::try_collect(
            self.core.cx(),
            headings.iter_mut().map(|it| self.recursive_body(it)),
        )?;
        if several {
            self.lexer.close()?;
        }
        self.lexer.close()?;
        self.environment.axioms.reserve(1)?;
        let axiom = self.core.define_recursive(all)?;
        #[cfg(feature = "compat")]
        if !self.environment.guards.is_empty() {
            return Ok(self.environment.axioms.push((None, self.core.scope_id()))?);
        }
        Ok(self.environment.axioms.extend(axiom.map(|it| (Some(it), self.core.scope_id())))?)
    }

    /// Its name is the latest token.
    fn heading(&mut self) -> Read<Heading<'a>> {
        let (cx, at) = (self.core.cx(), self.lexer.at);
        let name = self.lexer.copy_text()?;
        let (mut names, mut domain, mut vars) = (List::new(cx), List::new(cx), List::new(cx));
        self.lexer.expect(Token::Open, "a list of parameters")?;
        while self.lexer.named_item("`(` and a name")? {
            names.push(self.lexer.copy_text()?)?;
            let ty = self.sort()?;
            domain.push(ty.0)?;
            vars.push(self.core.store.fresh_variable(ty)?)?;
            self.lexer.close()?;
        }
        let range = self.sort()?;
        let symbol =
            self.core.store.fresh_symbol(Head::new(Op::Function, range), &domain, &name)?;
        self.name_symbol(name, at, symbol)?;
        Ok(Heading { symbol, parameters: vars, names })
    }

    fn recursive_body(&mut self, heading: &mut Heading<'a>) -> Read<Definition<'a>> {
        let (symbol, vars) = (heading.symbol, heading.parameters.take());
        for (name, &var) in heading.names.iter().zip(&vars) {
            self.locals.note(name)?;
            self.locals.set_value(var);
        }
        self.has_parameters = !vars.is_empty();
        self.bind_distinct(0, self.lexer.at)?;
        let (token, range) = (self.lexer.next()?, self.core.store.type_of(heading.symbol));
        let body = self.term_with_gaps(token, Some(range))?;
        self.require_no_gap(body)?;
        self.locals.unbind(0);
        Ok(Definition { symbol, group: symbol, parameters: vars, body })
    }
}
