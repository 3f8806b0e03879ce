//! The forms of arrays: reads and writes at any number of indices, `lambda`, `map`, `as-array`, and
//! z3's operations on sets. All but the first two are read as a `lambda`.

use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::formula::{Expr, Formula, Head, Op, Type};
use crate::smtlib::environment::Meaning;
use crate::smtlib::failure::{Position, Read};
use crate::smtlib::lexer::Token;
use crate::smtlib::operator::Operator;
use crate::smtlib::reader::{Awaited, Callee, Frame, Reader};

/// Each with its least number of arguments, and whether it takes more.
const SET_OPERATORS: [(&[u8], (usize, bool)); 5] = [
    (b"union", (1, true)),
    (b"intersection", (1, true)),
    (b"setminus", (2, false)),
    (b"complement", (1, false)),
    (b"subset", (2, false)),
];

impl<'a> Reader<'_, '_, 'a> {
    /// The array that the latest token names.
    pub fn named_array(&mut self) -> Read<Option<Expr>> {
        let (name, definitions) = (self.lexer.text(), &self.environment.definitions);
        let constant = self.core.constants.find_among(name, self.constant_horizon)?;
        let defined = self.definition().and_then(|at| match definitions[at].meaning {
            Meaning::Term(expr) | Meaning::Label { expr, .. } => Some(expr),
            _ => None,
        });
        let found = self.locals.find(name).or(constant.map(Expr::from)).or(defined);
        Ok(found.filter(|&it| self.core.store.as_array(self.core.store.type_of(it)).is_some()))
    }

    /// What the latest token stands for at the head of an application, if it names an array, which
    /// is then the first operand, or an operation on sets.
    pub fn array_callee(&mut self, token: Token) -> Read<Option<Callee<'a>>> {
        if self.named_array()?.is_some() {
            let name = self.lexer.copy_text()?;
            return self.name(token).map(|()| Some(Callee::Array { name, at: self.lexer.at }));
        }
        Ok(SET_OPERATORS.iter().position(|it| it.0 == self.lexer.text()).map(Callee::Set))
    }

    /// After two opening parentheses, of which the first is at `at`. Opens a frame for each head that
    /// is a term, as only an array can be. Returns where the next application starts, and its first
    /// token; of `(_` or `(as`, the second has been read too.
    pub fn array_heads(&mut self, mut at: Position) -> Read<(Position, Token)> {
        loop {
            self.core.cx().burn(1)?;
            let (own, token) = (self.lexer.at, self.lexer.next()?);
            let is_operator = self.operator().is_some_and(|it| it != Operator::Ite);
            if token == Token::Symbol && matches!(self.lexer.text(), b"_" | b"as") {
                return Ok((at, Token::Open));
            }
            let is_term =
                token == Token::Open || token.is_name() && !is_operator && !self.names_scalar()?;
            if self.environment.is_linear || !is_term {
                return Err(self.lexer.fail_at(own, "expected an operator", &[]));
            }
            self.heads.push(Callee::Array { name: List::new(self.core.cx()), at: own })?;
            let base = self.operands.len() as u32;
            self.frames.push(Frame { awaited: Awaited::Beyond, base, at })?;
            if token != Token::Open {
                return Ok((own, token));
            }
            at = own;
        }
    }

    /// Whether the latest token names only a constant that is no array.
    fn names_scalar(&mut self) -> Read<bool> {
        let name = self.lexer.text();
        let is_constant =
            self.locals.find(name).is_some() || self.core.constants.find(name)?.is_some();
        let is_built_in = matches!(name, b"select" | b"store" | b"let" | b"ite");
        Ok(is_constant && !is_built_in && !self.is_callable() && self.named_array()?.is_none())
    }

    /// Reads the rest of a constant that starts with `(_`, and pushes it.
    pub fn indexed_constant(&mut self, at: Position) -> Read<()> {
        let (own, token) = (self.lexer.at, self.lexer.next()?);
        match token.is_name() {
            true if self.lexer.text() == b"as-array" => self.as_array(at),
            true if self.abstracts() => self.abstracted_constant(at),
            false if self.abstracts() => Err(self.lexer.unexpected(token, "a name")),
            _ => {
                let template = "indexed constants, such as bit-vectors, are not supported";
                Err(self.lexer.fail_at(own, template, &[]))
            }
        }
    }

    /// A read or a write, whose array is the operand `base`.
    pub fn access(&mut self, op: Op, name: &[u8], base: usize, at: Position) -> Read<Expr> {
        let (cx, is_write) = (self.core.cx(), usize::from(op == Op::Store));
        let ty = if base < self.operands.len() { self.operand_type(base) } else { Type::INT };
        let Some((index, element)) = self.core.store.as_array(ty) else {
            self.require_count(name, 2 + is_write, base, at)?;
            return Err(self.wrong_type(at, name, base, b"Array"));
        };
        let mut types = self.core.store.index_types(index)?;
        let count = types.len();
        types.extend((op == Op::Store).then_some(element))?;
        self.require_count(name, 1 + types.len(), base, at)?;
        let given = (base + 1..).zip(&types).map(|(it, &ty)| self.argument(it, ty, name, at));
        let given = List::try_collect(cx, given)?;
        let store = &mut self.core.store;
        let (array, index) = (self.operands.expr(store, base)?, store.index_of(&given[..count])?);
        let head = Head::new(op, if op == Op::Select { element } else { ty });
        Ok(store.operate(head, &[array, index, given[given.len() - 1]][..2 + is_write])?)
    }

    /// The array that is the operand `base`, and is written at `own`, applied to those after it.
    pub fn apply_array(
        &mut self,
        name: &[u8],
        own: Position,
        base: usize,
        at: Position,
    ) -> Read<Expr> {
        let array = (base < self.operands.len()).then(|| self.operand_type(base));
        let Some((index, _)) = array.and_then(|ty| self.core.store.as_array(ty)) else {
            return Err(self.lexer.fail_at(own, "expected an operator", &[]));
        };
        let name = if name.is_empty() {
            self.describe(base)
        } else {
            List::from_slice(self.core.cx(), name)?
        };
        self.require_count(&name, self.core.store.index_types(index)?.len(), base + 1, at)?;
        self.access(Op::Select, &name, base, at)
    }

    /// Ends a `lambda`, whose variables are the locals from `base` on.
    pub fn close_lambda(&mut self, base: usize, at: Position) -> Read<()> {
        self.lexer.close()?;
        let (top, store) = (self.operands.len() - 1, &mut self.core.store);
        let vars =
            List::collect(store.cx(), self.locals.vars(base)?.iter().map(|&it| Expr::from(it)))?;
        vars.iter().for_each(|&var| self.levels[store.sort(var) as usize] -= 1);
        self.locals.unbind(base);
        if vars.is_empty() {
            return Err(self.lexer.fail_at(at, "`lambda` needs a variable", &[]));
        }
        let body = self.operands.expr(store, top)?;
        let lambda = store.lambda(&vars, body)?;
        Ok(self.operands.replace(store, top, lambda)?)
    }

    /// Reads the rest of `(_ map f)` or `(_ as-array f)`, where `f` may be `(name (sorts) sort)`.
    /// Returns what `f` is, and those sorts.
    fn mapped(&mut self) -> Read<(Awaited, List<'a, Type>)> {
        let (token, mut signature) = (self.lexer.next()?, List::new(self.core.cx()));
        let (has_sorts, base) = (self.lexer.head(token, "a function")?, self.operands.len());
        let awaited = match self.operator() {
            Some(operator) => Awaited::Operands(operator),
            None => self.callee(Token::Quoted)?,
        };
        if self.operands.len() > base {
            return Err(self.lexer.fail("`$` is an array, and no function"));
        }
        if has_sorts {
            self.lexer.expect(Token::Open, "a list of sorts")?;
            while let Some(token) = self.lexer.item()? {
                signature.push(self.sort_term(token, None)?)?;
            }
            signature.push(self.sort()?)?;
            self.lexer.close()?;
        }
        self.lexer.close()?;
        Ok((awaited, signature))
    }

    pub fn map_callee(&mut self) -> Read<Callee<'a>> {
        self.mapped().map(|(function, signature)| Callee::Map { function, signature })
    }

    /// The function that waits, at these arguments.
    fn call_mapped(
        &mut self,
        (awaited, signature): (Awaited, &[Type]),
        args: &[Expr],
        at: Position,
    ) -> Read<Expr> {
        let (base, store) = (self.operands.len(), &self.core.store);
        let domain = signature.split_last().map(|it| it.1.iter().copied());
        if domain.is_some_and(|it| !it.eq(args.iter().map(|&arg| store.type_of(arg)))) {
            return Err(self.lexer.fail_at(
                at,
                "the elements do not have the function's sorts",
                &[],
            ));
        }
        args.iter().try_for_each(|&arg| self.operands.push(store, arg))?;
        self.frames.extend(signature.last().map(|&it| Frame {
            awaited: Awaited::Sorted(it),
            base: 0,
            at,
        }))?;
        self.finish(Frame { awaited, base: base as u32, at })?;
        if let Some(&range) = signature.last() {
            self.frames.pop();
            self.require_type(range, at)?;
        }
        Ok(self.operands.pop(&mut self.core.store)?)
    }

    /// Reads the rest of `(_ as-array f)`, which is written at `at`, and pushes it.
    pub fn as_array(&mut self, at: Position) -> Read<()> {
        let (cx, (awaited, signature)) = (self.core.cx(), self.mapped()?);
        let store = &self.core.store;
        let defined =
            self.callees.last().map(|&it| &self.environment.definitions[it as usize].meaning);
        let domain = match (signature.split_last(), awaited, self.heads.last(), defined) {
            (Some((_, domain)), ..) => List::from_slice(cx, domain)?,
            (_, Awaited::Beyond, Some(&Callee::Symbol(symbol)), _)
                if store.parameter_count(symbol) == 0 =>
            {
                List::collect(cx, store.args(symbol).iter().map(|&it| Type(it)))?
            }
            (_, Awaited::Arguments, _, Some(Meaning::Function(function))) => {
                List::collect(cx, function.parameters.iter().map(|&it| store.type_of(it)))?
            }
            _ => List::new(cx),
        };
        if domain.is_empty() {
            let template = "`as-array` needs a function whose arguments have known sorts";
            return Err(self.lexer.fail_at(at, template, &[]));
        }
        let params =
            List::try_collect(cx, domain.iter().map(|&ty| self.core.store.fresh_variable(ty)))?;
        let body = self.call_mapped((awaited, &signature), &params, at)?;
        let array = self.core.store.lambda(&params, body)?;
        Ok(self.operands.push(&self.core.store, array)?)
    }

    /// The array whose elements `combine` makes of those of the operands from `base` on. These have
    /// one sort of indices, and the sort `element` if that is given.
    fn pointwise(
        &mut self,
        (name, element): (&[u8], Option<Type>),
        (base, at): (usize, Position),
        combine: &mut dyn FnMut(&mut Self, &[Expr]) -> Read<Expr>,
    ) -> Read<Expr> {
        let (cx, first) = (self.core.cx(), self.operand_type(base));
        let Some((index, _)) = self.core.store.as_array(first) else {
            return Err(self.wrong_type(
                at,
                name,
                base,
                if element.is_some() { b"Set" } else { b"Array" },
            ));
        };
        let (params, mut pairs, mut reads) =
            (self.core.store.fresh_indices(first)?, List::new(cx), List::new(cx));
        let place = self.core.store.index_of(&params)?;
        for operand in base..self.operands.len() {
            let own = self.core.store.as_array(self.operand_type(operand)).map(|it| it.1);
            let own = element.or(own).unwrap_or(self.operand_type(operand));
            let ty = self.core.store.array_type(index, own)?;
            // A variable stands in for it meanwhile, so one operator is always one abstraction.
            let (array, store) = (self.argument(operand, ty, name, at)?, &mut self.core.store);
            let var = store.fresh_variable(ty)?;
            reads.push(store.apply(Head::new(Op::Select, own), &[var, place])?)?;
            pairs.push((var, array))?;
        }
        let body = combine(self, &reads)?;
        let lambda = self.core.store.lambda(&params, body)?;
        Ok(self.core.store.instantiate(lambda, &pairs)?)
    }

    pub fn apply_map(
        &mut self,
        function: (Awaited, &[Type]),
        base: usize,
        at: Position,
    ) -> Read<Expr> {
        if base == self.operands.len() {
            return Err(self.wrong_count(at, b"map", (1, true), 0));
        }
        self.pointwise((b"map", None), (base, at), &mut |it, args| {
            it.call_mapped(function, args, at)
        })
    }

    /// The operation at this place in [`SET_OPERATORS`].
    pub fn apply_to_sets(&mut self, place: usize, base: usize, at: Position) -> Read<Expr> {
        let ((name, (least, more)), given) = (SET_OPERATORS[place], self.operands.len() - base);
        if given < least || given > least && !more {
            return Err(self.wrong_count(at, name, (least, more), given));
        }
        let combine = |it: &mut Self, members: &[Expr]| -> Res<Formula> {
            let mut parts = List::collect(it.core.cx(), members.iter().map(|it| it.formula()))?;
            let last = parts.last_mut().ok_or(Stop::Internal)?;
            *last = last.negate_if(!more);
            it.core.store.junction(&parts, name == b"union")
        };
        let set = self.pointwise((name, Some(Type::BOOL)), (base, at), &mut |it, members| {
            Ok(combine(it, members)?.into())
        })?;
        if name != b"subset" {
            return Ok(set);
        }
        let store = &mut self.core.store;
        let empty = store
            .operate(Head::new(Op::ConstantArray, store.type_of(set)), &[Formula::FALSE.into()])?;
        Ok(store.same(set, empty)?.into())
    }
}
