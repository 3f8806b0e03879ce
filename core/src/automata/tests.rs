//! Each construction against brute force, and against the others.

use std::vec::Vec;

use super::*;
use crate::num::Int;
use crate::rewrite::{Technique, lower};
use crate::testing::{Generator, Rng, Tree, with_arena};

const CONSTRUCTIONS: [Construction; 3] =
    [Construction::Derivatives, Construction::Classic, Construction::Mixed];
const TECHNIQUES: [Technique; 4] =
    [Technique::Rewrite, Technique::Prune, Technique::Instantiate, Technique::Linearize];

fn no_rules() -> Rules {
    TECHNIQUES.iter().fold(Rules::ALL, |rules, &it| rules.with(it, false))
}

/// All rules for half of the seeds, and any choice of them for the rest.
fn rules_of(seed: u64) -> Rules {
    let mut rng = Rng::new(seed);
    let all = rng.below(2) == 0;
    TECHNIQUES.iter().fold(Rules::ALL, |rules, &it| rules.with(it, all || rng.below(2) == 0))
}

/// The verdict on the shortest word that spells the point, which longer ones must share.
fn accepts(dfa: &Dfa<'_>, point: &[i128]) -> bool {
    let bits = point.iter().map(|&value| 129 - (value ^ value >> 127).leading_zeros()).max();
    let (bits, mut state, mut verdicts) = (bits.unwrap_or(1), 0, Vec::new());
    for at in 0..bits + 2 {
        let (next, verdict) = dfa.step(state, &|track| point[track as usize] >> at & 1 == 1);
        verdicts.extend((at + 1 >= bits).then_some(verdict));
        state = next;
    }
    assert!(verdicts.iter().all(|&it| it == verdicts[0]), "padding changes the verdict");
    verdicts[0]
}

/// Checks random formulas in each construction, and returns how many were small enough to finish.
fn check_random(seeds: core::ops::Range<u64>, configure: &dyn Fn(&mut Generator)) -> usize {
    with_arena(1 << 28, |cx| {
        let mut finished = 0;
        for seed in seeds {
            let mut generator = Generator::new(seed, 2, seed as usize % 2);
            configure(&mut generator);
            let store = &mut Store::new(cx).unwrap();
            let mut vars = generator.declare(store);
            let tree = generator.formula(1 + seed as usize % 3);
            let formula = tree.build(store, &mut vars).unwrap().formula();
            // Without rules on the input, more is left for the rules inside states.
            let input = if seed % 4 < 2 { no_rules() } else { rules_of(seed) };
            let formula = lower(store, formula, input).unwrap();
            let mut points = generator.points(3);
            for point in points.iter_mut().step_by(3) {
                let far = if generator.huge { generator.rng.between(-1, 1) << 65 } else { 0 };
                point[generator.rng.below(2)] = far + generator.rng.between(-40, 40);
            }
            let truths: Vec<_> = points.iter().map(|point| tree.holds(point)).collect();
            let mut automata: Vec<Dfa<'_>> = Vec::new();
            for construction in CONSTRUCTIONS {
                let (rules, counters) = (rules_of(seed), &mut Counters::default());
                let work = || {
                    let model = solve(store, formula, construction, rules, counters)?;
                    Ok((model, minimal_by(store, formula, &vars, construction, rules)?))
                };
                let Some((model, dfa)) = cx.slice(200_000, work).unwrap() else { continue };
                for (point, &truth) in points.iter().zip(&truths) {
                    assert_eq!(accepts(&dfa, point), truth, "{seed} {construction:?} {point:?}");
                }
                assert_eq!(model.is_none(), dfa.sink(0) == Some(false), "{seed} {construction:?}");
                if let Some(model) = model {
                    let point: Vec<_> = vars.iter().map(|&var| wide(&model.get(var))).collect();
                    assert!(tree.holds(&point), "{seed} {construction:?} {point:?}");
                }
                for other in &automata {
                    assert!(
                        other.roots() == dfa.roots() && other.branches() == dfa.branches(),
                        "{seed}"
                    );
                }
                automata.push(dfa);
            }
            finished += usize::from(automata.len() == CONSTRUCTIONS.len());
        }
        finished
    })
}

fn wide(value: &Int<'_>) -> i128 {
    assert!(value.bit_length() < 120);
    (0..128).fold(0, |bits, at| bits | i128::from(value.bit(at)) << at)
}

#[test]
fn linear_formulas_agree_with_brute_force() {
    let finished = check_random(0..600, &|it| (it.quantifiers, it.compound) = (3, false));
    assert!(finished > 400, "{finished}");
}

#[test]
fn division_agrees_with_brute_force() {
    let finished = check_random(1000..1400, &|it| it.quantifiers = 2);
    assert!(finished > 200, "{finished}");
}

#[test]
fn constants_past_64_bits_agree_with_brute_force() {
    let configure = |it: &mut Generator| (it.quantifiers, it.compound, it.huge) = (2, false, true);
    let finished = check_random(2000..2400, &configure);
    assert!(finished > 200, "{finished}");
}

#[test]
fn bitwise_terms_agree_with_brute_force() {
    let configure =
        |it: &mut Generator| (it.quantifiers, it.compound, it.bitwise) = (2, false, true);
    let finished = check_random(3000..3400, &configure);
    assert!(finished > 150, "{finished}");
}
