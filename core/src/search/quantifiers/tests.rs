//! The game, elimination and optimisation against brute force.

use std::vec::Vec;

use super::*;
use crate::formula::{Features, Formula, Store, Valuation, Var};
use crate::num::Int;
use crate::rewrite::Rules;
use crate::search::Outcome;
use crate::testing::{Generator, Tree, with_arena};

fn at<'a>(store: &Store<'a>, vars: &[Var], point: &[i128]) -> Valuation<'a> {
    let mut valuation = Valuation::new(store.cx());
    for (&var, &value) in vars.iter().zip(point) {
        valuation.set(var, Int::from_i128(value, store.cx()).unwrap()).unwrap();
    }
    valuation
}

fn point_of(model: &Valuation<'_>, vars: &[Var]) -> Vec<i128> {
    vars.iter().map(|&var| model.get(var).to_i64().unwrap().into()).collect()
}

/// The tree, with its first two variables in `[-3, 3]`.
fn boxed(tree: Tree) -> Tree {
    let side =
        |var, sign| Tree::Nonpositive(Tree::Sum(std::vec![(sign, Tree::Var(var))], -3).into());
    Tree::And(std::vec![tree, side(0, 1), side(0, -1), side(1, 1), side(1, -1)])
}

#[test]
fn the_game_agrees_with_brute_force_however_it_is_paused() {
    with_arena(1 << 26, |cx| {
        for seed in 0..400 {
            let mut generator = Generator::new(seed, 2, 1);
            (generator.quantifiers, generator.huge, generator.compound) =
                (3, seed % 4 == 0, seed % 3 == 0);
            let store = &mut Store::new(cx).unwrap();
            let mut vars = generator.declare(store);
            let tree = boxed(generator.formula(3));
            let formula = tree.build(store, &mut vars).unwrap().formula();
            let (mut player, mut fuel) = (Player::new(store, formula).unwrap(), 100);
            loop {
                match player.play(store, &[], cx.used() + fuel).unwrap() {
                    Outcome::Paused => fuel *= 2,
                    Outcome::Sat => {
                        break assert!(tree.holds(&point_of(&player.model, &vars)), "seed {seed}");
                    }
                    Outcome::Unsat => {
                        break assert!(
                            !generator.points(3).iter().any(|it| tree.holds(it)),
                            "seed {seed}"
                        );
                    }
                }
            }
        }
    });
}

#[test]
fn elimination_keeps_the_meaning() {
    with_arena(1 << 26, |cx| {
        for seed in 0..250 {
            let mut generator = Generator::new(seed, 2, 1);
            (generator.quantifiers, generator.compound) = (2, seed % 3 == 0);
            let store = &mut Store::new(cx).unwrap();
            let mut vars = generator.declare(store);
            let tree = generator.exists(2);
            let formula = tree.build(store, &mut vars).unwrap().formula();
            let free = eliminate(store, formula, Rules::ALL).unwrap();
            assert!(!store.has(free, Features::QUANTIFIER));
            for point in generator.points(4) {
                assert_eq!(
                    at(store, &vars, &point).holds(store, free),
                    Ok(tree.holds(&point)),
                    "seed {seed}"
                );
            }
        }
    });
}

#[test]
fn maxima_agree_with_brute_force() {
    with_arena(1 << 26, |cx| {
        for seed in 0..200 {
            let mut generator = Generator::new(seed, 2, 1);
            let store = &mut Store::new(cx).unwrap();
            let mut vars = generator.declare(store);
            let (tree, goal) = (boxed(generator.formula(2)), generator.term(1));
            let [formula, objective] =
                [&tree, &goal].map(|tree| tree.build(store, &mut vars).unwrap());
            let solutions: Vec<_> =
                generator.points(3).into_iter().filter(|point| tree.holds(point)).collect();
            let Some(best) = solutions.iter().map(|point| goal.value(&mut point.clone())).max()
            else {
                continue;
            };
            let found = maximize(store, formula.formula(), objective.term(), Rules::ALL, &mut None)
                .unwrap();
            assert_eq!(found, Some(Int::from_i128(best, cx).unwrap()), "seed {seed}");
        }
    });
}

#[test]
fn an_objective_that_grows_only_far_away_is_unbounded() {
    with_arena(1 << 24, |cx| {
        let store = &mut Store::new(cx).unwrap();
        let x = store.fresh_var(crate::formula::Sort::Int).unwrap().term();
        let (far, seventh) =
            (Int::power_of_two(100, cx).unwrap(), store.modulo(x, &Int::from(7)).unwrap());
        let beyond =
            [store.at_least(x, &far).unwrap(), store.has_value(seventh, &Int::from(3)).unwrap()];
        let cases: [Formula; 2] =
            [store.at_most(x, &Int::from(1000)).unwrap(), store.and(&beyond).unwrap()];
        let either = store.or(&cases).unwrap();
        assert_eq!(maximize(store, either, x, Rules::ALL, &mut None), Ok(None));
        assert_eq!(maximize(store, cases[0], x, Rules::ALL, &mut None), Ok(Some(Int::from(1000))));
    });
}
