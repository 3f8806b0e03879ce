//! Sets that have a formula and no automata yet. Any other set is left to its automata.

use core::fmt::Write;

use super::solution::{Solution, write_count};
use crate::api::set_table::{Set, Sets};
use crate::api::state::State;
use crate::api::{Engine, Error, Solver};
use crate::base::mem::List;
use crate::sets::automata::Variables;
use crate::sets::census::Census;
use crate::solver::oracle::WholeSolver;

impl<'a> State<'a> {
    /// Whether new sets get their automata only when they need them.
    pub(super) fn is_lazy(&self) -> bool {
        !matches!(
            self.core.options.engine,
            Engine::Automata | Engine::Derivatives | Engine::Classic
        )
    }

    /// If all the sets have a formula, and one has no automata.
    pub(super) fn census(
        &mut self,
        sets: &[Set],
    ) -> Result<Option<(Census<'_, 'a>, &mut Sets<'a>)>, Error> {
        let (mut any, mut all) = (false, true);
        for &set in sets {
            let set = self.sets.get(set)?;
            (any, all) = (any || set.is_lazy(), all && set.kept.is_some());
        }
        let (store, rules) = (&mut self.core.store, self.core.options.rules);
        Ok((any && all).then(|| (Census::new(store, rules, &WholeSolver), &mut self.sets)))
    }

    /// See [`State::derive`].
    pub(super) fn derive_lazily(
        &mut self,
        set: Set,
        kept: Option<&[u32]>,
    ) -> Result<Option<Set>, Error> {
        let Some((mut census, sets)) = self.census(&[set])? else { return Ok(None) };
        let (cx, set) = (census.store.cx(), sets.get(set)?);
        let all = set.variables.declare(census.store)?;
        let formula = set.formula_in(census.store, &all)?.negate_if(kept.is_none());
        let formula = set.variables.within(census.store, &all, formula)?;
        let (mut vars, mut variables) = (List::new(cx), Variables::new(cx));
        for at in 0..kept.map_or(all.len(), <[u32]>::len) {
            let place = kept.map_or(at, |kept| kept[at] as usize);
            vars.push(all[place])?;
            variables.push_from(&set.variables, place)?;
        }
        sets.add(census.workshop().sketch(formula, &vars, variables)?, &[]).map(Some)
    }
}

/// These need the feature `counting`.
impl Solver<'_> {
    /// Like [`Solver::set_count_decimal`]. While it works, `at_least` is called with ever greater
    /// numbers, in decimal, that the count is known to reach. So after a limit, the last of them
    /// is a lower bound.
    ///
    /// ```
    /// let mut solver = residua::Solver::new()?;
    /// let script = "(declare-const x Int) (declare-const y Int) \
    ///     (assert (and (<= 0 x) (<= 0 y) (<= (+ (* 10007 x) (* 20011 y)) 1000000000000)))";
    /// solver.run(script, &mut String::new())?;
    /// let (set, mut count, mut bound) = (solver.solutions()?, String::new(), String::from("0"));
    /// match solver.set_count_watched(set, &mut count, |found| bound = found.to_owned()) {
    ///     Ok(()) => assert_eq!(count, "2496878016229421"),
    ///     Err(limit) => eprintln!("{limit}; there are at least {bound}"),
    /// }
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn set_count_watched(
        &mut self,
        set: Set,
        out: &mut dyn Write,
        mut at_least: impl FnMut(&str),
    ) -> Result<(), Error> {
        self.working(|state| {
            let cx = state.core.cx();
            let count = state.count(set, &mut |found| {
                let mut text = List::new(cx);
                found.push_digits(&mut text)?;
                text.utf8_chunks().for_each(|chunk| at_least(chunk.valid()));
                Ok(())
            })?;
            write_count(count, out, cx)
        })
    }

    /// Like [`Solver::set_list`], in whatever order is quickest. To give the narrowest solution
    /// first is to prove that none is narrower, which can be far harder than to find one. Of an
    /// infinite set, some solutions may never come.
    pub fn set_list_any_order(
        &mut self,
        set: Set,
        mut each: impl FnMut(&Solution<'_>) -> bool,
    ) -> Result<(), Error> {
        self.list(set, false, &mut each)
    }
}
