//! SMT-LIB scripts: text in, text out.
//!
//! Text is read once, in pieces, straight into the store; there is no syntax tree. A command
//! that fails changes nothing. One that a limit cuts short leaves its scope marked as incomplete,
//! so that no later check answers about another problem.

mod apply;
mod command;
mod declare;
mod environment;
mod expect;
mod failure;
mod flags;
mod functions;
mod interpreter;
mod lexer;
mod locals;
mod near;
mod operands;
mod operator;
mod options;
mod queries;
mod reader;
mod run;
mod script;
mod sorts;
mod terms;
mod unknown;
mod words;

pub use environment::Environment;
pub use failure::write_bytes;
pub use run::{Outcome, run};
pub use script::{Script, Text};
