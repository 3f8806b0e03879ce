//! Products and division by an unknown, where bounds make them linear arithmetic.

mod lower;
mod polynomial;
mod powers;
mod ranges;
mod tabulate;
mod zero;

pub use lower::{linear, lower, open};
pub use polynomial::{Monomial, Polynomial, Ring, expand};
pub use powers::{HIGHEST_EXPONENT, expand_powers, is_undefined, powers};
pub use ranges::ranges;
pub use zero::{doubtful_divisors, total, without_zeros};
