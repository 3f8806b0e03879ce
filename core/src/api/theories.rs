//! Building terms beyond linear arithmetic.

use super::error::Error;
use super::solver::Solver;
use super::state::State;
use super::symbols::{Function, Part, Type};
use super::term::Term;
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::formula::recursion::Definition;
use crate::formula::{self, Expr, Head, Op};

type Built = Result<Term, Error>;

impl<'a> State<'a> {
    pub(super) fn ty(&self, ty: Type) -> Result<formula::Type, Error> {
        match ty {
            Type::BOOL => Ok(formula::Type::BOOL),
            Type::INT => Ok(formula::Type::INT),
            _ => {
                let (node, store) = (self.node(ty.0)?, &self.core.store);
                let is_sort = matches!(store.op(node), Some(Op::Sort | Op::ArraySort));
                if is_sort && !store.is_tuple(formula::Type(node)) && store.is_closed(node)? {
                    Ok(formula::Type(node))
                } else {
                    Err(Error::BadHandle)
                }
            }
        }
    }

    pub(super) fn type_handle(&self, ty: formula::Type) -> Type {
        ty.plain().map_or_else(|| Type(self.handle(ty.0)), Type::from)
    }

    /// The symbol, and what it was declared as.
    fn symbol(&self, function: Function) -> Result<(Expr, Head), Error> {
        let node = self.node(function.0)?;
        let head = self.core.store.head(node).filter(|_| node == node.node());
        let head = head.filter(|it| matches!(it.op, Op::Function | Op::Constructor | Op::Selector));
        Ok((node, head.ok_or(Error::BadHandle)?))
    }

    /// The two, unless the first is of arithmetic.
    pub(super) fn of_other_sort(
        &self,
        left: Term,
        right: Term,
    ) -> Result<Option<(Expr, Expr)>, Error> {
        let left = self.expr(left)?;
        let ty = self.core.store.type_of(left);
        if ty.plain().is_some() { Ok(None) } else { Ok(Some((left, self.of_type(right, ty)?))) }
    }

    /// Lets scripts see a symbol by its name, unless they have given that another meaning.
    #[cfg_attr(not(feature = "smtlib"), expect(unused_variables))]
    fn publish(&mut self, symbol: Expr, sort: Option<formula::Type>) -> Res<()> {
        #[cfg(feature = "smtlib")]
        self.environment.publish(&mut self.core, symbol, sort)?;
        Ok(())
    }

    fn new_sort(&mut self, op: Op, name: &str) -> Res<(Expr, formula::Type)> {
        let symbol = self.core.store.fresh_symbol(
            Head::new(op, formula::Type::INT),
            &[],
            name.as_bytes(),
        )?;
        Ok((symbol, self.core.store.named_type(symbol, &[])?))
    }

    fn datatypes<'n>(
        &mut self,
        parts: impl Iterator<Item = Part<'n>> + Clone,
    ) -> Result<List<'a, formula::Type>, Error> {
        let (cx, mut group) = (self.core.cx(), List::new(self.core.cx()));
        for part in parts.clone() {
            if let Part::Datatype(name) = part {
                group.push(self.new_sort(Op::DatatypeName, name)?.1)?;
            }
        }
        let mut parts = parts.peekable();
        for &ty in &group {
            parts.next_if(|it| matches!(it, Part::Datatype(_))).ok_or(Error::BadDatatype)?;
            let mut constructors = List::new(cx);
            while let Some(Part::Constructor(name)) =
                parts.next_if(|it| matches!(it, Part::Constructor(_)))
            {
                let mut fields = List::new(cx);
                while let Some(Part::Field(name, ty)) =
                    parts.next_if(|it| matches!(it, Part::Field(..)))
                {
                    let member = |place: usize| group.get(place).copied().ok_or(Error::BadDatatype);
                    fields
                        .push((name.as_bytes(), ty.place().map_or_else(|| self.ty(ty), member)?))?;
                }
                constructors.push(self.core.store.declare_constructor(
                    name.as_bytes(),
                    ty,
                    &fields,
                )?)?;
            }
            let name = self.core.store.type_name(ty).ok_or(Stop::Internal)?;
            self.core.store.set_members(name, &constructors)?;
        }
        if parts.next().is_some() || self.core.store.finish_datatypes(&group)?.is_some() {
            return Err(Error::BadDatatype);
        }
        for &ty in &group {
            let name = self.core.store.type_name(ty).ok_or(Stop::Internal)?;
            self.publish(name, Some(ty))?;
            for &constructor in &List::from_slice(cx, self.core.store.constructors(ty))? {
                self.publish(constructor, None)?;
                for &selector in &List::from_slice(cx, self.core.store.members(constructor))? {
                    self.publish(selector, None)?;
                }
            }
        }
        Ok(group)
    }
}

/// Sorts, functions, arrays, datatypes and products. With any of them a check may end in
/// [`Reason::Incomplete`](crate::Reason::Incomplete). [`Solver::eq`], [`Solver::ite`] and the
/// quantifiers take terms of every sort.
///
/// ```
/// use residua::{Answer, Solver, Sort, Type};
///
/// let mut solver = Solver::new()?;
/// let table = solver.array_type(Type::INT, Type::INT)?;
/// let before = solver.declare_typed("before", table)?;
/// let (i, j) = (solver.declare("i", Sort::Int)?, solver.declare("j", Sort::Int)?);
/// let zero = solver.int(0)?;
/// let after = solver.store(before, i, zero)?;
///
/// // Can a write at i change what is read at a later j?
/// let (old, new) = (solver.select(before, j)?, solver.select(after, j)?);
/// let (later, changed) = (solver.gt(j, i)?, solver.ne(old, new)?);
/// assert_eq!(solver.check_assuming(&[later, changed])?, Answer::Unsat);
/// assert_eq!(solver.check_assuming(&[changed])?, Answer::Sat);
/// assert_eq!(solver.value_int(i)?, solver.value_int(j)?);
/// # Ok::<(), residua::Error>(())
/// ```
impl Solver<'_> {
    /// Has scripts read the sorts and operators of reals, bit-vectors, floats and strings as
    /// uninterpreted, in place of refusing them. `unsat` then still holds, and a check that would
    /// say `sat` of an assertion that uses one says `unknown`. After
    /// [`Reason::Incomplete`](crate::Reason::Incomplete), values can then be read from the last
    /// model that was tried. `(set-option :abstract true)` does the same.
    pub fn set_abstract(&mut self, on: bool) {
        self.home.with_mut(|state| state.core.options.abstracts = on);
    }

    /// Has a quantifier that has a pattern, or holds anything but arithmetic, get its instances by
    /// matching alone, for axioms that may be false outside their patterns. When matching runs dry,
    /// a check ends at once: in `sat` if the model at hand is quickly shown to hold, else in
    /// [`Reason::Incomplete`](crate::Reason::Incomplete). Call it before making quantifiers, as one
    /// of pure arithmetic otherwise loses its patterns. `(set-option :smt.mbqi false)` does the same.
    pub fn set_matching_only(&mut self, on: bool) {
        self.home.with_mut(|state| state.core.store.matching_only = on);
    }

    /// Runs a declaration, and leaves nothing of it if it fails.
    fn declaring<T>(
        &mut self,
        declare: impl FnOnce(&mut State<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.building(|state| {
            #[cfg(feature = "smtlib")]
            let definitions = {
                state.environment.catch_up(&state.core);
                state.environment.definitions.len()
            };
            let mark = state.core.store.mark();
            declare(state).inspect_err(|_| {
                #[cfg(feature = "smtlib")]
                state.environment.rewind(definitions, mark);
                state.core.store.rewind(mark);
            })
        })
    }

    /// A new sort, of which nothing is known but that it has a value. Scripts see it by its name,
    /// as they do functions and datatypes, unless the name is taken.
    pub fn declare_type(&mut self, name: &str) -> Result<Type, Error> {
        self.declaring(|state| {
            let (symbol, ty) = state.new_sort(Op::SortName, name)?;
            state.publish(symbol, Some(ty))?;
            Ok(state.type_handle(ty))
        })
    }

    /// Declares datatypes that may hold each other, and calls `each` on their sorts, in order. It is
    /// [`Error::BadDatatype`] if a part is out of place, or if one of them has no value.
    ///
    /// ```
    /// use residua::{Answer, Part, Solver, Type};
    ///
    /// let (mut solver, mut list) = (Solver::new()?, Type::INT);
    /// let parts = [
    ///     Part::Datatype("list"),
    ///     Part::Constructor("nil"),
    ///     Part::Constructor("cons"),
    ///     Part::Field("head", Type::INT),
    ///     Part::Field("tail", Type::declared_at(0)),
    /// ];
    /// solver.declare_datatypes(parts, |ty| list = ty)?;
    /// let (cons, items) = (solver.constructor(list, 1)?, solver.declare_typed("items", list)?);
    /// let one = solver.int(1)?;
    /// let longer = solver.apply(cons, &[one, items])?;
    /// let is_circular = solver.eq(items, longer)?;
    /// assert_eq!(solver.check_assuming(&[is_circular])?, Answer::Unsat);
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn declare_datatypes<'n>(
        &mut self,
        parts: impl IntoIterator<Item = Part<'n>, IntoIter: Clone>,
        mut each: impl FnMut(Type),
    ) -> Result<(), Error> {
        self.declaring(|state| {
            state.datatypes(parts.into_iter())?.iter().for_each(|&ty| each(state.type_handle(ty)));
            Ok(())
        })
    }

    /// The constructor at this place in a datatype; else [`Error::BadHandle`].
    pub fn constructor(&self, datatype: Type, place: usize) -> Result<Function, Error> {
        self.home.with(|state| {
            let found = state.core.store.constructors(state.ty(datatype)?).get(place);
            Ok(Function(state.handle(*found.ok_or(Error::BadHandle)?)))
        })
    }

    /// The selector of the field at this place in a constructor; else [`Error::BadHandle`]. On what
    /// another constructor made, it is some function.
    pub fn selector(&self, constructor: Function, place: usize) -> Result<Function, Error> {
        self.home.with(|state| {
            let (symbol, head) = state.symbol(constructor)?;
            let found =
                state.core.store.members(symbol).get(place).filter(|_| head.op == Op::Constructor);
            Ok(Function(state.handle(*found.ok_or(Error::BadHandle)?)))
        })
    }

    /// A new function, of which nothing is known but its sorts.
    pub fn declare_function(
        &mut self,
        name: &str,
        domain: &[Type],
        range: Type,
    ) -> Result<Function, Error> {
        self.declaring(|state| {
            let (cx, head) = (state.core.cx(), Head::new(Op::Function, state.ty(range)?));
            let sorts =
                List::try_collect(cx, domain.iter().map(|&ty| state.ty(ty).map(|it| it.0)))?;
            let symbol = state.core.store.fresh_symbol(head, &sorts, name.as_bytes())?;
            state.publish(symbol, None)?;
            Ok(Function(state.handle(symbol)))
        })
    }

    /// Makes a declared function equal `body`, for all values of the distinct variables `parameters`.
    /// The body may call it, and functions that are defined later. It is [`Error::BadHandle`] if the
    /// function has a definition, or was not declared in the innermost scope.
    ///
    /// ```
    /// use residua::{Answer, Solver, Sort, Type};
    ///
    /// let mut solver = Solver::new()?;
    /// let total = solver.declare_function("total", &[Type::INT], Type::INT)?;
    /// let (n, zero) = (solver.variable(Sort::Int)?, solver.int(0)?);
    /// let (is_done, before) = (solver.le(n, zero)?, solver.linear(&[(1, n)], -1)?);
    /// let rest = solver.apply(total, &[before])?;
    /// let sum = solver.add(n, rest)?;
    /// let body = solver.ite(is_done, zero, sum)?;
    /// solver.define_function(total, &[n], body)?;
    ///
    /// let (x, goal) = (solver.declare("x", Sort::Int)?, solver.int(55)?);
    /// let call = solver.apply(total, &[x])?;
    /// let is_met = solver.eq(call, goal)?;
    /// assert_eq!(solver.check_assuming(&[is_met])?, Answer::Sat);
    /// assert_eq!(solver.value_int(x)?, 10);
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn define_function(
        &mut self,
        function: Function,
        parameters: &[Term],
        body: Term,
    ) -> Result<(), Error> {
        self.declaring(|state| {
            let ((symbol, head), store) = (state.symbol(function)?, &state.core.store);
            let is_local = state.core.is_innermost(symbol);
            if head.op != Op::Function || store.standing(symbol).is_some() || !is_local {
                return Err(Error::BadHandle);
            }
            let (cx, body) = (store.cx(), state.of_type(body, head.ty)?);
            let parameters =
                List::collect(cx, state.variables(parameters)?.iter().map(|&it| Expr::from(it)))?;
            if !parameters
                .iter()
                .map(|&it| store.type_of(it).0)
                .eq(store.args(symbol).iter().copied())
            {
                return Err(Error::WrongSort);
            }
            if (0..parameters.len()).any(|at| parameters[..at].contains(&parameters[at])) {
                return Err(Error::NotVariable);
            }
            // A parameter may be a constant that another definition reads.
            let store = &mut state.core.store;
            let own = parameters
                .iter()
                .map(|&it| store.fresh_variable(store.type_of(it)).map(|own| (it, own)));
            let pairs = List::try_collect(cx, own)?;
            let body = store.instantiate(body, &pairs)?;
            let parameters = List::collect(cx, pairs.iter().map(|it| it.1))?;
            let all = List::collect(cx, [Definition { symbol, group: symbol, parameters, body }])?;
            #[cfg(feature = "smtlib")]
            {
                state.environment.restore_axioms(&mut state.core)?;
                state.environment.axioms.reserve(1)?;
            }
            let _axiom = state.core.define_recursive(all)?;
            #[cfg(feature = "smtlib")]
            state.environment.axioms.extend(_axiom.map(|it| (Some(it), state.core.scope_id())))?;
            Ok(())
        })
    }

    /// Like [`Solver::declare`], for any sort.
    pub fn declare_typed(&mut self, name: &str, ty: Type) -> Built {
        self.build(|state| {
            state.core.store.reserve_name(name.as_bytes())?;
            Ok(state.core.declare(name.as_bytes(), state.ty(ty)?)?)
        })
    }

    /// Like [`Solver::variable`], for any sort.
    pub fn variable_typed(&mut self, ty: Type) -> Built {
        self.build(|state| Ok(state.core.store.fresh_variable(state.ty(ty)?)?))
    }

    /// The sort of any term. [`Solver::sort`] gives [`Error::WrongSort`] beyond `Int` and `Bool`.
    pub fn type_of(&self, term: Term) -> Result<Type, Error> {
        self.home.with(|state| Ok(state.type_handle(state.core.store.type_of(state.expr(term)?))))
    }

    /// A function, a constructor or a selector at these arguments. A wrong number of them is
    /// [`Error::WrongSort`], and so is a symbol of a script's parametric datatype.
    pub fn apply(&mut self, function: Function, arguments: &[Term]) -> Built {
        self.build(|state| {
            let ((symbol, declared), store) = (state.symbol(function)?, &state.core.store);
            if store.args(symbol).len() != arguments.len() || !store.is_closed(declared.ty.0)? {
                return Err(Error::WrongSort);
            }
            let mut args = List::with_capacity(store.cx(), arguments.len())?;
            for (&term, &ty) in arguments.iter().zip(store.args(symbol)) {
                args.push(state.of_type(term, formula::Type(ty))?)?;
            }
            Ok(state.core.store.call(symbol, &args, declared.ty)?)
        })
    }

    /// Whether this constructor made the value.
    pub fn is_made_by(&mut self, value: Term, constructor: Function) -> Built {
        self.build(|state| {
            let (value, (symbol, _)) = (state.expr(value)?, state.symbol(constructor)?);
            let store = &mut state.core.store;
            if !store.constructors(store.type_of(value)).contains(&symbol) {
                return Err(Error::WrongSort);
            }
            Ok(store.operate(Head::with(Op::Test, symbol, formula::Type::BOOL), &[value])?)
        })
    }

    /// The value with `field` in the place that the selector reads. What another constructor made
    /// stays as it is.
    pub fn update_field(&mut self, value: Term, selector: Function, field: Term) -> Built {
        self.build(|state| {
            let (value, (selector, _)) = (state.expr(value)?, state.symbol(selector)?);
            let ty = state.core.store.type_of(value);
            if !state.core.store.is_selector_of(selector, ty) {
                return Err(Error::WrongSort);
            }
            let wanted = state.core.store.field_type(selector, ty)?;
            let field = state.of_type(field, wanted)?;
            Ok(state.core.store.update_field(value, selector, field)?)
        })
    }

    fn on_any_ints(&mut self, op: Op, left: Term, right: Term) -> Built {
        self.build(|state| {
            let args = [state.integer(left)?.into(), state.integer(right)?.into()];
            Ok(state.core.store.operate(Head::new(op, formula::Type::INT), &args)?)
        })
    }

    /// Like [`Solver::mul`], for any two integer terms.
    pub fn product(&mut self, left: Term, right: Term) -> Built {
        self.on_any_ints(Op::Multiply, left, right)
    }

    /// `base` to the power of `exponent`, which the assertions are to bound. It has no value if that
    /// is negative, or for 0⁰, and a check whose answer would rest on one is `Unknown`.
    pub fn power(&mut self, base: Term, exponent: Term) -> Built {
        self.on_any_ints(Op::Power, base, exponent)
    }

    /// Like [`Solver::div`], for any divisor. By zero, it is some function of the dividend.
    pub fn quotient(&mut self, dividend: Term, by: Term) -> Built {
        self.on_any_ints(Op::Divide, dividend, by)
    }

    /// Like [`Solver::modulo`], for any divisor. By zero, it is some function of the dividend, and
    /// unrelated to [`Solver::quotient`].
    pub fn remainder(&mut self, dividend: Term, by: Term) -> Built {
        self.on_any_ints(Op::Remainder, dividend, by)
    }

    /// Like [`Solver::forall`], with the terms whose instances call for an instance of the body.
    /// Each pattern is a set of applications that together hold every variable of the body; else
    /// [`Error::BadPattern`].
    pub fn forall_matching<'p>(
        &mut self,
        variables: &[Term],
        body: Term,
        patterns: impl IntoIterator<Item = &'p [Term]>,
    ) -> Built {
        self.build(|state| {
            let (cx, body) = (state.core.cx(), state.formula(body)?);
            let vars =
                List::collect(cx, state.variables(variables)?.iter().map(|&var| Expr::from(var)))?;
            let (used, mut groups) = (state.core.store.variables(&[body.into()])?, List::new(cx));
            for pattern in patterns {
                let terms = List::try_collect(cx, pattern.iter().map(|&term| state.expr(term)))?;
                let store = &mut state.core.store;
                let held = store.variables(&terms)?;
                if terms.iter().any(|&term| store.args(term).is_empty())
                    || vars.iter().any(|var| used.contains(var) && !held.contains(var))
                {
                    return Err(Error::BadPattern);
                }
                groups.push(store.apply(Head::new(Op::Group, formula::Type::INT), &terms)?)?;
            }
            Ok(state.core.store.forall(&vars, body, &groups)?)
        })
    }

    /// The value of a term of any sort in the model, as a term: a number, a constructor's
    /// application, writes on a constant array, or an element of a declared sort. Equal values are
    /// equal handles, unless one holds an array that takes a [`Solver::lambda`] to write.
    pub fn value_term(&mut self, term: Term) -> Built {
        self.working(|state| {
            let expr = state.expr(term)?;
            let value = state.core.interpret(|model| model.written(expr))?.ok_or(Error::NoModel)?;
            Ok(state.handle(value))
        })
    }
}
