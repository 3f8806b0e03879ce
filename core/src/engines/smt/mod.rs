//! CDCL(T), or DPLL(T) (Nieuwenhuis, Oliveras and Tinelli): clause learning over a layered solver
//! for conjunctions of integer constraints. This is the engine `search`.

mod arithmetic;
#[cfg(feature = "differences")]
pub mod differences;
mod encode;
mod engine;
pub mod integer;
pub mod simplex;
pub mod sparse;
#[cfg(test)]
mod tests;
#[cfg(feature = "theories")]
pub mod theories;

pub use crate::engines::sat::Outcome;
pub use arithmetic::{Arithmetic, TRUE};
pub use engine::{Counters, Search};
pub use sparse::{CONSTANT, Entry, Sparse};
