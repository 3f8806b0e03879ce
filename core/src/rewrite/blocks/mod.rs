//! Rules for hard blocks of quantified variables. They cost more than those of `simplify`, so
//! their caller says how much fuel they get.
//!
//! `read` turns a block into equations, `cones` makes those simple, and `sums` tabulates them.
//! A table is then spelt out as a formula (`spell`), or searched for its `extreme` by a `scan`.

mod axes;
mod cones;
mod extreme;
mod facts;
mod pass;
mod pieces;
mod points;
mod read;
mod rounds;
mod runs;
mod scan;
mod spell;
mod sums;
mod system;
#[cfg(test)]
mod tests;
mod unfold;

pub use rounds::{Elimination, with_elimination};
