//! Seeded random formulas against brute force, with and without quantifiers and bitwise terms.

use std::collections::BTreeSet;

use residua::{Engine, Error, Optimum, Reason, Set, Solver};
use residua_tests::cases;
use residua_tests::random::{Shape, within};
use residua_tests::tree::Tree::{self, Apply, Number, Var};
use residua_tests::tree::{INTS, Point};

use super::{declare, set_of_script, values, width};
use crate::{numeral, replies, solver};

/// Of quantified variables.
const RADIUS: i128 = 2;
/// Brute force sees every integer of this many bits.
const WIDTH: u32 = 4;
const FUEL: u64 = 3_000_000;

type Points = BTreeSet<Vec<i64>>;

pub fn formula(seed: u64) -> Tree {
    let quantifiers = [0, 1, 0, 2, 0][seed as usize % 5];
    let conjuncts = if quantifiers > 0 { 1 } else { 1 + seed as usize % 3 };
    let shape = Shape { quantifiers, conjuncts, bitwise: seed % 2 == 1, ..Shape::PLAIN };
    Shape { radius: Some(RADIUS), ..shape }.formula(seed)
}

fn bounded(seed: u64) -> Tree {
    Apply("and", vec![within(7, 0), within(5, 1), formula(seed)])
}

pub fn script(formula: &Tree) -> String {
    format!("{}{}(assert {formula})", declare("x0 x1", "Int"), declare("b0 b1 b2", "Bool"))
}

pub fn value(tree: &Tree, values: &[i64]) -> i128 {
    let mut point: Point = [0; _];
    for (place, &value) in [0, 1, INTS, INTS + 1, INTS + 2].into_iter().zip(values) {
        point[place] = value.into();
    }
    tree.value(&point, RADIUS)
}

pub fn all_points() -> impl Iterator<Item = Vec<i64>> {
    (0..1 << 11)
        .map(|it| vec![(it & 15) - 8, (it >> 4 & 15) - 8, it >> 8 & 1, it >> 9 & 1, it >> 10])
}

fn brute_force(formula: &Tree) -> Points {
    all_points().filter(|point| value(formula, point) == 1).collect()
}

/// `None` if the formula is too hard for a quick test.
pub fn affordable(solver: &mut Solver<'_>, formula: &Tree) -> Option<Set> {
    solver.set_engine(Engine::Automata);
    solver.set_fuel(Some(FUEL));
    let set = set_of_script(solver, &script(formula));
    solver.set_fuel(None);
    if set == Err(Error::Limit(Reason::Fuel)) { None } else { Some(set.unwrap()) }
}

/// Runs a case for each seed; it says whether it was affordable, and most must be.
pub fn for_most_seeds(quick: u64, case: impl Fn(u64) -> Option<()>) {
    let done = (0..cases(quick)).filter_map(case).count() as u64;
    assert!(done >= cases(quick) * 8 / 10, "only {done} cases were affordable");
}

/// The solutions that brute force can see. Checks their order, and that none comes twice.
fn listed(solver: &mut Solver<'_>, set: Set, integers: usize) -> Points {
    let (mut points, mut widest) = (Points::new(), 1);
    let listing = solver.set_list(set, |solution| {
        let point = values(solution);
        assert!(width(&point[..integers]) >= widest, "{point:?} comes too late");
        widest = width(&point[..integers]);
        assert!(widest > WIDTH || points.insert(point), "a solution comes twice");
        widest <= WIDTH
    });
    listing.map(|()| points).unwrap()
}

fn extreme(
    solver: &mut Solver<'_>,
    set: Set,
    name: &str,
    maximize: bool,
) -> Result<Option<i64>, Error> {
    let (term, mut text) = (solver.declare(name, residua::Sort::Int)?, String::new());
    let call = if maximize { Solver::set_maximize } else { Solver::set_minimize };
    let optimum = call(solver, set, term, &mut text);
    solver.reset();
    Ok((optimum? == Optimum::Attained).then(|| text.parse().unwrap()))
}

#[test]
fn bounded_sets_are_counted_listed_and_tested() {
    for_most_seeds(80, |seed| {
        let (formula, mut solver) = (bounded(seed), solver());
        let (set, expected) = (affordable(&mut solver, &formula)?, brute_force(&formula));
        assert_eq!(solver.set_count(set), Ok(Some(expected.len() as u64)), "{formula}");
        assert_eq!(listed(&mut solver, set, 2), expected, "{formula}");
        for point in all_points().step_by(7) {
            assert_eq!(
                solver.set_contains(set, &point),
                Ok(expected.contains(&point)),
                "{formula}"
            );
        }
        let greatest = expected.iter().map(|point| point[0]).max().ok_or(Error::NoModel);
        assert_eq!(extreme(&mut solver, set, "x0", true), greatest.map(Some), "{formula}");
        let least = expected.iter().map(|point| point[1]).min().ok_or(Error::NoModel);
        assert_eq!(extreme(&mut solver, set, "x1", false), least.map(Some), "{formula}");
        Some(())
    });
}

#[test]
fn a_set_is_infinite_just_if_a_variable_has_no_bound() {
    let infinite = std::cell::Cell::new(0);
    for_most_seeds(80, |seed| {
        // Without more bounds, few random sets are finite.
        let mut parts =
            vec![formula(1000 + seed), within(9, 1), Apply("<", vec![Number(-9), Var(0)])];
        parts.truncate(1 + seed as usize % 3);
        let (formula, mut solver) = (Apply("and", parts), solver());
        let set = affordable(&mut solver, &formula)?;
        assert_eq!(listed(&mut solver, set, 2), brute_force(&formula), "{formula}");
        let is_unbounded = [("x0", false), ("x0", true), ("x1", false), ("x1", true)]
            .into_iter()
            .any(|(name, maximize)| extreme(&mut solver, set, name, maximize) == Ok(None));
        let count = solver.set_count(set).unwrap();
        assert_eq!(count.is_none(), is_unbounded, "{formula}");
        let (mut listed, most) = (0, count.map_or(3000, |count| count + 1));
        let listing = solver.set_list(set, |_| {
            listed += 1;
            listed < most
        });
        assert_eq!((listing, listed), (Ok(()), count.unwrap_or(most)), "{formula}");
        infinite.set(infinite.get() + u64::from(is_unbounded));
        Some(())
    });
    assert!((cases(20)..cases(74)).contains(&infinite.get()), "{infinite:?}");
}

#[test]
fn operations_on_sets_are_those_on_points() {
    for_most_seeds(50, |seed| {
        let (trees, mut solver) = ([bounded(2000 + seed), formula(3000 + 7 * seed)], solver());
        let (a, b) = (affordable(&mut solver, &trees[0])?, affordable(&mut solver, &trees[1])?);
        let (left, right, context) =
            (brute_force(&trees[0]), brute_force(&trees[1]), format!("{} {}", trees[0], trees[1]));
        let (union, both) =
            (solver.set_union(a, b).unwrap(), solver.set_intersection(b, a).unwrap());
        assert_eq!(listed(&mut solver, union, 2), &left | &right, "{context}");
        assert_eq!(listed(&mut solver, both, 2), &left & &right, "{context}");
        let outside = solver.set_complement(b).unwrap();
        assert_eq!(listed(&mut solver, outside, 2), &all_points().collect() - &right, "{context}");
        for (kept, integers) in [(&[1, 4, 2][..], 1), (&[1, 0], 2), (&[3], 0), (&[], 0)] {
            let shadow = left.iter().map(|point| kept.iter().map(|&at| point[at]).collect());
            let projection = solver.set_project(a, kept).unwrap();
            assert_eq!(listed(&mut solver, projection, integers), shadow.collect(), "{context}");
        }
        let mut stray = None;
        let is_subset = solver.set_subset(a, b, |witness| stray = Some(values(witness)));
        assert_eq!(
            (is_subset, stray.is_none()),
            (Ok(left.is_subset(&right)), left.is_subset(&right))
        );
        assert!(stray.is_none_or(|it| left.contains(&it) && !right.contains(&it)), "{context}");
        assert_eq!(solver.set_subset(both, union, |_| panic!("{context}")), Ok(true));
        Some(())
    });
}

#[test]
fn equivalence_is_that_of_brute_force_and_comes_with_a_witness() {
    let equivalent = std::cell::Cell::new(0);
    for_most_seeds(80, |seed| {
        // A small change to a formula often leaves its solutions as they are.
        let (tree, mut solver) = (formula(4000 + seed), solver());
        let variants = tree.simpler();
        let is_guarded = |it: &&Tree| {
            it.to_string().matches("(- 2) x").count() == tree.to_string().matches("(- 2) x").count()
        };
        let is_quantified = tree.to_string().contains("((x");
        let other =
            variants.iter().filter(is_guarded).nth(seed as usize % 9).filter(|_| !is_quantified);
        let other =
            other.cloned().unwrap_or_else(|| Apply("or", vec![tree.clone(), bounded(seed)]));
        let trees = [tree, other].map(|it| Apply("and", vec![within(6, 0), within(3, 1), it]));
        let (a, b) = (affordable(&mut solver, &trees[0])?, affordable(&mut solver, &trees[1])?);
        let (differences, mut witness) = (&brute_force(&trees[0]) ^ &brute_force(&trees[1]), None);
        let verdict = solver.set_equiv(a, b, |it| witness = Some(values(it)));
        assert_eq!(verdict, Ok(differences.is_empty()), "{} {}", trees[0], trees[1]);
        assert_eq!(witness.is_some_and(|it| differences.contains(&it)), !differences.is_empty());
        equivalent.set(equivalent.get() + u64::from(differences.is_empty()));
        Some(())
    });
    assert!((cases(8)..cases(72)).contains(&equivalent.get()), "{equivalent:?}");
}

fn objectives(seed: u64) -> [Tree; 2] {
    let scaled = |factor, var| Apply("*", vec![Number(factor), Var(var)]);
    let terms = [
        Apply("+", vec![scaled(3, 0), scaled(-2, 1)]),
        Apply("mod", vec![scaled(5, 0), Number(7)]),
        Var(1),
        Apply("ite", vec![Var(INTS), Var(0), scaled(2, 1)]),
        Apply(if seed % 2 == 1 { "int.xor" } else { "-" }, vec![Var(0), Var(1)]),
    ];
    [seed / 5, seed / 3 + 1].map(|at| terms[at as usize % 5].clone())
}

/// The replies to maximising one term and then minimising another; `None` for `unknown`.
fn optimize(engine: Engine, formula: &Tree, [high, low]: &[Tree; 2]) -> Option<String> {
    let mut solver = solver();
    solver.set_engine(engine);
    solver.set_fuel(Some(4 * FUEL));
    let commands = format!("{}(maximize {high})(minimize {low})(check-sat)", script(formula));
    match &replies(&mut solver, &commands)[..] {
        "sat" => Some(replies(&mut solver, "(get-objectives)")),
        "unsat" => Some("unsat".to_owned()),
        _ => {
            let reason = replies(&mut solver, "(get-info :reason-unknown)");
            assert!(
                reason.contains("fuel") || reason.contains("incomplete"),
                "{reason}: {commands}"
            );
            None
        }
    }
}

#[test]
fn optima_are_those_of_brute_force() {
    for_most_seeds(40, |seed| {
        let (formula, terms) = (bounded(5000 + seed), objectives(seed));
        let scores = |point: &Vec<i64>| (value(&terms[0], point), -value(&terms[1], point));
        let best = brute_force(&formula).iter().map(scores).max();
        for engine in [Engine::Automata, Engine::Auto] {
            let reply = optimize(engine, &formula, &terms)?;
            let Some((high, low)) = best else {
                assert_eq!(reply, "unsat", "{formula}");
                continue;
            };
            for (line, value) in reply.lines().skip(1).zip([high, -low]) {
                assert!(line.ends_with(&format!(" {})", numeral(value))), "{formula}\n{reply}");
            }
            assert_eq!(reply.lines().count(), 4, "{formula}\n{reply}");
        }
        Some(())
    });
}

#[test]
fn automata_and_search_agree_on_optima_with_no_bounds() {
    let unbounded = std::cell::Cell::new(0);
    for_most_seeds(40, |seed| {
        let (formula, terms) = (formula(6000 + 2 * seed), objectives(2 * seed));
        let reply = optimize(Engine::Automata, &formula, &terms)?;
        assert_eq!(reply, optimize(Engine::Search, &formula, &terms)?, "{formula}");
        unbounded.set(unbounded.get() + u64::from(reply.contains("oo")));
        Some(())
    });
    assert!(unbounded.get() >= cases(7));
}
