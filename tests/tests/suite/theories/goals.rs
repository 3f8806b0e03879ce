//! Goals that Why3 wrote.

use std::{env, fs, path::PathBuf};

use residua_tests::corpus::{Expected, answers};

use crate::replies;

#[test]
fn most_goals_of_the_corpus_are_proved_with_little_fuel() {
    let Some(root) = env::var_os("RESIDUA_CORPUS").map(PathBuf::from) else {
        return residua_tests::skip("goals", "RESIDUA_CORPUS is not set");
    };
    let expected = Expected::near(&root.join("goals")).unwrap().expect("expected.tsv");
    let mut proved = 0;
    for (path, row) in &expected.rows {
        let mut solver = super::solver();
        solver.set_abstract(true);
        solver.set_fuel(Some(500_000));
        let out = replies(&mut solver, &fs::read_to_string(expected.root.join(path)).unwrap());
        assert!(!out.contains("(error"), "{path}: {out}");
        let is_settled = answers(&out) != ["unknown"] && row.answers != ["unknown"];
        assert!(!is_settled || answers(&out) == row.answers, "{path}: {out}");
        proved += usize::from(answers(&out) == ["unsat"]);
    }
    let by_peer = expected.rows.values().filter(|row| row.recorded["z3"].is_some()).count();
    assert!(proved >= by_peer, "{proved} proved, and {by_peer} by z3");
}
