//! Whole sets of solutions.

mod automata;
mod calls;
mod faults;
mod known;
mod lazy;
mod random;

use residua::{Error, Set, Solution, Solver};

use crate::{replies, solver};

fn declare(names: &str, sort: &str) -> String {
    names.split_whitespace().map(|name| format!("(declare-const {name} {sort})")).collect()
}

/// The set of a script, in a scope that is then closed.
fn set_of_script(solver: &mut Solver<'_>, script: &str) -> Result<Set, Error> {
    assert_eq!(replies(solver, &format!("(push){script}")), "");
    let set = solver.solutions();
    solver.pop().unwrap();
    set
}

/// A solver that asserts a formula over integers, and its set.
fn solve(names: &str, formula: &str) -> (Solver<'static>, Set) {
    let mut solver = solver();
    assert_eq!(replies(&mut solver, &format!("{}(assert {formula})", declare(names, "Int"))), "");
    let set = solver.solutions().unwrap();
    (solver, set)
}

fn count(solver: &mut Solver<'_>, set: Set) -> String {
    let mut text = String::new();
    solver.set_count_decimal(set, &mut text).unwrap();
    text
}

fn line(solution: &Solution<'_>) -> String {
    let mut text = String::new();
    solution.print(&mut text).unwrap();
    text
}

fn values(solution: &Solution<'_>) -> Vec<i64> {
    (0..solution.dimension()).map(|at| solution.value_int(at).unwrap()).collect()
}

/// The first solutions, as text.
fn first(solver: &mut Solver<'_>, set: Set, limit: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let keep = |solution: &Solution<'_>| {
        lines.push(line(solution));
        lines.len() < limit
    };
    solver.set_list(set, keep).unwrap();
    lines
}

/// Bits in two's complement, the sign among them.
fn width(integers: &[i64]) -> u32 {
    integers.iter().map(|&it| 65 - it.max(!it).leading_zeros()).max().unwrap_or(1)
}
