//! Whole sets of solutions.

#[cfg(feature = "counting")]
mod lazy;
mod origin;
mod solution;

pub use solution::Solution;

use core::fmt::Write;

use super::query::write_decimal;
use super::state::State;
use super::{Error, Optimum, Set, Solver, Sort, Term};
use crate::base::budget::Res;
use crate::base::mem::{List, Table};
use crate::base::num::Int;
use crate::engines::automata::Extremum;
use crate::formula::{Formula, Var};
use crate::sets::automata::{Refusal, Variables};
use solution::{write_count, write_text, write_variable};

/// Which automaton of a set is meant. Both read all variables at once, lowest bit first, in two's
/// complement, and neither counts the state that accepts nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Automaton {
    /// The deterministic automaton with the fewest states.
    Minimal,
    /// The canonical residual automaton: the states of the minimal one that are no union of
    /// others. It is not deterministic, and may be exponentially smaller.
    Residual,
}

impl<'a> State<'a> {
    /// `None` if the set is infinite. `_watch` may be told of lower bounds on the way.
    fn count(
        &mut self,
        set: Set,
        _watch: &mut dyn FnMut(&Int<'a>) -> Res<()>,
    ) -> Result<Option<Int<'a>>, Error> {
        #[cfg(feature = "counting")]
        if let Some((mut census, sets)) = self.census(&[set])? {
            return Ok(census.count(sets.get_mut(set)?, _watch)?);
        }
        let (mut workshop, sets) = self.workshop();
        Ok(sets.complete(&mut workshop, set)?.count()?)
    }

    /// The projection on the places in `kept`, which are distinct, or else the complement.
    fn derive(&mut self, set: Set, kept: Option<&[u32]>) -> Result<Set, Error> {
        #[cfg(feature = "counting")]
        if let Some(done) = self.derive_lazily(set, kept)? {
            return Ok(done);
        }
        self.sets.require_unlabelled(set)?;
        let (mut workshop, sets) = self.workshop();
        let set = sets.complete(&mut workshop, set)?;
        let derived = match kept {
            Some(kept) => workshop.project(set, kept)?,
            None => workshop.complement(set)?,
        };
        sets.add(derived, &[])
    }
}

fn make_set(state: &mut State<'_>, formula: Formula, vars: &[Var]) -> Result<Set, Error> {
    let (cx, variables) = (state.core.cx(), state.describe(vars)?);
    #[cfg(feature = "theories")]
    if vars
        .iter()
        .map(|&var| var.into())
        .chain([formula.into()])
        .any(|it: crate::formula::Expr| state.core.require_arithmetic(it).is_err())
    {
        let (mark, mut vars) = (state.core.store.mark(), List::from_slice(cx, vars)?);
        let set = state
            .fit(formula, &mut vars)
            .and_then(|it| add_set(state, it, (&vars, variables), &[]));
        state.core.store.rewind(mark);
        return set;
    }
    let handles = vars.iter().map(|&var| state.handle(var));
    let origin = List::collect(cx, [state.handle(formula)].into_iter().chain(handles))?;
    add_set(state, formula, (vars, variables), &origin)
}

fn add_set<'a>(
    state: &mut State<'a>,
    formula: Formula,
    (vars, variables): (&[Var], Variables<'a>),
    origin: &[Term],
) -> Result<Set, Error> {
    #[cfg(feature = "counting")]
    if state.is_lazy() || variables.has_labels() {
        let (mut workshop, sets) = state.workshop();
        return sets.add(workshop.sketch(formula, vars, variables)?, origin);
    }
    let (mut workshop, sets) = state.workshop();
    sets.add(workshop.set_of(formula, vars, variables)?, origin)
}

/// Sets of solutions. Each call works under the solver's limits, and leaves the assertions and the
/// model as they were.
///
/// A call on two sets matches their variables by name; variables that share a name, or have none,
/// are paired in order. Its result has the variables of the first set, and then the others of the
/// second. A variable that a set lacks takes every value there. A name with two sorts is
/// [`Error::WrongSort`].
///
/// With the feature `theories`, a formula may hold enumerations, whose values are the places of their
/// constructors, and products and quotients of bounded terms. Those without bounds are
/// `Error::Unbounded`, and a divisor that is zero in some solution is [`Error::DivisionByZero`].
impl Solver<'_> {
    /// The solutions of the assertions, over all declared constants in order of declaration.
    ///
    /// ```
    /// let mut solver = residua::Solver::new()?;
    /// let script = "(declare-const x Int) (assert (and (<= 0 x 20) (= (mod x 7) 3)))";
    /// solver.run(script, &mut String::new())?;
    /// let set = solver.solutions()?;
    /// assert_eq!(solver.set_count(set)?, Some(3));
    /// let mut values = Vec::new();
    /// solver.set_list(set, |solution| {
    ///     values.push(solution.value_int(0));
    ///     true
    /// })?;
    /// assert_eq!(values, [Ok(3), Ok(10), Ok(17)]);
    /// solver.set_free(set)?;
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn solutions(&mut self) -> Result<Set, Error> {
        self.working(|state| {
            let (formula, vars) = state.question()?;
            make_set(state, formula, &vars)
        })
    }

    /// The values of `variables` for which some values of its other constants make the formula
    /// true. The assertions play no part. A variable given twice is [`Error::NotVariable`].
    pub fn set_of(&mut self, formula: Term, variables: &[Term]) -> Result<Set, Error> {
        self.working(|state| {
            let (formula, vars) = (state.formula(formula)?, state.variables(variables)?);
            let mut seen = Table::new(state.core.cx());
            for &var in &vars {
                seen.insert(var, ())?.then_some(()).ok_or(Error::NotVariable)?;
            }
            make_set(state, formula, &vars)
        })
    }

    /// Gives a set's memory back. Its handle is [`Error::BadHandle`] from then on.
    pub fn set_free(&mut self, set: Set) -> Result<(), Error> {
        self.building(|state| state.sets.remove(set))
    }

    /// The number of a set's variables.
    pub fn set_dimension(&self, set: Set) -> Result<usize, Error> {
        self.home.with(|state| Ok(state.sets.get(set)?.variables.len()))
    }

    /// Writes the name of a set's variable, and returns its sort. Variables are numbered from 0,
    /// and a number past the last is [`Error::BadHandle`].
    pub fn set_variable(&self, set: Set, at: usize, name: &mut dyn Write) -> Result<Sort, Error> {
        self.home.with(|state| write_variable(&state.sets.get(set)?.variables, at, name))
    }

    /// The number of solutions; `None` if there are infinitely many. From 2⁶³ on it is
    /// [`Error::Overflow`].
    pub fn set_count(&mut self, set: Set) -> Result<Option<u64>, Error> {
        self.working(|state| {
            let word = |it: Int<'_>| it.to_i64().map(i64::unsigned_abs).ok_or(Error::Overflow);
            state.count(set, &mut |_| Ok(()))?.map(word).transpose()
        })
    }

    /// Writes the number of solutions, whatever its size, or `infinite`.
    pub fn set_count_decimal(&mut self, set: Set, out: &mut dyn Write) -> Result<(), Error> {
        self.working(|state| write_count(state.count(set, &mut |_| Ok(()))?, out, state.core.cx()))
    }

    /// Calls `each` on every solution once, for as long as it returns `true`. Solutions come in
    /// order of the bits that their widest integer needs, and are found one at a time, so the set
    /// may be infinite. The limits cover the whole call.
    pub fn set_list(
        &mut self,
        set: Set,
        mut each: impl FnMut(&Solution<'_>) -> bool,
    ) -> Result<(), Error> {
        self.list(set, true, &mut each)
    }

    fn list(
        &mut self,
        set: Set,
        _in_order: bool,
        each: &mut dyn FnMut(&Solution<'_>) -> bool,
    ) -> Result<(), Error> {
        self.working(|state| {
            #[cfg(feature = "counting")]
            if let Some((mut census, sets)) = state.census(&[set])? {
                use crate::sets::census::Order;
                let order = if _in_order { Order::NarrowestFirst } else { Order::Any };
                return Ok(census.list(sets.get_mut(set)?, order, &mut |variables, values| {
                    each(&Solution { variables, values })
                })?);
            }
            let (mut workshop, sets) = state.workshop();
            let set = sets.complete(&mut workshop, set)?;
            let variables = &set.variables;
            Ok(workshop.list(set, &mut |values| each(&Solution { variables, values }))?)
        })
    }

    /// Whether the set holds these values: one for each variable, with a Boolean as 0 or 1, or
    /// else [`Error::WrongSort`].
    pub fn set_contains(&mut self, set: Set, values: &[i64]) -> Result<bool, Error> {
        self.working(|state| {
            let variables = &state.sets.get(set)?.variables;
            let fits = |at: usize| variables.sort(at) == Sort::Int || matches!(values[at], 0 | 1);
            if values.len() != variables.len() || !(0..values.len()).all(fits) {
                return Err(Error::WrongSort);
            }
            #[cfg(feature = "counting")]
            if let Some((mut census, sets)) = state.census(&[set])? {
                return Ok(census.contains(sets.get_mut(set)?, values)?);
            }
            let (mut workshop, sets) = state.workshop();
            Ok(sets.complete(&mut workshop, set)?.contains(values)?)
        })
    }

    /// Whether `right` holds every solution of `left`. If not, `witness` is called on one that it
    /// lacks.
    pub fn set_subset(
        &mut self,
        left: Set,
        right: Set,
        witness: impl FnOnce(&Solution<'_>),
    ) -> Result<bool, Error> {
        let mut witness = Some(witness);
        self.compare([left, right], false, &mut |it| witness.take().map_or((), |call| call(it)))
    }

    /// Whether two sets hold the same solutions. If not, `witness` is called on one that only one
    /// of them holds.
    ///
    /// ```
    /// let mut solver = residua::Solver::new()?;
    /// solver.run("(declare-const x Int) (assert (> x 2))", &mut String::new())?;
    /// let before = solver.solutions()?;
    /// solver.run("(assert (distinct x 40))", &mut String::new())?;
    /// let (after, mut text) = (solver.solutions()?, String::new());
    /// assert!(!solver.set_equiv(before, after, |witness| _ = witness.print(&mut text))?);
    /// assert_eq!(text, "x=40");
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn set_equiv(
        &mut self,
        left: Set,
        right: Set,
        witness: impl FnOnce(&Solution<'_>),
    ) -> Result<bool, Error> {
        let mut witness = Some(witness);
        self.compare([left, right], true, &mut |it| witness.take().map_or((), |call| call(it)))
    }

    fn compare(
        &mut self,
        pair: [Set; 2],
        both_ways: bool,
        witness: &mut dyn FnMut(&Solution<'_>),
    ) -> Result<bool, Error> {
        self.working(|state| {
            #[cfg(feature = "counting")]
            if let Some((mut census, sets)) = state.census(&pair)? {
                let pair = sets
                    .get(pair[0])?
                    .pair(sets.get(pair[1])?, census.store)?
                    .ok_or(Error::WrongSort)?;
                let Some(values) = census.difference(&pair, both_ways)? else { return Ok(true) };
                witness(&Solution { variables: &pair.variables, values: &values });
                return Ok(false);
            }
            let (mut workshop, sets) = state.workshop();
            let [left, right] = sets.align(&mut workshop, pair)?;
            let mut excess = workshop.excess(&left, &right)?;
            if both_ways && excess.is_none() {
                excess = workshop.excess(&right, &left)?;
            }
            let Some(excess) = excess else { return Ok(true) };
            workshop.list(&excess, &mut |values| {
                witness(&Solution { variables: &excess.variables, values });
                false
            })?;
            Ok(false)
        })
    }

    /// A new set, of the solutions that either holds.
    pub fn set_union(&mut self, left: Set, right: Set) -> Result<Set, Error> {
        self.join([left, right], true)
    }

    /// A new set, of the solutions that both hold.
    pub fn set_intersection(&mut self, left: Set, right: Set) -> Result<Set, Error> {
        self.join([left, right], false)
    }

    fn join(&mut self, pair: [Set; 2], is_union: bool) -> Result<Set, Error> {
        self.working(|state| {
            #[cfg(feature = "counting")]
            if let Some((mut census, sets)) = state.census(&pair)? {
                let pair = sets
                    .get(pair[0])?
                    .pair(sets.get(pair[1])?, census.store)?
                    .ok_or(Error::WrongSort)?;
                let formula = census.store.junction(&pair.formulas, is_union)?;
                return sets
                    .add(census.workshop().sketch(formula, &pair.vars, pair.variables)?, &[]);
            }
            let (mut workshop, sets) = state.workshop();
            let pair = sets.align(&mut workshop, pair)?;
            sets.add(
                if is_union { workshop.union(pair)? } else { workshop.intersection(pair)? },
                &[],
            )
        })
    }

    /// A new set, of all other values of the same variables.
    pub fn set_complement(&mut self, set: Set) -> Result<Set, Error> {
        self.working(|state| state.derive(set, None))
    }

    /// A new set over the variables with the numbers in `kept`, in that order: their values in
    /// the solutions. A number that is repeated or past the last is [`Error::BadHandle`].
    pub fn set_project(&mut self, set: Set, kept: &[usize]) -> Result<Set, Error> {
        self.working(|state| {
            let cx = state.core.cx();
            let mut unused = List::filled(cx, state.sets.get(set)?.variables.len(), true)?;
            if !kept.iter().all(|&at| unused.get_mut(at).is_some_and(core::mem::take)) {
                return Err(Error::BadHandle);
            }
            let kept = List::collect(cx, kept.iter().map(|&at| at as u32))?;
            state.derive(set, Some(&kept))
        })
    }

    /// Writes the least value of an integer term over the set, if it has one. The term's constants
    /// are matched by name. An empty set is [`Error::NoModel`].
    pub fn set_minimize(
        &mut self,
        set: Set,
        term: Term,
        out: &mut dyn Write,
    ) -> Result<Optimum, Error> {
        self.write_extremum(set, term, false, out)
    }

    /// Like [`Solver::set_minimize`], for the greatest value.
    pub fn set_maximize(
        &mut self,
        set: Set,
        term: Term,
        out: &mut dyn Write,
    ) -> Result<Optimum, Error> {
        self.write_extremum(set, term, true, out)
    }

    fn write_extremum(
        &mut self,
        set: Set,
        term: Term,
        maximize: bool,
        out: &mut dyn Write,
    ) -> Result<Optimum, Error> {
        self.working(|state| {
            let (cx, term) = (state.core.cx(), state.integer(term)?);
            #[cfg(feature = "theories")]
            state.core.require_arithmetic(term)?;
            let vars = state.core.store.free_vars(term)?;
            let variables = state.describe(&vars)?;
            let mut found = None;
            #[cfg(feature = "counting")]
            if let Some((mut census, sets)) = state.census(&[set])? {
                found =
                    Some(census.extremum(sets.get(set)?, term, (&vars, &variables), maximize)?);
            }
            if found.is_none() {
                let (mut workshop, sets) = state.workshop();
                let set = sets.complete(&mut workshop, set)?;
                found = Some(workshop.extremum(set, term, (&vars, &variables), maximize)?);
            }
            match found.flatten() {
                None => Err(Error::WrongSort),
                Some(Extremum::Empty) => Err(Error::NoModel),
                Some(Extremum::Unbounded) => Ok(Optimum::Unbounded),
                Some(Extremum::Attained(best)) => {
                    write_decimal(&best, out, cx).map(|()| Optimum::Attained)
                }
            }
        })
    }

    /// The number of states of one of the set's automata.
    pub fn set_states(&mut self, set: Set, automaton: Automaton) -> Result<usize, Error> {
        self.working(|state| {
            let (mut workshop, sets) = state.workshop();
            Ok(workshop.states(sets.get_mut(set)?, automaton == Automaton::Residual)?)
        })
    }

    /// Writes one of the set's automata as Graphviz DOT. If its states and bit patterns together
    /// number more than `limit`, writes nothing and gives [`Error::TooLarge`].
    ///
    /// States show their formulas if these are short, and the formula that the set was made from
    /// is still in scope.
    pub fn set_draw(
        &mut self,
        set: Set,
        automaton: Automaton,
        limit: usize,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        self.working(|state| {
            let (origin, residual) = (state.origin(set)?, automaton == Automaton::Residual);
            let (mut workshop, sets) = state.workshop();
            match workshop.draw(sets.get_mut(set)?, origin.as_ref(), residual, limit) {
                Ok(text) => write_text(&text, out),
                Err(Refusal::TooLarge) => Err(Error::TooLarge),
                Err(Refusal::Stopped(stop)) => Err(stop.into()),
            }
        })
    }
}
