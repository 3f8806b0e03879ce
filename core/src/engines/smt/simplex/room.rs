//! Moving within a solution: how far a nonbasic variable can go before any bound breaks.

use super::{NONE, Side, Simplex};
use crate::base::budget::Res;
use crate::base::num::Int;
use crate::engines::smt::sparse::{self, CONSTANT, Entry};

/// A variable in more rows seldom has any room.
const MOST_ROWS: u32 = 64;

/// The least and the greatest step. The ends of the type stand for no limit.
#[derive(Clone, Copy)]
pub struct Room {
    pub low: i64,
    pub high: i64,
    /// How many unknowns move.
    pub unknowns: u32,
}

impl<'a> Simplex<'a> {
    /// The nonbasic variables that the value of an unknown depends on.
    pub fn levers(&self, unknown: u32) -> &[Entry<'a>] {
        self.row_of(unknown).map_or_else(|| self.form(unknown), |row| &row.entries)
    }

    /// The whole steps of a nonbasic variable that keep all bounds. `None` if its rows are many, or
    /// have fractions.
    pub fn room(&mut self, var: u32) -> Res<Option<Room>> {
        if self.variables[var as usize].occurrences > MOST_ROWS {
            return Ok(None);
        }
        self.gather(var)?;
        let mut room = Room { low: i64::MIN, high: i64::MAX, unknowns: 0 };
        self.narrow(&mut room, var, &Int::ONE)?;
        for &(row, place) in &self.column {
            let row = &self.rows[row as usize];
            if !row.denominator.is_one() {
                return Ok(None);
            }
            self.narrow(&mut room, row.basic, &row.entries[place as usize].coefficient)?;
        }
        Ok(Some(room))
    }

    /// Keeps the bounds of a variable that changes by `rate` with each step.
    fn narrow(&self, room: &mut Room, var: u32, rate: &Int<'a>) -> Res<()> {
        self.cx.burn(2)?;
        room.unknowns += u32::from(!self.is_slack(var));
        for side in Side::BOTH {
            let Some(limit) = self.bound(var, side) else { continue };
            let gap = limit.sub(&self.variables[var as usize].value, self.cx)?;
            if side.flip_if(rate.is_negative()) == Side::Upper {
                let most = gap.div_floor(rate, self.cx)?.to_i64();
                room.high = most.map_or(room.high, |most| room.high.min(most));
            } else {
                let least = gap.div_ceil(rate, self.cx)?.to_i64();
                room.low = least.map_or(room.low, |least| room.low.max(least));
            }
        }
        Ok(())
    }

    /// How much an affine expression over unknowns changes with a step of a variable that has room.
    pub fn rate(&self, sum: &[Entry<'a>], lever: u32) -> Res<Int<'a>> {
        self.cx.burn(sum.len())?;
        sum.iter().filter(|it| it.var != CONSTANT).try_fold(Int::ZERO, |rate, it| {
            match sparse::coefficient(self.levers(it.var), lever) {
                Some(own) => rate.add_mul(own, &it.coefficient, self.cx),
                None => Ok(rate),
            }
        })
    }

    /// A side to which a variable in no row can go for ever.
    pub fn open_side(&self, var: u32) -> Option<Side> {
        let variable = &self.variables[var as usize];
        let sides = [Side::Upper, Side::Lower].into_iter();
        sides
            .filter(|_| variable.row == NONE && variable.occurrences == 0)
            .find(|&it| !self.has_bound(var, it))
    }

    pub fn step(&mut self, lever: u32, step: i64) -> Res<()> {
        let step = Int::from_i64(step, self.cx)?;
        self.shift(lever, self.variables[lever as usize].value.add(&step, self.cx)?)
    }

    /// Moves a variable to a value, if it is nonbasic and its own bounds allow that.
    pub fn suggest(&mut self, var: u32, value: Int<'a>) -> Res<()> {
        let forbids =
            |side: Side| self.bound(var, side).is_some_and(|it| side.excludes(it, &value));
        if self.variables[var as usize].row != NONE || Side::BOTH.into_iter().any(forbids) {
            return Ok(());
        }
        self.shift(var, value)
    }
}
