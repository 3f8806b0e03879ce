//! Seeded random incremental scripts, and a judge of the replies to them.
//!
//! Each reply comes down to [`Claim`]s that some formulas have a model, or have none: an answer, a
//! core, the values in a model, an optimum. A fresh solver, small worlds and peers can each test such
//! a claim, with no scopes and no objectives of their own.

mod claims;
mod judge;
mod maker;
mod replies;
mod steps;

pub use claims::Claim;
pub use judge::{Counts, Subject, Trial};
pub use steps::Script;
