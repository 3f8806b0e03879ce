//! Search: clause learning over a layered solver for conjunctions of integer constraints.

mod arithmetic;
mod encode;
mod engine;
mod integer;
mod lists;
pub mod quantifiers;
pub mod sat;
mod simplex;
mod sparse;
#[cfg(test)]
mod tests;
#[cfg(feature = "unroll")]
pub mod unroll;

pub use engine::{Counters, Search};
pub use sat::Outcome;
