//! From a tree to a model: names, types, and the meaning of each construct.
//!
//! Statements may come in any order, so a name gets its meaning when it is first needed. An
//! abbreviation with parameters is worked out anew for each use.

mod disturbances;
mod expressions;
mod fields;
mod operators;
mod past;
mod scope;
mod statements;

pub use statements::elaborate;
