//! Search: clause learning over a layered solver for conjunctions of integer constraints.

mod lists;
pub mod sat;
