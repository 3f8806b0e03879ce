//! Exact numbers.

mod bits;
mod decimal;
mod divide;
#[cfg(any(feature = "search", feature = "optimize"))]
mod float;
mod gcd;
mod int;
mod magnitude;
#[cfg(test)]
mod tests;

pub use bits::BitOp;
pub use int::Int;
