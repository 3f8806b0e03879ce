//! Random specifications agree with brute force.

use residua::{Language, Solver};
use residua_tests::cases;

use super::generate::{Family, generate};
use super::interpret::Machine;
use super::programs::{Built, compare, compile};
use crate::harness::TOOLS;
use crate::has;

/// So many are built into one program.
const BATCH: usize = 40;

fn agree(family: Family, count: u64, ticks: usize, replayed: usize) {
    if !has("random specifications", &TOOLS) {
        return;
    }
    let (specs, mut seen): (Vec<_>, _) =
        (seeds(count).map(|seed| generate(family, seed)).collect(), [0; 5]);
    for batch in specs.chunks(BATCH) {
        let mut all = Vec::new();
        batch.iter().for_each(|spec| all.extend(Built::new(spec, all.len())));
        seen.iter_mut()
            .zip(compare(&mut all, ticks, replayed))
            .for_each(|(all, more)| *all += more);
    }
    println!("{} specifications: {seen:?}", specs.len());
    assert!(seen.iter().all(|&times| times > 0), "{seen:?}");
}

/// `RESIDUA_SEED` gives the first.
fn seeds(count: u64) -> impl Iterator<Item = u64> {
    (std::env::var("RESIDUA_SEED").map_or(0, |it| it.parse().unwrap())..)
        .take(cases(count).max(6) as usize)
}

#[test]
fn every_construct_agrees_with_brute_force() {
    agree(Family::Any, 30, 60, 20);
}

#[test]
fn settings_are_the_best_ones() {
    agree(Family::Settings, 24, 40, 6);
}

#[test]
fn shields_keep_the_largest_set() {
    agree(Family::Shield, 6, 400, 20);
}

#[test]
fn just_the_specifications_with_a_fault_are_refused() {
    let mut seen = [0; 2];
    for spec in seeds(80).map(|seed| generate(Family::Unguarded, seed)) {
        let (text, has_fault) = (spec.to_string(), Machine::new(&spec).has_fault());
        let said = compile(&text, 0, Language::C).err().unwrap_or_default();
        assert!(
            if has_fault { said.contains(" can be ") } else { said.is_empty() },
            "{said}\n{text}"
        );
        seen[usize::from(has_fault)] += 1;
    }
    assert!(seen.iter().all(|&times| times > 0), "{seen:?}");
}

#[test]
fn counts_agree_with_brute_force() {
    let mut counted = 0;
    for spec in seeds(60).map(|seed| generate(Family::Unguarded, seed)) {
        let (text, mut machine, mut wanted) = (spec.to_string(), Machine::new(&spec), 0);
        if text.contains("\nstate") || machine.has_fault() {
            continue;
        }
        machine.for_all(
            |it| it.role != "disturbance",
            |it| {
                wanted += usize::from(it.check() == 0);
                true
            },
        );
        let mut solver = Solver::new().unwrap();
        solver.assert_spec(&residua::Spec::new("", &text), |_| {}).unwrap();
        let outcome = solver.solutions().and_then(|set| solver.set_count(set));
        assert_eq!(outcome, Ok(Some(wanted as u64)), "{text}");
        counted += usize::from(wanted > 0);
    }
    assert!(counted > 0);
}
