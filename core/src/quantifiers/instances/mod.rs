//! Quantifiers over theories, by instances: E-matching first, then MBQI.
//!
//! Where neither a refutation nor a model is reached, the answer is [`Answer::Open`].

mod axioms;
mod clauses;
mod eliminate;
mod ematching;
mod kernel;
mod lemmas;
mod mbqi;
mod patterns;
mod program;
mod ranges;
mod solve;
mod synthesis;

pub use kernel::{Answer, Kernel, Settings};
pub use lemmas::Question;
