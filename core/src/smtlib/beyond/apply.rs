//! Applications of declared symbols, of the operators on arrays, and of the built-in operators at
//! sorts beyond arithmetic.

use super::foreign::is_sorted_constant;
use super::overloads::AMBIGUOUS;
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::formula::{Expr, Head, Op, Type, element_number};
use crate::smtlib::environment::Meaning;
use crate::smtlib::failure::{Position, Read};
use crate::smtlib::lexer::Token;
use crate::smtlib::operator::Operator::{self, *};
use crate::smtlib::reader::{Awaited, Callee, Reader, Site};

impl<'a> Reader<'_, '_, 'a> {
    /// A function, constructor or selector with this name, that is `wanted`.
    fn symbol(&self, name: &[u8], wanted: fn(Option<Op>) -> bool) -> Option<Expr> {
        let mut found = None;
        self.environment.each_symbol(name, self.horizon, &mut |it| {
            found = found.or(wanted(self.core.store.op(it)).then_some(it));
        });
        found
    }

    /// Whether products of unknowns are terms. A function's body waits for its arguments, which may
    /// make them linear.
    pub fn takes_products(&self) -> bool {
        self.environment.takes_bounded && !self.is_checking
    }

    /// Whether the latest token names a declared function, a constructor or a selector.
    pub fn names_symbol(&self) -> bool {
        let definitions = &self.environment.definitions;
        self.definition().is_some_and(|at| matches!(definitions[at].meaning, Meaning::Symbol(_)))
    }

    /// The constructor that the latest token names from `start` on.
    fn constructor(&mut self, start: usize) -> Res<Option<Expr>> {
        let own = self.symbol(&self.lexer.text()[start..], |op| op == Some(Op::Constructor));
        if own.is_some() { Ok(own) } else { self.list_constructor(start) }
    }

    fn wait_for(&mut self, callee: Option<Callee<'a>>) -> Res<Option<Awaited>> {
        callee.map(|callee| self.heads.push(callee).map(|()| Awaited::Beyond)).transpose()
    }

    /// What the latest token stands for at the head of an application, if a script declared it.
    pub fn declared_callee(&mut self) -> Res<Option<Awaited>> {
        self.wait_for(self.symbol(self.lexer.text(), |_| true).map(Callee::Symbol))
    }

    /// The same, if it is built in.
    pub fn built_in_callee(&mut self, token: Token) -> Read<Option<Awaited>> {
        let callee = match self.lexer.text() {
            [b'i', b's', b'-', ..] => self.constructor(3)?.map(Callee::Test),
            _ if self.environment.is_linear => None,
            b"select" => Some(Callee::Select),
            b"store" => Some(Callee::Store),
            b"const" => Some(Callee::Constant),
            b"insert" | b"head" | b"tail" => match self.named_array()? {
                None => self.list_symbol(0)?.map(Callee::Symbol),
                Some(_) => None,
            },
            _ => self.abstracted_operator(false)?,
        };
        let is_open = callee.is_none() && !self.environment.is_linear;
        let callee = if is_open { self.array_callee(token)? } else { callee };
        Ok(self.wait_for(callee)?)
    }

    /// The rest of `(_ is C)`, or of an operator of another theory, whose name is the latest token.
    pub fn indexed_callee(&mut self) -> Read<Option<Awaited>> {
        if self.lexer.text() == b"update-field" && !self.environment.is_linear {
            return self.updated_field();
        }
        if self.lexer.text() == b"map" && !self.environment.is_linear {
            let callee = self.map_callee()?;
            return Ok(self.wait_for(Some(callee))?);
        }
        if self.lexer.text() == b"as-array" && !self.environment.is_linear {
            let at = self.lexer.at;
            self.as_array(at)?;
            return Ok(self.wait_for(Some(Callee::Array { name: List::new(self.core.cx()), at }))?);
        }
        if self.lexer.text() != b"is" {
            let callee = self.abstracted_operator(true)?;
            return Ok(self.wait_for(callee)?);
        }
        // z3 also takes the constructor with its sorts, as in `(_ is (nil () (List Int)))`.
        let (depth, token) = (self.lexer.depth, self.lexer.next()?);
        self.lexer.head(token, "a constructor")?;
        let Some(constructor) = self.constructor(0)? else {
            return Err(self.lexer.fail("`$` is not a constructor"));
        };
        self.lexer.pass_to(depth)?;
        self.lexer.close()?;
        Ok(self.wait_for(Some(Callee::Test(constructor)))?)
    }

    /// The rest of `(_ update-field s)`. As with a tester, the selector may come with its sorts.
    fn updated_field(&mut self) -> Read<Option<Awaited>> {
        let (depth, token) = (self.lexer.depth, self.lexer.next()?);
        self.lexer.head(token, "a selector")?;
        let own = self.symbol(self.lexer.text(), |op| op == Some(Op::Selector));
        let found = if own.is_some() { own } else { self.list_symbol(0)? };
        let Some(selector) = found.filter(|&it| self.core.store.op(it) == Some(Op::Selector))
        else {
            return Err(self.lexer.fail("`$` is not a selector"));
        };
        self.lexer.pass_to(depth)?;
        self.lexer.close()?;
        Ok(self.wait_for(Some(Callee::Update(selector)))?)
    }

    fn update(&mut self, named: Expr, base: usize, at: Position) -> Read<Expr> {
        const NAME: &[u8] = b"update-field";
        self.require_count(NAME, 2, base, at)?;
        let (ty, store) = (self.operand_type(base), &self.core.store);
        let Some(selector) = self.member_of(ty, store.name(named), Op::Selector) else {
            let wanted = self.type_text(Type(store.args(named)[0]));
            return Err(self.wrong_type(at, NAME, base, &wanted));
        };
        let wanted = self.core.store.field_type(selector, ty)?;
        let value = self.argument(base, ty, NAME, at)?;
        let field = self.argument(base + 1, wanted, NAME, at)?;
        Ok(self.core.store.update_field(value, selector, field)?)
    }

    /// After the name in `(as name sort)`. If only the sort tells what it is, reads that and pushes it.
    pub fn sorted_constant(&mut self, at: Position) -> Read<bool> {
        if self.locals.find(self.lexer.text()).is_some() {
            return Ok(false);
        }
        let mut symbol = self.symbol(self.lexer.text(), |_| true);
        if self.definition().is_none() && self.core.constants.find(self.lexer.text())?.is_none() {
            symbol = self.list_symbol(0)?;
        }
        if let Some(symbol) = symbol {
            let (sort, base) = (self.sort()?, self.operands.len());
            self.apply_callee(&Callee::Symbol(symbol), Site { base, at, sort: Some(sort) })?;
            return self.require_type(sort, at).map(|()| true);
        }
        let name = self.lexer.copy_text()?;
        let constant = match element_number(&name) {
            _ if self.definition().is_some() || self.core.constants.find(&name)?.is_some() => {
                return Ok(false);
            }
            Some(digits) if self.environment.reads_values => self.element(digits, at)?,
            _ if self.abstracts() && is_sorted_constant(&name) => {
                let sort = self.sort()?;
                self.core.store.foreign_call(&name, &[], sort)?
            }
            _ => return Ok(false),
        };
        Ok(self.operands.push(&self.core.store, constant).map(|()| true)?)
    }

    /// Reads the sort of an abstract value, which must be one that the model has.
    fn element(&mut self, digits: &[u8], at: Position) -> Read<Expr> {
        let ty = self.sort()?;
        let size = self.core.interpret(|it| Ok(it.model.values.sizes.of(ty)))?.unwrap_or(0);
        let store = &mut self.core.store;
        let is_declared = store.type_name(ty).is_some() && store.constructors(ty).is_empty();
        match core::str::from_utf8(digits).ok().and_then(|it| it.parse().ok()) {
            Some(index) if is_declared && index < size => {
                Ok(store.apply(Head::indexed(Op::Element, index, ty), &[])?)
            }
            _ => {
                let template = "the model has no abstract value `@%` of sort %";
                Err(self.lexer.fail_at(at, template, &[digits, &self.type_text(ty)]))
            }
        }
    }

    /// Replaces the operands from `base` on by the result of the callee that waits for them.
    pub fn close_application(&mut self, base: usize, at: Position) -> Read<()> {
        let callee = self.heads.pop().ok_or(Stop::Internal)?;
        let sort = match self.frames.last().map(|frame| frame.awaited) {
            Some(Awaited::Sorted(sort)) => Some(sort),
            _ => None,
        };
        self.apply_callee(&callee, Site { base, at, sort })
    }

    pub fn apply_callee(&mut self, callee: &Callee<'a>, site: Site) -> Read<()> {
        let Site { base, at, sort } = site;
        let result = match *callee {
            Callee::Symbol(symbol) => match self.resolve(symbol, site)? {
                constant if self.core.store.is_variable(constant) => constant,
                symbol => self.apply_symbol(symbol, site)?,
            },
            Callee::Select => self.access(Op::Select, b"select", base, at)?,
            Callee::Store => self.access(Op::Store, b"store", base, at)?,
            Callee::Array { ref name, at: own } => self.apply_array(name, own, base, at)?,
            Callee::Map { function, ref signature } => {
                self.apply_map((function, signature), base, at)?
            }
            Callee::Set(place) => self.apply_to_sets(place, base, at)?,
            Callee::Constant => {
                self.require_count(b"const", 1, base, at)?;
                let Some((ty, (_, element))) =
                    sort.and_then(|ty| Some(ty).zip(self.core.store.as_array(ty)))
                else {
                    return Err(self.lexer.fail_at(
                        at,
                        "`const` needs its sort, as in `((as const (Array Int Int)) 0)`",
                        &[],
                    ));
                };
                let value = self.argument(base, element, b"const", at)?;
                self.core.store.operate(Head::new(Op::ConstantArray, ty), &[value])?
            }
            Callee::Update(selector) => self.update(selector, base, at)?,
            Callee::Test(constructor) => {
                self.require_count(b"is", 1, base, at)?;
                let name = self.core.store.name(constructor);
                let Some(constructor) = self.constructor_of(self.operand_type(base), name) else {
                    let wanted = self.type_text(self.core.store.type_of(constructor));
                    return Err(self.wrong_type(at, b"is", base, &wanted));
                };
                let value = self.operands.expr(&mut self.core.store, base)?;
                self.core.store.operate(Head::with(Op::Test, constructor, Type::BOOL), &[value])?
            }
            Callee::Abstracted { ref name, ref indices } => {
                self.apply_abstracted(name, indices, base, at)?
            }
        };
        Ok(self.operands.replace(&self.core.store, base, result)?)
    }

    pub fn require_count(
        &mut self,
        name: &[u8],
        count: usize,
        base: usize,
        at: Position,
    ) -> Read<()> {
        match self.operands.len() - base {
            given if given == count => Ok(()),
            given => Err(self.wrong_count(at, name, (count, false), given)),
        }
    }

    fn apply_symbol(&mut self, symbol: Expr, site: Site) -> Read<Expr> {
        let Site { base, at, .. } = site;
        let (cx, store) = (self.core.cx(), &self.core.store);
        let (range, count) = (store.type_of(symbol), store.args(symbol).len());
        let name = |reader: &Self| List::from_slice(cx, reader.core.store.name(symbol));
        if self.operands.len() - base != count {
            self.require_count(&name(self)?, count, base, at)?;
        }
        let parameters = self.sort_arguments(symbol, site)?;
        let mut args = List::with_capacity(cx, count)?;
        for place in 0..count {
            let generic = Type(self.core.store.args(symbol)[place]);
            let wanted = self.core.store.specialize(generic, &parameters)?;
            args.push(match self.converted(base + place, wanted)? {
                Some(arg) => arg,
                None => self.argument(base + place, wanted, &name(self)?, at)?,
            })?;
        }
        let store = &mut self.core.store;
        let range = store.specialize(range, &parameters)?;
        Ok(store.call(symbol, &args, range)?)
    }

    /// What the parameters of a symbol's datatype stand for in this application.
    fn sort_arguments(&mut self, symbol: Expr, site: Site) -> Read<List<'a, Expr>> {
        let Site { base, at, sort } = site;
        let (cx, store) = (self.core.cx(), &self.core.store);
        let count = store.parameter_count(symbol);
        if count == 0 {
            return Ok(List::new(cx));
        }
        let mut found = List::filled(cx, count, None)?;
        if let Some(sort) = sort {
            store.unify(store.type_of(symbol), sort, &mut found)?;
        }
        let mut misfit = None;
        for (operand, &generic) in (base..).zip(store.args(symbol)) {
            if !store.unify(Type(generic), self.operand_type(operand), &mut found)? {
                misfit = misfit.or(Some((operand, Type(generic))));
            }
        }
        let (parameters, name) =
            (List::collect(cx, found.iter().flatten().map(|ty| ty.0))?, store.name(symbol));
        match misfit {
            _ if parameters.len() == count => Ok(parameters),
            Some((operand, generic)) => {
                let name = List::from_slice(cx, name)?;
                Err(self.wrong_type(at, &name, operand, &self.type_text(generic)))
            }
            None => Err(self.lexer.fail_at(at, AMBIGUOUS, &[name, name])),
        }
    }

    /// A built-in operator, some of whose operands from `base` on have sorts beyond arithmetic.
    #[inline(never)]
    pub fn apply_at_other_sorts(
        &mut self,
        operator: Operator,
        base: usize,
        at: Position,
    ) -> Read<()> {
        let (end, name) = (self.operands.len(), operator.name());
        let first = self.first_argument(operator, base, at)?;
        let alike = first + usize::from(operator == Ite)..end;
        let real = alike.clone().map(|it| self.operand_type(it)).find(|&ty| self.is_real(ty));
        let ty = match (operator, real) {
            (And | Or | Not | Implies | Xor, _) => Type::BOOL,
            (Ite | Equal | Distinct, None) => self.operand_type(alike.start),
            (Ite | Equal | Distinct | Add | Subtract | Multiply | Abs, Some(real))
            | (AtMost | Less | AtLeast | Greater, Some(real)) => real,
            _ => Type::INT,
        };
        let sort = |operand| if alike.contains(&operand) { ty } else { Type::BOOL };
        let (cx, all) =
            (self.core.cx(), (first..end).map(|it| self.argument(it, sort(it), name, at)));
        let args = List::try_collect(cx, all)?;
        let store = &mut self.core.store;
        let result = match operator {
            Ite => store.choose(args[0].formula(), args[1], args[2])?,
            Distinct => store.distinct(&args)?.into(),
            Equal => {
                let links = args.windows(2).map(|pair| store.same(pair[0], pair[1]));
                let parts = List::try_collect(cx, links)?;
                store.and(&parts)?.into()
            }
            _ => self.on_reals(operator, &args, ty)?,
        };
        Ok(self.operands.replace(&self.core.store, base, result)?)
    }
}
