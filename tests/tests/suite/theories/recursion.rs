//! Functions that are defined by recursion.

use residua::{Answer, Error, Sort, Type};
use residua_tests::cases;
use residua_tests::random::Dice;

use super::solver;
use crate::{converse, numeral, replies};

const SUM: &str = "(define-fun-rec sum ((n Int)) Int (ite (<= n 0) 0 (+ n (sum (- n 1)))))\
    (declare-const x Int)";
const LISTS: &str = "(declare-datatype L ((nil) (cons (hd Int) (tl L))))\
    (declare-const l L)(declare-const m L)\
    (define-fun-rec len ((a L)) Int (ite (= a nil) 0 (+ 1 (len (tl a)))))\
    (define-fun-rec app ((a L) (b L)) L (match a ((nil b) ((cons h t) (cons h (app t b))))))\
    (define-fun-rec rev ((a L)) L (ite (is-nil a) nil (app (rev (tl a)) (cons (hd a) nil))))\
    (define-fun-rec range ((n Int)) L (ite (<= n 0) nil (cons n (range (- n 1)))))";

#[test]
fn an_unused_definition_costs_a_check_nothing() {
    let [without, with] = ["(declare-const x Int)", SUM].map(|start| {
        let mut solver = solver();
        converse(&mut solver, &[(start, ""), ("(assert (= (mod x 7) 3))(check-sat)", "sat")]);
        solver.statistics().fuel
    });
    assert_eq!(without, with);
    let question = "(assert (< 3 x 5))(maximize x)(check-sat)(get-value ((sum x)))(get-model)";
    let reply = "sat\n(((sum x) 10))\n(\n  (define-fun x () Int 4)\n)";
    converse(&mut solver(), &[(SUM, ""), (question, reply)]);
}

#[test]
fn ground_calls_are_evaluated_on_the_default_stack() {
    let mut solver = crate::solver();
    solver.set_fuel(Some(200_000_000));
    converse(
        &mut solver,
        &[
            (SUM, ""),
            (LISTS, ""),
            (
                "(define-fun-rec fib ((n Int)) Int (ite (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))",
                "",
            ),
            ("(check-sat-assuming ((= x (sum 50000))))(get-value (x))", "sat\n((x 1250025000))"),
            ("(check-sat-assuming ((= x 30000) (distinct (sum x) 450015000)))", "unsat"),
            (
                "(check-sat-assuming ((= x (fib 90))))(get-value (x))",
                "sat\n((x 2880067194370816120))",
            ),
            ("(check-sat-assuming ((= x (len (range 30000)))))(get-value (x))", "sat\n((x 30000))"),
            ("(check-sat-assuming ((= l (range 5000))))(eval (hd (tl l)))", "sat\n4999"),
            ("(get-value ((rev (range 2))))", "(((rev (range 2)) (cons 1 (cons 2 nil))))"),
            ("(check-sat-assuming ((<= (sum 1000000000000) (sum 999999999999))))", "unsat"),
        ],
    );
    solver.set_fuel(Some(3_000_000));
    let endless = "(check-sat-assuming ((= x (sum 1000000000000))))(get-info :reason-unknown)";
    converse(&mut solver, &[(endless, "unknown\n(:reason-unknown fuel)")]);
}

#[test]
fn counterexamples_are_found() {
    converse(
        &mut solver(),
        &[
            (SUM, ""),
            (LISTS, ""),
            ("(check-sat-assuming ((= (sum x) 5050)))(get-value (x))", "sat\n((x 100))"),
            ("(check-sat-assuming ((= (sum x) 14) (< x 30)))", "unsat"),
            ("(check-sat-assuming ((distinct (app l m) (app m l))))", "sat"),
            ("(get-value ((= (app l m) (app m l))))", "(((= (app l m) (app m l)) false))"),
            ("(check-sat-assuming ((= (rev l) (range 3))))", "sat"),
            ("(get-value (l))", "((l (cons 1 (cons 2 (cons 3 nil)))))"),
            ("(check-sat-assuming ((= (len l) 10) (distinct l (rev l))))", "sat"),
            ("(check-sat-assuming ((= (tl (tl l)) nil) (is-cons l) (> (len (rev l)) 2)))", "unsat"),
        ],
    );
}

#[test]
fn a_goal_that_needs_induction_ends() {
    let mut solver = solver();
    solver.set_matching_only(true);
    let goal = "(check-sat-assuming ((< (len l) 0)))(get-info :reason-unknown)";
    converse(&mut solver, &[(LISTS, ""), (goal, "unknown\n(:reason-unknown incomplete)")]);
}

#[test]
fn definitions_with_a_model_are_admitted() {
    for (definition, fact) in [
        ("(f ((n Int) (m Int)) Int (ite (= m 0) n (f m (mod n m))))", "(= (f 84 36) 12)"),
        (
            "(f ((n Int)) Int (ite (= n 1) 0 (f (ite (= (mod n 2) 0) (div n 2) (+ (* 3 n) 1)))))",
            "(= (f 27) 0)",
        ),
        ("(f ((n Int)) Int (ite (= n 0) 1 (* n (f (- n 1)))))", "(= (f x) 120)"),
        ("(f ((n Int)) Int (ite (= n 0) 0 (+ n (f (- n 1)))))", "(= (f x) 21)"),
        ("(f ((n Int)) Bool (or (= n 9) (f (+ n 2))))", "(and (f x) (< x 4))"),
        (
            "(f ((n Int) (b Int)) Int (ite (or (< b 2) (< n b)) 1 (+ 1 (* 2 (f (div n b) b)))))",
            "(= (f 999 10) 7)",
        ),
        (
            "(f ((i Int) (j Int)) Int (ite (>= i j) 1 (+ (f (+ i 1) j) (f i (- j 1)))))",
            "(= (f 0 x) 8)",
        ),
        (
            "(f ((m Int) (n Int)) Int (ite (<= m 0) (+ n 1) (ite (<= n 0) (f (- m 1) 1) (f (- m 1) (f m (- n 1))))))",
            "(= (f 2 3) 9)",
        ),
        (
            "(f ((a L) (b L)) L (ite (= a nil) b (cons (hd a) (f b (tl a)))))",
            "(distinct (f l m) (app l m))",
        ),
        ("(f ((i Int)) Int (ite (< i x) (+ (* 2 (f (+ i 1))) 1) 0))", "(= (f 0) 15)"),
    ] {
        let script = format!("{SUM}{LISTS}(define-fun-rec {}(assert {fact})", &definition[1..]);
        let query = format!("(check-sat)(eval {fact})");
        converse(&mut solver(), &[(&script, ""), (&query, "sat\ntrue")]);
    }
    converse(
        &mut solver(),
        &[
            (
                "(declare-datatypes ((T 0) (F 0)) (((node (kids F))) ((none) (more (one T) (rest F)))))",
                "",
            ),
            (
                "(define-funs-rec ((size ((t T)) Int) (sizes ((f F)) Int)) ((+ 1 (sizes (kids t))) \
                (ite (is-none f) 0 (+ (size (one f)) (sizes (rest f))))))",
                "",
            ),
            ("(declare-const t T)(check-sat-assuming ((= (size t) 4)))(eval (size t))", "sat\n4"),
            (
                "(define-funs-rec ((up ((n Int)) Int) (down ((n Int)) Int)) \
                ((ite (<= n 5) 1 (* 2 (down (- n 1)))) (+ (up n) (up (- n 1)))))",
                "",
            ),
            ("(check-sat-assuming ((= (up 7) 10)))", "sat"),
        ],
    );
}

#[test]
fn a_definition_with_no_model_is_never_satisfied() {
    for definition in [
        "(define-fun-rec g ((n Int)) Int (+ (g n) 1))",
        "(define-fun-rec g ((n Int)) Bool (not (g n)))",
        "(define-fun-rec g ((n Int)) Int (ite (= n 777) (+ (g n) 1) 0))",
        "(define-fun-rec g ((n Int)) Int (+ (g (- 9 n)) 1))",
        "(define-fun-rec g ((n Int)) Int (+ 1 (* 2 (g (- n 1))) (* 2 (g n)) (- (g n))))",
        "(define-fun-rec g ((n Int)) Int (+ 1 (abs (g (+ n 1)))))",
        "(define-fun-rec g ((n Int)) Int (ite (> (g n) 0) 0 1))",
        "(define-fun-rec g ((n Int)) Bool (forall ((k Int)) (not (g k))))",
        "(define-fun-rec g ((a L)) L (cons 1 (g (tl a))))",
        "(define-fun-rec g ((a L)) Int (ite (is-nil a) 0 (+ 1 (g (cons (hd a) (tl a))))))",
        "(define-funs-rec ((g ((n Int)) Int) (h ((n Int)) Int)) ((+ (h (- n 1)) 1) (g (+ n 1))))",
        "(define-funs-rec ((g () Bool) (h () Bool)) (h (not g)))",
    ] {
        let mut solver = solver();
        solver.set_fuel(Some(1_000_000));
        let reply = replies(&mut solver, &format!("{LISTS}(push){definition}(check-sat)"));
        assert!(reply == "unsat" || reply == "unknown", "{definition}: {reply}");
        converse(&mut solver, &[("(pop)(check-sat)", "sat")]);
    }
    let used = "(define-fun-rec g ((n Int)) Int (+ (g n) 1))(assert (> (g 0) 0))(check-sat)";
    converse(&mut solver(), &[(used, "unsat")]);
    let nested = "(define-fun-rec g ((n Int)) Int (ite (> n 100) (- n 10) (g (g (+ n 11)))))";
    converse(&mut solver(), &[(nested, ""), ("(assert (distinct (g 0) 91))(check-sat)", "unsat")]);
}

/// A body over `n`, as text and as its value for a table of `f` on `0..4`.
type Body = (String, Box<dyn Fn(i64, [i64; 4]) -> i64>);

fn body(dice: &mut Dice, depth: u32) -> Body {
    let (kind, number) = (dice.below(if depth == 0 { 3 } else { 8 }), dice.between(-1, 3));
    let text = numeral(number.into());
    match kind {
        0 => (text, Box::new(move |_, _| number)),
        1..3 => {
            let call = format!("(ite (<= 0 (- n {text}) 3) (f (- n {text})) 1)");
            (
                call,
                Box::new(move |n, f| {
                    usize::try_from(n - number).ok().and_then(|at| f.get(at).copied()).unwrap_or(1)
                }),
            )
        }
        _ => {
            let [(left, a), (right, b)] = [(); 2].map(|()| body(dice, depth - 1));
            match kind {
                3 => (format!("(- {left} {right})"), Box::new(move |n, f| a(n, f) - b(n, f))),
                4 => {
                    (format!("(ite (> {left} 0) 0 1)"), Box::new(move |n, f| (a(n, f) <= 0).into()))
                }
                _ => (
                    format!("(ite (< n {text}) {left} {right})"),
                    Box::new(move |n, f| if n < number { a(n, f) } else { b(n, f) }),
                ),
            }
        }
    }
}

/// Only four points can matter, so every small table can be tried.
#[test]
fn random_definitions_agree_with_their_tables() {
    let mut answers = [0; 2];
    for seed in 0..cases(400) {
        let (text, value) = body(&mut Dice(seed), 2);
        let mut solver = solver();
        solver.set_fuel(Some(300_000));
        let script = format!("(define-fun-rec f ((n Int)) Int (ite (<= 0 n 3) {text} 0))");
        let is_model = |f: &[i64; 4]| (0..4).all(|n| f[n] == value(n as i64, *f));
        let mut tables =
            (0..11i64.pow(4)).map(|it| [1, 11, 121, 1331].map(|unit| it / unit % 11 - 5));
        match &replies(&mut solver, &format!("{script}(check-sat)"))[..] {
            "sat" => {
                let table = [0, 1, 2, 3].map(|n| replies(&mut solver, &format!("(eval (f {n}))")));
                let table = table.map(|it| it.replace(['(', ')', ' '], "").parse::<i64>().ok());
                // Where evaluation does not end, there is no value to read.
                let is_shown = match table {
                    [Some(a), Some(b), Some(c), Some(d)] => is_model(&[a, b, c, d]),
                    _ => tables.any(|it| is_model(&it)),
                };
                assert!(is_shown, "{script}");
                answers[0] += 1;
            }
            "unsat" => {
                assert!(!tables.any(|it| is_model(&it)), "{script}");
                answers[1] += 1;
            }
            reply => assert_eq!(reply, "unknown", "{script}"),
        }
    }
    assert!(answers[0] > cases(300) && answers[1] > cases(4), "{answers:?}");
}

#[test]
fn recursion_works_beside_everything_else() {
    converse(
        &mut solver(),
        &[
            (SUM, ""),
            ("(push)(assert (! (> (sum x) 20) :named big))(assert (! (> x 0) :named idle))", ""),
            ("(check-sat-assuming ((= x 5)))(get-unsat-core)", "unsat\n(big (= x 5))"),
            ("(minimize x)(check-sat)(get-value (x))", "sat\n((x 6))"),
            ("(pop)(push)(assert (<= 0 x 50))(assert (< (sum x) 100))(maximize (sum x))", ""),
            ("(check-sat)(get-objectives)", "sat\n(objectives\n ((sum x) 91)\n)"),
            ("(pop)(push)(assert (forall ((i Int)) (=> (<= 0 i x) (< (sum i) 30))))", ""),
            ("(check-sat-assuming ((= x 7)))", "sat"),
            ("(check-sat-assuming ((= x 8)))", "unsat"),
            // The body reads a constant and an array that the quantifier does not show.
            ("(pop)(declare-const a (Array Int Int))(assert (= x 3))", ""),
            (
                "(define-fun-rec from ((i Int)) Int (ite (< i x) (+ (select a i) (from (+ i 1))) 0))",
                "",
            ),
            ("(assert (forall ((i Int)) (=> (<= 0 i 2) (= (from i) (- 3 i)))))(check-sat)", "sat"),
            ("(get-value ((select a 0) (select a 2)))", "(((select a 0) 1) ((select a 2) 1))"),
            ("(check-sat-assuming ((= (select a 1) 2)))", "unsat"),
        ],
    );
}

#[test]
fn a_constant_in_a_body_is_shared_with_arithmetic() {
    let names: Vec<String> = (0..12).map(|it| format!("v{it}")).collect();
    let each = names.iter().map(|it| format!("(declare-const {it} Int)(assert (<= 0 {it} 11))"));
    let script = format!(
        "{}(assert (distinct {}))(define-fun-rec f ((n Int)) Int (ite (<= n 0) v5 (f (- n 1))))",
        each.collect::<String>(),
        names.join(" ")
    );
    let question = "(assert (= (f 2) 9))(check-sat)(get-value (v5))";
    converse(&mut solver(), &[(&script, ""), (question, "sat\n((v5 9))")]);
    let bounded =
        "(declare-const k Int)(define-fun-rec f () Int k)(assert (< f 100000))(maximize k)";
    converse(&mut solver(), &[(bounded, ""), ("(check-sat)(get-value (k))", "sat\n((k 99999))")]);
}

#[test]
fn the_builder_closes_a_circle_with_its_last_definition() -> Result<(), Error> {
    let mut solver = solver();
    let f = solver.declare_function("f", &[Type::INT], Type::INT)?;
    let g = solver.declare_function("g", &[Type::INT], Type::INT)?;
    let n = solver.variable(Sort::Int)?;
    let (of_f, of_g) = (solver.apply(f, &[n])?, solver.apply(g, &[n])?);
    let more = solver.linear(&[(1, of_g)], 1)?;
    solver.define_function(f, &[n], more)?;
    assert_eq!(solver.check(), Answer::Sat);
    solver.push()?;
    assert_eq!(solver.define_function(g, &[n], of_f), Err(Error::BadHandle));
    solver.pop()?;
    assert_eq!(solver.define_function(g, &[more], of_f), Err(Error::NotVariable));
    assert_eq!(solver.define_function(g, &[], of_f), Err(Error::WrongSort));
    assert_eq!(solver.selector(f, 0), Err(Error::BadHandle));
    solver.define_function(g, &[n], of_f)?;
    assert_eq!(solver.check(), Answer::Unsat);
    Ok(())
}

#[test]
fn two_functions_under_lambdas_keep_their_own_values() {
    let script = "(declare-fun h (Int) Int)
        (define-fun-rec f ((n Int)) Int (ite (<= n 0) 0 (f (- n 1))))
        (define-fun-rec g ((n Int)) Int (ite (<= n 0) 1 (g (- n 1))))
        (assert (= (lambda ((i Int)) (f (h i))) (lambda ((i Int)) (g (h i)))))(check-sat)";
    assert_ne!(replies(&mut solver(), script), "sat\n");
}

#[test]
fn a_cycle_is_seen_through_a_function_that_is_older_than_its_callee() -> Result<(), Error> {
    let mut solver = solver();
    let (int, n) = (Type::INT, solver.variable(Sort::Int)?);
    let [h, g] =
        [solver.declare_function("h", &[int], int)?, solver.declare_function("g", &[int], int)?];
    let (of_h, of_g) = (solver.apply(h, &[n])?, solver.apply(g, &[n])?);
    let more = solver.linear(&[(1, of_h)], 1)?;
    solver.define_function(g, &[n], more)?;
    let f = solver.declare_function("f", &[int], int)?;
    let of_f = solver.apply(f, &[n])?;
    solver.define_function(h, &[n], of_f)?;
    solver.define_function(f, &[n], of_g)?;
    assert_ne!(solver.check(), Answer::Sat);
    Ok(())
}

#[test]
fn a_definition_binds_the_calls_that_earlier_checks_saw() -> Result<(), Error> {
    let mut solver = solver();
    let (int, n) = (Type::INT, solver.variable(Sort::Int)?);
    let f = solver.declare_function("f", &[int], int)?;
    for at in 0..100 {
        let point = solver.linear(&[], at)?;
        let call = solver.apply(f, &[point])?;
        let is_fixed = solver.eq(call, point)?;
        solver.assert(is_fixed)?;
        assert_eq!(solver.check(), Answer::Sat);
    }
    let zero = solver.linear(&[], 0)?;
    solver.define_function(f, &[n], zero)?;
    assert_eq!(solver.check(), Answer::Unsat);
    Ok(())
}
