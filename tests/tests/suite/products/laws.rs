//! What holds without bounds: the laws of indices, and algebra over monomials.

use super::{integers, solver};
use crate::replies;

/// Some 10 ms.
const FUEL: u64 = 1_000_000;

fn answer(script: &str) -> String {
    let mut solver = solver();
    solver.set_fuel(Some(FUEL));
    replies(&mut solver, &format!("{}{script}(check-sat)", integers("a b c x y z w")))
}

/// A near miss is false by its model, which is checked before it is reported.
#[test]
fn laws_of_indices_are_proved_and_their_near_misses_refuted() {
    let pairs: Vec<_> =
        include_str!("laws.txt").lines().filter_map(|line| line.split_once('|')).collect();
    assert!(pairs.len() >= 40);
    for (law, near_miss) in pairs {
        for (goal, expected) in [(law, "unsat"), (near_miss, "sat")] {
            let script = format!("(assert (and (> a 0) (> b 0) (> c 0) (not {goal})))");
            assert_eq!(answer(&script), expected, "{goal}");
        }
    }
}

/// A moving point meets four others, at times past 10¹¹. Its start and speed are unknown.
#[test]
fn equations_that_share_a_factor_cancel_it() {
    let (start, speed) =
        ([7_000_000_000_003i64, 11_000_000_000_017, 5_000_000_000_029], [-31, 8, 57]);
    let others = [[12, -74, -20], [40, -3, -6], [-93, 73, 19], [8, -57, 107]];
    let mut script = integers("t u v");
    for ((other, at), time) in others.iter().zip(1..).zip(["t", "u", "v", "w"]) {
        for (axis, (from, by)) in [("a", "x"), ("b", "y"), ("c", "z")].iter().enumerate() {
            let origin =
                start[axis] + (speed[axis] - other[axis]) * (100_000_000_003 * at + at * at);
            let [origin, pace] =
                [origin, other[axis]].map(|it| format!("(- {} {})", it.max(0), (-it).max(0)));
            script +=
                &format!("(assert (= (+ {from} (* {by} {time})) (+ {origin} (* {pace} {time}))))");
        }
    }
    assert_eq!(answer(&script), "sat");
}
