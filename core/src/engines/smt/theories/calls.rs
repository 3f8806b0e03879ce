//! The calls of recursive functions that an evaluator has worked out.

use super::value::Value;
use crate::base::budget::Res;
use crate::base::mem::{List, Pool, Table, with_new};
use crate::formula::Expr;
use crate::formula::outline::Outline;

/// In place of a value.
pub const PENDING: Value = u32::MAX;

with_new! {
    pub struct Calls<'a> {
        /// By symbol.
        pub outlines: Table<'a, Expr, Outline<'a>>,
        /// The place of an outline, then the arguments.
        points: Pool<'a, u32>,
        /// By point. One stays pending if its evaluation fails.
        pub results: List<'a, Value>,
        /// How many were of functions that may not end.
        pub unbounded: u32 = 0,
        /// Whether only values that every model shares are wanted.
        pub is_absolute: bool = false,
    }
}

impl Calls<'_> {
    pub fn sizes(&self) -> (usize, usize) {
        (self.outlines.len(), self.results.len())
    }

    /// Forgets the later functions and points, whose nodes are about to go.
    pub fn truncate(&mut self, (outlines, points): (usize, usize)) {
        self.outlines.truncate(outlines);
        self.points.truncate(points);
        self.results.truncate(points);
    }

    /// The number of a point, and whether it is new.
    pub fn enter(&mut self, point: &[u32]) -> Res<(usize, bool)> {
        self.results.reserve(1)?;
        let at = self.points.intern(point)? as usize;
        let is_new = at == self.results.len();
        self.results.extend(is_new.then_some(PENDING)).map(|()| (at, is_new))
    }
}
