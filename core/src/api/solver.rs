//! The solver's life, its assertion stack, and the checking of handles.

use core::mem::MaybeUninit;

use super::{Error, Sort};
use crate::budget::Res;
use crate::formula::{self, Expr, Formula};
use crate::mem::{Boxed, Cx, Home, List, Resident};
use crate::solver::Core;

/// An integer term or a formula. It belongs to one solver, and is valid until the scope that it
/// was made in is popped. Terms that are built alike are equal.
///
/// A term from a closed scope is [`Error::BadHandle`]. One of another solver is refused only if it
/// is out of range, and otherwise stands for some term of this one.
///
/// It has the layout of [`Term::to_bits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(transparent)]
pub struct Term(u64);

impl Term {
    /// The handle as a number, for foreign code. Never below 2³².
    pub fn to_bits(self) -> u64 {
        self.0
    }

    /// The inverse of [`Term::to_bits`]. Calls refuse a handle that names no term.
    pub fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    fn new(expr: Expr, scope: u32) -> Self {
        Self(u64::from(scope) << 32 | u64::from(expr.to_bits()))
    }

    fn expr(self) -> Expr {
        Expr::from_bits(self.0 as u32)
    }

    fn scope(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

/// All that a solver keeps in its arena.
pub(super) struct State<'a> {
    pub core: Core<'a>,
    #[cfg(feature = "smtlib")]
    pub environment: crate::smtlib::Environment<'a>,
    #[cfg(feature = "automata")]
    pub sets: super::sets::Sets<'a>,
}

pub(super) struct States;

impl Resident for States {
    type In<'a> = State<'a>;

    fn new(cx: Cx<'_>) -> Res<Boxed<'_, State<'_>>> {
        Boxed::new(
            cx,
            State {
                core: Core::new(cx)?,
                #[cfg(feature = "smtlib")]
                environment: crate::smtlib::Environment::new(cx),
                #[cfg(feature = "automata")]
                sets: super::sets::Sets::new(cx),
            },
        )
    }
}

impl<'a> State<'a> {
    #[inline]
    pub fn handle(&self, expr: impl Into<Expr>) -> Term {
        let expr = expr.into();
        Term::new(expr, self.core.scope_of(expr))
    }

    pub fn expr(&self, term: Term) -> Result<Expr, Error> {
        let (expr, store) = (term.expr(), &self.core.store);
        let valid = expr.index() < store.len()
            && self.core.scope_of(expr) == term.scope()
            && (expr == expr.node() || store.sort(expr) == Sort::Bool);
        if valid { Ok(expr) } else { Err(Error::BadHandle) }
    }

    fn of_sort(&self, term: Term, sort: Sort) -> Result<Expr, Error> {
        let expr = self.expr(term)?;
        if self.core.store.sort(expr) == sort { Ok(expr) } else { Err(Error::WrongSort) }
    }

    pub fn formula(&self, term: Term) -> Result<Formula, Error> {
        self.of_sort(term, Sort::Bool).map(Expr::formula)
    }

    pub fn integer(&self, term: Term) -> Result<formula::Term, Error> {
        self.of_sort(term, Sort::Int).map(Expr::term)
    }

    pub fn formulas(&self, terms: &[Term]) -> Result<List<'a, Formula>, Error> {
        let mut formulas = List::with_capacity(self.core.cx(), terms.len())?;
        for &term in terms {
            formulas.push(self.formula(term)?)?;
        }
        Ok(formulas)
    }

    pub fn variables(&self, terms: &[Term]) -> Result<List<'a, formula::Var>, Error> {
        let mut vars = List::with_capacity(self.core.cx(), terms.len())?;
        for &term in terms {
            let expr = self.expr(term)?;
            if !self.core.store.is_var(expr) || expr != expr.node() {
                return Err(Error::NotVariable);
            }
            vars.push(expr.var())?;
        }
        Ok(vars)
    }
}

/// A solver, with all of its memory. Solvers share nothing, and may move between threads.
///
/// ```
/// use residua::{Answer, Solver, Sort};
///
/// let mut solver = Solver::new()?;
/// let x = solver.declare("x", Sort::Int)?;
/// let (triple, twelve) = (solver.scale(3, x)?, solver.int(12)?);
/// let equation = solver.eq(triple, twelve)?;
/// solver.assert(equation)?;
/// assert_eq!(solver.check(), Answer::Sat);
/// assert_eq!(solver.value_int(x)?, 4);
/// # Ok::<(), residua::Error>(())
/// ```
pub struct Solver<'m> {
    pub(super) home: Home<'m, States>,
}

#[cfg(feature = "std")]
impl Solver<'_> {
    /// A solver on the heap, which starts small and grows to at most 4 GiB.
    pub fn new() -> Result<Self, Error> {
        Self::with_memory(usize::try_from(4u64 << 30).unwrap_or(usize::MAX))
    }

    /// A solver that takes at most `max_bytes` from the heap.
    pub fn with_memory(max_bytes: usize) -> Result<Self, Error> {
        Ok(Self { home: Home::on_heap(max_bytes)? })
    }
}

impl<'m> Solver<'m> {
    /// A solver that lives in `buffer`, of any alignment, and uses no other memory but the
    /// stack. It needs some 6 KiB before its first question.
    ///
    /// ```
    /// let mut buffer = [core::mem::MaybeUninit::uninit(); 32 * 1024];
    /// let mut solver = residua::Solver::new_in(&mut buffer)?;
    /// assert_eq!(solver.check(), residua::Answer::Sat);
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn new_in(buffer: &'m mut [MaybeUninit<u8>]) -> Result<Self, Error> {
        Ok(Self { home: Home::in_buffer(buffer)? })
    }

    /// Runs a call that only memory and stack can cut short.
    #[inline]
    pub(super) fn building<T>(&mut self, call: impl FnOnce(&mut State<'_>) -> T) -> T {
        self.home.with_mut(|state| {
            state.core.begin_call();
            call(state)
        })
    }

    /// Runs a call under all limits.
    #[inline]
    pub(super) fn working<T>(&mut self, call: impl FnOnce(&mut State<'_>) -> T) -> T {
        self.building(|state| {
            state.core.begin_work();
            call(state)
        })
    }

    /// Adds a formula to the assertions.
    pub fn assert(&mut self, formula: Term) -> Result<(), Error> {
        self.building(|state| Ok(state.core.assert(state.formula(formula)?, false)?))
    }

    /// Adds an assertion that may appear in [`Solver::unsat_core`].
    pub fn assert_tracked(&mut self, formula: Term) -> Result<(), Error> {
        self.building(|state| Ok(state.core.assert(state.formula(formula)?, true)?))
    }

    /// Opens a scope.
    ///
    /// ```
    /// use residua::{Answer, Error, Solver, Sort};
    ///
    /// let mut solver = Solver::new()?;
    /// let (x, zero) = (solver.declare("x", Sort::Int)?, solver.int(0)?);
    /// let positive = solver.gt(x, zero)?;
    /// solver.assert(positive)?;
    ///
    /// solver.push()?;
    /// let negative = solver.lt(x, zero)?;
    /// solver.assert(negative)?;
    /// assert_eq!(solver.check(), Answer::Unsat);
    /// solver.pop()?;
    ///
    /// assert_eq!(solver.check(), Answer::Sat);
    /// assert_eq!(solver.assert(negative), Err(Error::BadHandle));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn push(&mut self) -> Result<(), Error> {
        self.building(|state| Ok(state.core.push()?))
    }

    /// Closes the newest scope, which frees its assertions, objectives, constants and terms. With
    /// none open, it is [`Error::NoScope`].
    pub fn pop(&mut self) -> Result<(), Error> {
        self.building(|state| state.core.pop(1).then_some(()).ok_or(Error::NoScope))
    }

    /// Forgets every scope, assertion and term. Limits, settings and sets stay.
    pub fn reset(&mut self) {
        self.building(|state| {
            state.core.options.global_declarations = false;
            state.core.reset_assertions();
        });
    }
}

impl core::fmt::Debug for Solver<'_> {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        out.debug_struct("Solver").finish_non_exhaustive()
    }
}
