//! The states from which a plant can be kept safe for ever: a greatest fixed point.
//!
//! A state stays in the set if, whatever the free inputs, it is safe and some outputs are allowed
//! and lead only into the set. Rounds of that are run on formulas, which suits wide ranges, or on
//! intervals (`sweep`), which suits sets with many facets, and takes products.

use super::terms::Terms;
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::codegen::source::weight::weight;
use crate::formula::{Expr, Formula, Term, Var};

/// A first try on formulas, a tenth of a second, finds the sets that have a short one.
const FIRST_FUEL: u64 = 5_000_000;
const SHORT_WEIGHT: usize = 100;
/// For each method after that, some ten seconds.
const LAST_FUEL: u64 = 600_000_000;

/// All variables are integers with ranges.
pub struct Game<'a> {
    /// Each variable of the state, with its value in the next tick.
    pub state: List<'a, (Var, Term)>,
    pub inputs: List<'a, Var>,
    pub outputs: List<'a, Var>,
    /// Only the next values hold them.
    pub disturbances: List<'a, Var>,
    /// Over the state and the inputs.
    pub safe: Formula,
    /// Over those and the outputs.
    pub allowed: Formula,
}

impl<'a> Game<'a> {
    /// The set, as a formula over the state. `None` if it is empty.
    pub fn viable(&self, terms: &mut Terms<'_, 'a>) -> Res<Option<Formula>> {
        let first = terms.attempt(FIRST_FUEL, |terms| self.by_formulas(terms))?;
        let mut set = match first {
            Some(set) if weight(terms.store, set)? <= SHORT_WEIGHT => first,
            _ => terms.attempt(LAST_FUEL, |terms| self.by_sweeps(terms))?.or(first),
        };
        if set.is_none() {
            set = terms.attempt(LAST_FUEL, |terms| self.by_formulas(terms))?;
        }
        Ok(Some(set.ok_or(Stop::Unsupported)?).filter(|&it| it != Formula::FALSE))
    }

    /// Says that the next state is within its ranges and in the set, whatever the disturbances.
    pub fn leads_into(&self, terms: &mut Terms<'_, 'a>, set: Formula) -> Res<Formula> {
        let pairs = List::collect(
            terms.cx(),
            self.state.iter().map(|&(var, next)| (var, Expr::from(next))),
        )?;
        let mut parts =
            List::collect(terms.cx(), [terms.store.substitute(set.into(), &pairs)?.formula()])?;
        for &(var, next) in &self.state {
            let range = terms.ends(var.term())?;
            parts.push(terms.between(next, range)?)?;
        }
        self.disturbances
            .iter()
            .try_fold(terms.store.and(&parts)?, |body, &var| terms.for_all(var, body))
    }

    fn by_formulas(&self, terms: &mut Terms<'_, 'a>) -> Res<Formula> {
        let vars = List::collect(terms.cx(), self.state.iter().map(|it| it.0))?;
        let mut set = !terms.eliminate(&self.inputs, !self.safe)?;
        loop {
            let moves = [self.allowed, self.leads_into(terms, set)?];
            let moves = terms.store.and(&moves)?;
            let can_stay = terms.eliminate(&self.outputs, moves)?;
            let must_leave = terms.eliminate(&self.inputs, !can_stay)?;
            let lost = terms.store.and(&[set, must_leave])?;
            if terms.is_empty(&vars, lost)? {
                return Ok(if terms.is_empty(&vars, set)? { Formula::FALSE } else { set });
            }
            let smaller = terms.store.and(&[set, !must_leave])?;
            set = terms.eliminate(&[], smaller)?;
        }
    }
}
