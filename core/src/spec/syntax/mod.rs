//! From text to a tree.

mod hints;
mod lexer;
mod parser;
mod tree;

pub use lexer::{parse_number, tokens};
pub use parser::parse;
pub use tree::{Declared, File, Id, Interval, Shape, Statement};
