//! Random incremental scripts over all theories, against fresh solvers and small worlds.

mod subject;

use residua_tests::cases;
use residua_tests::theories::scripts::{Counts, Script, Subject, Trial};
use subject::{Hindrance, shrink, try_script};

fn counts(hindrance: Hindrance, scripts: u64) -> Counts {
    let mut counts = Counts::default();
    for seed in (0..cases(scripts)).map(|it| it + ((hindrance as u64) << 32)) {
        let script = Script::random(seed);
        let trial = try_script(&script, hindrance, seed);
        if trial.fault.is_some() {
            panic!("seed {seed}\n{}", shrink(script, |it| try_script(it, hindrance, seed)));
        }
        counts += trial.counts;
    }
    let least = cases(scripts) / 10;
    assert!(counts.sat > 10 * least && counts.unsat > 5 * least, "{counts:?}");
    assert!(counts.cores > least && counts.optima > least, "{counts:?}");
    assert_eq!(counts.unknown[2] > least, hindrance != Hindrance::None, "{counts:?}");
    counts
}

#[test]
fn replies_agree_with_fresh_solvers_and_small_worlds() {
    let counts = counts(Hindrance::None, 1200);
    assert!(counts.unknown[0] < counts.sat / 5, "{counts:?}");
}

#[test]
fn a_failed_allocation_leaves_the_solver_usable_and_right() {
    counts(Hindrance::Memory, 600);
}

#[test]
fn so_does_running_out_of_fuel() {
    counts(Hindrance::Fuel, 300);
}

#[test]
fn so_do_small_slices() {
    counts(Hindrance::Slices, 300);
}

/// Says `unsat` to every check, also when it is asked afresh.
struct Denier;

impl Subject for Denier {
    fn run(&mut self, commands: &str) -> String {
        if commands.contains("(check-sat") { "unsat".into() } else { String::new() }
    }

    fn run_hindered(&mut self, command: &str) -> (String, Option<String>) {
        (self.run(command), None)
    }

    fn run_afresh(&mut self, commands: &str) -> String {
        self.run(commands)
    }
}

#[test]
fn small_worlds_alone_catch_a_false_unsat() {
    let is_caught = |&seed: &u64| {
        let mut trial = Trial::default();
        Script::random(seed).try_on(&mut Denier, &mut trial);
        trial.fault.is_some_and(|it| it.starts_with("a small world refutes"))
    };
    let caught = (0..200).filter(is_caught).count();
    assert!(caught > 150, "{caught}");
}
