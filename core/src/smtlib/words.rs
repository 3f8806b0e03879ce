//! Enums of keywords.

pub trait Words {
    /// In the order of the variants.
    const WORDS: &'static [&'static [u8]];
}

/// An enum of keywords, with their spellings.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($(#[$cfg:meta])? $variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum $name {
            $($(#[$cfg])? $variant,)*
        }

        impl super::words::Words for $name {
            const WORDS: &'static [&'static [u8]] = &[$($(#[$cfg])? $word,)*];
        }

        impl $name {
            #[inline]
            pub fn named(word: &[u8]) -> Option<Self> {
                let at = super::words::position(<Self as super::words::Words>::WORDS, word)?;
                [$($(#[$cfg])? Self::$variant,)*].get(at).copied()
            }
        }
    };
}

pub(super) use words;

#[inline]
pub fn position(words: &[&[u8]], word: &[u8]) -> Option<usize> {
    words.iter().position(|&known| known.first() == word.first() && known == word)
}
