//! `count`, `list` and `equiv` on sets whose automata are too large to build.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::{Ended, RESIDUA, residua, run_file};

fn queens(size: usize) -> String {
    let each = |text: &dyn Fn(usize) -> String| (0..size).map(text).collect::<String>();
    let line =
        |step| format!("(assert (distinct {}))", each(&|at| format!("(+ q{at} (* {step} {at}))")));
    each(&|at| format!("(declare-const q{at} Int)(assert (<= 1 q{at} {size}))"))
        + &["0", "1", "(- 1)"].map(line).concat()
}

#[test]
fn eight_queens_are_counted_listed_and_compared() {
    assert_eq!(run_file(&["count"], queens(8)), Ended::with(0, "92\n"));
    assert_eq!(run_file(&["list", "--limit", "3"], queens(8)).out.lines().count(), 3);
    assert_eq!(run_file(&["list", "--any-order"], queens(8)).out.lines().count(), 92);
    let (a, b) = (queens(8), queens(8) + "(assert (distinct (+ q0 q1) 3))");
    let compared = residua(&["equiv", "a", "b"], &[("a", a.as_bytes()), ("b", b.as_bytes())], b"");
    assert_eq!(compared, Ended::with(0, "equivalent\n"));
}

#[test]
fn a_count_that_meets_a_limit_gives_its_lower_bound() {
    let cut = run_file(&["count", "--fuel", "2000000"], queens(13));
    assert_eq!((cut.status, &cut.out[..]), (Some(1), ""));
    let (limit, bound) = cut.err.trim_end().split_once("; the count is at least ").unwrap();
    assert!(limit.contains("--fuel") && (1..73_712).contains(&bound.parse().unwrap()), "{cut:?}");
}

#[test]
fn lines_go_out_while_the_next_solution_is_sought() {
    // Two solutions at once, and then a market split, which takes every known method for ever.
    let mut dice = residua_tests::random::Dice(1);
    let mut script = "(declare-const x Int)(assert (<= 0 x 2))".to_owned();
    for at in 0..80 {
        script += &format!("(declare-const p{at} Int)(assert (<= 0 p{at} (ite (= x 2) 1 0)))");
    }
    for _ in 0..10 {
        let sum: String = (0..80).map(|at| format!("(* {} p{at})", dice.below(100))).collect();
        script += &format!("(assert (=> (= x 2) (= (+ {sum}) 2000)))");
    }
    let mut command = Command::new(RESIDUA);
    command.args(["list", "-", "--timeout", "60"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().take(2);
    let starts: Vec<_> = lines.map(|line| line.unwrap()[..3].to_owned()).collect();
    let is_running = child.try_wait().unwrap().is_none();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!((starts, is_running), (vec!["x=0".to_owned(), "x=1".to_owned()], true));
}
