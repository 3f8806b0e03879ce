//! What the host computed while this crate was built, for the tests on the boards to compare with.

#![no_std]

#[cfg(feature = "transcripts")]
use residua::Engine;

/// The monitor of a random formula.
pub struct Sample {
    pub image: &'static [u8],
    /// The same as source, unless that is long.
    pub check: Option<fn(i64, i64) -> bool>,
    /// Values, and whether the solver finds that they satisfy the formula.
    pub verdicts: &'static [([i64; 2], bool)],
}

pub static SAMPLES: &[Sample] = include!(concat!(env!("OUT_DIR"), "/samples.rs"));

/// A run of the solver.
#[cfg(feature = "transcripts")]
pub struct Transcript {
    pub script: &'static str,
    pub engine: Engine,
    /// The fuel that was allowed.
    pub limit: u64,
    pub replies: &'static str,
    /// The fuel that was used.
    pub fuel: u64,
    pub pivots: u64,
}

#[cfg(feature = "transcripts")]
pub static TRANSCRIPTS: &[Transcript] = include!(concat!(env!("OUT_DIR"), "/transcripts.rs"));
