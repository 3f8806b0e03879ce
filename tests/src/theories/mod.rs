//! Seeded random formulas beyond linear arithmetic, over one fixed signature, and small worlds in
//! which to evaluate them.

mod declared;
mod maker;
pub mod scripts;
mod search;
mod signature;
mod term;
mod world;

pub use declared::{declarations, whole_signature};
pub use maker::{Mix, planted, random};
pub use term::Term;
