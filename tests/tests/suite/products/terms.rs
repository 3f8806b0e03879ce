//! `simplify` on integer terms.

use residua_tests::cases;
use residua_tests::random::Dice;

use super::{integers, solver};
use crate::replies;

#[test]
fn index_terms_become_short() {
    for (term, short) in [
        ("(div (* 4 x) 4)", "x"),
        ("(+ (* 16 (div x 16)) (mod x 16))", "x"),
        ("(div (+ (* 8 x) (* 4 y) 3) 4)", "(+ (* 2 x) y)"),
        ("(mod (+ (* 8 x) (* 4 y) 3) 4)", "3"),
        ("(- x (* 8 (div x 8)))", "(mod x 8)"),
        ("(div (div x 4) 8)", "(div x 32)"),
        ("(mod (mod x 32) 8)", "(mod x 8)"),
        ("(mod (mod x 4) 8)", "(mod x 4)"),
        ("(div (mod x 16) 16)", "0"),
        ("(div (+ (* 16 x) (mod y 16)) 16)", "x"),
        ("(div (+ (* 8 x) (mod y 8)) 32)", "(div x 4)"),
        ("(mod (+ (* 16 x) (mod y 16)) 16)", "(mod y 16)"),
        ("(+ (mod x 4) (* 4 (mod (div x 4) 8)))", "(mod x 32)"),
        ("(+ (* 32 (div x 32)) (* 4 (mod (div x 4) 8)) (mod x 4))", "x"),
        ("(+ (* 8 (div x 32)) (mod (div x 4) 8))", "(div x 4)"),
        ("(div (* 6 x) 12)", "(div x 2)"),
        ("(abs (mod x 5))", "(mod x 5)"),
        ("(ite (= x y) x y)", "y"),
        ("(* y (div (* 4 x) 4))", "(* x y)"),
        ("(= (+ (* 16 (div x 16)) (mod x 16)) y)", "(= x y)"),
        ("(mod (+ x 3) 4)", "(mod (+ x 3) 4)"),
    ] {
        assert_eq!(
            replies(&mut solver(), &format!("{}(simplify {term})", integers("x y"))),
            short,
            "{term}"
        );
    }
}

fn index(dice: &mut Dice, depth: u32) -> String {
    let size = [2, 3, 4, 4, 8, 12, 16][dice.below(7)];
    match if depth == 0 { 0 } else { 1 + dice.below(6) } {
        0 => ["x", "x", "y", "3"][dice.below(4)].into(),
        1 | 2 => format!("({} {} {size})", ["div", "mod"][dice.below(2)], index(dice, depth - 1)),
        3 => format!("(- {} {})", index(dice, depth - 1), index(dice, depth - 1)),
        4 => format!(
            "(ite (< x y) {} (mod {} {size}))",
            index(dice, depth - 1),
            index(dice, depth - 1)
        ),
        _ => format!("(+ (* {size} {}) {})", index(dice, depth - 1), index(dice, depth - 1)),
    }
}

#[test]
fn a_shortened_term_has_the_same_values() {
    for seed in 0..cases(1500) {
        let (mut dice, mut solver) = (Dice(seed), solver());
        let term = index(&mut dice, 4);
        let short = replies(&mut solver, &format!("{}(simplify {term})", integers("x y")));
        for _ in 0..4 {
            let [x, y] = [(); 2].map(|()| crate::numeral(dice.between(-200, 200).into()));
            let script =
                format!("(check-sat-assuming ((= x {x}) (= y {y})))(eval (- {term} {short}))");
            assert_eq!(replies(&mut solver, &script), "sat\n0", "{term} is not {short}");
        }
    }
}
