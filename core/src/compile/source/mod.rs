//! Compiling a formula to C or Rust.

mod request;

pub use request::{IntType, Language, Source};
