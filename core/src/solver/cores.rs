//! Unsatisfiable cores.

use super::{Core, Verdict};
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::formula::Formula;

/// The least fuel for trying to drop one member of a core.
const CORE_TRIAL_FUEL: u64 = 200_000;
/// Dropping takes up to two checks for each member. Past this many, search is asked for a core first.
const LONG_CORE: usize = 64;

impl<'a> Core<'a> {
    /// Whether the untracked assertions together with `assumed` are shown to have no model.
    fn is_refuted_by(&mut self, assumed: &[Formula]) -> Res<bool> {
        if let Some(is_refuted) = self.theories_refute(assumed)? {
            return Ok(is_refuted);
        }
        Ok(matches!(self.decide_afresh(assumed)?, Verdict::Unsat { .. }))
    }

    /// After `unsat`: tracked assertions and assumptions that, with the untracked assertions,
    /// have no model. If an engine gave no core, members are dropped while that is cheap to
    /// justify; a limit ends the dropping, and leaves a larger core.
    /// They are always tried if it `must_drop`.
    pub fn unsat_core(&mut self, must_drop: bool) -> Option<&[Formula]> {
        if let Verdict::Unsat { core, reduced } = &mut self.verdict
            && (must_drop || !*reduced)
        {
            let is_long = !core::mem::replace(reduced, true) && core.len() > LONG_CORE;
            let (mut core, statistics) = (core.take(), self.statistics);
            if !is_long || self.ask_search(&mut core) != Ok(true) || must_drop {
                self.statistics = statistics;
                _ = self.reduce(&mut core);
            }
            self.statistics = statistics;
            self.verdict = Verdict::Unsat { core, reduced: true };
        }
        if let Verdict::Unsat { core, .. } = &self.verdict { Some(core) } else { None }
    }

    /// Has search refute the core again, with the fuel that dropping might take. Returns whether it did.
    fn ask_search(&mut self, core: &mut List<'a, Formula>) -> Res<bool> {
        let (cx, fuel) = (self.cx(), self.statistics.fuel.saturating_mul(core.len() as u64 / 4));
        let found = self.scratch(|it| cx.slice(fuel, || it.core_by_kernel(core)))?;
        let Some(mut found) = found.flatten() else { return Ok(false) };
        self.add_premises(&mut found)?;
        *core = found;
        Ok(true)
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
                self.add_premises(&mut rest)?;
                if rest.len() < core.len()
                    && let Some(true) = cx.slice(fuel, || self.is_refuted_by(&rest))?
                {
                    *core = rest;
                } else {
                    start += run;
                }
            }
            run /= 2;
        }
        Ok(())
    }
}
