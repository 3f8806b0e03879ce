//! Other solvers' regression scripts.

use std::{env, fs, path::PathBuf};

use residua_tests::corpus::{Expected, answers};

use crate::{replies, solver};

#[test]
fn the_corpus_scripts_get_their_answers() {
    let Some(root) = env::var_os("RESIDUA_CORPUS").map(PathBuf::from) else {
        return residua_tests::skip("corpus", "RESIDUA_CORPUS is not set");
    };
    let expected = Expected::near(&root).unwrap().expect("expected.tsv");
    let scripts: Vec<_> =
        expected.rows.iter().filter(|row| row.0.starts_with("scripts/")).collect();
    assert!(!scripts.is_empty());
    let mut failures = Vec::new();
    for (path, row) in scripts {
        let mut solver = solver();
        solver.set_fuel(Some(1_000_000_000));
        let out = replies(&mut solver, &fs::read_to_string(expected.root.join(path)).unwrap());
        if answers(&out) != row.answers || out.contains("(error") {
            failures.push(format!("{path}: {out}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
