//! Checking satisfiability, and unsatisfiable cores.

use super::{Core, Verdict};
use crate::budget::{Res, Stop};
use crate::formula::{Formula, Valuation};
use crate::mem::List;
use crate::strategy::Statistics;

/// The least fuel for trying to drop one member of a core.
const CORE_TRIAL_FUEL: u64 = 200_000;

impl<'a> Core<'a> {
    /// Whether the assertions and `assumptions` have a model, which is optimal if there are
    /// objectives. An error is the reason for `unknown`.
    pub fn check(&mut self, assumptions: &[Formula]) -> Res<bool> {
        let start = self.cx().used();
        self.verdict = Verdict::None;
        self.statistics = Statistics::default();
        self.verdict =
            self.scratch(|core| core.judge(assumptions)).unwrap_or_else(Verdict::Unknown);
        self.statistics.fuel = self.cx().used() - start;
        match self.verdict {
            Verdict::Unknown(stop) => {
                self.statistics.answered_by = None;
                Err(stop)
            }
            ref verdict => Ok(matches!(verdict, Verdict::Sat(_))),
        }
    }

    /// Why the last check gave `unknown`, if it did.
    pub fn reason_unknown(&self) -> Option<Stop> {
        if let Verdict::Unknown(stop) = self.verdict { Some(stop) } else { None }
    }

    fn judge(&mut self, assumptions: &[Formula]) -> Res<Verdict<'a>> {
        self.require_whole()?;
        let tracked = self.assertions.iter().filter(|it| it.tracked).map(|it| it.formula);
        let assumed = List::collect(self.cx(), tracked.chain(assumptions.iter().copied()))?;
        #[cfg(feature = "search")]
        let verdict = self.decide_incrementally(&assumed)?;
        #[cfg(not(feature = "search"))]
        let verdict = None;
        let mut verdict = verdict.map_or_else(|| self.decide_afresh(&assumed), Ok)?;
        if let Verdict::Sat(model) = &mut verdict {
            self.optimize(assumptions, model)?;
            self.verify(assumptions, model)?;
        }
        Ok(verdict)
    }

    pub(super) fn decide_afresh(&mut self, assumed: &[Formula]) -> Res<Verdict<'a>> {
        self.statistics.answered_by = None;
        Ok(match self.model_assuming(assumed)? {
            Some(model) => Verdict::Sat(model),
            None => Verdict::Unsat { core: List::from_slice(self.cx(), assumed)?, reduced: false },
        })
    }

    /// Decides the untracked assertions together with `assumed`.
    fn model_assuming(&mut self, assumed: &[Formula]) -> Res<Option<Valuation<'a>>> {
        let untracked = self.assertions.iter().filter(|it| !it.tracked).map(|it| it.formula);
        let parts = List::collect(self.cx(), untracked.chain(assumed.iter().copied()))?;
        self.scratch(|core| {
            let formula = core.store.and(&parts)?;
            core.strategy().decide(formula)
        })
    }

    /// After `unsat`: tracked assertions and assumptions that, with the untracked assertions,
    /// have no model. If an engine gave no core, members are dropped while that is cheap to
    /// justify; a limit ends the dropping, and leaves a larger core.
    pub fn unsat_core(&mut self) -> Option<&[Formula]> {
        if let Verdict::Unsat { core, reduced: reduced @ false } = &mut self.verdict {
            *reduced = true;
            let (mut core, statistics) = (core.take(), self.statistics);
            _ = self.reduce(&mut core);
            self.statistics = statistics;
            self.verdict = Verdict::Unsat { core, reduced: true };
        }
        if let Verdict::Unsat { core, .. } = &self.verdict { Some(core) } else { None }
    }

    /// Tries to drop runs of members, halving their length down to one.
    fn reduce(&mut self, core: &mut List<'a, Formula>) -> Res<()> {
        let (cx, fuel) = (self.cx(), CORE_TRIAL_FUEL.max(2 * self.statistics.fuel));
        let mut run = core.len();
        while run > 0 {
            let mut start = 0;
            while start < core.len() {
                let mut rest = List::from_slice(cx, &core[..start])?;
                rest.extend_from_slice(core.get(start + run..).unwrap_or(&[]))?;
                match cx.slice(fuel, || self.model_assuming(&rest))? {
                    Some(None) => *core = rest,
                    _ => start += run,
                }
            }
            run /= 2;
        }
        Ok(())
    }
}
