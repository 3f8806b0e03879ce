//! Equivalences on formulas, one file for each family of rules.

mod rules;

pub use rules::{Rules, Technique};
