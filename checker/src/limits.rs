//! Bounds on depth and size, so that a hostile proof is refused before the process runs out.

use std::cell::Cell;

/// A failure is its cause, in words.
pub type Res<T> = Result<T, String>;

/// At some hundred bytes a level, this is under a gigabyte of stack.
const DEEPEST: usize = 1_000_000;
/// Bytes of terms and clauses, as estimated.
const LARGEST: usize = if usize::BITS > 32 { 3 << 30 } else { 1 << 30 };

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

/// Every recursion goes through here, which grows the stack as needed.
pub fn deeper<T>(work: impl FnOnce() -> Res<T>) -> Res<T> {
    let depth = DEPTH.get();
    require(depth < DEEPEST, "refused: the nesting is deeper than a million levels")?;
    DEPTH.set(depth + 1);
    let result = stacker::maybe_grow(128 << 10, 8 << 20, work);
    DEPTH.set(depth);
    result
}

pub fn require(condition: bool, cause: &str) -> Res<()> {
    if condition { Ok(()) } else { Err(cause.to_owned()) }
}

/// Counts what is kept.
#[derive(Default)]
pub struct Meter(usize);

impl Meter {
    pub fn charge(&mut self, bytes: usize) -> Res<()> {
        self.0 = self.0.saturating_add(bytes);
        require(self.0 <= LARGEST, "refused: checking it needs too much memory")
    }

    pub fn refund(&mut self, bytes: usize) {
        self.0 -= bytes;
    }
}
