//! The lasting kernel: how its work grows, what outlasts a check, and the other engines beside it.

use residua::Answer;
use residua_tests::cases;
use residua_tests::random::Dice;

use super::solver;
use crate::replies;

const F: &str = "(declare-fun f (Int) Int)";

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn ints(name: &str, count: usize) -> String {
    lines(count, |at| format!("(declare-const {name}{at} Int)"))
}

/// The replies to a script, each of whose commands has so much fuel.
fn within(fuel: u64, script: &str) -> Vec<String> {
    let mut solver = solver();
    solver.set_fuel(Some(fuel));
    replies(&mut solver, script).lines().map(str::to_owned).collect()
}

/// The fuel of a script's last check, which gives this answer.
fn last_fuel(script: &str, answer: &str) -> u64 {
    let mut solver = solver();
    assert_eq!(replies(&mut solver, script).lines().last(), Some(answer));
    solver.statistics().fuel
}

#[test]
fn the_work_grows_with_the_number_of_applications() {
    let (n, xs) = (1000, ints("x", 1001));
    let names = lines(n, |at| format!(" x{at}"));
    let elements = lines(n, |at| format!("(declare-const x{at} U)"));
    let pinned =
        |v: &str| lines(n, |at| format!("(assert (<= {v}{0} (f {v}{at}) {v}{0}))", at + 1));
    let values = lines(n, |at| format!("(assert (= (f x{at}) {at}))"));
    let chain =
        format!("{xs}{}{}{}(assert (<= x0 y0 x0))", ints("y", n + 1), pinned("x"), pinned("y"));
    let shifted = |step: &str| {
        let links = |v: &str| {
            lines(n, |at| {
                format!("(assert (= {v}{} {}))", at + 1, step.replace('@', &format!("{v}{at}")))
            })
        };
        format!(
            "{xs}{}{}{}(assert (= x0 y0))(assert (< x{n} y{n}))",
            ints("y", n + 1),
            links("x"),
            links("y")
        )
    };
    for (script, answer) in [
        (shifted("(+ (f @) 1)"), "unsat"),
        (shifted("(f (- @ 2))"), "unsat"),
        (format!("{xs}{values}"), "sat"),
        (
            format!("{xs}{values}{}", lines(n, |at| format!("(assert (< 0 x{at} {}))", n + 1))),
            "sat",
        ),
        (format!("{xs}{values}(assert (<= x3 x700 x3))"), "unsat"),
        (format!("{chain}(assert (< x{n} y{n}))"), "unsat"),
        (format!("{chain}(assert (< x{n} (+ y{n} 1)))"), "sat"),
        (format!("{xs}(assert (distinct{names}))"), "sat"),
        (format!("{xs}(assert (distinct{names}))(assert (= (* 2 x5) (+ x9 x9)))"), "unsat"),
        (format!("(declare-sort U 0){elements}(assert (distinct{names}))"), "sat"),
        (format!("(declare-sort U 0){elements}(assert (not (distinct{names})))"), "sat"),
        (format!("{xs}(assert (> {}x0{} 7))", "(f ".repeat(10 * n), ")".repeat(10 * n)), "sat"),
    ] {
        let script = format!("{F}{script}(check-sat)");
        assert_eq!(within(5_000_000, &script), [answer], "{}", &script[script.len() - 80..]);
    }
}

#[test]
fn a_long_distinct_means_its_pairs() {
    let dice = &mut Dice(5);
    for _ in 0..cases(24) {
        let (n, spare) = (129 + dice.below(3), dice.below(2));
        // Each has two values, and but for a spare one at the end the last must meet the first.
        let ranges =
            lines(n, |at| format!("(assert (<= {at} x{at} {}))", (at + 1).min(n - 1 + spare)));
        let whole = format!("(distinct{})", lines(n, |at| format!(" x{at}")));
        let raised = dice.below(n - 1);
        let script = format!(
            "{}{ranges}(push)(assert {whole})(check-sat)(assert (> x{raised} {raised}))(check-sat)(pop)\
             (assert (not {whole}))(check-sat)(assert (and {}))(check-sat)",
            ints("x", n),
            lines(n, |at| format!("(= x{at} {at})"))
        );
        assert_eq!(within(20_000_000, &script), ["sat", ["unsat", "sat"][spare], "sat", "unsat"]);
    }
}

#[test]
fn a_check_costs_what_is_new() {
    let reads = |n| {
        let steps = lines(n, |at| {
            format!(
                "(declare-const x{at} Int)(assert (> (select a {at}) (+ (f x{at}) {at})))(check-sat)"
            )
        });
        last_fuel(&format!("{F}(declare-const a (Array Int Int)){steps}"), "sat")
    };
    // Search still passes over its trail, at a unit or a few for each assertion.
    assert!(reads(1000) - reads(100) < 2 * 900);
    let goals = |n| {
        let axiom = "(declare-fun g (Int) Int)(assert (forall ((i Int)) (! (> (f i) (g i)) :pattern ((f i)))))";
        let facts = lines(n, |at| format!("(assert (> (f x{at}) {at}))"));
        let goal = |at| {
            format!(
                "(push)(declare-const y Int)(assert (<= (f (+ y x{at})) (g (+ y x{at}))))(check-sat)(pop)"
            )
        };
        last_fuel(&format!("{F}{axiom}{}{facts}{}", ints("x", n), lines(8, goal)), "unsat")
    };
    assert!(goals(1000) - goals(100) < 10 * 900);
}

/// A model is extended only where no assertion in force reads it.
#[test]
fn an_extended_model_meets_the_older_assertions() {
    let dice = &mut Dice(11);
    let padding = lines(80, |at| format!("(assert (> (f (- {})) 0))", at + 100));
    for _ in 0..cases(120) {
        let mut solver = solver();
        let start = format!(
            "{F}(declare-const a (Array Int Int))(declare-const b (Array Int Int)){}{padding}",
            ints("x", 12)
        );
        replies(&mut solver, &start);
        let mut scopes = vec![Vec::new()];
        for _ in 0..25 {
            let mut term = || {
                let index = [format!("{}", dice.below(12)), format!("x{}", dice.below(12))]
                    [dice.below(2)]
                .clone();
                let forms =
                    ["@", "(f @)", "(select a @)", "(select b @)", "(select (store a x0 1) @)"];
                forms[dice.below(5)].replace('@', &index)
            };
            let (left, right) = (term(), term());
            let formula = match dice.below(12) {
                0 => format!("(= b (store a {left} {right}))"),
                1..4 => format!("(= {left} {right})"),
                _ => format!("(> {left} (+ {right} {}))", dice.below(3)),
            };
            scopes.push(vec![formula.clone()]);
            let answer = replies(&mut solver, &format!("(push)(assert {formula})(check-sat)"));
            if answer == "sat\n" {
                let value = replies(
                    &mut solver,
                    &format!("(eval (and true {}))", scopes.concat().join(" ")),
                );
                assert_eq!(value, "true\n", "{scopes:?}");
            }
            assert_ne!(answer, "unknown\n");
            for _ in 0..(usize::from(answer != "sat\n") + dice.below(4) / 3).min(scopes.len() - 1) {
                scopes.pop();
                replies(&mut solver, "(pop)");
            }
        }
    }
}

#[test]
fn an_application_does_not_cost_a_puzzle_its_engine() {
    let n = 24;
    let lane = |sign: &str| {
        format!("(assert (distinct{}))", lines(n, |at| format!(" (+ q{at} ({sign} {at}))")))
    };
    let ranges = lines(n, |at| format!("(assert (< 0 q{at} {}))", n + 1));
    let queens = format!("{}{ranges}{}{}{}", ints("q", n), lane("* 0"), lane("+"), lane("-"));
    for goal in ["", "(maximize (+ q0 q1))"] {
        let alone = last_fuel(&format!("{queens}{goal}(check-sat)"), "sat");
        for more in ["(>= (f q3) 0)", "(distinct (f q0) (f q1))", "(= (select a q2) q5)"] {
            let script = format!(
                "{F}(declare-const a (Array Int Int)){queens}(assert {more}){goal}(check-sat)"
            );
            assert!(last_fuel(&script, "sat") < 2 * alone, "{goal} {more}");
        }
    }
}

#[test]
fn objectives_beyond_arithmetic_have_a_bound_or_a_ray() {
    let start = format!(
        "{F}(declare-const a (Array Int Int))(declare-datatype P ((pair (one Int) (two Int))))(declare-const p P){}",
        ints("x", 2)
    );
    for (formula, objective, optimum) in [
        ("true", "(f 0)", "oo"),
        ("(< (select (store a x0 3) x1) (one p))", "(select a x1)", "oo"),
        ("(and (<= x0 x1 x0) (< (f x0) 9))", "(f x1)", "8"),
        ("(and (= p (pair x0 x0)) (< (one p) 5))", "(two p)", "4"),
        ("(and (<= 0 x0 2) (= (f 0) 4) (= (f 1) 11) (= (f 2) 6))", "(f x0)", "11"),
        ("(and (< 0 x0 4) (> (f x0) 0))", "(* x0 (f x0))", "oo"),
        ("(forall ((i Int)) (< (f i) 70))", "(f x0)", "69"),
        ("(forall ((i Int)) (< (f i) 70))", "(+ x1 (f x0))", "oo"),
    ] {
        let script =
            format!("{start}(assert {formula})(maximize {objective})(check-sat)(get-objectives)");
        let out = within(20_000_000, &script);
        assert!(out[0] == "sat" && out[2].ends_with(&format!(" {optimum})")), "{formula}: {out:?}");
    }
}

#[test]
fn a_long_core_comes_from_search() {
    let n = 1200;
    let links = lines(n, |at| format!("(assert (! (< x{at} x{}) :named n{at}))", at + 1));
    let script = format!(
        "(set-option :produce-unsat-cores true){}{links}(assert (< x{} x0))(check-sat)(get-unsat-core)",
        ints("x", n + 1),
        n - 50
    );
    assert_eq!(within(20_000_000, &script)[1].split(' ').count(), n - 50);
}

#[test]
fn a_point_of_the_front_that_memory_withholds_comes_next() {
    let script = format!(
        "(set-option :opt.priority pareto){F}(declare-const x Int)\
         (assert (and (= x 3) (= (f x) 4)))(maximize x)(maximize (f x))"
    );
    for count in 0.. {
        let mut solver = solver();
        replies(&mut solver, &script);
        solver.fail_allocation_after(Some(count));
        let first = solver.check();
        if solver.fail_allocation_after(None) {
            break;
        }
        assert_eq!(solver.check() == Answer::Sat, first != Answer::Sat, "{count}");
    }
}
