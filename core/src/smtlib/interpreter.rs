//! What every command works with.

use super::environment::Environment;
use super::failure::Read;
use super::lexer::Lexer;
use super::reader::Reader;
use crate::solver::Core;

/// What is left to say when a command has worked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reply {
    Success,
    Unsupported,
    Written,
}

pub struct Interpreter<'r, 's, 'a> {
    pub lexer: Lexer<'s, 'a>,
    pub core: &'r mut Core<'a>,
    pub environment: &'r mut Environment<'a>,
}

impl<'s, 'a> Interpreter<'_, 's, 'a> {
    #[inline]
    pub fn reader(&mut self) -> Reader<'_, 's, 'a> {
        Reader::new(&mut self.lexer, self.core, self.environment)
    }

    pub fn say(&mut self, text: &str) -> Read<Reply> {
        self.lexer.script.write_str(text)?;
        Ok(Reply::Written)
    }

    /// Skips the rest of the command.
    pub fn skip(&mut self, reply: Reply) -> Read<Reply> {
        self.lexer.skip(false).map(|()| reply)
    }
}
