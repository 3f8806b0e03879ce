//! Many soft assertions: apart, loosely coupled, and over theories.

use residua::{Answer, Optimum, Reason};
use residua_tests::cases;
use residua_tests::random::Dice;

use crate::{numeral, replies, solver};

/// A way to spell the `at`th unknown, and its declarations.
type Spelling = (fn(usize) -> String, fn(usize) -> String);

const SPELLINGS: [Spelling; 3] = [
    (|at| format!("x{at}"), |count| each(count, |at| format!("(declare-const x{at} Int)"))),
    (|at| format!("(f {at})"), |_| "(declare-fun f (Int) Int)".into()),
    (|at| format!("(select a {at})"), |_| "(declare-const a (Array Int Int))".into()),
];

fn each(count: usize, text: impl FnMut(usize) -> String) -> String {
    (0..count).map(text).collect()
}

/// Each unknown is wished to be large, and less strongly to be small. Neighbours sum to at most `most`.
fn row((x, declare): Spelling, count: usize, most: Option<u32>) -> String {
    let own = |x: String| {
        format!("(assert (<= 0 {x} 9))(assert-soft (> {x} 5) :weight 2)(assert-soft (< {x} 3))")
    };
    let link = |at, most| format!("(assert (<= (+ {} {}) {most}))", x(at), x(at + 1));
    let links = most.map(|most| each(count - 1, |at| link(at, most)));
    declare(count) + &each(count, |at| own(x(at))) + &links.unwrap_or_default()
}

#[test]
fn fuel_grows_gently_with_their_number() {
    for (spelling, most, halves, fuel) in [
        (SPELLINGS[0], None, 2, 3_000_000),
        (SPELLINGS[0], Some(15), 2, 10_000_000),
        (SPELLINGS[0], Some(11), 3, 10_000_000),
        (SPELLINGS[1], None, 2, 10_000_000),
        (SPELLINGS[2], Some(11), 3, 20_000_000),
    ] {
        let mut solver = solver();
        solver.set_fuel(Some(fuel));
        let script = row(spelling, 200, most) + "(check-sat)(get-objectives)";
        assert_eq!(
            replies(&mut solver, &script),
            format!("sat\n(objectives\n ( {})\n)", 100 * halves)
        );
    }
}

#[test]
fn a_limit_leaves_a_model_within_the_bounds() {
    for (spelling, most) in
        [(SPELLINGS[0], None), (SPELLINGS[0], Some(11)), (SPELLINGS[1], Some(11))]
    {
        let (script, best, mut seen) =
            (row(spelling, 30, most), if most.is_some() { 45 } else { 30 }, Vec::new());
        let cost = |at| format!("(ite (> {0} 5) 0 2) (ite (< {0} 3) 0 1) ", spelling.0(at));
        let paid = format!("(eval (+ {}))", each(30, cost));
        for fuel in (1..).map(|step| 1000 * step * step) {
            let mut solver = solver();
            replies(&mut solver, &script);
            solver.set_fuel(Some(fuel));
            let answer = solver.check();
            solver.set_fuel(None);
            if solver.optimum(0) == Ok(Optimum::Unfinished) {
                let ends = solver.objective_bounds(0).unwrap();
                let [low, high] = ends.map(|end| end.map(|it| solver.value_int(it).unwrap()));
                let paid: i64 = replies(&mut solver, &paid).parse().unwrap();
                assert!(
                    low.is_none_or(|it| it <= best)
                        && high.is_none_or(|it| it == paid)
                        && paid >= best
                );
                seen.push((low, paid));
            }
            if answer != Answer::Unknown(Reason::Fuel) {
                assert_eq!((answer, replies(&mut solver, &paid)), (Answer::Sat, best.to_string()));
                break;
            }
        }
        assert!(seen.first() != seen.last(), "{seen:?}");
    }
}

/// Clauses over ten bits, in clusters, with two groups of wishes and then a sum.
#[test]
fn optima_agree_with_brute_force() {
    for seed in 0..cases(600) {
        let (mut dice, (x, declare)) = (Dice(seed), SPELLINGS[[0, 0, 1, 2][seed as usize % 4]]);
        let (width, heaviest) = ([2, 5, 10][dice.below(3)], [1, 3, 100][dice.below(3)]);
        let mut script = declare(10) + &each(10, |at| format!("(assert (<= 0 {} 1))", x(at)));
        let (mut clauses, hard, soft) = (Vec::new(), dice.below(8), 2 + dice.below(30));
        for at in 0..hard + soft {
            let (start, length) =
                (dice.below(10 / width) * width, 1 + dice.below(2) + usize::from(at < hard));
            let literals: Vec<_> =
                (0..length).map(|_| (start + dice.below(width), dice.below(2))).collect();
            let text = each(length, |at| format!(" (= {} {})", x(literals[at].0), literals[at].1));
            let (group, weight) = (usize::from(at > hard + soft / 2), dice.between(-1, heaviest));
            script += &match at < hard {
                true => format!("(assert (or{text}))"),
                false => format!(
                    "(assert-soft (or{text}) :id g{group} :weight {})",
                    numeral(weight.into())
                ),
            };
            clauses.push((literals, group, weight));
        }
        let costs = |bits: usize| {
            let mut costs = [0, 0, i64::from(bits.count_ones())];
            for (at, (literals, group, weight)) in clauses.iter().enumerate() {
                if literals.iter().all(|it| bits >> it.0 & 1 != it.1) {
                    costs[*group] += Some(weight).filter(|_| at >= hard)?;
                }
            }
            Some(costs)
        };
        let mut solver = solver();
        script += &format!("(minimize (+{}))(check-sat)", each(10, |at| format!(" {}", x(at))));
        let (answer, best) = (replies(&mut solver, &script), (0..1 << 10).filter_map(costs).min());
        assert_eq!(answer, if best.is_some() { "sat" } else { "unsat" }, "{script}");
        if best.is_some() {
            let is_set = |&at: &usize| replies(&mut solver, &format!("(eval {})", x(at))) == "1";
            assert_eq!(costs((0..10).filter(is_set).map(|at| 1 << at).sum()), best, "{script}");
        }
    }
}
