//! Problems with known answers, for tests and benchmarks. Nothing here uses the solver.

pub mod coins;
pub mod corpus;
pub mod random;
pub mod tree;

use std::io::Write;

/// The Rust in the README runs as a test.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

/// Says that a test did not run, past the harness's capture of output.
pub fn skip(test: &str, reason: &str) {
    _ = writeln!(std::io::stderr(), "SKIPPED {test}: {reason}");
}

/// How many cases a seeded test runs: `quick`, times `RESIDUA_EFFORT` if that is set.
pub fn cases(quick: u64) -> u64 {
    quick * std::env::var("RESIDUA_EFFORT").map_or(1, |it| it.parse().expect("a whole number"))
}
