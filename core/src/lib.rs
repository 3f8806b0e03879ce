//! Residua decides linear integer arithmetic with quantifiers, inside memory that its caller lends.

#![no_std]
#![deny(unsafe_code)]
#![warn(missing_docs)]

#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(feature = "solver")]
mod api;
#[cfg(feature = "automata")]
mod automata;
#[cfg(feature = "solver")]
mod budget;
#[cfg(feature = "solver")]
mod formula;
#[cfg(feature = "solver")]
#[allow(unsafe_code)]
mod mem;
mod monitor;
#[cfg(feature = "solver")]
mod num;
#[cfg(feature = "solver")]
mod rewrite;
#[cfg(feature = "search")]
mod search;
#[cfg(feature = "smtlib")]
mod smtlib;
#[cfg(feature = "automata")]
mod solutions;
#[cfg(feature = "solver")]
mod solver;
#[cfg(feature = "solver")]
mod strategy;
#[cfg(all(test, feature = "solver"))]
mod testing;

#[cfg(feature = "solver")]
pub use api::*;
pub use monitor::{Monitor, MonitorError, MonitorInput};
