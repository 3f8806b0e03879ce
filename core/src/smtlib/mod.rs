//! SMT-LIB scripts: text in, text out.
//!
//! Text is read once, in pieces, straight into the store; there is no syntax tree. A command
//! that fails changes nothing. One that a limit cuts short leaves its scope marked as incomplete,
//! so that no later check answers about another problem.

trait Words {
    /// In the order of the variants.
    const WORDS: &'static [&'static [u8]];
}

/// An enum of keywords, with their spellings.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum $name {
            $($variant,)*
        }

        impl super::Words for $name {
            const WORDS: &'static [&'static [u8]] = &[$($word,)*];
        }

        impl $name {
            #[inline]
            pub fn named(word: &[u8]) -> Option<Self> {
                let at = super::position(<Self as super::Words>::WORDS, word)?;
                [$(Self::$variant,)*].get(at).copied()
            }
        }
    };
}

#[inline]
fn position(words: &[&[u8]], word: &[u8]) -> Option<usize> {
    words.iter().position(|&known| known.first() == word.first() && known == word)
}

mod commands;
mod declare;
mod environment;
mod failure;
mod functions;
mod lexer;
mod locals;
mod near;
mod operands;
mod operators;
mod options;
mod queries;
mod script;
mod sorts;
mod terms;
mod unknown;

pub use commands::{Outcome, run};
pub use environment::Environment;
pub use failure::write_bytes;
pub use script::{Script, Text};
