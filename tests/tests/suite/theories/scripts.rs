//! Small scripts whose answers can be worked out by hand.

use super::solver;
use crate::{converse, replies};

const DECLARATIONS: &str = "(declare-sort U 0)(declare-const u U)(declare-const v U)\
    (declare-fun f (U) U)(declare-fun g (Int) Int)(declare-fun p (U) Bool)\
    (declare-const x Int)(declare-const y Int)(declare-const z Int)\
    (declare-const a (Array Int Int))(declare-const b (Array Int Int))\
    (declare-datatypes ((Color 0) (List 1)) (((red) (green)) \
      (par (T) ((nil) (cons (head T) (tail (List T)))))))\
    (declare-const l (List Int))(declare-const c Color)(declare-fun shade (Color) Int)";

#[track_caller]
fn all_are(wanted: &str, cases: &[&str]) {
    for formulas in cases {
        let script = format!("{DECLARATIONS}(assert (and true {formulas}))(check-sat)");
        let mut solver = solver();
        solver.set_abstract(true);
        assert_eq!(replies(&mut solver, &script), wanted, "{formulas}");
    }
}

#[test]
fn each_theory_refutes_what_it_should() {
    all_are(
        "unsat",
        &[
            "(= (f (f (f u))) u) (= (f (f u)) u) (distinct (f u) u)",
            "(<= x y z x) (distinct (g x) (g z))",
            "(<= 1 x 2) (distinct (g x) (g 1) (g 2))",
            "(distinct x y) (distinct (store (store a x 1) y 2) (store (store a y 2) x 1))",
            "(= (store a x 1) (store b x 1)) (= (select a x) (select b x)) (distinct a b)",
            "(= (store ((as const (Array Int Int)) 0) x 1) ((as const (Array Int Int)) 1))",
            "(= l (cons 1 (cons 2 l)))",
            "(= (cons x l) (cons y (as nil (List Int)))) (or (< x y) ((_ is cons) l))",
            "(distinct (shade c) (shade red) (shade green))",
            "(< (match l ((nil 0) ((cons h t) (abs h)))) 0)",
            "(< (* x x) 0)",
            "(distinct (* (+ x y) (- x y)) (- (* x x) (* y y)))",
            "(< 0 x y) (< 0 z) (>= (* x z) (* y z))",
            "(> y 0) (>= (mod x y) y)",
            "(or (= y 4) (= y 8) (= y 16)) (= (mod x y) 0) (distinct (mod (+ x y) y) 0)",
            "(= x y) (distinct (div x 0) (div y 0))",
        ],
    );
}

#[test]
fn axioms_are_instantiated() {
    all_are(
        "unsat",
        &[
            "(forall ((w U)) (=> (p w) (p (f w)))) (p u) (not (p (f (f (f u)))))",
            "(forall ((i Int)) (! (> (g i) i) :pattern ((g i)))) (< (g (g x)) (+ x 2))",
            "(forall ((i Int)) (= (g (+ i 1)) i)) (distinct (g 5) 4)",
            "(forall ((i Int) (j Int)) (=> (<= i j) (<= (select a i) (select a j)))) \
            (> (select a x) (select a (+ x 3)))",
            // No term matches, so the model has to show the instance.
            "(forall ((w U)) (= w u)) (distinct u v)",
            "(forall ((i Int)) (= (select a i) (select b i))) (distinct a b)",
            // No pattern binds `w`, but an equation does.
            "(p (f u)) (forall ((w U) (t U)) (not (and (= w t) (p (f t)))))",
            // Arithmetic inside a larger goal is decided in full.
            "(> (g x) 7) (forall ((i Int) (j Int)) \
            (=> (and (>= i 0) (>= j 0)) (distinct (g x) (+ (* 3 i) (* 5 j)))))",
        ],
    );
}

/// The largest amount that coins of 101 and 103 cannot pay.
#[test]
fn hard_arithmetic_beside_other_theories_goes_to_the_complete_engines() {
    let unpaid = |amount: &str| {
        format!(
            "(forall ((i Int) (j Int)) \
            (=> (and (>= i 0) (>= j 0)) (distinct {amount} (+ (* 101 i) (* 103 j)))))"
        )
    };
    let largest = format!(
        "(assert (and {} (forall ((k Int)) (=> {} (<= k x)))))(assert (> (g y) (* y z)))",
        unpaid("x"),
        unpaid("k")
    );
    let mut solver = solver();
    solver.set_fuel(Some(200_000_000));
    converse(
        &mut solver,
        &[
            (DECLARATIONS, ""),
            (&largest, ""),
            (
                "(check-sat)(get-value (x (> (g y) (* y z))))",
                "sat\n((x 10199) ((> (g y) (* y z)) true))",
            ),
            ("(check-sat-assuming ((p u) (> x 10199)))", "unsat"),
            ("(get-unsat-assumptions)", "((> x 10199))"),
        ],
    );
}

#[test]
fn an_application_is_no_fixed_factor() {
    all_are("sat", &["(distinct 0 (* x (g 1)))", "(= 3 (div 7 (g 0)))"]);
}

/// `select` on arrays of integers is one function, whatever their indices.
#[test]
fn a_pattern_matches_only_terms_of_its_sorts() {
    let script = "(assert (forall ((m (Array U Int)) (s U) (t U)) \
        (! (= (select m s) (select m t)) :pattern ((select m s) (select m t)))))\
        (assert (distinct (select a 0) (select a 1)))(check-sat)";
    let mut solver = solver();
    solver.set_fuel(Some(5_000_000));
    converse(&mut solver, &[(DECLARATIONS, ""), (script, "sat")]);
}

#[test]
fn small_worlds_are_models() {
    all_are(
        "sat",
        &[
            "(forall ((w U) (t U)) (= w t))",
            "(forall ((w U)) (or (= w u) (= w v))) (distinct u v) (forall ((w U)) (distinct (f w) w))",
            "(= (store ((as const (Array U Int)) 0) u 1) ((as const (Array U Int)) 1))",
            "(= (store (store ((as const (Array Bool Int)) 0) true 1) false 1) \
            ((as const (Array Bool Int)) 1))",
            "(= (store (store ((as const (Array Color Int)) 0) red 1) c 1) \
            ((as const (Array Color Int)) 1))",
            "(forall ((d Color)) (or (= d red) (= d c)))",
            "(= (div x 0) 5) (= (mod x 0) (- 3)) (= x 1)",
            "(= y 0) (distinct (div 1 y) (div 2 y)) (distinct (mod x y) x)",
            "(forall ((i Int)) (= (div i 0) 7))",
            "(= (tail l) l) (= (head l) 4)",
        ],
    );
}

#[test]
fn what_is_abstracted_is_never_refuted_wrongly_and_never_satisfied() {
    all_are(
        "unknown",
        &[
            "(exists ((r Real)) (< 0.0 r 1.0))",
            "(exists ((r Real)) (= (+ r r) 1))",
            "(= 0.5 0.50)",
            "(= (/ 1 2) (/ 2 4))",
            "(= #b0001 #x1 (_ bv1 4))",
            "(forall ((m (_ BitVec 1)) (n (_ BitVec 1))) (or (= m n) (= m (bvnot n))))",
            "(= \"a\" \"\\u{61}\")",
            // These have no model, which their abstraction cannot tell.
            "(exists ((r Real)) (< (* r r) 0.0))",
            "(exists ((m (_ BitVec 1))) (distinct m #b0 #b1))",
        ],
    );
    all_are("unsat", &["(exists ((r Real)) (and (< r 0.5) (>= r 0.5)))", "(= x 3.0) (> x 3)"]);
    all_are("sat", &["(= (g 3.0) (* 2.0 x))"]);
}

#[test]
fn abstraction_outlives_a_reset_unless_a_script_asked_for_it() {
    let (mut solver, script) = (solver(), "(reset)(declare-const r Real)(check-sat)");
    converse(&mut solver, &[("(set-option :abstract true)(declare-const r Real)", "")]);
    assert!(replies(&mut solver, script).contains("no reals"));
    solver.set_abstract(true);
    converse(&mut solver, &[(script, "sat"), (script, "sat")]);
}

#[test]
#[ignore = "part of the long check"]
fn only_abstraction_lets_an_unchecked_model_be_read() {
    let script = "(declare-fun g (Int) Int)(assert (forall ((i Int)) (= (g (+ i 1)) (+ (g i) i))))\
        (assert (= (g 0) 7))(check-sat)(get-value ((g 0)))";
    let mut solver = crate::solver();
    assert!(replies(&mut solver, script).starts_with("unknown\n(error"));
    solver.reset();
    solver.set_abstract(true);
    converse(&mut solver, &[(script, "unknown\n(((g 0) 7))")]);
}

#[test]
fn models_are_printed_as_terms() {
    converse(
        &mut solver(),
        &[
            ("(declare-datatype Opt ((none) (some (it Int))))(declare-const o Opt)", ""),
            ("(declare-fun g (Int) Int)(declare-const a (Array Bool Int))", ""),
            (
                "(assert (and (= o (some (g 1))) (= (g 1) 5) (= (select a true) 5 (select a false))))",
                "",
            ),
            ("(check-sat)", "sat"),
            ("(get-value (o (g 1)))", "((o (some 5)) ((g 1) 5))"),
            (
                "(get-model)",
                "(\n  (define-fun o () Opt (some 5))\n  \
            (define-fun a () (Array Bool Int) ((as const (Array Bool Int)) 5))\n  \
            (define-fun g ((x!0 Int)) Int 5)\n)",
            ),
        ],
    );
}

#[test]
fn recursive_definitions_unfold() {
    converse(
        &mut solver(),
        &[
            (DECLARATIONS, ""),
            (
                "(define-fun-rec size ((k (List Int))) Int (match k ((nil 0) ((cons h t) (+ 1 (size t))))))",
                "",
            ),
            (
                "(define-funs-rec ((even ((n Int)) Bool) (odd ((n Int)) Bool)) \
            ((or (<= n 0) (odd (- n 1))) (and (> n 0) (even (- n 1)))))",
                "",
            ),
            (
                "(check-sat-assuming ((distinct (size (cons x (cons y l))) (+ (size l) 2))))",
                "unsat",
            ),
            ("(check-sat-assuming ((even 7)))", "unsat"),
        ],
    );
}

#[test]
fn a_matching_loop_ends() {
    let script = "(declare-fun g (Int) Int)(declare-fun h (Int) Int)\
        (assert (forall ((i Int)) (! (< (g i) (g (h i))) :pattern ((g i)))))(assert (= (g 0) 0))";
    let check = "(check-sat)(get-info :reason-unknown)";
    let mut solver = solver();
    solver.set_fuel(Some(5_000));
    converse(&mut solver, &[(script, ""), (check, "unknown\n(:reason-unknown fuel)")]);
    solver.set_fuel(None);
    converse(&mut solver, &[(check, "unknown\n(:reason-unknown incomplete)")]);
}
