//! What is printed is readable, and reads back as the same formula.

use residua::Sort;
use residua_tests::random::Shape;
use residua_tests::tree::declarations;

use crate::language::{definitions, point};
use crate::{converse, run, solver};

fn printed(declarations: &str, formula: &str) -> String {
    let list = run(&format!("{declarations}(assert {formula})(get-assertions)"));
    list[1..list.len() - 1].to_owned()
}

#[test]
fn common_forms_print_as_they_were_written() {
    for formula in [
        "(< x0 x1)",
        "(> x0 x1)",
        "(<= (+ x0 4) (* 2 x1))",
        "(>= (+ x0 x1) (- 5))",
        "(not (= x0 (+ x1 1)))",
        "(or b0 b1 (= x0 0))",
        "(=> b0 (= x0 3))",
        "(= b0 (<= x0 2))",
        "(xor b0 b1)",
        "(ite b0 b1 (not b2))",
        "(= (div (- x0 (+ x1 2)) 3) (ite b0 (- x0) (- 1)))",
        "(= (mod (+ x0 x1) 4) 3)",
        "(forall ((?x1 Int) (?b2 Bool)) (=> ?b2 (exists ((?x3 Int)) (< ?x1 ?x3))))",
        "(let ((?t1 (or b0 b1))) (and (= b2 ?t1) (or (not ?t1) (not (= x0 1)))))",
    ] {
        let again = printed(&declarations(), formula);
        // Of a shared formula and its negation, either may get the name.
        assert!(
            again == formula || formula.starts_with("(let") && again.starts_with("(let"),
            "{again}"
        );
    }
    assert_eq!(printed(&declarations(), "((_ divisible 4) (+ x0 1))"), "(= (mod x0 4) 3)");
}

#[test]
fn random_formulas_read_back_alike() {
    const RADIUS: i128 = 2;
    for seed in 0..residua_tests::cases(1500) {
        let quantifiers = usize::from(seed % 5 == 0) * 2;
        let shape =
            Shape { ints: 3, conjuncts: 1 + seed as usize % 2, quantifiers, ..Shape::PLAIN };
        let formula =
            Shape { bitwise: quantifiers == 0, radius: Some(RADIUS), ..shape }.formula(seed);
        let text = printed(&declarations(), &formula.to_string());
        for point in (4 * seed..4 * seed + 4).map(point) {
            let answer = run(&format!("{}(assert {text})(check-sat)", definitions(&point)));
            assert_eq!(
                answer == "sat",
                formula.value(&point, RADIUS) == 1,
                "{formula}\n{text}\n{point:?}"
            );
            assert_ne!(answer, "unknown");
        }
    }
}

#[test]
fn sharing_is_printed_once() {
    let lets: String = (0..200).map(|_| "(let ((t (ite (< t x1) (div t 2) (+ t 1))))").collect();
    let formula = format!("(let ((t x0)) {lets} (= t 0){})", ")".repeat(200));
    let text = printed(&declarations(), &formula);
    assert!(text.len() < 20_000, "{}", text.len());
    assert_eq!(printed(&declarations(), &text), text);
}

#[test]
fn names_stay_names() {
    for name in [
        "|a b|",
        "||",
        "|1st|",
        "|-5|",
        "|let|",
        "|check-sat|",
        "|a;b\"(|",
        "|größe|",
        "|a\nb|",
        "a.b",
    ] {
        converse(
            &mut solver(),
            &[
                (&format!("(declare-const {name} Int)(assert (= {name} 1))(check-sat)"), "sat"),
                ("(get-model)", &format!("(\n  (define-fun {name} () Int 1)\n)")),
                ("(get-assertions)", &format!("((= {name} 1))")),
                (&format!("(reset)(assert (! false :named {name}))(check-sat)"), "unsat"),
                ("(get-unsat-core)", &format!("({name})")),
            ],
        );
    }
    let mut solver = solver();
    solver.declare("a|b", Sort::Bool).unwrap();
    converse(
        &mut solver,
        &[("(check-sat)(get-model)", "sat\n(\n  (define-fun |a%7Cb| () Bool false)\n)")],
    );
}

#[test]
fn made_up_names_capture_no_constant() {
    let text = printed("(declare-const ?x1 Int)", "(exists ((k Int)) (< ?x1 k))");
    assert_eq!(text, "(exists ((??x1 Int)) (< ?x1 ??x1))");
}
