//! The library as its users see it. One binary holds all modules, as linking is slow.

mod api;
mod bare;
mod blocks;
mod circuits;
mod commands;
mod corpus;
mod docs;
mod engines;
mod errors;
mod faults;
mod incremental;
mod language;
mod layers;
mod preferences;
mod printing;
mod products;
mod proofs;
mod recovery;
mod sets;
mod sizes;
mod slices;
mod specialists;
mod streaming;
mod theories;
mod wishes;
mod z3;

use residua::{Engine, Solver};

fn solver() -> Solver<'static> {
    Solver::new().unwrap()
}

fn all_engines() -> impl Iterator<Item = Engine> {
    [Engine::Auto].into_iter().chain(Engine::WORKERS.iter().copied())
}

/// The replies, errors among them, without the last newline.
fn replies(solver: &mut Solver<'_>, script: &str) -> String {
    let mut out = String::new();
    let outcome = solver.run(script, &mut out);
    assert_eq!(outcome.is_err(), out.contains("(error \""), "{out}");
    out.trim_end().to_owned()
}

fn run(script: &str) -> String {
    replies(&mut solver(), script)
}

/// Runs each command in turn, and compares its reply.
#[track_caller]
fn converse(solver: &mut Solver<'_>, exchanges: &[(&str, &str)]) {
    for (commands, expected) in exchanges {
        assert_eq!(replies(solver, commands), *expected, "after {commands}");
    }
}

/// A number as SMT-LIB writes it.
fn numeral(value: i128) -> String {
    residua_tests::tree::Tree::Number(value).to_string()
}
