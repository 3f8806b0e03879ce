//! Every engine gives the answers that are known, that brute force gives, and that the others do.

use residua::{Engine, Technique};
use residua_tests::random::{Shape, within};
use residua_tests::tree::{BOOLS, INTS, Tree, declarations};
use residua_tests::{cases, coins};

use crate::{all_engines, replies, solver};

const FUEL: u64 = 1_000_000;
const TECHNIQUES: [Technique; 4] =
    [Technique::Rewrite, Technique::Prune, Technique::Instantiate, Technique::Linearize];

/// `None` if the engine does not apply, or the fuel is not enough. Models are validated.
fn decide(engine: Engine, without: &[Technique], formula: &str, fuel: u64) -> Option<bool> {
    let mut solver = solver();
    solver.set_engine(engine);
    solver.set_fuel(Some(fuel));
    solver.set_validate(true);
    without.iter().for_each(|&technique| solver.set_technique(technique, false));
    assert_eq!(replies(&mut solver, &format!("{}(assert {formula})", declarations())), "");
    match solver.check() {
        residua::Answer::Unknown(residua::Reason::Fuel | residua::Reason::Incomplete) => None,
        residua::Answer::Unknown(reason) => {
            panic!("{engine:?} without {without:?}: {reason}: {formula}")
        }
        answer => Some(answer == residua::Answer::Sat),
    }
}

#[test]
fn known_answers_from_every_engine_that_applies() {
    for (formula, is_sat) in [
        ("(= (+ (* 6 x0) (* 10 x1) (* 15 x2)) 1)", true),
        ("(= (* 2 x0) (+ (* 4 x1) 1))", false),
        ("(<= 1 (- (* 3 x0) (* 3 x1)) 2)", false),
        ("(and (<= 27 (+ (* 11 x0) (* 13 x1)) 45) (<= -10 (- (* 7 x0) (* 9 x1)) 4))", false),
        ("(and (distinct x0 x1 x2) (<= 0 x0 1) (<= 0 x1 1) (<= 0 x2 1))", false),
        ("(and (xor b0 b1) (= b0 (> x0 0)) (= b1 (> x0 1)))", true),
        ("(and (= (mod x0 7) 3) (= (mod x0 11) 5) (< 38 x0 115))", false),
        ("(distinct x0 (+ (* -3 (div x0 -3)) (mod x0 -3)))", false),
        ("(< (abs x0) (ite (< x0 x1) x0 x1))", false),
        ("(and (> x0 18446744073709551616) (< (* 3 x0) 55340232221128654852))", true),
        ("(forall ((a Int)) (exists ((b Int)) (or (= a (* 2 b)) (= a (+ (* 2 b) 1)))))", true),
        ("(forall ((a Int)) (distinct (+ x0 a) (mod a -2)))", true),
        ("(exists ((a Int)) (forall ((b Int)) (<= a b)))", false),
        (
            "(forall ((a Int)) (=> (> a 7) (exists ((b Int) (c Int)) (and (>= b 0) (>= c 0) (= a (+ (* 3 b) (* 5 c)))))))",
            true,
        ),
        ("(forall ((p Bool)) (exists ((a Int)) (and (= p (> a x0)) (<= 0 a 1))))", true),
        ("(and (<= 0 x0 255) (forall ((a Int)) (distinct x0 (mod (* 5 a) 256))))", false),
        ("(distinct (+ x0 x1) (+ (int.xor x0 x1) (* 2 (int.and x0 x1))))", false),
        ("(and (int.ispow2 x0) (= (mod x0 7) 3))", false),
        ("(and (= ((_ iand 4) x0 x1) 9) (< x0 0))", true),
        ("(forall ((a Int)) (= (int.or a x0) x0))", true),
    ] {
        let is_quantified = formula.contains("exists") || formula.contains("forall");
        let is_bitwise = formula.contains("int.") || formula.contains("iand");
        for engine in all_engines() {
            let may_decline = engine == Engine::Unroll && (is_quantified || !is_bitwise && !is_sat)
                || engine == Engine::Search && is_bitwise;
            let answer = decide(engine, &[], formula, 20 * FUEL);
            assert!(
                answer == Some(is_sat) || answer.is_none() && may_decline,
                "{engine:?}: {answer:?}: {formula}"
            );
        }
    }
}

#[test]
fn frobenius_numbers_match_dynamic_programming() {
    for coins in [&[3, 5][..], &[11, 13], &[59, 61], &[6, 9, 20], &[13, 17, 19]] {
        let out = crate::run(&(coins::script(coins) + "(check-sat)(get-value (P))"));
        assert_eq!(out, format!("sat\n((P {}))", coins::largest_unpaid(coins).unwrap()));
    }
}

/// Fails unless all engines that answer agree, with each other and with `truth`. Returns whether
/// the default one answered.
fn compare(seed: u64, formula: &Tree, mut truth: Option<bool>) -> bool {
    let (text, mut is_answered) = (formula.to_string(), false);
    // By turns, one engine also runs with a family of rules turned off.
    let engine = all_engines().nth(seed as usize % 30 / 5).unwrap_or_default();
    let handicapped = (engine, &TECHNIQUES[seed as usize % 4..][..1]);
    // This is what a build of search without the feature `rewrite` does.
    let lean = (Engine::Search, &TECHNIQUES[..]);
    let whole = all_engines().map(|engine| (engine, &[][..]));
    for (engine, without) in whole.chain([handicapped, lean]) {
        if let Some(answer) = decide(engine, without, &text, FUEL) {
            let truth = *truth.get_or_insert(answer);
            assert_eq!(answer, truth, "seed {seed}, {engine:?} without {without:?}: {text}");
            is_answered |= engine == Engine::Auto;
        }
    }
    is_answered
}

#[test]
fn engines_agree_with_brute_force_on_bounded_formulas() {
    const RADIUS: i128 = 2;
    let mut answered = 0;
    for seed in 0..cases(200) {
        let quantifiers = seed as usize % 3;
        let shape = Shape {
            quantifiers,
            conjuncts: 3 - quantifiers,
            bitwise: seed % 4 == 0,
            ..Shape::PLAIN
        };
        let body = Shape { radius: Some(RADIUS), large: seed % 5 == 0, ..shape }.formula(seed);
        let formula = Tree::Apply("and", vec![within(RADIUS, 0), within(RADIUS, 1), body]);
        let free = [0, 1].into_iter().chain(INTS..INTS + BOOLS);
        let sentence =
            free.fold(formula.clone(), |body, var| Tree::Bind("exists", var, Box::new(body)));
        answered += u64::from(compare(seed, &formula, Some(sentence.value(&[0; _], RADIUS) == 1)));
    }
    assert!(answered >= cases(200) * 8 / 10, "{answered}");
}

#[test]
fn engines_agree_on_unbounded_formulas() {
    let seeds = 0..cases(200);
    let answered =
        seeds.filter(|&seed| compare(seed, &Shape::varied(seed).formula(seed), None)).count();
    assert!(answered as u64 >= cases(200) * 7 / 10, "{answered}");
}

#[test]
fn eliminated_formulas_are_equivalent_by_automata() {
    let mut proved = 0;
    for seed in 0..cases(150) {
        let shape = Shape { quantifiers: 1 + seed as usize % 2, conjuncts: 1, ..Shape::PLAIN };
        let (formula, mut solver) = (shape.formula(seed), solver());
        solver.set_fuel(Some(FUEL));
        TECHNIQUES.iter().for_each(|&technique| solver.set_technique(technique, seed % 3 > 0));
        let free = replies(&mut solver, &format!("{}(get-qe {formula})", declarations()));
        if free == "unknown" {
            assert_eq!(
                replies(&mut solver, "(get-info :reason-unknown)"),
                "(:reason-unknown fuel)"
            );
            continue;
        }
        assert!(!free.contains("exists") && !free.contains("forall"), "{free}");
        let differs = decide(Engine::Automata, &[], &format!("(xor {formula} {free})"), 3 * FUEL);
        assert_ne!(differs, Some(true), "seed {seed}: {formula}\n{free}");
        proved += u64::from(differs.is_some());
    }
    assert!(proved >= cases(150) * 7 / 10, "{proved}");
}
