//! Sorts, functions, arrays, datatypes, axioms, products, and what is abstracted.

mod arrays;
mod datatypes;
mod goals;
mod kernel;
mod matching;
mod names;
mod random;
mod ranges;
mod reals;
mod recursion;
mod refusals;
mod scripts;
mod writes;

use residua::Solver;

/// With a limit, as a check may not end by itself.
fn solver() -> Solver<'static> {
    let mut solver = crate::solver();
    solver.set_fuel(Some(20_000_000));
    solver
}
