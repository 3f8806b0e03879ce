//! What scripts need of the assertion stack: they go on after a limit, which a caller of the
//! builder would have seen and dealt with.

use super::{Core, Verdict};
use crate::base::budget::Stop;
use crate::formula::Mark;

/// Tells a scope from every other, open or closed.
#[derive(Clone, Copy)]
pub struct ScopeId {
    depth: u32,
    serial: u32,
}

impl Core<'_> {
    /// Of the innermost scope.
    pub fn scope_id(&self) -> ScopeId {
        let serial = self.scopes.last().unwrap_or(&self.base).serial;
        ScopeId { depth: self.scopes.len() as u32, serial }
    }

    pub fn is_open(&self, id: ScopeId) -> bool {
        let inner = id.depth.checked_sub(1);
        let scope = inner.map_or(Some(&self.base), |at| self.scopes.get(at as usize));
        scope.is_some_and(|scope| scope.serial == id.serial)
    }

    /// Notes that part of the problem is missing, so checks give `unknown` until the innermost
    /// scope is closed, or until a reset if the part was `global`.
    pub fn lose(&mut self, stop: Stop, global: bool) {
        let depth = if global { 0 } else { self.scopes.len() };
        if self.loss.is_none_or(|(known, _)| depth < known) {
            self.loss = Some((depth, stop));
        }
        self.forget_answer();
    }

    /// Opens a scope even with no room for it, at the price of a loss in the one around it.
    pub fn push_regardless(&mut self) {
        if let Err(stop) = self.push() {
            self.lose(stop, false);
            self.unrecorded = self.unrecorded.saturating_add(1);
        }
    }

    /// Notes why a command said `unknown`. Only a check takes the place of the last one's result.
    pub fn give_up(&mut self, stop: Stop, was_check: bool) {
        if was_check {
            self.verdict = Verdict::None;
        }
        self.reason = Some(stop);
    }

    /// Lets the assertion at this place appear in the cores of later checks.
    pub fn track(&mut self, at: usize) {
        if !core::mem::replace(&mut self.assertions[at].tracked, true) {
            self.lasting.keep_below(0);
            self.abandon_slices();
            if !self.has_model() {
                self.verdict = Verdict::None;
            }
        }
    }

    /// Tightens the limits of the work that has just begun.
    pub fn tighten(&self, fuel: Option<u64>, timeout: Option<core::time::Duration>) {
        if let Some(fuel) = fuel {
            self.cx().refuel(self.options.fuel.min(fuel), true);
        }
        if timeout.is_some() {
            let shortest = timeout.into_iter().chain(self.options.timeout).min();
            self.cx().start_clock(shortest, self.options.deadline);
        }
    }

    /// Forgets the nodes made since `mark`, none of which is asserted or declared.
    pub fn rewind(&mut self, mark: Mark) {
        self.store.rewind(mark);
        self.lasting.keep_below(self.store.len());
        self.interpretation.return_to(self.assertions.len(), self.store.mark());
        if let Verdict::Sat(model) = &mut self.verdict {
            model.forget();
        }
    }
}
