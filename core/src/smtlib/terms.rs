//! Reading a term, with one frame on an explicit stack for each open parenthesis.

use super::environment::Meaning;
use super::failure::{Position, Read};
use super::lexer::Token;
use super::operator::Operator;
use super::reader::{Awaited, Callee, Frame, Reader, Site};
use crate::base::num::Int;
use crate::formula::{Expr, Formula, Sort, Type};

/// The widest `(_ iand k)`.
const WIDEST_AND: u32 = 1 << 24;

impl Reader<'_, '_, '_> {
    /// The term that starts with `token`, which must have `sort` if one is given.
    pub fn term(&mut self, token: Token, sort: Option<Sort>) -> Read<Expr> {
        let expr = self.term_with_gaps(token, sort.map(Type::of))?;
        self.require_no_gap(expr).map(|()| expr)
    }

    pub fn term_with_gaps(&mut self, mut token: Token, sort: Option<Type>) -> Read<Expr> {
        let (cx, at) = (self.core.cx(), self.lexer.at);
        loop {
            cx.burn(3)?;
            let is_complete = match token {
                Token::Open => self.open()?,
                Token::Close => self.close()?,
                Token::Symbol | Token::Quoted => self.name(token).map(|()| true)?,
                Token::Numeral => {
                    self.operands.push_number(Int::from_digits(self.lexer.text(), cx)?)?;
                    true
                }
                #[cfg(feature = "compat")]
                Token::OtherLiteral if self.whole_decimal()? => true,
                #[cfg(feature = "theories")]
                Token::OtherLiteral | Token::String if self.abstracted_literal(token)? => true,
                _ => return Err(self.unknown_literal(token)),
            };
            if is_complete && self.deliver()? {
                break;
            }
            token = self.lexer.next()?;
        }
        sort.map_or(Ok(()), |sort| self.require_type(sort, at))?;
        Ok(self.operands.pop(&mut self.core.store)?)
    }

    #[inline]
    pub fn name(&mut self, token: Token) -> Read<()> {
        let name = self.lexer.text();
        let known = match self.locals.find(name) {
            // A symbol may share its name with a constant, and only one of them fit.
            #[cfg(feature = "theories")]
            None if self.core.store.has_applications() && self.names_symbol() => None,
            None => self.core.constants.find_among(name, self.constant_horizon)?.map(Expr::from),
            local => local,
        };
        let expr = match (known, name) {
            (Some(expr), _) => expr,
            (None, b"true") => Formula::TRUE.into(),
            (None, b"false") => Formula::FALSE.into(),
            (None, _) => {
                let Some(at) = self.definition() else { return self.negative_numeral(token) };
                #[cfg(feature = "compat")]
                self.rely_on(at)?;
                match self.environment.definitions[at].meaning {
                    Meaning::Term(expr) | Meaning::Label { expr, .. } => expr,
                    #[cfg(feature = "theories")]
                    Meaning::Symbol(symbol) => {
                        let site =
                            Site { base: self.operands.len(), at: self.lexer.at, sort: None };
                        return self.apply_callee(&Callee::Symbol(symbol), site);
                    }
                    _ => return self.negative_numeral(token),
                }
            }
        };
        Ok(self.operands.push(&self.core.store, expr)?)
    }

    /// To the standard `-5` is a symbol; if nothing has that name, it is a number.
    fn negative_numeral(&mut self, token: Token) -> Read<()> {
        let cx = self.core.cx();
        #[cfg(feature = "compat")]
        if token == Token::Symbol && self.whole_decimal()? {
            return Ok(());
        }
        #[cfg(feature = "theories")]
        if self.bare_nil()? || self.abstracted_literal(token)? {
            return Ok(());
        }
        match self.lexer.text() {
            [b'-', digits @ ..]
                if token == Token::Symbol
                    && !digits.is_empty()
                    && digits.iter().all(u8::is_ascii_digit) =>
            {
                Ok(self.operands.push_number(Int::from_digits(digits, cx)?.neg(cx)?)?)
            }
            _ => Err(self.unknown_constant()),
        }
    }

    /// Reads the head after an opening parenthesis. Returns whether that made a whole term.
    fn open(&mut self) -> Read<bool> {
        let (at, mut base) = (self.lexer.at, self.operands.len());
        let token = self.lexer.next()?;
        #[cfg(feature = "theories")]
        let (at, token) = if token == Token::Open { self.array_heads(at)? } else { (at, token) };
        let awaited = match (token, self.operator(), self.lexer.text()) {
            (Token::Symbol | Token::Quoted, Some(operator), _) => Awaited::Operands(operator),
            (Token::Open, ..) => self.compound_head(at)?,
            (Token::Symbol, _, b"let") => {
                base = self.locals.len();
                self.lexer.expect(Token::Open, "a list of bindings")?;
                self.next_binding(base, at)?
            }
            (Token::Symbol, _, word @ (b"forall" | b"exists")) => {
                let universal = word == b"forall";
                base = self.locals.len();
                self.binders()?;
                Awaited::QuantifierBody { universal }
            }
            (Token::Symbol, _, b"!") => {
                #[cfg(feature = "compat")]
                {
                    base = self.environment.guards.len();
                }
                Awaited::Annotated
            }
            (Token::Symbol, _, b"as") => return self.qualified(at).map(|()| true),
            #[cfg(feature = "theories")]
            (Token::Symbol, _, b"match") if self.definition().is_none() => {
                return self.read_match(at).map(|()| true);
            }
            #[cfg(feature = "theories")]
            (Token::Symbol, _, b"lambda") if !self.environment.is_linear && !self.is_callable() => {
                if self.named_array()?.is_some() {
                    self.callee(token)?
                } else {
                    base = self.locals.len();
                    self.binders().map(|()| Awaited::LambdaBody)?
                }
            }
            #[cfg(feature = "theories")]
            (Token::Symbol, _, b"_") if !self.environment.is_linear && !self.is_callable() => {
                return self.indexed_constant(at).map(|()| true);
            }
            (Token::Symbol | Token::Quoted, ..) => self.callee(token)?,
            _ => return Err(self.lexer.unexpected(token, "an operator")),
        };
        self.frames.push(Frame { awaited, base: base as u32, at })?;
        Ok(false)
    }

    /// The built-in operator that the latest token names. Scripts often define their own `abs`.
    #[inline]
    pub fn operator(&self) -> Option<Operator> {
        let operator = Operator::named(self.lexer.text()).filter(|it| !it.is_indexed());
        operator.filter(|&it| it != Operator::Abs || !self.is_callable())
    }

    /// What the latest token stands for at the head of an application, if it is no operator.
    pub fn callee(&mut self, token: Token) -> Read<Awaited> {
        if let Some(callee) = self.function() {
            #[cfg(feature = "compat")]
            self.rely_on(callee)?;
            self.callees.push(callee as u32)?;
            return Ok(Awaited::Arguments);
        }
        #[cfg(feature = "theories")]
        if let Some(awaited) = self.declared_callee()? {
            return Ok(awaited);
        }
        #[cfg(feature = "compat")]
        if let Some(awaited) = self.foreign_operator() {
            return Ok(awaited);
        }
        #[cfg(feature = "theories")]
        if let Some(awaited) = self.built_in_callee(token)? {
            return Ok(awaited);
        }
        Err(self.unknown_function(token))
    }

    /// After the parenthesis of `(_ name index)` or `(as name sort)`, at the head of the
    /// application at `at`.
    fn compound_head(&mut self, at: Position) -> Read<Awaited> {
        // With arrays, `array_heads` has read the first token.
        let is_symbol = cfg!(feature = "theories") || self.lexer.next()? == Token::Symbol;
        match (is_symbol, self.lexer.text()) {
            (true, b"_") => self.indexed(),
            (true, b"as") => {
                self.lexer.name()?;
                let awaited = match self.operator() {
                    Some(operator) => Awaited::Operands(operator),
                    None => self.callee(Token::Quoted)?,
                };
                let sort = self.sort()?;
                self.lexer.close()?;
                self.frames.push(Frame { awaited: Awaited::Sorted(sort), base: 0, at })?;
                Ok(awaited)
            }
            _ => Err(self.lexer.fail_at(self.lexer.opened_at, "expected an operator", &[])),
        }
    }

    /// The rest of `(_ divisible k)` or `(_ iand k)`. Pushes the index.
    fn indexed(&mut self) -> Read<Awaited> {
        self.lexer.name()?;
        let Some(operator) = Operator::named(self.lexer.text()).filter(|it| it.is_indexed()) else {
            #[cfg(feature = "compat")]
            if let Some(awaited) = self.foreign_indexed()? {
                return Ok(awaited);
            }
            #[cfg(feature = "theories")]
            if let Some(awaited) = self.indexed_callee()? {
                return Ok(awaited);
            }
            return Err(self.lexer.fail("the indexed operator `$` is not supported"));
        };
        self.lexer.expect(Token::Numeral, "a numeral")?;
        if operator == Operator::LowBitsAnd {
            self.lexer.count(Token::Numeral, WIDEST_AND)?;
        }
        let index = Int::from_digits(self.lexer.text(), self.core.cx())?;
        if index.is_zero() {
            return Err(self.lexer.fail("the index must be positive"));
        }
        self.operands.push_number(index)?;
        self.lexer.close()?;
        Ok(Awaited::Operands(operator))
    }

    /// The rest of `(as name sort)`.
    fn qualified(&mut self, at: Position) -> Read<()> {
        self.lexer.name()?;
        #[cfg(feature = "theories")]
        if self.sorted_constant(at)? {
            return self.lexer.close();
        }
        self.name(Token::Quoted)?;
        let sort = self.sort()?;
        self.require_type(sort, at)?;
        self.lexer.close()
    }

    /// Reads up to the value of a `let`'s next binding, or up to its body.
    fn next_binding(&mut self, base: usize, at: Position) -> Read<Awaited> {
        if self.next_local()? {
            return Ok(Awaited::Binding);
        }
        self.bind_distinct(base, at)?;
        Ok(Awaited::LetBody)
    }

    /// Reads `(name` and notes the name; false at the end of the list.
    pub fn next_local(&mut self) -> Read<bool> {
        let is_named = self.lexer.named_item("`(` and a name")?;
        if is_named {
            self.locals.note(self.lexer.text())?;
        }
        Ok(is_named)
    }

    pub fn bind_distinct(&mut self, base: usize, at: Position) -> Read<()> {
        match self.locals.bind(base) {
            Some(name) => Err(self.lexer.fail_at(at, "`%` is bound twice", &[name])),
            None => Ok(()),
        }
    }

    fn binders(&mut self) -> Read<()> {
        let base = self.locals.len();
        self.lexer.expect(Token::Open, "a list of variables")?;
        while self.next_local()? {
            let sort = self.sort()?;
            let level = &mut self.levels[usize::from(sort != Type::of(Sort::Bool))];
            self.locals.set_value(self.environment.binder(self.core, sort, *level)?.into());
            *level += 1;
            self.lexer.close()?;
        }
        // Several binders abbreviate nested ones, so a name may repeat.
        self.locals.bind(base);
        Ok(())
    }

    /// Ends an application. Returns whether that made a term.
    fn close(&mut self) -> Read<bool> {
        let Some(frame) = self.frames.pop() else {
            return Err(self.lexer.unexpected(Token::Close, "a term"));
        };
        // The operands of a nested junction simply join those of the outer one.
        if matches!(frame.awaited, Awaited::Operands(Operator::And | Operator::Or))
            && self.frames.last().is_some_and(|outer| outer.awaited == frame.awaited)
        {
            return Ok(false);
        }
        self.finish(frame).map(|()| true)
    }

    /// Replaces the operands of a frame by its result.
    #[inline]
    pub fn finish(&mut self, Frame { awaited, base, at }: Frame) -> Read<()> {
        match awaited {
            Awaited::Operands(operator) => self.apply(operator, base as usize, at),
            Awaited::Arguments => {
                let callee = self.callees.pop().unwrap_or_default();
                self.call(callee as usize, base as usize, at)
            }
            #[cfg(feature = "compat")]
            Awaited::Foreign(spelling, indices) => {
                self.apply_foreign(spelling, base as usize, indices as usize, at)
            }
            #[cfg(feature = "theories")]
            Awaited::Beyond => self.close_application(base as usize, at),
            _ => Err(self.lexer.unexpected(Token::Close, "a term")),
        }
    }

    /// Hands the top operand to the frames that wait for it. Returns whether none is left.
    #[inline]
    fn deliver(&mut self) -> Read<bool> {
        while let Some(&Frame { awaited, base, at }) = self.frames.last() {
            let base = base as usize;
            match awaited {
                Awaited::Operands(_) | Awaited::Arguments | Awaited::Beyond => return Ok(false),
                #[cfg(feature = "compat")]
                Awaited::Foreign(..) => return Ok(false),
                Awaited::Sorted(sort) => self.require_type(sort, at)?,
                Awaited::Binding => {
                    self.locals.set_value(self.operands.pop(&mut self.core.store)?);
                    self.lexer.close()?;
                    let (awaited, top) = (self.next_binding(base, at)?, self.frames.len() - 1);
                    self.frames[top].awaited = awaited;
                    return Ok(false);
                }
                Awaited::LetBody => {
                    self.lexer.close()?;
                    self.locals.unbind(base);
                }
                Awaited::QuantifierBody { universal } => self.quantify(universal, base, at)?,
                #[cfg(feature = "theories")]
                Awaited::LambdaBody => self.close_lambda(base, at)?,
                Awaited::Annotated => self.attributes()?,
            }
            self.frames.pop();
        }
        Ok(true)
    }

    fn quantify(&mut self, universal: bool, base: usize, at: Position) -> Read<()> {
        self.lexer.close()?;
        let top = self.operands.len() - 1;
        if self.operands.sort(top) != Sort::Bool {
            let name = if universal { b"forall" } else { b"exists" };
            return Err(self.wrong_type(at, name, top, b"Bool"));
        }
        let (store, vars) = (&mut self.core.store, self.locals.vars(base)?);
        vars.iter().for_each(|&var| self.levels[store.sort(var) as usize] -= 1);
        self.locals.unbind(base);
        #[cfg(feature = "theories")]
        if !self.patterns.is_empty() {
            let vars =
                crate::base::mem::List::collect(store.cx(), vars.iter().map(|&var| var.into()))?;
            let body = self.operands.formula(top).negate_if(!universal);
            let found = store.forall(&vars, body, &self.patterns.take())?.negate_if(!universal);
            return Ok(self.operands.replace(store, top, found.into())?);
        }
        let found = store.exists(&vars, self.operands.formula(top).negate_if(universal))?;
        Ok(self.operands.replace(store, top, found.negate_if(universal).into())?)
    }

    /// Reads attributes up to a closing parenthesis. Only `:named` and `:pattern` mean anything.
    fn attributes(&mut self) -> Read<()> {
        let mut may_be_value = false;
        while let Some(token) = self.lexer.item()? {
            may_be_value = match token {
                Token::Keyword if self.lexer.text() == b":named" => self.label().map(|()| false)?,
                #[cfg(feature = "theories")]
                Token::Keyword if self.lexer.text() == b":pattern" && self.read_pattern()? => false,
                Token::Keyword => true,
                _ if may_be_value => self.lexer.pass(token).map(|()| false)?,
                _ => return Err(self.lexer.unexpected(token, "an attribute")),
            };
        }
        Ok(())
    }
}
