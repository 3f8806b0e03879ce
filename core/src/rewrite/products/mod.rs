//! Products and division by an unknown, where bounds make them linear arithmetic.

mod lower;
mod ranges;
mod tabulate;
mod zero;

pub use lower::{linear, lower, open};
pub use ranges::ranges;
pub use zero::{Total, doubtful_divisors, without_zeros};
