//! Exact numbers.

mod bits;
mod decimal;
mod divide;
pub mod euclid;
mod float;
mod gcd;
mod int;
pub mod lll;
mod magnitude;
pub mod product;
#[cfg(test)]
mod tests;

pub use bits::BitOp;

pub use gcd::gcd_words;
pub use int::Int;
