//! Problems with known answers, for tests and benchmarks. Nothing here uses the solver.

pub mod coins;
pub mod corpus;
pub mod cuts;
pub mod families;
pub mod fragments;
pub mod models;
pub mod random;
pub mod theories;
pub mod tree;

use std::io::Write;

/// The Rust in these pages runs as a test.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/firmware.md")]
#[doc = include_str!("../../docs/monitors.md")]
#[doc = include_str!("../../docs/sets.md")]
#[doc = include_str!("../../docs/specifications.md")]
struct Pages;

/// Says that a test did not run, past the harness's capture of output.
pub fn skip(test: &str, reason: &str) {
    _ = writeln!(std::io::stderr(), "SKIPPED {test}: {reason}");
}

/// `RESIDUA_EFFORT`, which the long check sets.
pub fn effort() -> Option<u64> {
    std::env::var("RESIDUA_EFFORT").ok().map(|it| it.parse().expect("a whole number"))
}

/// How many cases a seeded test runs: `full` times the effort, or with none a quarter of `full`.
pub fn cases(full: u64) -> u64 {
    effort().map_or(full.div_ceil(4), |effort| full * effort)
}

/// The step through a list of faults, of which the long check tries each.
pub fn stride() -> usize {
    if effort().is_some() { 1 } else { 7 }
}

/// In decimal.
pub fn power_of_two(exponent: u64) -> String {
    let mut digits = vec![1u8];
    for _ in 0..exponent {
        let mut carry = 0;
        for digit in &mut digits {
            (*digit, carry) = ((2 * *digit + carry) % 10, *digit / 5);
        }
        digits.extend((carry > 0).then_some(carry));
    }
    digits.iter().rev().map(|digit| char::from(b'0' + digit)).collect()
}
