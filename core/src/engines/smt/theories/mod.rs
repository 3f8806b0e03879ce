//! The theories of CDCL(T) (Nieuwenhuis, Oliveras and Tinelli, "Solving SAT and SAT modulo
//! theories", 2006): uninterpreted sorts and functions, arrays, datatypes and products, all reduced
//! to linear arithmetic by lemmas.
//!
//! `unsat` rests on valid lemmas alone, and `sat` on evaluating the question in a model.

pub mod arrays;
mod backgrounds;
mod bridge;
mod calls;
mod closures;
mod code;
pub mod combine;
pub mod completion;
pub mod datatypes;
mod definitions;
pub mod egraph;
pub mod evaluate;
mod extend;
pub mod extract;
mod footprint;
mod forest;
pub mod ground;
mod internalize;
pub mod model;
mod paths;
pub mod products;
mod reals;
mod recursive;
pub mod relevancy;
pub mod round;
mod tables;
mod trie;
pub mod unfold;
pub mod value;
mod write;

pub use evaluate::Evaluator;
pub use model::Model;
