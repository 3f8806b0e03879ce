//! An error says where and why, and a failed command changes nothing.

use crate::{converse, replies, run, solver};

const PRELUDE: &str = "(declare-const x Int)(declare-const y Int)(declare-const count Int)
    (declare-const p Bool)(define-fun twice ((a Int)) Int (* 2 a))(define-fun mul ((a Int) (b Int)) Int (* a b))";

#[test]
fn each_error_names_its_place_and_cause() {
    for (script, expected) in [
        ("\n  (assert (> x\n 0)", "2:3: this parenthesis is never closed"),
        ("(assert (> x 0)\n(check-sat)", "1:1: this parenthesis is never closed"),
        ("(assert (and p\n(assert p)", "1:1: this parenthesis is never closed"),
        ("(set-info :a (b)\n(check-sat)", "1:1: this parenthesis is never closed"),
        ("(assert p))", "1:11: this parenthesis closes nothing"),
        ("(assert |p)", "1:9: this `|` is never closed"),
        ("(echo \"a)", "1:7: this `\"\"` is never closed"),
        ("check-sat", "1:1: expected `(` and a command, but found `check-sat`"),
        ("(asert p)", "1:2: unknown command `asert`; did you mean `assert`?"),
        ("(assert (> cuont 0))", "1:12: unknown constant `cuont`; did you mean `count`?"),
        (
            "(assert (let ((size 1)) (> sise 0)))",
            "1:28: unknown constant `sise`; did you mean `size`?",
        ),
        ("(assert (> (twise x) 0))", "1:13: unknown function `twise`; did you mean `twice`?"),
        ("(assert (foral ((a Int)) p))", "1:10: unknown function `foral`; did you mean `forall`?"),
        ("(declare-const a int)", "1:18: unknown sort `int`; did you mean `Int`?"),
        ("(get-qe (> (* x 2 (+ y 1)) 0))", "1:12: `(* x (+ y 1))` is non-linear"),
        ("(get-qe (exists ((k Int)) (= x (* k k))))", "1:32: `(* k k)` is non-linear"),
        ("(get-qe (= 0 (mul x y)))", "1:14: in `mul`: `(* x y)` is non-linear"),
        (
            "(get-qe (= 0 (mod x y)))",
            "1:14: `(mod x y)` is non-linear: the divisor must be constant",
        ),
        ("(get-qe (= 0 (div x (- y y))))", "1:14: `(div x 0)` is a division by zero"),
        ("(assert ((_ divisible 0) x))", "1:23: the index must be positive"),
        ("(assert (= 0 ((_ iand 99999999) x y)))", "1:23: 99999999 is past the limit of 16777216"),
        ("(assert (> x 1.5))", "1:14: `1.5` is a real number"),
        ("(assert (> (/ x 2) 1))", "1:13: `/` divides reals"),
        ("(declare-const r Real)", "1:18: the sort `Real` is not supported"),
        ("(get-qe (exists ((a (Array Int Int))) p))", "1:22: arrays are not supported"),
        ("(assert (= x #xff))", "1:14: `#xff` is a bit-vector"),
        ("(define-fun g ((a Int)) Int (+ (* a a) later))", "1:40: unknown constant `later`"),
        ("(define-fun g ((a Int)) Bool (mul a a))", "1:30: expected a term of sort Bool"),
        ("(assert (or (exit) p))", "1:14: the command `exit` cannot stand inside another"),
        ("(assert-soft p :weight heavy)", "1:24: expected a number as the weight"),
        ("(declare-const x Bool)", "1:16: `x` is already declared"),
        ("(define-fun f () Bool (! p :named f))", "1:13: `f` is already declared"),
        ("(assert x)", "1:9: expected a term of sort Bool, but this one is Int"),
        ("(assert (and p x))", "1:9: `and` needs an argument of sort Bool, but `x` is Int"),
        ("(assert (= x p))", "1:9: `=` needs an argument of sort Int, but `p` is Bool"),
        (
            "(assert (> (twice p) 0))",
            "1:12: `twice` needs an argument of sort Int, but `p` is Bool",
        ),
        ("(assert (not p p))", "1:9: `not` takes 1 argument, but has 2"),
        ("(assert (< x))", "1:9: `<` takes at least 2 arguments, but has 1"),
        ("(assert (p))", "1:10: `p` is a constant, and takes no arguments"),
        ("(assert (> twice 0))", "1:12: `twice` needs arguments"),
        ("(assert (let ((a 1) (a 2)) p))", "1:9: `a` is bound twice"),
        (
            "(assert (forall ((k Int)) (! (> k 0) :named n)))",
            "1:45: `n` cannot name a term with a bound",
        ),
        ("(assert p p)", "1:11: expected `)`, but found `p`"),
        ("(assert (≤ x 0))", "1:10: unexpected character `≤`"),
        ("(assert \u{1b}[31mp)", "1:9: unexpected terminal escape code"),
        ("(assert \0p)", "1:9: unexpected byte; this does not look like UTF-8 text"),
        ("(assert (and |é| |é|))", "1:14: unknown constant `é`"),
        (
            "; é\r\n;\r(set-info :a |é\n é|) (pop)",
            "4:6: cannot pop 1: the number of open scopes is 0",
        ),
        ("(push 1000001)", "1:7: 1000001 is past the limit of 1000000"),
        ("(get-model)", "1:1: there is no model"),
        ("(get-unsat-core)", "1:1: there is no core"),
        (
            "(set-option :print-success True)",
            "1:28: expected `true` or `false`, but found `True`; did",
        ),
    ] {
        let mut solver = solver();
        assert_eq!(replies(&mut solver, PRELUDE), "");
        let out = replies(&mut solver, script);
        assert!(out.starts_with(&format!("(error \"<script>:{expected}")), "{script}\n{out}");
        assert_eq!(out.matches("(error").count(), 1, "{out}");
    }
}

#[test]
fn a_failed_command_changes_nothing() {
    let mut solver = solver();
    converse(&mut solver, &[("(declare-const x Int)(assert (= x 3))(check-sat)", "sat")]);
    for script in [
        "(assert (and (! false :named n) (forall ((k Int)) (> k oops))))",
        "(assert false true)",
        "(declare-const n Int Int)",
        "(define-fun n () Int true)",
        "(minimize x x)",
        "(push 1 1)",
        "(reset now)",
    ] {
        assert!(replies(&mut solver, script).starts_with("(error"), "{script}");
        converse(&mut solver, &[("(get-value ((+ x 1)))", "(((+ x 1) 4))")]);
    }
    converse(
        &mut solver,
        &[
            ("(get-info :assertion-stack-levels)", "(:assertion-stack-levels 0)"),
            (
                "(declare-const n Int)(assert (exists ((k Int)) (< x k n 6)))(check-sat)(get-value (n))",
                "sat\n((n 5))",
            ),
        ],
    );
}

#[test]
fn a_missing_parenthesis_swallows_no_later_command() {
    for broken in ["(assert (not true)", "(assert (and oops (not true)", "(declare-const a Int"] {
        let out = run(&format!("{broken}\n(echo \"next\")"));
        assert!(out.starts_with("(error") && out.ends_with("\")\n\"next\""), "{out}");
    }
}

#[test]
fn a_long_name_is_clipped_between_characters() {
    let out = run(&format!("(assert |a{}|)", "é".repeat(500)));
    assert!(out.len() < 200 && out.ends_with("é...`\")"), "{out}");
}
