//! The C interface. `include/residua.h` is written from these files, doc comments included, and
//! opens with the rules that all calls share.
//!
//! Those rules are the safety contract of every `unsafe` function here: a pointer is NULL or valid
//! for the length given with it, nothing else reaches an output or changes an input during the
//! call, and a callback accepts its context and returns. "The caller's promise" means these.

#![no_std]
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

#[cfg(any(feature = "std", panic = "unwind"))]
extern crate std;

// The header follows this order.
mod status;

mod version;

#[cfg(feature = "solver")]
mod solver;

#[cfg(feature = "solver")]
mod settings;

#[cfg(feature = "solver")]
mod term;

#[cfg(feature = "solver")]
mod build;

#[cfg(feature = "theories")]
mod theories;

#[cfg(feature = "solver")]
mod query;

#[cfg(feature = "optimize")]
mod preferences;

#[cfg(feature = "solver")]
mod statistics;

#[cfg(feature = "solver")]
mod text;

#[cfg(feature = "smtlib")]
mod script;

#[cfg(feature = "proof")]
mod proofs;

#[cfg(feature = "interpolate")]
mod interpolants;

#[cfg(feature = "automata")]
mod set;

#[cfg(feature = "automata")]
mod solution;

#[cfg(feature = "counting")]
mod counting;

#[cfg(feature = "automata")]
mod compile;

mod monitor;

#[cfg(feature = "solver")]
mod call;
#[cfg(feature = "solver")]
mod interrupt;
mod numbered;
mod pointers;
#[cfg(not(any(feature = "std", panic = "unwind")))]
mod trap;
