//! Writing a specification as one file of C or Rust, and a program that tests it.

mod declarations;
mod elementwise;
mod file;
mod functions;
mod layout;
mod lookup;
mod solve;
mod tests;
