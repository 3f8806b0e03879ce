//! Checks, and what can be asked after one.

use core::fmt::Write;

use super::state::State;
use super::{Error, Reason, Solver, Statistics, Term};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Cx, List};
use crate::base::num::Int;
use crate::formula::Expr;
use crate::solver;

/// The result of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
#[must_use]
pub enum Answer {
    /// There is a model.
    Sat,
    /// There is no model.
    Unsat,
    /// Work ended before either was known.
    Unknown(Reason),
}

impl Answer {
    pub(crate) fn of(outcome: Res<bool>) -> Self {
        match outcome {
            Ok(true) => Self::Sat,
            Ok(false) => Self::Unsat,
            Err(stop) => Self::Unknown(Reason::of(stop)),
        }
    }
}

/// How far an objective can go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Optimum {
    /// The objective's value in the model is the best one.
    Attained,
    /// There is always a better value. Later objectives are optimised as if this one were absent.
    Unbounded,
    /// A limit ended the check first. The model is the best one found, and
    /// [`Solver::objective_bounds`] says how much better one could be.
    #[cfg(feature = "optimize")]
    Unfinished,
}

pub(super) fn write_decimal(value: &Int<'_>, out: &mut dyn Write, cx: Cx<'_>) -> Result<(), Error> {
    let mut text = List::collect(cx, value.is_negative().then_some(b'-'))?;
    value.push_digits(&mut text)?;
    out.write_str(core::str::from_utf8(&text).map_err(|_| Stop::Internal)?)
        .map_err(|_| Error::Write)
}

pub(super) fn value<'a>(state: &mut State<'a>, expr: impl Into<Expr>) -> Result<Int<'a>, Error> {
    state.core.value(expr.into())?.ok_or(Error::NoModel)
}

impl Solver<'_> {
    /// Whether the assertions have a model. With objectives, the model is an optimal one; with the
    /// feature `optimize`, an `Unknown` may still leave the best one found.
    pub fn check(&mut self) -> Answer {
        self.calling(|state| {
            state.core.begin_work();
            Answer::of(state.core.check(&[], None))
        })
    }

    /// Works on a check for about `fuel`. If that is not enough, the answer is
    /// `Unknown(Reason::Fuel)`, and the next call goes on from there. With the feature `optimize`,
    /// the best model so far can be read between slices.
    ///
    /// A change to the assertions, scopes, objectives, engine, rules or priority starts afresh, and
    /// so does [`Solver::check`]. The limits hold for each call, and one that is met ends the check.
    /// [`Solver::statistics`] covers all of its slices.
    ///
    /// ```
    /// use residua::{Answer, Reason, Solver, Sort};
    ///
    /// let mut solver = Solver::new()?;
    /// let (x, y) = (solver.declare("x", Sort::Int)?, solver.declare("y", Sort::Int)?);
    /// let (sum, total) = (solver.linear(&[(91, x), (57, y)], 0)?, solver.int(1000)?);
    /// let equation = solver.eq(sum, total)?;
    /// solver.assert(equation)?;
    /// let answer = loop {
    ///     match solver.check_slice(100) {
    ///         Answer::Unknown(Reason::Fuel) => { /* the rest of the tick */ }
    ///         answer => break answer,
    ///     }
    /// };
    /// assert_eq!(answer, Answer::Sat);
    /// # Ok::<(), residua::Error>(())
    /// ```
    #[cfg(any(feature = "search", feature = "slices"))]
    pub fn check_slice(&mut self, fuel: u64) -> Answer {
        self.calling(|state| Answer::of(state.core.check_slice(fuel)))
    }

    /// Like [`Solver::check`], with formulas that hold for this check alone.
    ///
    /// ```
    /// use residua::{Answer, Solver, Sort};
    ///
    /// let mut solver = Solver::new()?;
    /// let (x, zero) = (solver.declare("x", Sort::Int)?, solver.int(0)?);
    /// let (above, below) = (solver.gt(x, zero)?, solver.lt(x, zero)?);
    /// solver.assert(above)?;
    /// assert_eq!(solver.check_assuming(&[below])?, Answer::Unsat);
    /// let mut core = Vec::new();
    /// solver.unsat_core(|member| core.push(member))?;
    /// assert_eq!(core, [below]);
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<Answer, Error> {
        self.working(|state| {
            let assumptions = state.formulas(assumptions)?;
            Ok(Answer::of(state.core.check(&assumptions, None)))
        })
    }

    /// After `unsat`, calls `each` on some tracked assertions and assumptions that contradict the
    /// other assertions. They are few, but not always the fewest.
    pub fn unsat_core(&mut self, mut each: impl FnMut(Term)) -> Result<(), Error> {
        self.working(|state| {
            let cx = state.core.cx();
            let core = List::from_slice(cx, state.core.unsat_core(false).ok_or(Error::NoCore)?)?;
            core.iter().for_each(|&member| each(state.handle(member)));
            Ok(())
        })
    }

    /// The truth of a formula in the model. One with quantifiers takes a search, under the limits.
    pub fn value_bool(&mut self, formula: Term) -> Result<bool, Error> {
        self.reading(|state| Ok(value(state, state.formula(formula)?)?.is_one()))
    }

    /// The value of an integer term in the model, or [`Error::Overflow`].
    pub fn value_int(&mut self, term: Term) -> Result<i64, Error> {
        self.reading(|state| value(state, state.integer(term)?)?.to_i64().ok_or(Error::Overflow))
    }

    /// Writes the value of an integer term in the model, whatever its size, such as `-12`.
    pub fn value_decimal(&mut self, term: Term, out: &mut dyn Write) -> Result<(), Error> {
        self.reading(|state| {
            write_decimal(&value(state, state.integer(term)?)?, out, state.core.cx())
        })
    }

    /// Makes checks look for the least value of `term`, after earlier objectives. Returns the
    /// objective's number, for [`Solver::optimum`].
    ///
    /// ```
    /// use residua::{Answer, Optimum, Solver, Sort};
    ///
    /// let mut solver = Solver::new()?;
    /// let x = solver.declare("x", Sort::Int)?;
    /// let (triple, ten) = (solver.scale(3, x)?, solver.int(10)?);
    /// let enough = solver.ge(triple, ten)?;
    /// solver.assert(enough)?;
    /// let objective = solver.minimize(x)?;
    /// assert_eq!(solver.check(), Answer::Sat);
    /// assert_eq!((solver.optimum(objective)?, solver.value_int(x)?), (Optimum::Attained, 4));
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn minimize(&mut self, term: Term) -> Result<usize, Error> {
        self.add_objective(term, false)
    }

    /// Like [`Solver::minimize`], for the greatest value.
    pub fn maximize(&mut self, term: Term) -> Result<usize, Error> {
        self.add_objective(term, true)
    }

    fn add_objective(&mut self, term: Term, maximize: bool) -> Result<usize, Error> {
        self.building(|state| {
            state.core.add_objective(state.integer(term)?, maximize)?;
            Ok(state.core.objectives().len() - 1)
        })
    }

    /// While there is a model, whether an objective has a best value.
    pub fn optimum(&self, objective: usize) -> Result<Optimum, Error> {
        self.home.with(|state| {
            let objective = state.core.objectives().get(objective).ok_or(Error::BadHandle)?;
            match objective.optimum {
                _ if !state.core.has_model() => Err(Error::NoModel),
                solver::Optimum::Attained(_) => Ok(Optimum::Attained),
                solver::Optimum::Unbounded => Ok(Optimum::Unbounded),
                #[cfg(feature = "optimize")]
                solver::Optimum::Within(_) => Ok(Optimum::Unfinished),
                #[cfg(not(feature = "optimize"))]
                solver::Optimum::Within(_) => Err(Error::NoModel),
            }
        })
    }

    /// An equivalent formula with no quantifier. The assertions play no part. A bitwise operator
    /// on a quantified variable gives [`Reason::Incomplete`].
    ///
    /// ```
    /// use residua::{Solver, Sort};
    ///
    /// let mut solver = Solver::new()?;
    /// let (x, half) = (solver.declare("x", Sort::Int)?, solver.variable(Sort::Int)?);
    /// let double = solver.scale(2, half)?;
    /// let equation = solver.eq(x, double)?;
    /// let is_even = solver.exists(&[half], equation)?;
    /// let (free, mut text) = (solver.eliminate_quantifiers(is_even)?, String::new());
    /// solver.print(free, &mut text)?;
    /// assert_eq!(text, "(= (mod x 2) 0)");
    /// # Ok::<(), residua::Error>(())
    /// ```
    #[cfg(feature = "search")]
    pub fn eliminate_quantifiers(&mut self, formula: Term) -> Result<Term, Error> {
        self.working(|state| {
            let free = state.core.eliminate(state.formula(formula)?)?;
            Ok(state.handle(free))
        })
    }

    /// An equal term for people to read. In a formula, no part follows from the rest, and the
    /// bounds on each sum are merged. In an integer term, `div` and `mod` are cancelled and
    /// combined where that is shorter. The assertions play no part.
    ///
    /// ```
    /// use residua::{Solver, Sort};
    ///
    /// let mut solver = Solver::new()?;
    /// let (x, four) = (solver.declare("x", Sort::Int)?, solver.int(4)?);
    /// let address = solver.linear(&[(4, x)], 3)?;
    /// let word = solver.div(address, four)?;
    /// assert_eq!(solver.simplify(word)?, x);
    /// # Ok::<(), residua::Error>(())
    /// ```
    #[cfg(feature = "compat")]
    pub fn simplify(&mut self, term: Term) -> Result<Term, Error> {
        self.working(|state| {
            let shorter = state.core.simplify(state.expr(term)?)?;
            Ok(state.handle(shorter))
        })
    }

    /// What the last check cost.
    pub fn statistics(&self) -> Statistics {
        self.home.with(|state| state.core.statistics())
    }
}
