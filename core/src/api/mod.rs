//! The public face of the solver: checked handles and errors over `solver::Core`.

mod build;
mod error;
mod query;
mod settings;
mod solver;

pub use error::{Error, Reason};
pub use query::{Answer, Optimum};
pub use solver::{Solver, Term};

pub use crate::formula::Sort;
pub use crate::rewrite::Technique;
pub use crate::strategy::{Engine, Statistics};
