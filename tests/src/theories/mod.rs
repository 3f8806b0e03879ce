//! Seeded random formulas beyond linear arithmetic, over one fixed signature, and small worlds in
//! which to evaluate them.

mod maker;
mod signature;
mod term;
mod world;

pub use maker::{Mix, planted, random};
pub use signature::declarations;
pub use term::Term;
