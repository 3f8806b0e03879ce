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
struct Pages;

/// Says that a test did not run, past the harness's capture of output.
pub fn skip(test: &str, reason: &str) {
    _ = writeln!(std::io::stderr(), "SKIPPED {test}: {reason}");
}

/// How many cases a seeded test runs: `quick`, times `RESIDUA_EFFORT` if that is set.
pub fn cases(quick: u64) -> u64 {
    quick * std::env::var("RESIDUA_EFFORT").map_or(1, |it| it.parse().expect("a whole number"))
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
