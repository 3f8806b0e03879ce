//! The public face of the solver: checked handles and errors over `solver::Core`.

// Rustdoc follows this order, so the constructors come first.
mod solver;

#[cfg(feature = "theories")]
mod arrays;
#[cfg(feature = "automata")]
mod boxed;
mod build;
#[cfg(feature = "automata")]
mod compile;
mod error;
mod integers;
#[cfg(feature = "interpolate")]
mod interpolants;
#[cfg(feature = "optimize")]
mod preferences;
#[cfg(feature = "proof")]
mod proofs;
mod query;
#[cfg(feature = "smtlib")]
mod script;
#[cfg(feature = "automata")]
mod set_table;
#[cfg(feature = "automata")]
mod sets;
mod settings;
#[cfg(feature = "spec")]
mod spec;
mod state;
#[cfg(feature = "theories")]
mod symbols;
mod term;
#[cfg(feature = "theories")]
mod theories;

#[cfg(feature = "codegen")]
pub use compile::Code;
pub use error::{Error, Reason};
pub use query::{Answer, Optimum};
pub use solver::Solver;
#[cfg(feature = "spec")]
pub use spec::{Replay, Spec};
#[cfg(feature = "theories")]
pub use symbols::{Function, Part, Type};
pub use term::Term;
#[cfg(feature = "automata")]
pub use {set_table::Set, sets::Automaton, sets::Solution};

#[cfg(feature = "codegen")]
pub use crate::codegen::source::{IntType, Language, Source};
pub use crate::formula::Sort;
#[cfg(feature = "proof")]
pub use crate::proof::certificate::Obstacle;
pub use crate::rewrite::Technique;
#[cfg(feature = "compat")]
pub use crate::smtlib::Notice;
#[cfg(feature = "smtlib")]
pub use crate::smtlib::Script;
pub use crate::solver::portfolio::{Engine, Statistics};
#[cfg(feature = "optimize")]
pub use crate::solver::{Priority, Progress};
#[cfg(feature = "spec")]
pub use crate::spec::Diagnostic;
