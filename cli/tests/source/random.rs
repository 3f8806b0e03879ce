//! Seeded random formulas.

use residua::IntType::{self, *};
use residua::{Error, Reason};
use residua_tests::random::Shape;

use crate::harness::{Built, Case, TOOLS, compare};
use crate::has;

/// About two seconds. The few formulas that need more are left out.
const FUEL: u64 = 100_000_000;

fn case(seed: u64, types: [IntType; 2], large: bool) -> Case {
    let (quantifiers, conjuncts, radius) =
        [(0, 2, None), (1, 1, None), (0, 1, None), (2, 1, Some(4)), (1, 1, Some(9))]
            [seed as usize % 5];
    let shape =
        Shape { quantifiers, conjuncts, radius, large, bitwise: seed % 3 == 1, ..Shape::PLAIN };
    let script = format!(
        "(declare-const x0 Int) (declare-const x1 Int) (declare-const b0 Bool)
         (define-fun b1 () Bool (< x0 x1)) (define-fun b2 () Bool (not b0)) (assert {})",
        shape.formula(seed)
    );
    let chosen = if seed % 13 == 12 { 2 } else { seed as usize / 2 % 2 };
    Case { script, types: vec![Some(types[0]), Some(types[1]), None], chosen, notable: vec![] }
}

/// The first `count` cases that are neither constant nor too hard.
fn agree(count: u64, checks: usize, make: impl Fn(u64) -> Case) {
    let (mut all, mut seeds, mut hard) = (Vec::<Built>::new(), 0.., 0);
    while (all.len() as u64) < residua_tests::cases(count) {
        let seed = seeds.next().unwrap();
        match make(seed).build(all.len(), FUEL) {
            Ok(built) if built.c.contains("at most 0 in") && seed % 8 != 0 => {}
            Ok(built) => all.push(built),
            Err(Error::Limit(Reason::Fuel)) => hard += 1,
            Err(error) => panic!("{error}: {}", make(seed).script),
        }
    }
    assert!(hard * 5 <= all.len(), "{hard} were too hard");
    let seen = compare(&all, checks, 25);
    assert!(seen.iter().all(|&times| times > all.len()), "{seen:?}");
}

#[test]
fn code_agrees_on_every_value_of_8_bits() {
    if has("8 bits", &TOOLS) {
        let types = [[I8, I8], [U8, I8], [I8, U8], [U8, U8]];
        agree(30, 1 << 16, |seed| case(seed, types[seed as usize % 4], seed % 7 == 3));
    }
}

#[test]
fn code_agrees_at_the_ends_of_wider_types() {
    if has("wider types", &TOOLS) {
        let types =
            [[I64, I64], [I32, U32], [I16, U16], [U32, I64], [I64, I8], [I32, I32], [I64, I64]];
        agree(30, 1 << 12, |seed| case(1000 + seed, types[seed as usize % 7], seed % 2 == 1));
    }
}
