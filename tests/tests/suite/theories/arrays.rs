//! Arrays with several indices, `lambda`, `map` and sets.

use std::rc::Rc;

use residua_tests::cases;
use residua_tests::random::Dice;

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
            "(= ((_ map +) a b) (lambda ((i Int)) i)) (= (a 3) 9)",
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

/// The sorts of the brute force. An index is one of three, a set has three bits and a relation nine.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Truth,
    Index,
    Set,
    Relation,
}

const FINITE: &str = "(declare-datatype I ((i0) (i1) (i2)))(declare-const v0 (Set I))\
    (declare-const v1 (Set I))(declare-const v2 I)(declare-const v3 I)\
    (define-fun same ((p Bool) (q Bool)) Bool (= p q))";
const FREE: [Kind; 4] = [Kind::Set, Kind::Set, Kind::Index, Kind::Index];

/// Its text, and its value given those of the variables in sight.
type Made = (String, Rc<dyn Fn(&mut Vec<u32>) -> u32>);
type Meaning = fn(&[u32]) -> u32;

fn combine(head: &str, parts: Vec<Made>, meaning: fn(&[u32]) -> u32) -> Made {
    let texts: Vec<&str> = parts.iter().map(|it| &it.0[..]).collect();
    let text = format!("({head} {})", texts.join(" "));
    (text, Rc::new(move |world| meaning(&parts.iter().map(|it| it.1(world)).collect::<Vec<_>>())))
}

/// The body at each value of so many new indices, as bits.
fn bind(word: &str, count: u32, dice: &mut Dice, depth: u32, sight: &[Kind]) -> Made {
    let inner = [sight, &[Kind::Index; 2][..count as usize]].concat();
    let names: String = (sight.len()..inner.len()).map(|at| format!("(v{at} I)")).collect();
    let (text, body) = make(Kind::Truth, dice, depth, &inner);
    let bits = move |world: &mut Vec<u32>| {
        (0..3u32.pow(count)).fold(0, |bits, at| {
            world.extend(&[at % 3, at / 3][..count as usize]);
            let bit = body(world);
            world.truncate(world.len() - count as usize);
            bits | bit << at
        })
    };
    (format!("({word} ({names}) {text})"), Rc::new(bits))
}

fn make(kind: Kind, dice: &mut Dice, depth: u32, sight: &[Kind]) -> Made {
    use Kind::*;
    let (choice, below) = (if depth == 0 { 0 } else { dice.below(9) }, depth.saturating_sub(1));
    let (head, kinds, meaning): (_, &[Kind], Meaning) = match (kind, choice) {
        (Index, 1) => {
            let value = dice.below(3) as u32;
            return (format!("i{value}"), Rc::new(move |_| value));
        }
        (Index, _) | (Set, 0) => {
            let places: Vec<usize> = (0..sight.len()).filter(|&at| sight[at] == kind).collect();
            let at = places[dice.below(places.len())];
            return (format!("v{at}"), Rc::new(move |world| world[at]));
        }
        (Truth, 0 | 1) => ("", &[Set, Index], |it| it[0] >> it[1] & 1),
        (Truth, 2) => ("select", &[Relation, Index, Index], |it| it[0] >> (it[1] + 3 * it[2]) & 1),
        (Truth, 3) => ("=", &[Index, Index], |it| (it[0] == it[1]).into()),
        (Truth, 4) => ("distinct", &[Set, Set], |it| (it[0] != it[1]).into()),
        (Truth, 5) => ("=", &[Relation, Relation], |it| (it[0] == it[1]).into()),
        (Truth, 6) => ("subset", &[Set, Set], |it| (it[0] & !it[1] == 0).into()),
        (Truth, 7) => ("=>", &[Truth, Truth], |it| (it[0] <= it[1]).into()),
        (Truth, _) => {
            let (text, bits) = bind("forall", 1, dice, below, sight);
            return (text, Rc::new(move |world| (bits(world) == 7).into()));
        }
        (Set, 1) => ("union", &[Set, Set], |it| it[0] | it[1]),
        (Set, 2) => ("intersection", &[Set, Set], |it| it[0] & it[1]),
        (Set, 3) => ("setminus", &[Set, Set], |it| it[0] & !it[1]),
        (Set, 4) => ("complement", &[Set], |it| 7 ^ it[0]),
        (Set, 5) => ("(_ map same)", &[Set, Set], |it| 7 ^ it[0] ^ it[1]),
        (Set, 6) => ("store", &[Set, Index, Truth], |it| it[0] & !(1 << it[1]) | it[2] << it[1]),
        (Set, 7) => ("ite", &[Truth, Set, Set], |it| it[2 - it[0] as usize]),
        (Set, _) => return bind("lambda", 1, dice, below, sight),
        (Relation, 0 | 1) => ("(as const (Array I I Bool))", &[Truth], |it| 511 * it[0]),
        (Relation, 2) => ("(_ map xor)", &[Relation, Relation], |it| it[0] ^ it[1]),
        (Relation, 3..6) => ("store", &[Relation, Index, Index, Truth], |it| {
            let at = it[1] + 3 * it[2];
            it[0] & !(1 << at) | it[3] << at
        }),
        (Relation, _) => return bind("lambda", 2, dice, below, sight),
    };
    combine(head, kinds.iter().map(|&it| make(it, dice, below, sight)).collect(), meaning)
}

#[test]
fn finite_arrays_agree_with_brute_force() {
    let mut answers = [0; 2];
    for seed in 0..cases(600) {
        let (dice, mut solver) = (&mut Dice(seed), solver());
        converse(&mut solver, &[(FINITE, "")]);
        let all = (0..576).map(|it| vec![it % 8, it / 8 % 8, it / 64 % 3, it / 192]);
        let mut worlds: Vec<Vec<u32>> = all.collect();
        for _ in 0..4 {
            let (text, holds) = make(Kind::Truth, dice, 3, &FREE);
            let mut left = worlds.clone();
            left.retain_mut(|world| holds(world) == 1);
            let out = replies(&mut solver, &format!("(push)(assert {text})(check-sat)"));
            assert_eq!(out, if left.is_empty() { "unsat" } else { "sat" }, "seed {seed}: {text}");
            answers[usize::from(left.is_empty())] += 1;
            if left.is_empty() {
                converse(&mut solver, &[("(pop)", "")]);
                continue;
            }
            let mut value = |term: String| replies(&mut solver, &format!("(eval {term})"));
            let mut found: Vec<u32> = (0..2)
                .map(|set| {
                    (0..3)
                        .map(|at| u32::from(value(format!("(v{set} i{at})")) == "true") << at)
                        .sum()
                })
                .collect();
            found.extend((2..4).map(|at| value(format!("v{at}"))[1..].parse::<u32>().unwrap()));
            assert!(left.contains(&found), "seed {seed}: {text}");
            worlds = left;
        }
    }
    assert!(answers.iter().all(|&count| count > cases(100)), "{answers:?}");
}
