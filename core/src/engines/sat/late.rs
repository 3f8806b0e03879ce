//! Clauses that come in the middle of a search, and cost it no restart.
//!
//! A literal that such a clause implies gets the level of its reason, though it is last on the
//! trail, and backtracking keeps it as far as that level (Nadel and Ryvchin, "Chronological
//! backtracking", 2018).

use super::clauses::{Reason, Worth};
use super::{Lit, Sat};
use crate::base::budget::Res;

impl Sat<'_> {
    /// Adds `self.clause`, which has some literals, none of them settled. It leaves no conflict, so
    /// any number of clauses can follow each other.
    pub(super) fn insert_late(&mut self) -> Res<()> {
        self.move_latest_to(0);
        let (first, is_unit) = (self.clause[0], self.clause.len() == 1);
        if self.value(first).is_some_and(|holds| is_unit || !holds) {
            self.backtrack(self.level_of(first) as usize - 1)?;
        }
        if is_unit {
            return self.assign_at(first, Reason::NONE, 0);
        }
        self.move_latest_to(1);
        let (second, reason) = (self.clause[1], self.store(Worth::PERMANENT)?);
        if self.value(first).is_none() && self.value(second) == Some(false) {
            self.assign_at(first, reason, self.level_of(second))?;
        }
        Ok(())
    }

    fn assign_at(&mut self, lit: Lit, reason: Reason, level: u32) -> Res<()> {
        self.assign(lit, reason).map(|()| self.variables[lit.var()].level = level)
    }

    /// Has the literal tried true when its variable is next decided.
    pub fn prefer(&mut self, lit: Lit) {
        self.variables[lit.var()].phase = !lit.is_negated();
    }
}
