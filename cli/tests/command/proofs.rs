//! `--proof`.

use std::fs;
use std::process::Command;

use crate::{RESIDUA, run_file};

/// The replies, the messages and the proof.
fn prove(script: &str) -> (String, String, Option<Vec<u8>>) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.smt2"), script).unwrap();
    let done = Command::new(RESIDUA)
        .current_dir(&folder)
        .args(["--proof", "out", "a.smt2"])
        .output()
        .unwrap();
    assert!(done.status.success());
    let [out, err] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (out, err, fs::read(folder.path().join("out")).ok())
}

#[test]
fn an_unsat_leaves_a_proof_that_checks() {
    let script = "(declare-const x Int)(assert (= (* 3 x) 7))(check-sat)(exit)";
    let (out, err, proof) = prove(script);
    assert_eq!((&out[..], &err[..]), ("unsat\n", ""));
    assert_eq!(residua_verify::verify(script.as_bytes(), &proof.unwrap()), Ok(()));
}

#[test]
fn with_no_proof_the_answer_stands_and_no_file_is_written() {
    for (assertion, answer, cause) in
        [("(> x 0)", "sat\n", "was not unsat"), ("(< (* x x) 0)", "unsat\n", "needs a product")]
    {
        let (out, err, proof) =
            prove(&format!("(declare-const x Int)(assert {assertion})(check-sat)"));
        assert!(out == answer && err.contains(cause) && proof.is_none(), "{out}{err}");
    }
}

#[test]
fn a_path_that_cannot_take_the_proof_is_an_error() {
    let script = "(assert false)(check-sat)";
    let ended = run_file(&["--proof", "absent/out"], script);
    assert_eq!((ended.status, &ended.err[..]), (Some(1), "residua: absent/out: no such file\n"));
    assert_eq!(run_file(&["--proof", "./a.smt2"], script).status, Some(2));
}
