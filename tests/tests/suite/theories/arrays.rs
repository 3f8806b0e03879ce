//! Arrays with several indices, `lambda`, `map` and sets.

use super::solver;
use crate::{converse, replies};

const DECLARATIONS: &str = "(declare-const a (Array Int Int))(declare-const b (Array Int Int))\
    (declare-const s (Set Int))(declare-const t (Set Int))(declare-const m (Array Int Int Int))\
    (declare-const x Int)(declare-const y Int)(declare-fun f (Int) Int)\
    (declare-fun size ((Set Int)) Int)(define-fun next ((i Int)) Int (+ i 1))";

/// Each in a scope of one solver, with and without matching only.
#[track_caller]
fn all_are(wanted: &str, cases: &[&str]) {
    for matching_only in [false, true] {
        let mut solver = solver();
        solver.set_matching_only(matching_only);
        converse(&mut solver, &[(DECLARATIONS, "")]);
        for formulas in cases {
            let script = format!("(push)(assert (and true {formulas}))(check-sat)(pop)");
            converse(&mut solver, &[(&script, wanted)]);
        }
    }
}

#[test]
fn the_laws_of_arrays_and_sets_hold() {
    all_are(
        "unsat",
        &[
            "(distinct (a x) (select a x))",
            "(distinct x y) (distinct ((store m x y 1) y x) (m y x))",
            "(= (store ((as const (Array Int Int Int)) 0) x y 1) ((as const (Array Int Int Int)) 1))",
            "(= b (lambda ((i Int)) (ite (< i x) 0 (a i)))) (< y x) (distinct (b y) 0)",
            "(distinct (lambda ((i Int)) (ite (= i x) y (a i))) (store a x y))",
            "(= (lambda ((i Int)) i) (store ((as const (Array Int Int)) 0) x x))",
            "(= a (lambda ((i Int)) (+ (a i) 1)))",
            "(= m (lambda ((i Int) (j Int)) (m j i))) (< (m x y) (m y x))",
            "(distinct ((_ map (+ (Int Int) Int)) a b) ((_ map +) b a))",
            "(= b ((_ map f) a)) (= (a x) (a y)) (distinct (b x) (b y))",
            "(distinct ((_ map next) (_ as-array f)) (lambda ((i Int)) (+ 1 (f i))))",
            "(distinct ((_ as-array next) x) (+ x 1))",
            "(distinct (complement (union s t)) (intersection (complement s) (complement t)))",
            "(subset s t) (subset t s) (distinct (size s) (size t))",
            "(subset s t) (select (setminus s t) x)",
            "(subset (lambda ((i Int)) (> i x)) s) (subset s (lambda ((i Int)) (< i y)))",
            "(= s (lambda ((i Int)) (exists ((k Int)) (= i (* 2 k))))) (s 7)",
            "(distinct (size (lambda ((i Int)) (> i x))) (size (lambda ((i Int)) (>= i (+ x 1)))))",
            "(forall ((i Int) (j Int)) (> (m i j) i)) (< (m x y) x)",
            "(forall ((u (Set Int))) (! (> (size (complement u)) 0) :pattern ((complement u)))) \
            (= (size (complement s)) 0)",
            "(forall ((i Int)) (=> (t i) (> i 0))) (subset s t) (s 0)",
        ],
    );
}

#[test]
fn arrays_that_terms_give_have_models() {
    all_are(
        "sat",
        &[
            "(= a (lambda ((i Int)) (+ i x))) (= (a 5) 1000000)",
            "(= (store a 0 7) (lambda ((i Int)) (ite (< i x) y i))) (> x 3) (= (a 0) 1)",
            "(= b ((_ map f) a)) (distinct (b 0) (b 1))",
            "(= a (_ as-array f)) (< (a x) (f y))",
            "(= (union s t) ((as const (Set Int)) true)) (not (s x)) (not (t y))",
            "(subset (lambda ((i Int)) (> i x)) s) (subset s (lambda ((i Int)) (> i y))) (not (s 9))",
            "(distinct (size (lambda ((i Int)) (> i x))) (size (lambda ((i Int)) (> i y))))",
            "(= m (lambda ((i Int) (j Int)) (- (a i) j))) (= (m 1 2) (m 2 1))",
        ],
    );
}

#[test]
fn values_are_printed_as_z3_reads_them() {
    converse(
        &mut solver(),
        &[
            (DECLARATIONS, ""),
            ("(assert (= m (store ((as const (Array Int Int Int)) 0) 1 2 3)))", ""),
            ("(assert (= a (lambda ((i Int)) (+ i x))))(assert (= x 4))", ""),
            ("(assert (= s (lambda ((i Int)) (or (= i x) (= i 1)))))(check-sat)", "sat"),
            ("(eval m)", "(store ((as const (Array Int Int Int)) 0) 1 2 3)"),
            ("(eval a)", "(lambda ((?x1 Int)) (+ ?x1 4))"),
            ("(eval (= a (store a 1 5)))(eval (= a (store a 1 6)))", "true\nfalse"),
            ("(eval s)", "(store (store ((as const (Array Int Bool)) false) 1 true) 4 true)"),
        ],
    );
}

#[test]
fn a_script_s_own_names_win() {
    converse(
        &mut solver(),
        &[
            ("(declare-sort Set 0)(declare-const u Set)(declare-fun union (Set Set) Int)", ""),
            ("(define-fun lambda ((i Int)) Int (+ i 1))(declare-const subset (Array Int Int))", ""),
            ("(assert (= (union u u) (lambda 1) (subset 0)))(check-sat)", "sat"),
            ("(eval (select subset 0))", "2"),
        ],
    );
}

#[test]
fn misuse_is_named_and_changes_nothing() {
    let mut solver = solver();
    converse(&mut solver, &[("(set-option :produce-proofs true)", ""), (DECLARATIONS, "")]);
    for (script, cause) in [
        ("(assert (= (m 1) 0))", "`m` takes 2 arguments, but has 1"),
        ("(assert (= (select m 1) 0))", "`select` takes 3 arguments, but has 2"),
        ("(assert (= m (store m 1 true 0)))", "`store` needs an argument of sort Int"),
        ("(assert (= ((f 1) 2) 0))", "expected an operator"),
        ("(assert (= a (lambda () 0)))", "`lambda` needs a variable"),
        ("(assert (subset a b))", "`subset` needs an argument of sort (Array Int Bool)"),
        ("(assert (= s (setminus s)))", "`setminus` takes 2 arguments"),
        ("(assert (= a ((_ map f) a b)))", "`f` takes 1 argument"),
        ("(assert (= a ((_ map +) a m)))", "`map` needs an argument of sort (Array Int Int)"),
        ("(assert (= a ((_ map (f (Bool) Int)) a)))", "do not have the function's sorts"),
        ("(assert (= a (_ as-array +)))", "needs a function whose arguments have known sorts"),
        ("(get-qe (= a (lambda ((i Int)) i)))", "arrays, which are not supported"),
        ("(get-qe (> (m x y) 0))", "`m` is a constant"),
    ] {
        let out = replies(&mut solver, script);
        assert!(out.starts_with("(error") && out.contains(cause), "{script}: {out}");
    }
    converse(&mut solver, &[("(assert (> ((lambda ((i Int)) i) x) x))(check-sat)", "unsat")]);
    assert!(replies(&mut solver, "(get-proof)").starts_with("(error"));
}
