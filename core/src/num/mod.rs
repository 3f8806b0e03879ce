//! Exact numbers.

mod bits;
mod decimal;
mod divide;
#[cfg(feature = "search")]
mod float;
mod gcd;
mod int;
mod magnitude;
#[cfg(test)]
mod tests;

pub use bits::BitOp;
pub use int::Int;
