//! Restoring feasibility: pivot a variable that breaks a bound out of the basis, until there is
//! none or one has no way back. Bland's rule takes over in a long run, so that it ends.

use super::{DORMANT, NONE, Side, Simplex};
use crate::budget::Res;

/// Pivots, beyond a few for each row, before Bland's rule.
const PATIENCE: u32 = if cfg!(test) { 0 } else { 200 };
/// How many suspects are compared to choose one.
const SAMPLE: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feasibility {
    Feasible,
    /// See [`Simplex::conflict`]. Its last bound is on the basic variable of a row, and the others
    /// are on the entries of that row, in order.
    Infeasible,
    Paused,
}

impl Simplex<'_> {
    /// Pauses after a pivot that ends past `deadline`.
    pub fn check(&mut self, deadline: u64) -> Res<Feasibility> {
        loop {
            let bland = self.streak > PATIENCE + 4 * self.rows.len() as u32;
            let Some((var, side)) = self.choose_leaving(bland)? else {
                self.streak = 0;
                return Ok(Feasibility::Feasible);
            };
            let row = self.variables[var as usize].row;
            let Some(place) = self.choose_entering(row, side, bland) else {
                self.streak = 0;
                return self.explain(row, side).map(|()| Feasibility::Infeasible);
            };
            let limit = self.bounds[self.bound_place(var, side) as usize].value.clone();
            self.pivot(row, place, limit)?;
            self.streak = self.streak.saturating_add(1);
            if self.cx.used() > deadline {
                return Ok(Feasibility::Paused);
            }
        }
    }

    /// The side on which a basic variable breaks its bound.
    #[inline]
    fn violation(&self, var: u32) -> Res<Option<Side>> {
        let Some(row) = self.row_of(var) else { return Ok(None) };
        let numerator = &self.variables[var as usize].value;
        for side in Side::BOTH {
            if let Some(limit) = self.bound(var, side) {
                let limit = limit.mul(&row.denominator, self.cx)?;
                if side.excludes(&limit, numerator) {
                    return Ok(Some(side));
                }
            }
        }
        Ok(None)
    }

    fn choose_leaving(&mut self, bland: bool) -> Res<Option<(u32, Side)>> {
        let (mut best, mut best_score, mut compared) = (None, 0, 0);
        for at in (0..self.suspects.len()).rev() {
            self.cx.burn(1)?;
            let var = self.suspects[at];
            if self.variables[var as usize].row == DORMANT && self.is_bounded(var) {
                self.wake(var)?;
            }
            let Some(side) = self.violation(var)? else {
                self.variables[var as usize].is_suspect = false;
                self.suspects.swap_remove(at);
                continue;
            };
            let row = &self.rows[self.variables[var as usize].row as usize];
            let score = if bland { var as usize } else { row.entries.len() };
            if best.is_none() || score < best_score {
                (best, best_score) = (Some((var, side)), score);
            }
            compared += 1;
            if compared == SAMPLE && !bland {
                break;
            }
        }
        Ok(best)
    }

    /// The place of a variable that can move so that the basic one nears its bound on `side`. Best
    /// is one with no bounds, which never leaves the basis again, then one in few rows.
    fn choose_entering(&self, row: u32, side: Side, bland: bool) -> Option<usize> {
        let (mut best, mut best_cost) = (None, u64::MAX);
        let entries = &self.rows[row as usize].entries;
        for (place, entry) in entries.iter().enumerate() {
            let variable = &self.variables[entry.var as usize];
            let blocking = side.flip_if(!entry.coefficient.is_negative());
            if self.bound(entry.var, blocking) == Some(&variable.value) {
                continue;
            } else if bland {
                return Some(place);
            }
            let size =
                if entry.coefficient.is_unit() { 0 } else { entry.coefficient.bit_length() as u64 };
            let size = size.min(0xffff);
            let cost = u64::from(variable.bounds != [NONE; 2]) << 62
                | u64::from(variable.occurrences) << 16
                | size;
            if cost < best_cost {
                (best, best_cost) = (Some(place), cost);
            }
        }
        best
    }

    fn explain(&mut self, row: u32, side: Side) -> Res<()> {
        let row = &self.rows[row as usize];
        self.conflict.clear();
        for entry in &row.entries {
            let blocking = side.flip_if(!entry.coefficient.is_negative());
            self.conflict.push(self.variables[entry.var as usize].bounds[blocking as usize])?;
        }
        self.conflict.push(self.bound_place(row.basic, side))
    }
}
