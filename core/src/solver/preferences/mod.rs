//! What the feature `optimize` adds: soft assertions, objectives of equal rank, and the bounds and
//! progress of an optimisation that is not finished.

#[cfg(feature = "search")]
mod cores;
mod maxsmt;
#[cfg(feature = "search")]
mod oll;
#[cfg(feature = "search")]
mod parts;
mod priority;
mod progress;

pub use maxsmt::{Preferences, Priority};
pub use progress::{Gauge, Progress, Watch};

use super::optimize::Bracket;
use super::{Core, Optimum};
use crate::base::budget::Res;
use crate::base::num::Int;
use crate::formula::{Formula, Sort, Term};
use crate::rewrite::{Range, Ranges};

/// Whether a check that meets a limit keeps its best model.
pub const KEEPS_BEST: bool = true;

impl<'a> Core<'a> {
    /// Gives a bracket that was just opened the bound that the score has at a glance.
    pub fn gauge(
        &self,
        at: usize,
        formula: Formula,
        score: Term,
        bracket: &mut Bracket<'a>,
    ) -> Res<Gauge> {
        let store = &self.store;
        let mut ranges = Ranges::stated(store, &store.conjuncts(formula)?)?;
        ranges.raise(
            store,
            &store.postorder(&[score.into()], &mut |it| store.sort(it) == Sort::Int)?,
        )?;
        let ceiling = ranges.get(score).high;
        bracket.refused = ceiling.map(|high| high.add(&Int::ONE, self.cx())).transpose()?;
        Ok(Gauge::new(at, self.objectives[at].sign().ratio(&self.denominator(at)?)))
    }

    /// Records the values of the objective that the bracket leaves open. It burns no fuel.
    pub fn note_bounds(&mut self, at: usize, bracket: &Bracket<'a>) {
        let (cx, mut range) = (self.cx(), Range::point(&Int::ZERO));
        let (used, sign) = (cx.used(), self.objectives[at].sign());
        if let Ok(high) = bracket.refused.as_ref().map(|it| it.sub(&Int::ONE, cx)).transpose()
            && range
                .add_scaled(&sign, &Range { low: Some(bracket.reached.clone()), high }, cx)
                .is_ok()
        {
            self.objectives[at].optimum = Optimum::Within(range);
        }
        cx.set_used(used);
    }
}
