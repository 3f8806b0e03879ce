//! Hash-consed formulas over linear atoms, and their evaluation.
//!
//! Negation is a bit on the handle, so the only connectives are [`Node::And`] and
//! [`Node::Exists`]. An integer term is a sum over *leaves*: variables, `ite`, `div`, `mod` and
//! bitwise terms. A variable may be bound in several places, and be free elsewhere.

#[cfg(feature = "theories")]
mod applied;
#[cfg(feature = "theories")]
mod arrays;
mod atoms;
mod connectives;
#[cfg(feature = "theories")]
mod datatypes;
mod evaluate;
mod handles;
#[cfg(feature = "theories")]
mod heads;
#[cfg(feature = "theories")]
mod inhabit;
#[cfg(feature = "theories")]
mod instantiate;
mod linear;
mod node;
#[cfg(feature = "theories")]
mod operations;
#[cfg(feature = "theories")]
pub mod outline;
#[cfg(not(feature = "theories"))]
mod plain;
#[cfg(any(feature = "smtlib", feature = "automata"))]
pub mod print;
mod products;
#[cfg(feature = "theories")]
pub mod recursion;
mod store;
mod substitute;
mod terms;
#[cfg(test)]
mod tests;
#[cfg(feature = "counting")]
mod transfer;
#[cfg(feature = "theories")]
mod types;
mod walk;

pub use evaluate::Valuation;
pub use handles::{Expr, Formula, Term, Var};
pub use linear::{Linear, Monomial};
pub use node::{Atom, Features, Node, Relation, Sort};
#[cfg(not(feature = "theories"))]
pub use plain::Type;
pub use products::{HAS_PRODUCTS, Operation};
pub use store::{Mark, Scheduler, Store};
pub use substitute::Images;
#[cfg(feature = "theories")]
pub use {
    applied::element_number,
    heads::{Head, Op, Type},
    inhabit::Heights,
    operations::Universal,
};
