//! Long chains of writes.

use residua_tests::cases;
use residua_tests::random::Dice;

use super::solver;
use crate::replies;

fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|at| line(at, at + 1)).collect()
}

/// `a0` to `a{count}`, each made from the one before.
fn chain(count: usize, sort: &str, write: impl Fn(usize) -> String) -> String {
    let step = |at, next| {
        let write = write(at).replace('@', &format!("a{at}"));
        format!(
            "(declare-const x{at} Int)(declare-const a{next} {sort})(assert (= a{next} {write}))"
        )
    };
    format!("(declare-const k Int)(declare-const a0 {sort}){}", lines(count, step))
}

#[test]
fn the_work_grows_with_the_number_of_writes() {
    let (n, plain) = (1000, "(Array Int Int)");
    let cells = chain(n, plain, |at| format!("(store @ {at} x{at})"));
    let rows = |at| format!("(store @ {0} (store (@ {0}) {at} x{at}))", at % 10);
    let forks = |at| format!("(ite (> x{at} 0) (store @ {0} 1) (store @ (- {0}) 2))", at + 1);
    let nested =
        format!("{}a0{}", "(store ".repeat(10 * n), lines(10 * n, |at, _| format!(" {at} k)")));
    for (script, question, answer) in [
        (cells.clone(), "(> (a1000 0) 5)".to_owned(), "sat"),
        (cells, lines(n, |at, next| format!("(= (a1000 {at}) {next})")), "sat"),
        (
            chain(200, plain, |at| format!("(store @ {at} {at})")),
            "(< 0 k 200) (< (a200 k) k)".into(),
            "unsat",
        ),
        (
            chain(n, plain, |at| format!("(store @ (+ k {at}) {at})")),
            "(> (a1000 (+ k 3)) 3)".into(),
            "unsat",
        ),
        (chain(200, plain, |at| format!("(store @ x{at} {at})")), "(< (a200 k) 0)".into(), "sat"),
        (chain(100, plain, forks), "(distinct (a100 0) (a0 0))".into(), "unsat"),
        (chain(n, "(Array Int (Array Int Int))", rows), "(> ((a1000 0) 0) 5)".into(), "sat"),
        (chain(1, plain, |_| nested.clone()), "(> (a1 0) 5)".into(), "sat"),
    ] {
        let out = replies(&mut solver(), &format!("{script}(assert (and {question}))(check-sat)"));
        assert_eq!(out, answer, "{question:.60}");
    }
}

/// An index or an element: a numeral, or one of two unknowns plus a numeral.
fn number(
    dice: &mut Dice,
    bound: usize,
    odds: usize,
) -> (String, impl Fn([usize; 2]) -> usize + use<>) {
    let (unknown, offset) = (dice.below(odds), dice.below(bound));
    let text =
        ["p", "q"].get(unknown).map_or(offset.to_string(), |it| format!("(+ {it} {offset})"));
    (text, move |world: [usize; 2]| offset + world.get(unknown).unwrap_or(&0))
}

/// The first array is constant, so the two unknowns give a whole world.
#[test]
fn random_writes_agree_with_running_them() {
    let mut answers = [0; 2];
    for seed in 0..cases(400) {
        let dice = &mut Dice(seed);
        let (count, odds) = (5 + dice.below(60), 2 + dice.below(4).pow(3));
        let mut script =
            "(declare-const p Int)(declare-const q Int)(assert (and (<= 0 p 5) (<= 0 q 5)))\
            (define-fun a0 () (Array Int Int) ((as const (Array Int Int)) 0))"
                .to_owned();
        let mut worlds: Vec<_> = (0..36).map(|it| ([it % 6, it / 6], vec![[0; 32]])).collect();
        for next in 1..=count {
            let from = if dice.below(12) == 0 { dice.below(next) } else { next - 1 };
            let (index, value) = (number(dice, 24, odds), number(dice, 3, 6));
            let (least, other) = (dice.below(40).saturating_sub(34), dice.below(next));
            let write = format!("(store a{from} {} {})", index.0, value.0);
            let write =
                if least > 0 { format!("(ite (< p {least}) a{other} {write})") } else { write };
            script +=
                &format!("(declare-const a{next} (Array Int Int))(assert (= a{next} {write}))");
            for (world, arrays) in &mut worlds {
                let mut array = arrays[from];
                array[index.1(*world)] = value.1(*world);
                arrays.push(if world[0] < least { arrays[other] } else { array });
            }
        }
        let mut solver = solver();
        replies(&mut solver, &script);
        for _ in 0..6 {
            let (array, index, value) =
                (count - dice.below(4), number(dice, 24, 3), number(dice, 3, 4));
            let other = (dice.below(4) == 0).then(|| dice.below(count));
            let is_possible = worlds.iter().any(|(world, arrays)| match other {
                Some(other) => arrays[array] == arrays[other],
                None => arrays[array][index.1(*world)] == value.1(*world),
            });
            let read = format!("(= (select a{array} {}) {})", index.0, value.0);
            let question = other.map_or(read, |other| format!("(= a{array} a{other})"));
            let out = replies(&mut solver, &format!("(push)(assert {question})(check-sat)(pop)"));
            assert_eq!(out, if is_possible { "sat" } else { "unsat" }, "seed {seed}: {question}");
            answers[usize::from(is_possible)] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > cases(200)), "{answers:?}");
}
