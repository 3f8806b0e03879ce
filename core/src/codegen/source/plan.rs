//! Picking the method by which the code chooses a value.

use super::job::{Input, Job};
use super::nearest::Candidates;
use super::write::Method;
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::formula::{Formula, Sort, Store};

/// Bisecting runs a test that is some times larger than the check, once for each bit. So up to
/// this many candidates for each bit, trying them all is as quick, and far smaller.
const CANDIDATES_PER_BIT: u64 = 8;
/// Fuel for listing candidates, which is quick unless `ite` multiplies them.
const CANDIDATES_FUEL: u64 = 1 << 24;
/// Fuel for a test to bisect on, where there are candidates to fall back on.
const BISECTION_FUEL: u64 = 1 << 27;

impl<'a> Job<'_, 'a> {
    pub fn method(
        &mut self,
        store: &mut Store<'a>,
        wish: Input<'_>,
        formula: Formula,
    ) -> Res<Method<'a>> {
        let Some(kind) = wish.kind else { return Ok(Method::Flip) };
        let near = store
            .attempt(CANDIDATES_FUEL, |store| Candidates::near_bounds(store, formula, wish.var))?;
        let all = store.attempt(CANDIDATES_FUEL, |store| {
            Candidates::all_values(store, &mut self.ranges.fork()?, formula, wish.var)
        })?;
        let fewest = near.into_iter().chain(all).min_by_key(Candidates::count);
        let count = fewest.as_ref().map(Candidates::count);
        let fallback = fewest.map(|candidates| Method::Try { candidates, formula });
        if count.is_some_and(|count| count <= CANDIDATES_PER_BIT * u64::from(kind.bits).max(32)) {
            return fallback.ok_or(Stop::Internal);
        }

        let (cx, ends) = (store.cx(), [store.fresh_var(Sort::Int)?, store.fresh_var(Sort::Int)?]);
        let mut inputs = List::from_slice(cx, self.inputs)?;
        inputs.retain(|input| input.var != wish.var);
        for var in ends {
            self.ranges.bound(var, &kind.range(cx)?)?;
            inputs.push(Input { var, ..wish })?;
        }
        let parts = [
            store.le(ends[0].term(), wish.var.term())?,
            store.le(wish.var.term(), ends[1].term())?,
            formula,
        ];
        let body = store.and(&parts)?;
        let (within, tables) = (store.exists(&[wish.var], body)?, self.tables.len());
        let fuel = if fallback.is_some() { BISECTION_FUEL } else { u64::MAX };
        let mut job = Job { inputs: &inputs, ranges: self.ranges, tables: self.tables, ..*self };
        match store.attempt(fuel, |store| job.select(store, within))? {
            Ok(selected) => Ok(Method::Bisect { ends, within: selected.best }),
            Err(stop) => {
                self.tables.truncate(tables);
                fallback.ok_or(stop)
            }
        }
    }
}
