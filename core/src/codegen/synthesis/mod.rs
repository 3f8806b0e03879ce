//! Code that picks values, and the loops and sets that it tests them with.
//!
//! The method follows Kuncak, Mayer, Piskac and Suter where that stays short, and otherwise tries
//! values:
//!
//! 1. Equations and congruences remove unknowns (`substitute`).
//! 2. Those with the fewest values are looped over, or come from a table (`rows`). Of the factors of
//!    a bounded product, that is whichever is the lesser (`lesser`).
//! 3. For the last, only the places where something changes are tried (`single`).
//!
//! Or else the unknowns are picked one at a time, with the later ones projected away (`project`).
//! `plan` takes the cheapest way, and `search` writes it. `viable` finds the states that can stay safe.

mod evaluate;
mod lesser;
mod plan;
mod problem;
mod project;
mod quantify;
mod rows;
mod search;
mod shape;
mod single;
mod substitute;
mod sweep;
mod terms;
mod unroll;
mod viable;

pub use evaluate::Evaluator;
pub use plan::plan;
pub use problem::Problem;
pub use search::{Step, write_steps};
pub use terms::{MOST_TURNS, Terms};
pub use unroll::Cells;
pub use viable::Game;
