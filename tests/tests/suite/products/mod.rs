//! Products, and division by an unknown, under every command.

mod bounded;
mod commands;
mod laws;
mod random;
mod terms;

use residua::Solver;

/// With a limit, as a check may not end by itself.
fn solver() -> Solver<'static> {
    let mut solver = crate::solver();
    solver.set_fuel(Some(100_000_000));
    solver
}

/// A script that declares an integer for each of the names between spaces.
fn integers(names: &str) -> String {
    names.split(' ').map(|name| format!("(declare-const {name} Int)")).collect()
}
