//! Which method gets how much fuel, on a set that has a formula and no automata yet.

mod census;
mod compare;
mod count;
mod extreme;
mod list;
mod part;

pub use census::Census;
pub use list::Order;
