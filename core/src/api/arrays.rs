//! Building arrays.

use super::error::Error;
use super::solver::Solver;
use super::state::State;
use super::symbols::Type;
use super::term::Term;
use crate::base::mem::{List, Table};
use crate::formula::{self, Expr, Head, Op};

type Built = Result<Term, Error>;

impl State<'_> {
    /// The array, its index, and the sort of its elements.
    fn access(
        &mut self,
        array: Term,
        indices: &[Term],
    ) -> Result<(Expr, Expr, formula::Type), Error> {
        let (array, store) = (self.expr(array)?, &self.core.store);
        let (index, element) = store.as_array(store.type_of(array)).ok_or(Error::WrongSort)?;
        let types = store.index_types(index)?;
        if types.len() != indices.len() {
            return Err(Error::WrongSort);
        }
        let indices = indices.iter().zip(&types).map(|(&it, &ty)| self.of_type(it, ty));
        let indices = List::try_collect(store.cx(), indices)?;
        Ok((array, self.core.store.index_of(&indices)?, element))
    }
}

/// Arrays. Those that agree everywhere are equal. A set is an array of Booleans, and
/// [`Solver::lambda`] makes unions, maps and the like.
///
/// ```
/// use residua::{Answer, Solver, Sort, Type};
///
/// let mut solver = Solver::new()?;
/// let grid = solver.array_type_over(&[Type::INT, Type::INT], Type::INT)?;
/// let before = solver.declare_typed("before", grid)?;
/// let (i, j) = (solver.variable(Sort::Int)?, solver.variable(Sort::Int)?);
/// let mirrored = solver.select_at(before, &[j, i])?;
/// let transposed = solver.lambda(&[i, j], mirrored)?;
///
/// // A symmetric grid stays so after a write on the diagonal.
/// let (k, one) = (solver.declare("k", Sort::Int)?, solver.int(1)?);
/// let after = solver.store_at(before, &[k, k], one)?;
/// let (row, column) = (solver.select_at(after, &[k, one])?, solver.select_at(after, &[one, k])?);
/// let (is_symmetric, differ) = (solver.eq(before, transposed)?, solver.ne(row, column)?);
/// assert_eq!(solver.check_assuming(&[is_symmetric, differ])?, Answer::Unsat);
/// assert_eq!(solver.check_assuming(&[differ])?, Answer::Sat);
/// # Ok::<(), residua::Error>(())
/// ```
impl Solver<'_> {
    /// The sort of arrays from `index` to `element`.
    pub fn array_type(&mut self, index: Type, element: Type) -> Result<Type, Error> {
        self.array_type_over(&[index], element)
    }

    /// The sort of arrays with one or more indices. None is [`Error::WrongSort`].
    pub fn array_type_over(&mut self, indices: &[Type], element: Type) -> Result<Type, Error> {
        self.building(|state| {
            let types = indices.iter().map(|&ty| state.ty(ty).map(|it| it.0));
            let (types, element) = (List::try_collect(state.core.cx(), types)?, state.ty(element)?);
            if types.is_empty() {
                return Err(Error::WrongSort);
            }
            let index = state.core.store.index_type(&types)?;
            let ty = state.core.store.array_type(index, element)?;
            Ok(state.type_handle(ty))
        })
    }

    /// The element of an array at an index.
    pub fn select(&mut self, array: Term, index: Term) -> Built {
        self.select_at(array, &[index])
    }

    /// The same, with a term for each of its indices.
    pub fn select_at(&mut self, array: Term, indices: &[Term]) -> Built {
        self.build(|state| {
            let (array, index, element) = state.access(array, indices)?;
            Ok(state.core.store.operate(Head::new(Op::Select, element), &[array, index])?)
        })
    }

    /// The array that has `value` at `index`, and is `array` elsewhere.
    pub fn store(&mut self, array: Term, index: Term, value: Term) -> Built {
        self.store_at(array, &[index], value)
    }

    /// The same, with a term for each of its indices.
    pub fn store_at(&mut self, array: Term, indices: &[Term], value: Term) -> Built {
        self.build(|state| {
            let (array, index, element) = state.access(array, indices)?;
            let (args, store) =
                ([array, index, state.of_type(value, element)?], &mut state.core.store);
            Ok(store.operate(Head::new(Op::Store, store.type_of(array)), &args)?)
        })
    }

    /// The array over `index` that has `value` everywhere. For several indices, use
    /// [`Solver::lambda`].
    pub fn constant_array(&mut self, index: Type, value: Term) -> Built {
        self.build(|state| {
            let (index, value) = (state.ty(index)?, state.expr(value)?);
            let store = &mut state.core.store;
            let ty = store.array_type(index, store.type_of(value))?;
            Ok(store.operate(Head::new(Op::ConstantArray, ty), &[value])?)
        })
    }

    /// The array that has `body` at the indices `variables`, which are as for [`Solver::forall`].
    /// None, or one twice, is [`Error::WrongSort`].
    pub fn lambda(&mut self, variables: &[Term], body: Term) -> Built {
        self.build(|state| {
            let (cx, body, vars) =
                (state.core.cx(), state.expr(body)?, state.variables(variables)?);
            let mut params = Table::<Expr, ()>::new(cx);
            vars.iter().try_for_each(|&var| params.intern(var.into()).map(drop))?;
            if params.len() != variables.len().max(1) {
                return Err(Error::WrongSort);
            }
            let params = List::collect(cx, params.entries().iter().map(|it| it.0))?;
            Ok(state.core.store.lambda(&params, body)?)
        })
    }
}
