//! Objectives, optimised one after another in order of priority.

use super::Core;
use super::optimize::{Bracket, Climb, Limit, Maximum, Objective, Optimum, Order};
use super::preferences::{Gauge, KEEPS_BEST, Watch};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, locals, resumable};
use crate::base::num::Int;
use crate::formula::{Formula, Term};
use crate::rewrite::Range;

struct Pursuit<'a> {
    formula: Formula,
    score: Term,
    gauge: Gauge,
    /// Once the greatest value is known: it, and the question for a model with it.
    best: Option<(Int<'a>, Formula)>,
}

locals!(Order, Pursuit);

impl<'a> Core<'a> {
    pub fn add_objective(&mut self, term: Term, maximize: bool) -> Res<()> {
        self.objectives.push(Objective { term, maximize, optimum: Optimum::Unbounded })?;
        self.forget_answer();
        Ok(())
    }

    pub fn objectives(&self) -> &[Objective<'a>] {
        &self.objectives
    }

    /// Replaces the bracket's model by an optimal one, or after a stop by the best so far. False if
    /// every optimal one has been given before. This is a task.
    #[inline(never)]
    pub(super) fn optimize(
        &mut self,
        assumptions: &[Formula],
        bracket: &mut Bracket<'a>,
        watch: &mut Watch<'_>,
    ) -> Res<bool> {
        let start = |core: &mut Self| {
            if KEEPS_BEST {
                core.objectives.iter_mut().for_each(|it| it.optimum = Optimum::Within(Range::ALL));
            }
            let mut parts = List::from_slice(core.cx(), assumptions)?;
            parts.push(core.whole()?).map(|()| Order { done: 0, parts })
        };
        resumable!(self.store, Order, start(self)?, |order| {
            if let Some(is_new) = self.optimize_apart(assumptions, order, bracket, watch)? {
                return Ok(is_new);
            }
            while order.done < self.objectives.len() {
                self.pursue(order.done, order, None, bracket, watch)?;
            }
            Ok(true)
        })
    }

    /// The objective as a term of which more is better.
    pub(super) fn score(&mut self, at: usize) -> Res<Term> {
        let term = self.with_penalties(at, self.objectives[at].term)?;
        self.store.affine(&self.objectives[at].sign(), term, &Int::ZERO)
    }

    /// Optimises one objective under the parts, of which the bracket has a model, and then adds to
    /// them that it keeps its value.
    pub(super) fn pursue(
        &mut self,
        at: usize,
        order: &mut Order<'a>,
        limit: Option<Limit>,
        bracket: &mut Bracket<'a>,
        watch: &mut Watch<'_>,
    ) -> Res<Maximum<'a>> {
        let raised = |score| limit.map_or(score, |limit| limit.value.term());
        let mut start = |core: &mut Self| {
            let (mut formula, score) = (core.store.and(&order.parts)?, core.score(at)?);
            if let Some(limit) = limit {
                formula = core.store.and(&[formula, limit.condition])?;
            }
            let first = core.score_in(raised(score), &mut bracket.model)?;
            bracket.open(core.store.mark(), first);
            Ok(Pursuit {
                formula,
                score,
                gauge: core.gauge(at, formula, score, bracket)?,
                best: None,
            })
        };
        let best = resumable!(self.store, Pursuit, start(self)?, |it| {
            if it.best.is_none() {
                let watch = &mut |bracket: &Bracket<'a>| it.gauge.report(bracket, watch);
                let mut climb =
                    Climb { formula: it.formula, objective: raised(it.score), bracket, watch };
                #[cfg(all(feature = "optimize", feature = "search"))]
                let best = self.maximize_preferred(&mut climb);
                #[cfg(not(all(feature = "optimize", feature = "search")))]
                let best = self.maximize(&mut climb).map(|best| (best, None));
                self.note_bounds(at, bracket);
                let (Some(best), optimal) = best? else { return Ok(None) };
                let optimal = optimal.filter(|_| limit.is_none());
                order
                    .parts
                    .push(optimal.map_or_else(|| self.store.has_value(it.score, &best), Ok)?)?;
                if bracket.reached == best && limit.is_none() {
                    return Ok(Some(best));
                }
                it.best = Some((best, self.store.and(&order.parts)?));
            }
            // Automata give the value alone. Finding its model also tests it.
            let (best, attained) = it.best.clone().ok_or(Stop::Internal)?;
            bracket.model = self.portfolio().decide_task(attained)?.ok_or(Stop::Internal)?;
            Ok(Some(best))
        })?;
        self.objectives[at].settle(best.as_ref(), self.store.cx())?;
        order.done += 1;
        Ok(best)
    }
}
