//! The public face of the solver: checked handles and errors over `solver::Core`.

mod build;
mod error;
mod query;
#[cfg(feature = "smtlib")]
mod script;
mod settings;
mod solver;

pub use error::{Error, Reason};
pub use query::{Answer, Optimum};
pub use solver::{Solver, Term};

pub use crate::formula::Sort;
pub use crate::rewrite::Technique;
#[cfg(feature = "smtlib")]
pub use crate::smtlib::Script;
pub use crate::strategy::{Engine, Statistics};
