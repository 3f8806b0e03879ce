//! Terms mean what SMT-LIB 2.6 says that they mean.

use residua_tests::random::Shape;
use residua_tests::tree::{BOOLS, INTS, Point, Tree};

use crate::{numeral, run};

/// The value of a term, where `x` is 7, `y` is -3 and `p` is true.
fn value(prelude: &str, term: &str) -> String {
    let out = run(&format!(
        "(declare-const x Int) (declare-fun y () Int) (declare-const p Bool) {prelude}
        (assert (and (= x 7) (= y -3) p)) (check-sat) (get-value ({term}))"
    ));
    let found = out.strip_prefix(&format!("sat\n(({term} ")).and_then(|it| it.strip_suffix("))"));
    found.unwrap_or_else(|| panic!("{term}: {out}")).to_owned()
}

#[track_caller]
fn assert_values(prelude: &str, cases: &[(&str, &str)]) {
    for (term, expected) in cases {
        assert_eq!(value(prelude, term), *expected, "{term}");
    }
}

#[test]
fn division_is_euclidean() {
    for (dividend, constant) in
        [("x", 7i128), ("(- x)", -7), ("7", 7), ("(- 7)", -7), ("(* 2 y)", -6)]
    {
        for divisor in [1, -1, 2, -2, 3, -3] {
            let term = |operator: &str| format!("({operator} {dividend} {})", numeral(divisor));
            assert_eq!(value("", &term("div")), numeral(constant.div_euclid(divisor)));
            assert_eq!(value("", &term("mod")), numeral(constant.rem_euclid(divisor)));
        }
    }
}

#[test]
fn operators_associate_and_chain() {
    assert_values(
        "",
        &[
            ("(- x y 1)", "9"),
            ("(- (- x) (- y))", "(- 10)"),
            ("(div 100 3 -2)", "(- 16)"),
            ("(* 2 x 3)", "42"),
            ("(=> false false false)", "true"),
            ("(=> p p false)", "false"),
            ("(xor p p p)", "true"),
            ("(= p false false)", "false"),
            ("(< y 0 x)", "true"),
            ("(< y x 0)", "false"),
            ("(>= x 7 y)", "true"),
            ("(distinct x y 7)", "false"),
            ("(distinct p false true)", "false"),
            ("(and)", "true"),
            ("(or (or) (and (and)))", "true"),
            ("(and p (or false (or false)))", "false"),
        ],
    );
}

#[test]
fn factors_and_divisors_need_only_fold_to_constants() {
    assert_values(
        "(define-const k Int (+ 1 2))",
        &[
            ("(* k x)", "21"),
            ("(* (- y y -2) x)", "14"),
            ("(* x (ite p 2 3) (ite (< y 0) -1 1))", "(- 14)"),
            ("(mod x (+ k (- y y)))", "1"),
            ("(* x y 0)", "0"),
            ("((_ divisible 7) x)", "true"),
            ("(abs y)", "3"),
            ("(* 18446744073709551616 y)", "(- 55340232221128654848)"),
        ],
    );
}

#[test]
fn bitwise_operators_use_twos_complement() {
    assert_values(
        "",
        &[
            ("(int.and x y)", "5"),
            ("(int.or 8 y x)", "(- 1)"),
            ("(int.xor x y)", "(- 6)"),
            ("(int.not y)", "2"),
            ("((_ iand 3) y -2)", "4"),
            ("(int.ispow2 (+ x 1))", "true"),
            ("(int.ispow2 (- x 7))", "false"),
        ],
    );
}

#[test]
fn binders_are_parallel_and_shadow() {
    assert_values(
        "",
        &[
            ("(let ((x y) (y x)) (- x y))", "(- 10)"),
            ("(+ (let ((x 1)) (let ((x (+ x x))) x)) x)", "9"),
            ("(let ((a (let ((a 1)) a)) (x p)) (ite x a 0))", "1"),
            ("(let ((|a| 2)) a)", "2"),
            ("(let ((|let| 2) (-5 1)) (+ |let| -5))", "3"),
            ("(let ((a x)) (exists ((x Int)) (< a x)))", "true"),
            ("(forall ((a Int)) (let ((b a)) (exists ((a Int)) (< b a))))", "true"),
            (
                "(let ((f (exists ((a Int)) (= x (* 2 a))))) (exists ((b Int)) (and (= b 1) f)))",
                "false",
            ),
            ("(exists ((a Int) (a Bool)) a)", "true"),
            ("(forall ((q Bool)) (or q p))", "true"),
            ("(! (as x Int) :weight 2 :flag :pattern ((+ x 1)))", "7"),
        ],
    );
}

#[test]
fn functions_capture_nothing() {
    let prelude = "(define-sort Id (T) T) (define-sort Z () (Id Int))
        (define-fun minus ((y Z) (x (Id Z))) Z (- y x))
        (define-fun plus-x ((a Int)) Int (+ a x))
        (define-fun even ((a Int)) Bool (exists ((k Int)) (= a (* 2 k))))
        (define-fun divides ((d Int) (a Int)) Bool (exists ((k Int)) (= a (* d k))))
        (define-fun both ((d Int) (a Int)) Bool (and (divides d a) (divides d x)))
        (define-fun abs ((a Int)) Int 99)";
    assert_values(
        prelude,
        &[
            ("(minus x y)", "10"),
            ("(let ((x 0)) (plus-x x))", "7"),
            ("(forall ((k Int)) (even k))", "false"),
            ("(exists ((k Int)) (and (> k 0) (even k)))", "true"),
            ("(exists ((k Int)) (and (> k 0) (divides 3 k)))", "true"),
            ("(let ((x 1)) (both 7 14))", "true"),
            ("(both 2 14)", "false"),
            ("(abs y)", "99"),
        ],
    );
}

/// A point near zero that depends on the seed.
pub fn point(seed: u64) -> Point {
    let digit =
        |at: usize| i128::from(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (8 + 5 * at) & 15);
    std::array::from_fn(|at| if at < INTS { digit(at) - 7 } else { digit(at) % 2 })
}

/// Defines each variable as its value.
pub fn definitions(point: &Point) -> String {
    let define = |at: usize| match at < INTS {
        true => format!("(define-const {} Int {})", Tree::Var(at), numeral(point[at])),
        false => format!("(define-const {} Bool {})", Tree::Var(at), point[at] == 1),
    };
    (0..INTS + BOOLS).map(define).collect()
}

#[test]
fn random_terms_fold_to_their_values() {
    for seed in 0..residua_tests::cases(3000) {
        let shape = Shape { ints: 4, conjuncts: 1, large: true, bitwise: true, ..Shape::PLAIN };
        let (formula, point) = (shape.formula(seed), point(seed));
        let out = run(&format!("{}(assert {formula})(get-assertions)", definitions(&point)));
        assert_eq!(out, format!("({})", formula.value(&point, 0) == 1), "{formula} at {point:?}");
    }
}
