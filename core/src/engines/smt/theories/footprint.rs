//! The cells of a model that some assertions read. The others are free to change.

use crate::base::budget::Res;
use crate::base::mem::{List, Pool, Table, with_new};
use crate::formula::Expr;

with_new! {
    pub struct Footprint<'a> {
        pub nodes: Table<'a, Expr, ()>,
        /// A symbol and a point; or alone, an array constant that is read whole.
        pub cells: Pool<'a, u32>,
        /// The sizes of those two after each assertion.
        pub ends: List<'a, (u32, u32)>,
    }
}

impl Footprint<'_> {
    pub fn truncate(&mut self, assertions: usize) {
        self.ends.truncate(assertions);
        let (nodes, cells) = self.ends.last().copied().unwrap_or((0, 0));
        self.nodes.truncate(nodes as usize);
        self.cells.truncate(cells as usize);
    }

    /// Returns whether nothing had read the cell.
    pub fn claim(&mut self, cell: &[u32]) -> Res<bool> {
        let count = self.cells.len() as u32;
        Ok(self.cells.intern(cell)? == count)
    }
}
