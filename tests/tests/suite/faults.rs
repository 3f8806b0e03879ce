//! Memory or fuel runs out at each point in turn. Every reply is then right, or names the limit;
//! given room, the same solver answers rightly; and dropping it checks that its arena is empty.

use residua::{Engine, Solver};

use crate::{all_engines, converse, replies, solver};

type Exchanges = &'static [(&'static str, &'static str)];

// The cost of a sweep is quadratic in the work of a problem, so each is short.
const EQUATION: (&str, &str) = (
    "(declare-const x Int)(declare-const y Int)(declare-const p Bool)\
     (assert (and (<= 0 x 9) (<= 0 y 9) (= (+ (* 3 x) (* 5 y)) (ite p 7 11))))",
    "",
);

const MODEL: Exchanges =
    &[EQUATION, ("(check-sat)", "sat"), ("(get-value (x (mod y 2)))", "((x 2) ((mod y 2) 1))")];

const CORES: Exchanges = &[
    ("(declare-const x Int)(declare-const p Bool)(assert (or (< x 3) (not p)))", ""),
    ("(push)(assert (! (and p (> x 4)) :named far))", ""),
    ("(check-sat)", "unsat"),
    ("(get-unsat-core)", "(far)"),
    ("(pop)(assert (> x 7))", ""),
    ("(check-sat-assuming (p))", "unsat"),
    ("(get-unsat-assumptions)", "(p)"),
];

const QUANTIFIED: Exchanges = &[
    ("(declare-const x Int)", ""),
    (
        "(assert (and (< 4 x 9) (forall ((a Int) (b Int)) (=> (and (>= a 0) (>= b 0)) (distinct x (+ (* 3 a) (* 5 b)))))))",
        "",
    ),
    ("(check-sat)", "sat"),
    ("(get-model)", "(\n  (define-fun x () Int 7)\n)"),
];

const BITWISE: Exchanges = &[
    ("(declare-const x Int)(assert (and (int.ispow2 x) (< 5 x 40) (= (mod x 3) 1)))", ""),
    ("(check-sat)", "sat"),
    ("(get-value (x))", "((x 16))"),
];

const OTHER_COMMANDS: Exchanges = &[
    (
        "(set-option :global-declarations true)(push 2)(define-sort Z (T) T)(declare-fun x () (Z Int))",
        "",
    ),
    (
        "(define-fun times ((a Int) (b Int)) Int (* a b))(define-fun next ((a Int)) Int (+ a 1))(pop)",
        "",
    ),
    ("(assert (! (let ((y (next x))) (> (times 3 y) 100000000000000000000)) :named big))", ""),
    ("(get-assertions)", "((>= x 33333333333333333333))"),
    ("(minimize x)(check-sat)", "sat"),
    ("(get-objectives)", "(objectives\n (x 33333333333333333333)\n)"),
    ("(get-assignment)", "((big true))"),
    ("(get-qe (exists ((k Int)) (= x (* 2 k))))", "(= (mod x 2) 0)"),
    ("(echo \"done\")", "\"done\""),
];

const Z3_COMMANDS: Exchanges = &[
    ("(declare-const x Int)(declare-const w Int)(declare-const p Bool)(assert (= w 2))", ""),
    ("(assert (and (<= 0 (* w x) 9) ((_ at-most 1) p (> x 2))))(set-option :opt.priority box)", ""),
    ("(simplify (or (> x 3) (> x 5)))", "(>= x 4)"),
    ("(assert-soft p :weight 1.5)(maximize x)(check-sat)", "sat"),
    ("(set-option :opt.priority pareto)(check-sat)", "sat"),
];

const ARRAYS: Exchanges = &[
    ("(declare-const a (Array Int Int))(declare-const i Int)(declare-fun f (Int) Int)", ""),
    ("(assert (= (f i) (select (store a i 3) 2) (+ (select a 2) 1)))", ""),
    ("(check-sat)", "sat"),
    ("(get-value (i))", "((i 2))"),
];

const LAMBDAS: Exchanges = &[
    (
        "(declare-const m (Array Int Int Int))(declare-const s (Set Int))(declare-fun f (Int) Int)",
        "",
    ),
    ("(assert (and (= m (lambda ((i Int) (j Int)) (+ i j))) (subset (complement s) s)))", ""),
    ("(assert (forall ((i Int)) (= (f i) (m i 1))))(check-sat)", "sat"),
    ("(get-value ((f 3) (s 4)))", "(((f 3) 4) ((s 4) true))"),
];

const DATATYPES: Exchanges = &[
    ("(declare-datatypes ((L 1)) ((par (T) ((nil) (cons (head T) (tail (L T)))))))", ""),
    ("(declare-const l (L Bool))(assert (= l (tail l)))", ""),
    ("(check-sat)", "sat"),
    ("(get-model)", "(\n  (define-fun l () (L Bool) (as nil (L Bool)))\n)"),
    ("(check-sat-assuming ((match l ((nil false) ((cons h t) h)))))", "unsat"),
];

const AXIOMS: Exchanges = &[
    ("(declare-sort U 0)(declare-const u U)(declare-fun f (U) Int)", ""),
    ("(assert (forall ((v U)) (! (> (f v) 0) :pattern ((f v)))))", ""),
    ("(check-sat)", "sat"),
    ("(check-sat-assuming ((< (f u) 0)))", "unsat"),
];

const PRODUCTS: Exchanges = &[
    ("(set-option :abstract true)(declare-const x Int)(declare-const r Real)", ""),
    ("(check-sat-assuming ((= (* x (+ x 1)) 2) (= (div x 0) 1)))", "sat"),
    ("(check-sat-assuming ((< r 0.5) (or (< (* x x) 0) (>= r 0.5))))", "unsat"),
];

const VERIFIER: Exchanges = &[
    ("(set-option :global-decls 1)(set-option :smt.mbqi 0)(push)(declare-sort U 0)", ""),
    ("(declare-const e Int)(declare-const e U)(define-fun-rec e ((i Int)) Bool (> i 0))(pop)", ""),
    ("(check-sat-assuming ((e 0)))", "unsat"),
];

const RECURSION: Exchanges = &[
    (
        "(define-fun-rec f ((n Int)) Int (ite (<= n 0) 0 (+ 2 (f (- n 1)))))(declare-const x Int)",
        "",
    ),
    ("(check-sat-assuming ((= (f x) (f 1))))", "sat"),
    ("(get-value (x))", "((x 1))"),
];

const WISHES: Exchanges = &[
    (
        "(declare-const p Bool)(declare-const q Bool)(assert-soft p :weight 2)(assert-soft (not p))",
        "",
    ),
    ("(declare-const x Int)(assert-soft (and q (> x 0)))(assert-soft (< x 0) :weight 3)", ""),
    ("(check-sat)", "sat"),
    ("(get-objectives)", "(objectives\n ( 2)\n)"),
];

const BOUNDED: Exchanges = &[
    ("(declare-const x Int)(declare-const y Int)(declare-const z Int)(assert (< 0 x y 4))", ""),
    ("(assert (and (<= 1 z 3) (distinct x y z) (> (+ x (* 2 y) (ite (= z 1) 3 0)) 9)))", ""),
    ("(check-sat)", "sat"),
    ("(maximize (+ x (* 2 z)))(check-sat)", "sat"),
    ("(get-value (x y z))", "((x 2) (y 3) (z 1))"),
];

const DIFFERENCES: Exchanges = &[
    ("(declare-const x Int)(declare-const y Int)(assert (or (< 0 x y 3) (< 5 y x 7)))", ""),
    ("(check-sat)", "sat"),
    ("(get-value (x y))", "((x 1) (y 2))"),
];

fn problems() -> Vec<(Engine, Exchanges)> {
    let each = |skipped: Option<Engine>, exchanges: Exchanges| {
        all_engines().filter(move |&it| Some(it) != skipped).map(move |engine| (engine, exchanges))
    };
    (each(None, MODEL).chain(each(None, CORES)).chain(each(Some(Engine::Unroll), QUANTIFIED)))
        .chain(each(Some(Engine::Search), BITWISE))
        .chain([(Engine::Auto, OTHER_COMMANDS), (Engine::Auto, Z3_COMMANDS)])
        .chain([(Engine::Propagation, BOUNDED)])
        .chain([Engine::Differences, Engine::Local].map(|engine| (engine, DIFFERENCES)))
        .chain(
            [ARRAYS, LAMBDAS, DATATYPES, AXIOMS, PRODUCTS, VERIFIER, RECURSION, WISHES]
                .map(|exchanges| (Engine::Auto, exchanges)),
        )
        .collect()
}

/// Returns whether every reply was the right one.
fn endure(solver: &mut Solver<'_>, exchanges: Exchanges, reason: &str, limit: &str) -> bool {
    let mut is_whole = true;
    for &(commands, expected) in exchanges {
        let out = replies(solver, commands);
        if out == expected {
            continue;
        }
        if out == "unknown" {
            let said = replies(solver, "(get-info :reason-unknown)");
            assert_eq!(said, format!("(:reason-unknown {reason})"), "{limit}: {commands}");
        } else if !(out.starts_with("(objectives") && !is_whole && out.contains("(interval ")) {
            let follows = !is_whole && out.contains("there is no");
            assert!(follows || out.contains("limit was reached"), "{limit}: {commands}: {out}");
        }
        is_whole = false;
    }
    is_whole
}

fn fresh(engine: Engine) -> Solver<'static> {
    let mut solver = solver();
    solver.set_engine(engine);
    solver
}

#[test]
fn each_allocation_may_fail() {
    for (engine, exchanges) in problems() {
        for count in (0..).step_by(residua_tests::stride()) {
            let mut solver = fresh(engine);
            solver.fail_allocation_after(Some(count));
            let is_whole = endure(
                &mut solver,
                exchanges,
                "memout",
                &format!("{engine:?}, allocation {count}"),
            );
            if solver.fail_allocation_after(None) {
                assert!(is_whole && count > 10);
                break;
            }
            solver.reset();
            converse(&mut solver, exchanges);
        }
    }
}

#[test]
fn fuel_may_run_out_anywhere() {
    for (engine, exchanges) in problems() {
        let mut fuel = 0;
        loop {
            let mut solver = fresh(engine);
            solver.set_fuel(Some(fuel));
            if endure(&mut solver, exchanges, "fuel", &format!("{engine:?}, fuel {fuel}")) {
                break;
            }
            solver.set_fuel(None);
            solver.reset();
            converse(&mut solver, exchanges);
            // Each unit at first, then steps of a fraction that more effort makes smaller.
            fuel += 1 + fuel / residua_tests::cases(200);
        }
        assert!(fuel > 10);
    }
}

#[test]
fn any_arena_is_enough_for_an_honest_reply() {
    for (engine, exchanges) in problems() {
        let mut whole = 0;
        for bytes in (0..24 << 10).step_by(136).chain([256 << 10]) {
            let mut buffer = vec![std::mem::MaybeUninit::uninit(); bytes + 1];
            if let Ok(mut solver) = Solver::new_in(&mut buffer[1..]) {
                solver.set_engine(engine);
                whole += u32::from(endure(
                    &mut solver,
                    exchanges,
                    "memout",
                    &format!("{engine:?}, {bytes} bytes"),
                ));
            }
        }
        assert!(whole > 0, "{engine:?}");
    }
}

#[test]
fn an_interrupt_or_a_deadline_names_itself() {
    let check = "(check-sat)(get-info :reason-unknown)";
    let mut solver = solver();
    converse(&mut solver, &QUANTIFIED[..2]);
    solver.set_interrupt(|| true).unwrap();
    converse(&mut solver, &[(check, "unknown\n(:reason-unknown interrupted)")]);
    solver.clear_interrupt();
    solver.set_deadline(Some(std::time::Instant::now()));
    converse(&mut solver, &[(check, "unknown\n(:reason-unknown timeout)")]);
    solver.set_deadline(None);
    converse(&mut solver, &QUANTIFIED[2..]);
}

/// The problem is large enough that sorts and tables poll too, between two burns of fuel.
#[test]
fn any_poll_may_interrupt() {
    let each = |text: fn(usize) -> String| (0..1500).map(text).collect::<String>();
    let declarations = each(|at| format!("(declare-const v{at} Int)"));
    let problem = format!(
        "(assert (and {} (> (+ {}) 0)))(check-sat)",
        each(|at| format!("(= v{} {at})", at * 7 % 1500)),
        each(|at| format!("v{} ", at * 11 % 1500)),
    );
    for fatal in 0.. {
        let mut polls = 0;
        let mut solver = Solver::new().unwrap();
        converse(&mut solver, &[(&declarations, ""), ("(push)", "")]);
        let hook = || {
            polls += 1;
            polls == fatal + 1
        };
        solver.set_interrupt(hook).unwrap();
        if replies(&mut solver, &problem) == "sat" {
            drop(solver);
            return assert!(polls == fatal && fatal > 10, "poll {fatal} of {polls} was ignored");
        }
        converse(&mut solver, &[("(get-info :reason-unknown)", "(:reason-unknown interrupted)")]);
        solver.clear_interrupt();
        converse(
            &mut solver,
            &[("(pop)", ""), (&problem, "sat"), ("(get-value (v7))", "((v7 1))")],
        );
    }
}
