//! A check in slices: the solver keeps the frames of the paused check between calls.
//!
//! The clock is set back to where the last slice ended. So the check takes the same course as in one
//! call, whatever is done between slices that adds nothing to the store.

use super::check::Check;
use super::portfolio::Engine;
use super::preferences::KEEPS_BEST;
use super::{Core, Verdict};
use crate::base::budget::{PAUSES, Res, Stop};
use crate::base::mem::{Boxed, Frames};
use crate::formula::Valuation;
use crate::rewrite::Rules;

pub(super) struct Slices<'a> {
    check: Check<'a>,
    frames: Frames<'a>,
    used: u64,
    settings: (Engine, Rules),
    answered_by: Option<Engine>,
}

impl<'a> Core<'a> {
    /// Like [`Core::check`], but it pauses after about `fuel`, and the next call goes on from there.
    pub fn check_slice(&mut self, fuel: u64) -> Res<bool> {
        let (cx, options) = (self.cx(), &self.options);
        let settings = (options.engine, options.rules);
        let mut slices = match self.slices.take_if(|it| it.settings == settings) {
            Some(slices) => slices,
            None => {
                let (check, frames, used) = (self.begin_check(), Frames::new(cx), cx.used());
                self.may_have_built = false;
                let slices =
                    Boxed::new(cx, Slices { check, frames, used, settings, answered_by: None });
                slices.inspect_err(|&stop| self.reason = Some(stop))?
            }
        };
        // A term that the caller has built may be, or lie above, a node of the check.
        if core::mem::take(&mut self.may_have_built) {
            slices.check.mark = self.store.mark();
        }
        cx.set_used(slices.used);
        self.begin_work();
        cx.set_pause(slices.used.saturating_add(fuel.max(1)));
        cx.set_resuming(!slices.frames.is_empty());
        core::mem::swap(&mut self.store.frames, &mut slices.frames);
        (self.store.floor, self.reason) = (slices.check.mark, None);
        self.statistics.answered_by = slices.answered_by;
        let outcome = self.judge(&mut slices.check, &[], &mut None);
        cx.set_pause(u64::MAX);
        self.store.floor = Default::default();
        if !matches!(outcome, Err(Stop::Pause)) {
            return self.end_check(&slices.check, outcome);
        }
        core::mem::swap(&mut self.store.frames, &mut slices.frames);
        (slices.used, slices.answered_by) = (cx.used(), self.statistics.answered_by.take());
        self.statistics.fuel = slices.used - slices.check.start;
        self.begin_building();
        if let Err(stop @ Stop::Internal) = self.publish_best(&slices.check) {
            return self.end_check(&slices.check, Err(stop));
        }
        (self.slices, self.reason) = (Some(slices), Some(Stop::Fuel));
        Err(Stop::Fuel)
    }

    /// Makes the best model so far the one that is read. With no memory for that, there is none.
    fn publish_best(&mut self, check: &Check<'a>) -> Res<()> {
        let Some(best) = check.bracket.as_ref().filter(|_| KEEPS_BEST).map(|it| &it.model) else {
            return Ok(());
        };
        if !self.interpretation.is_found()
            && matches!(&self.verdict, Verdict::Sat(known) if known.assigned() == best.assigned())
        {
            return Ok(());
        }
        self.verdict = Verdict::None;
        let mut model = Valuation::new(self.cx());
        model.adopt(best, check.mark)?;
        self.verify(&[], &mut model, false)?;
        self.verdict = Verdict::Sat(model);
        Ok(())
    }

    /// Drops the paused check, with its nodes unless the caller may hold one.
    pub(super) fn abandon_slices(&mut self) {
        if PAUSES && let Some(slices) = self.slices.take().filter(|_| !self.may_have_built) {
            self.store.rewind(slices.check.mark);
        }
    }
}
