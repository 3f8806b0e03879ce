//! Each error names its cause, and changes nothing.

use super::solver;
use crate::{converse, replies};

#[test]
fn errors_name_their_causes() {
    let mut solver = solver();
    let declarations = "(declare-sort U 0)(declare-const u U)(declare-fun f (U Int) Int)\
        (declare-const a (Array Int Bool))(declare-const x Int)\
        (declare-datatypes ((L 1)) ((par (T) ((nil) (cons (head T) (tail (L T)))))))\
        (declare-const l (L Int))";
    converse(&mut solver, &[(declarations, "")]);
    for (script, cause) in [
        ("(assert (= (f x x) 0))", "`f` needs an argument of sort U, but `x` is Int"),
        ("(assert (= (f u) 0))", "`f` takes 2 arguments"),
        ("(assert (= u x))", "`=` needs an argument of sort U, but `x` is Int"),
        ("(assert (< (+ u 1) 0))", "`+` needs an argument of sort Int, but `u` is U"),
        ("(assert (select x 0))", "`select` needs an argument of sort Array, but `x` is Int"),
        ("(assert (= a (store a 0 1)))", "`store` needs an argument of sort Bool"),
        ("(assert u)", "expected a term of sort Bool, but this one is U"),
        ("(assert ((_ is f) l))", "`f` is not a constructor"),
        ("(assert (= l (cons true l)))", "`cons` needs an argument of sort (L Bool)"),
        ("(assert (match l ((nil true))))", "no case for `cons`"),
        ("(declare-const w (L Int Int))", "wrong number of arguments"),
        ("(declare-sort U 0)", "the sort `U` is already defined"),
        (
            "(assert (forall ((w U) (i Int)) (! (> (f w i) 0) :pattern ((f w 0)))))",
            "this pattern lacks the variable `i`",
        ),
        ("(assert (forall ((i Int)) (! (> (f u i) 0) :pattern (i))))", "`i` is a variable"),
        ("(declare-datatype Stream ((more (rest Stream))))", "the datatype `Stream` has no value"),
        ("(declare-datatypes ((A 0) (B 0)) (((p (q B))) ((r (s A)))))", "`A` has no value"),
        ("(declare-datatype S ((e) (m (n (Array S Bool)))))", "holds itself in an array's index"),
        ("(get-qe (exists ((i Int)) (> (* i x) 0)))", "non-linear"),
        ("(get-qe (exists ((i Int)) (> (f u x) i x)))", "`(f u x)` is beyond linear arithmetic"),
        ("(declare-const r Real)", "the option :abstract reads it as uninterpreted"),
    ] {
        let out = replies(&mut solver, script);
        assert!(out.starts_with("(error") && out.contains(cause), "{script}: {out}");
    }
    converse(&mut solver, &[("(declare-datatype Stream ((more (rest Int))))(check-sat)", "sat")]);
}
