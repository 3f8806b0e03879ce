//! Search: clause learning over a layered solver for conjunctions of integer constraints.

mod arithmetic;
mod encode;
mod engine;
mod integer;
mod simplex;
mod sparse;
#[cfg(test)]
mod tests;

pub use crate::sat::Outcome;
pub use engine::{Counters, Search};
