//! Checking satisfiability.

use core::marker::PhantomData;

use super::optimize::Bracket;
use super::portfolio::Statistics;
use super::preferences::{KEEPS_BEST, Watch};
use super::{Core, Verdict};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, locals, resumable};
use crate::formula::{Formula, Mark, Valuation};

/// What a check keeps beside its frames.
pub(super) struct Check<'a> {
    /// The store and the fuel used before it.
    pub mark: Mark,
    pub start: u64,
    /// Once there is a model, and objectives to improve it by.
    pub bracket: Option<Bracket<'a>>,
}

/// The assertions as one formula, and the store before that.
struct Conjunction<'a>(Mark, Formula, PhantomData<&'a ()>);

locals!(Conjunction);

impl<'a> Core<'a> {
    /// Whether the assertions and `assumptions` have a model, which is optimal if there are
    /// objectives. An error is the reason for `unknown`.
    pub fn check(&mut self, assumptions: &[Formula], mut watch: Watch<'_>) -> Res<bool> {
        let mut check = self.begin_check();
        let outcome = self.judge(&mut check, assumptions, &mut watch);
        self.end_check(&check, outcome)
    }

    /// Why the last check, or a later query, gave `unknown`, if it did.
    pub fn reason_unknown(&self) -> Option<Stop> {
        self.reason
    }

    pub(super) fn begin_check(&mut self) -> Check<'a> {
        self.abandon_slices();
        (self.verdict, self.reason) = (Verdict::None, None);
        self.interpretation.begin(&self.store);
        self.statistics = Statistics::default();
        Check { mark: self.store.mark(), start: self.cx().used(), bracket: None }
    }

    pub(super) fn end_check(&mut self, check: &Check<'a>, outcome: Res<Verdict<'a>>) -> Res<bool> {
        self.store.frames.abandon();
        self.end_trial();
        self.store.rewind(check.mark);
        match outcome {
            Ok(verdict) => self.verdict = verdict,
            Err(stop) => (self.verdict, self.reason) = (Verdict::None, Some(stop)),
        }
        self.statistics.fuel = self.cx().used() - check.start;
        let Some(stop) = self.reason else { return Ok(self.has_model()) };
        self.statistics.answered_by = None;
        Err(stop)
    }

    /// This is a task.
    pub(super) fn judge(
        &mut self,
        check: &mut Check<'a>,
        assumptions: &[Formula],
        watch: &mut Watch<'_>,
    ) -> Res<Verdict<'a>> {
        let cx = self.cx();
        if check.bracket.is_none() {
            self.require_whole()?;
            let tracked = self.assertions.iter().filter(|it| it.tracked).map(|it| it.formula);
            let assumed = List::collect(cx, tracked.chain(assumptions.iter().copied()))?;
            let mut verdict = self.decide(&assumed)?;
            match verdict {
                Verdict::Sat(model) if !self.objectives.is_empty() => {
                    check.bracket = Some(Bracket::new(cx, model))
                }
                Verdict::Sat(ref mut model) => {
                    return self
                        .verify(assumptions, model, self.options.validate)
                        .map(|()| verdict);
                }
                Verdict::Unsat { ref mut core, .. } => {
                    return self.add_premises(core).map(|()| verdict);
                }
                Verdict::None => {}
            }
        }
        let bracket = check.bracket.as_mut().ok_or(Stop::Internal)?;
        match self.optimize(assumptions, bracket, watch) {
            Ok(true) => {}
            // A check that has listed a whole Pareto front has neither a model nor a core.
            Ok(false) => return Ok(Verdict::None),
            Err(stop) if KEEPS_BEST && !matches!(stop, Stop::Internal | Stop::Pause) => {
                self.begin_building();
                self.reason = Some(stop);
            }
            Err(stop) => return Err(stop),
        }
        let model = core::mem::replace(&mut bracket.model, Valuation::new(cx));
        let verdict = self.hand_over(model, check.mark, assumptions);
        if verdict.is_err() && self.reason.is_none() {
            self.take_back_optimum();
        }
        verdict
    }

    /// Checks the best model, and leaves it the variables that are older than the check.
    #[inline]
    fn hand_over(
        &mut self,
        mut model: Valuation<'a>,
        mark: Mark,
        assumptions: &[Formula],
    ) -> Res<Verdict<'a>> {
        let cx = self.cx();
        model.forget();
        // A Pareto point without a bound has variables of its own, which go with the check.
        if KEEPS_BEST && model.assigned().iter().any(|it| !mark.keeps(it.0)) {
            let whole = core::mem::replace(&mut model, Valuation::new(cx));
            model.adopt(&whole, mark)?;
        }
        self.verify(assumptions, &mut model, self.options.validate && self.reason.is_none())?;
        Ok(Verdict::Sat(model))
    }

    /// Decides the untracked assertions together with `assumed`, by the portfolio. This is a task.
    pub(super) fn decide_afresh(&mut self, assumed: &[Formula]) -> Res<Verdict<'a>> {
        let cx = self.cx();
        let start = |core: &mut Self| {
            let untracked = core.assertions.iter().filter(|it| !it.tracked).map(|it| it.formula);
            let parts = List::collect(cx, untracked.chain(assumed.iter().copied()))?;
            Ok(Conjunction(core.store.mark(), core.store.and(&parts)?, PhantomData))
        };
        let decision = resumable!(self.store, Conjunction, start(self)?, |it| {
            let decision = self.portfolio().decide_task(it.1);
            self.store.rewind_after(it.0, &decision);
            decision
        });
        Ok(match decision? {
            Some(model) => Verdict::Sat(model),
            None => Verdict::Unsat { core: List::from_slice(cx, assumed)?, reduced: false },
        })
    }
}
