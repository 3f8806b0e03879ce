//! Why a command fails, and the text that says so. Saying so takes no arena.

use core::fmt;

use super::Script;
use super::commands::Command;
use super::lexer::{Lexer, Token};
use crate::budget::Stop;

/// But for a limit, the cause is in the lexer's [`Message`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    Limit(Stop),
    Input,
    /// A product or a quotient of unknowns.
    NotLinear,
    /// The text ended inside a command.
    Unclosed,
    /// The latest token is the name of a command, inside another one.
    Overrun,
    /// The script takes no more replies.
    Write,
}

pub type Read<T> = Result<T, Failure>;

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Limit(stop)
    }
}

impl From<fmt::Error> for Failure {
    fn from(_: fmt::Error) -> Self {
        Self::Write
    }
}

/// Both count from one, and columns count characters.
#[derive(Clone, Copy)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };

    #[inline]
    pub fn further(self, columns: usize) -> Self {
        Self { line: self.line, column: self.column.wrapping_add(columns as u32) }
    }

    pub fn next_line(self) -> Self {
        Self { line: self.line.wrapping_add(1), column: 1 }
    }
}

/// The most bytes of a name or a term that a message quotes.
const QUOTED_BYTES: usize = 80;

pub struct Message {
    at: Position,
    pub cause: heapless::Vec<u8, 240>,
}

pub fn digits(mut number: u64) -> heapless::Vec<u8, 20> {
    let mut digits = heapless::Vec::new();
    while number > 0 || digits.is_empty() {
        _ = digits.insert(0, b'0' + (number % 10) as u8);
        number /= 10;
    }
    digits
}

/// Writes the bytes that are valid UTF-8; clipping may have split a character.
pub fn write_bytes(out: &mut dyn fmt::Write, bytes: &[u8]) -> fmt::Result {
    bytes.utf8_chunks().try_for_each(|chunk| out.write_str(chunk.valid()))
}

impl Message {
    pub fn new() -> Self {
        Self { at: Position::START, cause: heapless::Vec::new() }
    }

    /// Appends the template, with `token` for each `$` and the next of `parts` for each `%`.
    pub fn append(&mut self, template: &str, token: &[u8], parts: &[&[u8]]) {
        let mut parts = parts.iter();
        for byte in template.as_bytes() {
            let part = match byte {
                b'$' => token,
                b'%' => parts.next().copied().unwrap_or_default(),
                _ => core::slice::from_ref(byte),
            };
            _ = self.cause.extend_from_slice(&part[..part.len().min(QUOTED_BYTES)]);
            if part.len() > QUOTED_BYTES {
                _ = self.cause.extend_from_slice(b"...");
            }
        }
    }

    /// Writes `(error "FILE:LINE:COLUMN: cause")`, on one line.
    pub fn write(&self, script: &mut dyn Script) -> fmt::Result {
        fn escaped(script: &mut dyn Script, letter: char) -> fmt::Result {
            match letter {
                '"' => script.write_str("\"\""),
                _ => script.write_char(if letter.is_control() { ' ' } else { letter }),
            }
        }
        script.write_str("(error \"")?;
        let mut done = 0;
        while let Some(letter) = script.name().get(done..).and_then(|rest| rest.chars().next()) {
            escaped(script, letter)?;
            done += letter.len_utf8();
        }
        for number in [self.at.line, self.at.column] {
            script.write_str(":")?;
            write_bytes(script, &digits(number.into()))?;
        }
        script.write_str(": ")?;
        for chunk in self.cause.utf8_chunks() {
            chunk.valid().chars().try_for_each(|letter| escaped(script, letter))?;
        }
        script.write_str("\")\n")
    }
}

/// Tokens that must come next, and failures. Templates are as for [`Message::append`].
impl Lexer<'_, '_> {
    #[cold]
    pub fn fail_at(&mut self, at: Position, template: &str, parts: &[&[u8]]) -> Failure {
        let mut message = Message { at, cause: heapless::Vec::new() };
        message.append(template, self.text(), parts);
        self.message = message;
        Failure::Input
    }

    /// A failure at the latest token.
    #[cold]
    pub fn fail(&mut self, template: &str) -> Failure {
        self.fail_at(self.at, template, &[])
    }

    /// A failure of the command as a whole.
    #[cold]
    pub fn fail_command(&mut self, cause: &str) -> Failure {
        self.fail_at(self.command_at, cause, &[])
    }

    /// The latest token is not `wanted`. If it starts a command, the one before is not closed.
    #[cold]
    pub fn unexpected(&mut self, token: Token, wanted: &str) -> Failure {
        let template = match token {
            Token::Open => "expected %, but found `(`",
            Token::String => "expected %, but found a string",
            _ => "expected %, but found `$`",
        };
        let at = self.at;
        if token == Token::Open {
            match self.next() {
                Ok(Token::Symbol) if Command::named(self.text()).is_some() => {
                    return self.overrun();
                }
                Err(Failure::Unclosed) => return Failure::Unclosed,
                _ => {}
            }
        }
        self.fail_at(at, template, &[wanted.as_bytes()])
    }

    #[cold]
    pub fn overrun(&mut self) -> Failure {
        self.unclosed();
        Failure::Overrun
    }

    #[inline]
    pub fn expect(&mut self, expected: Token, wanted: &str) -> Read<()> {
        match self.next()? {
            token if token == expected => Ok(()),
            token => Err(self.unexpected(token, wanted)),
        }
    }

    pub fn close(&mut self) -> Read<()> {
        self.expect(Token::Close, "`)`")
    }

    /// Reads the rest of the value that starts with `token`.
    pub fn pass(&mut self, token: Token) -> Read<()> {
        self.pass_to(self.depth - usize::from(token == Token::Open))
    }

    /// Reads tokens, which the transcript gets, until only `depth` parentheses are open.
    pub fn pass_to(&mut self, depth: usize) -> Read<()> {
        while self.depth > depth {
            self.next()?;
        }
        Ok(())
    }

    /// Reads a name, which [`Lexer::text`] then gives.
    pub fn name(&mut self) -> Read<()> {
        match self.next()? {
            token if token.is_name() => Ok(()),
            token => Err(self.unexpected(token, "a name")),
        }
    }

    /// The latest token, which is to be a numeral up to `most`.
    pub fn count(&mut self, token: Token, most: u32) -> Read<u32> {
        if token != Token::Numeral {
            return Err(self.unexpected(token, "a numeral"));
        }
        let append =
            |count: u32, digit: &u8| count.checked_mul(10)?.checked_add((digit & 15).into());
        let count = self.text().iter().try_fold(0, append).filter(|&count| count <= most);
        count.ok_or_else(|| {
            self.fail_at(self.at, "$ is past the limit of %", &[&digits(most.into())])
        })
    }
}
