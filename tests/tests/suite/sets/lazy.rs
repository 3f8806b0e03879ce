//! Sets whose automata are too large to build: known counts, lists, comparisons and limits.

use std::collections::BTreeSet;

use residua::{Automaton, Engine, Error, Reason, Set, Solution, Solver};
use residua_tests::cases;
use residua_tests::random::within;
use residua_tests::tree::Tree::Apply;

use super::random::{all_points, formula, script, value};
use super::{count, declare, first, set_of_script, values, width};
use crate::{replies, solver};

/// Where a compiler puts a tile of 32 channels by 34 rows, as a set over `ct` and `slot`.
const LAYOUT: &str = "(and (<= 0 ct 1023) (<= 0 slot 2047) \
    (exists ((rep Int) (ch Int) (row Int) (wrap Int)) (and (<= 0 ch 31) (<= 0 row 33) \
    (<= 0 (- slot (* 1024 rep) (* 26 row)) 25) \
    (<= 0 (- (+ ct (* 26 row)) (* 28 ch) (* 1024 wrap)) 2))))";

fn join(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect::<Vec<_>>().join(" ")
}

fn ranged(count: usize, low: &str, high: &str) -> String {
    join(count, |at| format!("(declare-const x{at} Int)(assert (<= {low} x{at} {high}))"))
}

fn queens(size: usize) -> String {
    let line = |step| {
        format!("(assert (distinct {}))", join(size, |at| format!("(+ x{at} (* {step} {at}))")))
    };
    ranged(size, "1", &size.to_string()) + &["0", "1", "(- 1)"].map(line).concat()
}

fn latin(size: usize) -> String {
    let line = |first, step| {
        format!("(assert (distinct {}))", join(size, |at| format!("x{}", first + step * at)))
    };
    ranged(size * size, "1", &size.to_string())
        + &join(size, |at| line(at * size, 1) + &line(at, size))
}

fn nest(depth: usize, bound: u128) -> String {
    ranged(depth, "0", &bound.to_string())
        + &format!("(assert (<= {}))", join(depth, |at| format!("x{at}")))
}

/// With fuel for some seconds, so that a method that has lost its way fails and does not hang.
fn set_up(script: &str) -> (Solver<'static>, Set) {
    let mut solver = solver();
    solver.set_fuel(Some(300_000_000));
    let set = set_of_script(&mut solver, script).unwrap();
    (solver, set)
}

#[track_caller]
fn assert_count(script: &str, expected: impl ToString) {
    let (mut solver, set) = set_up(script);
    assert_eq!(count(&mut solver, set), expected.to_string());
}

fn all(solver: &mut Solver<'_>, set: Set, in_order: bool) -> Result<Vec<Vec<i64>>, Error> {
    let mut points = Vec::new();
    let keep = |solution: &Solution<'_>| {
        points.push(values(solution));
        true
    };
    if in_order { solver.set_list(set, keep) } else { solver.set_list_any_order(set, keep) }?;
    Ok(points)
}

#[test]
fn puzzles_have_their_known_counts() {
    for (script, expected) in
        [(queens(8), 92), (queens(10), 724), (latin(4), 576), (latin(5), 161_280)]
    {
        assert_count(&script, expected);
    }
}

#[test]
fn loop_nests_count_binomials() {
    for (depth, bound) in
        [(2, 10u128.pow(18)), (4, 1000), (4, 10u128.pow(9)), (10, 1000), (14, 100)]
    {
        let binomial = (1..=depth as u128).fold(1, |product, k| product * (bound + k) / k);
        assert_count(&nest(depth, bound), binomial);
    }
}

#[test]
fn a_knapsack_and_a_chain_are_counted_as_a_table_does() {
    let weights: Vec<usize> = (0..40).map(|at| 3 + at * at * 7 % 101).collect();
    let mut ways = vec![1u64; 701];
    for &weight in &weights {
        (weight..=700).rev().for_each(|room| ways[room] += ways[room - weight]);
    }
    let load = join(40, |at| format!("(* {} x{at})", weights[at]));
    assert_count(&format!("{}(assert (<= (+ {load}) 700))", ranged(40, "0", "1")), ways[700]);
    let ring = join(60, |at| format!("(assert (distinct x{at} x{}))", (at + 1) % 60));
    assert_count(&(ranged(60, "1", "4") + &ring), 3u128.pow(60) + 3);
}

#[test]
fn parts_multiply_and_an_empty_one_beats_an_infinite_one() {
    let with = |more: &str| queens(8) + &declare("y z", "Int") + &declare("p", "Bool") + more;
    let triangle = "(assert (and (<= 0 y) (<= 0 z) (<= (+ y z) 999999)))";
    assert_count(&with(triangle), 92 * 2 * 500_000_500_000u64);
    assert_count(&with("(assert (< 0 y 3))"), "infinite");
    assert_count(&with("(assert (< (* 100003 y) (* 99991 z)))"), "infinite");
    assert_count(&with("(assert (= (+ x0 x1) 3))"), 0);
    assert_count(&with("(assert (< y z))(assert (= (+ x0 x1) 3))"), 0);
    // No conjunct bounds these.
    let diamond = "(assert (<= (+ (abs y) (abs (* 10007 z))) 10007))";
    assert_count(&with(diamond), 92 * 2 * 20_017);
}

#[test]
fn a_bitwise_formula_in_a_small_box_is_walked() {
    let holds =
        |x: i64, y: i64| ((977 * x + 31 * y) & (1013 * y - x) ^ (4099 * x)).rem_euclid(1009) < 300;
    let expected = (0..361).filter(|it| holds(it / 19 - 9, it % 19 - 9)).count();
    let bits = "(int.xor (int.and (+ (* 977 x0) (* 31 x1)) (- (* 1013 x1) x0)) (* 4099 x0))";
    assert_count(
        &format!("{}(assert (< (mod {bits} 1009) 300))", ranged(2, "(- 9)", "9")),
        expected,
    );
}

#[test]
fn an_index_map_is_counted_and_loses_its_quantifiers() {
    let names = declare("ct slot", "Int");
    let (mut solver, set) = set_up(&format!("{names}(assert {LAYOUT})"));
    assert_eq!(solver.set_count(set), Ok(Some(169_728)));
    let free = replies(&mut solver, &format!("(push){names}(get-qe {LAYOUT})(pop)"));
    assert!(!free.contains("exists") && free.len() < 1000, "{free}");
    let again = set_of_script(&mut solver, &format!("{names}(assert {free})")).unwrap();
    let mut expected = BTreeSet::new();
    for code in 0..2 * 32 * 34 * 26 * 3 {
        let [rep, ch, row, column, tap] = [(1, 2), (2, 32), (64, 34), (2176, 26), (56576, 3)]
            .map(|(unit, size)| code / unit % size);
        expected
            .insert(vec![(28 * ch + tap - 26 * row + 1024) % 1024, 1024 * rep + 26 * row + column]);
    }
    assert!(BTreeSet::from_iter(all(&mut solver, again, false).unwrap()) == expected);
}

#[test]
fn a_list_keeps_its_order_and_any_order_has_the_same_solutions() {
    // Centred on zero, the solutions have several widths.
    let script = queens(8) + "(declare-const y Int)(assert (= y (- (* 40 (- x0 x1)) (* 37 x2))))";
    let (mut solver, set) = set_up(&script);
    let [mut ordered, mut any] = [true, false].map(|it| all(&mut solver, set, it).unwrap());
    let widths: Vec<_> = ordered.iter().map(|it| width(it)).collect();
    assert!(widths.is_sorted() && widths[0] + 2 < widths[91], "{widths:?}");
    ordered.sort();
    any.sort();
    assert_eq!(ordered, any);
    any.dedup();
    assert_eq!(any.len(), 92);
    assert!(any.iter().all(|it| solver.set_contains(set, it) == Ok(true)));
    assert_eq!(solver.set_contains(set, &[1; 9]), Ok(false));
}

#[test]
fn sparse_far_and_endless_sets_are_listed_in_order() {
    let far = "(assert (and (>= x 1000000000000000000000000) (= (mod x 100000007) 5)))";
    let (mut solver, set) = set_up(&(declare("x", "Int") + far));
    for line in first(&mut solver, set, 3) {
        let x: u128 = line[2..].parse().unwrap();
        assert!(x % 100_000_007 == 5 && (10u128.pow(24)..1 << 80).contains(&x), "{x}");
    }
    let (mut solver, set) = set_up(&(declare("x", "Int") + "(assert (= (mod x 100000007) 5))"));
    assert_eq!(first(&mut solver, set, 3)[0], "x=5");
    let next = BTreeSet::from_iter(first(&mut solver, set, 3).split_off(1));
    assert_eq!(next, ["x=100000012", "x=-100000002"].map(String::from).into());
}

#[test]
fn a_long_list_gives_each_solution_once() {
    let (mut solver, set) = set_up(&latin(5));
    let points = all(&mut solver, set, true).unwrap();
    assert_eq!((points.len(), BTreeSet::from_iter(&points).len()), (161_280, 161_280));
}

#[test]
fn the_automata_take_a_list_over_without_a_repeat() {
    // Each point is a question to the whole solver, until the automata are built.
    let unpaid = "(assert (and (>= x 0) (forall ((m Int) (n Int)) \
        (or (< m 0) (< n 0) (distinct x (+ (* 101 m) (* 113 n)))))))";
    for in_order in [true, false] {
        let (mut solver, set) = set_up(&(declare("x", "Int") + unpaid));
        let points = all(&mut solver, set, in_order).unwrap();
        assert!(!in_order || points.is_sorted_by_key(|it| width(it)));
        assert_eq!((points.len(), BTreeSet::from_iter(&points).len()), (5600, 5600));
    }
}

#[test]
fn sets_without_automata_are_compared_and_combined() {
    let (mut solver, whole) = set_up(&queens(8));
    let mut set = |more: &str| set_of_script(&mut solver, &(queens(8) + more)).unwrap();
    let (same, cornered) = (set("(assert (distinct (+ x0 x1) 3))"), set("(assert (= x0 1))"));
    assert_eq!(solver.set_equiv(whole, same, |_| panic!()), Ok(true));
    assert_eq!(solver.set_subset(cornered, whole, |_| panic!()), Ok(true));
    let mut witness = Vec::new();
    assert_eq!(solver.set_equiv(cornered, whole, |it| witness = values(it)), Ok(false));
    assert!(witness[0] != 1 && solver.set_contains(whole, &witness) == Ok(true));
    let outside = solver.set_complement(cornered).unwrap();
    let rest = solver.set_intersection(whole, outside).unwrap();
    let pairs = solver.set_project(cornered, &[1, 0]).unwrap();
    let counts = [cornered, outside, rest, pairs].map(|it| solver.set_count(it).unwrap());
    assert_eq!(counts, [Some(4), None, Some(88), Some(3)]);
    let again = solver.set_union(rest, cornered).unwrap();
    assert_eq!(solver.set_equiv(again, whole, |_| panic!()), Ok(true));
    let clashing = set_of_script(&mut solver, &declare("x0", "Bool")).unwrap();
    assert_eq!(solver.set_equiv(whole, clashing, |_| ()), Err(Error::WrongSort));
}

/// A solver whose fuel is too little for the automata when the set is made, and then ample.
fn without_automata(script: &str) -> (Solver<'static>, Set) {
    let mut solver = solver();
    assert_eq!(replies(&mut solver, script), "");
    let made = (1..).find_map(|fuel| {
        solver.set_fuel(Some(50 * fuel));
        solver.solutions().ok()
    });
    solver.set_fuel(None);
    (solver, made.unwrap())
}

#[test]
fn the_methods_in_turns_agree_with_brute_force() {
    for seed in 0..cases(100) {
        let tree = Apply("and", vec![within(7, 0), within(5, 1), formula(7000 + seed)]);
        let expected: BTreeSet<_> = all_points().filter(|point| value(&tree, point) == 1).collect();
        let (mut solver, set) = without_automata(&script(&tree));
        assert_eq!(solver.set_count(set), Ok(Some(expected.len() as u64)), "{tree}");
        let points = all(&mut solver, set, seed % 3 > 0).unwrap();
        assert!(seed % 3 == 0 || points.is_sorted_by_key(|it| width(&it[..2])), "{tree}");
        assert_eq!(
            (points.len(), BTreeSet::from_iter(points)),
            (expected.len(), expected),
            "{tree}"
        );
    }
}

#[test]
fn automata_are_built_when_they_are_asked_for() {
    let script = declare("x y", "Int") + "(assert (= (- (* 31 x) (* 37 y)) 1))";
    let (mut solver, set) = without_automata(&script);
    solver.reset();
    assert_eq!(solver.set_states(set, Automaton::Minimal), Ok(31 + 37 - 1));
    solver.set_engine(Engine::Automata);
    solver.set_fuel(Some(1_000_000));
    assert_eq!(set_of_script(&mut solver, &queens(8)), Err(Error::Limit(Reason::Fuel)));
}

#[test]
fn a_count_that_meets_a_limit_has_given_lower_bounds() {
    let (mut solver, set) = set_up(&(queens(11) + &declare("p", "Bool")));
    let (mut text, mut bounds) = (String::new(), Vec::<u64>::new());
    solver.set_fuel(Some(1_000_000));
    let counted = solver.set_count_watched(set, &mut text, |it| bounds.push(it.parse().unwrap()));
    assert_eq!((counted, &text[..]), (Err(Error::Limit(Reason::Fuel)), ""));
    assert!(bounds.is_sorted_by(|a, b| a < b) && (100..2 * 2680).contains(bounds.last().unwrap()));
    solver.set_fuel(None);
    assert_eq!(solver.set_count(set), Ok(Some(2 * 2680)));
}

#[test]
fn puzzles_and_polytopes_are_counted_in_a_small_lent_buffer() {
    for (script, expected) in [(queens(8), 92), (nest(4, 1000), 42_084_793_751)] {
        let mut buffer = vec![std::mem::MaybeUninit::uninit(); 96 << 10];
        let mut solver = Solver::new_in(&mut buffer).unwrap();
        let set = set_of_script(&mut solver, &script).unwrap();
        assert_eq!(solver.set_count(set), Ok(Some(expected)));
    }
}

type Call = fn(&mut Solver<'_>, Set) -> Result<String, Error>;

const COUNT: Call = |solver, set| solver.set_count(set).map(|count| format!("{count:?}"));
const LIST: Call = |solver, set| Ok(format!("{:?}", BTreeSet::from_iter(all(solver, set, true)?)));
const COMPARE: Call = |solver, set| {
    let outside = solver.set_complement(set)?;
    let both = solver.set_intersection(set, outside)?;
    let verdicts = [solver.set_subset(both, set, |_| ())?, solver.set_equiv(both, set, |_| ())?];
    Ok(format!("{verdicts:?} {}", solver.set_contains(set, &[3, 2])?))
};

/// Runs calls that reach each method under limit after limit, as in `faults`. A set remembers its
/// count, so each limit meets a new one.
fn endure(reason: Reason, impose: fn(&mut Solver<'_>, Option<u64>) -> bool, next: fn(u64) -> u64) {
    let pair = |formula: &str| format!("{}(assert {formula})", declare("x y", "Int"));
    let hidden = pair(
        "(and (<= 0 y 2) (exists ((i Int) (j Int)) (and (<= 0 i 2) (<= 0 j 2) (= x (+ i j y)))))",
    );
    let scenes = [
        (queens(5), COUNT),
        (queens(4), LIST),
        (hidden.clone(), COUNT),
        (hidden, LIST),
        (pair("(and (<= 0 x) (<= 0 y) (<= (+ (* 7 x) (* 11 y)) 100000000))"), COUNT),
        (pair("(and (<= 0 x y 9999999) (or (< x 500) (= (mod y 3) 1)) (distinct x 7))"), COUNT),
        (pair("(<= (+ (abs x) (abs y)) 3)"), COUNT),
        (pair("(and (<= 0 (- x y) 1) (<= 0 (+ x y) 3))"), LIST),
        (pair("(and (< 0 y x) (distinct x 5))"), COMPARE),
    ];
    for (script, call) in scenes {
        let (mut solver, set) = without_automata(&script);
        let (expected, mut limit, mut failures) = (call(&mut solver, set).unwrap(), 0, 0);
        loop {
            let (mut solver, set) = without_automata(&script);
            impose(&mut solver, Some(limit));
            let outcome = call(&mut solver, set);
            let is_ample = impose(&mut solver, None);
            if let Err(error) = outcome {
                assert_eq!(error, Error::Limit(reason), "{script}, limit {limit}");
                failures += 1;
            }
            let answer = outcome.clone().or_else(|_| call(&mut solver, set));
            assert_eq!(answer.as_ref(), Ok(&expected), "{script}, limit {limit}");
            if is_ample && outcome.is_ok() {
                break;
            }
            limit = next(limit);
        }
        assert!(failures > 0, "{script}");
    }
}

#[test]
fn each_allocation_may_fail() {
    let next = |count| count + 1 + count / cases(60);
    endure(Reason::Memory, |solver, count| solver.fail_allocation_after(count), next);
}

#[test]
fn fuel_may_run_out_anywhere() {
    let impose = |solver: &mut Solver<'_>, fuel| {
        solver.set_fuel(fuel);
        true
    };
    endure(Reason::Fuel, impose, |fuel| fuel + 1 + fuel / cases(20));
}

#[test]
fn extremes_need_no_automata() {
    let (mut solver, set) = set_up(&(queens(8) + "(declare-const free Int)(assert (< free x0))"));
    let mut extreme = |name: &str, maximize: bool| {
        solver.reset();
        let (term, mut text) = (solver.declare(name, residua::Sort::Int).unwrap(), String::new());
        let call = if maximize { Solver::set_maximize } else { Solver::set_minimize };
        (call(&mut solver, set, term, &mut text).unwrap() == residua::Optimum::Attained)
            .then_some(text)
    };
    assert_eq!(extreme("x0", false).as_deref(), Some("1"));
    assert_eq!(extreme("free", true).as_deref(), Some("7"));
    assert_eq!(extreme("free", false), None);
}
