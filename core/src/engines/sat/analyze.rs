//! Conflict analysis: resolve to the first unique implication point (1-UIP), then drop each literal
//! that the others imply (Sörensson and Biere's recursive minimisation).

use super::clauses::{Reason, Worth};
use super::{Lit, Sat, Variable};
use crate::base::budget::{Res, Stop};

/// What is known of a variable during one analysis.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    None,
    /// In the clause, or implied by it.
    Covered,
    /// Not implied by the clause.
    Needed,
}

impl Sat<'_> {
    /// Learns a clause from a false one, and jumps back to where it propagates.
    pub(super) fn learn(&mut self, conflict: Reason) -> Res<()> {
        self.conflicts += 1;
        let level = self.literals(conflict).iter().map(|&lit| self.level_of(lit)).max();
        let Some(level @ 1..) = level else { return self.settle(None) };
        self.resolve(conflict, level)?;
        let glue = self.minimize()?;
        self.unmark();
        self.order.decay();
        self.restarts.record(glue);
        let asserted = self.clause[0];
        if self.clause.len() == 1 {
            return self.settle(Some(asserted));
        }
        self.move_latest_to(1);
        self.backtrack(self.level_of(self.clause[1]) as usize)?;
        let reason = self.store(Worth::learnt(glue))?;
        self.assign(asserted, reason)
    }

    fn mark(&mut self, lit: Lit, mark: Mark) -> Res<()> {
        self.variables[lit.var()].mark = mark;
        self.marked.push(lit)
    }

    fn unmark(&mut self) {
        for lit in &self.marked {
            self.variables[lit.var()].mark = Mark::None;
        }
        self.marked.clear();
    }

    /// Leaves in `self.clause` a resolvent whose first literal is its only one of `level`.
    fn resolve(&mut self, mut reason: Reason, level: u32) -> Res<()> {
        self.clause.clear();
        self.clause.push(Lit(0))?;
        let (mut open, mut place) = (0, self.trail.len());
        loop {
            self.note_use(reason);
            let len = self.literals(reason).len();
            self.cx.burn(2 + len)?;
            for at in 0..len {
                let lit = self.literals(reason)[at];
                let variable = self.variables[lit.var()];
                if variable.mark == Mark::None && variable.level > 0 {
                    self.mark(lit, Mark::Covered)?;
                    self.order.bump(lit.var());
                    if variable.level == level {
                        open += 1;
                    } else {
                        self.clause.push(lit)?;
                    }
                }
            }
            let is_marked = |lit: &Lit| {
                let variable = &self.variables[lit.var()];
                variable.mark != Mark::None && (!self.is_late() || variable.level == level)
            };
            place = self.trail[..place].iter().rposition(is_marked).ok_or(Stop::Internal)?;
            open -= 1;
            if open == 0 {
                self.clause[0] = !self.trail[place];
                return Ok(());
            }
            reason = self.variables[self.trail[place].var()].reason;
        }
    }

    fn note_use(&mut self, reason: Reason) {
        if !reason.is_explanation() {
            let glue = self.clauses.worth(reason.0).glue;
            if glue > 0 {
                self.clauses.set_worth(reason.0, Worth::learnt(glue.into()));
            }
        }
    }

    /// Returns the number of levels in the clause, not counting that of the conflict.
    fn minimize(&mut self) -> Res<usize> {
        let mut glue = 0;
        for lit in &self.clause[1..] {
            let level = &mut self.levels[self.variables[lit.var()].level as usize - 1];
            glue += usize::from(!core::mem::replace(&mut level.in_clause, true));
        }
        let mut kept = 1;
        for at in 1..self.clause.len() {
            if !self.is_redundant(self.clause[at])? {
                self.clause.swap(kept, at);
                kept += 1;
            }
        }
        for lit in &self.clause[1..] {
            self.levels[self.variables[lit.var()].level as usize - 1].in_clause = false;
        }
        self.clause.truncate(kept);
        Ok(glue)
    }

    /// Whether every chain of reasons from the literal ends in the clause.
    fn is_redundant(&mut self, root: Lit) -> Res<bool> {
        if self.variables[root.var()].reason == Reason::NONE {
            return Ok(false);
        }
        let (mut lit, mut at) = (root, 0);
        loop {
            self.cx.burn(1)?;
            let rest = &self.literals(self.variables[lit.var()].reason)[at as usize..];
            let is_open = |cause: &Lit| {
                let variable = &self.variables[cause.var()];
                variable.mark != Mark::Covered && variable.level > 0 && cause.var() != lit.var()
            };
            let Some(skipped) = rest.iter().position(is_open) else {
                let Some(parent) = self.path.pop() else { return Ok(true) };
                self.mark(lit, Mark::Covered)?;
                (lit, at) = parent;
                continue;
            };
            let cause = rest[skipped];
            let variable = self.variables[cause.var()];
            if variable.mark == Mark::Needed
                || variable.reason == Reason::NONE
                || !self.levels[variable.level as usize - 1].in_clause
            {
                while let Some((parent, _)) = self.path.pop() {
                    self.mark(lit, Mark::Needed)?;
                    lit = parent;
                }
                return Ok(false);
            }
            self.path.push((lit, at + skipped as u32 + 1))?;
            (lit, at) = (cause, 0);
        }
    }

    /// Leaves in `self.clause` the assumption `failed` and those that make it false.
    pub(super) fn blame(&mut self, failed: Lit) -> Res<()> {
        self.clause.clear();
        self.clause.push(failed)?;
        self.mark(failed, Mark::Covered)?;
        let first = self.levels.first().map_or(self.trail.len(), |level| level.trail as usize);
        self.cx.burn(self.trail.len() - first)?;
        for place in (first..self.trail.len()).rev() {
            let lit = self.trail[place];
            let Variable { mark, reason, .. } = self.variables[lit.var()];
            if self.is_late() && self.is_settled(lit) {
                continue;
            } else if mark != Mark::None && reason == Reason::NONE {
                self.clause.push(lit)?;
            } else if mark != Mark::None {
                for at in 0..self.literals(reason).len() {
                    self.mark(self.literals(reason)[at], Mark::Covered)?;
                }
            }
        }
        self.unmark();
        Ok(())
    }
}
