//! Each command, and the state that scripts share with the builder.

use residua::{Answer, Reason, Sort};

use crate::{all_engines, converse, replies, run, solver};

#[test]
fn models_and_values() {
    converse(
        &mut solver(),
        &[
            ("(declare-const x Int)(declare-const p Bool)(define-const y Int (+ x 1))", ""),
            ("(assert (and (! (= y -1) :named a) (not (! p :named b))))(check-sat)", "sat"),
            ("(get-model)", "(\n  (define-fun x () Int (- 2))\n  (define-fun p () Bool false)\n)"),
            (
                "(get-value (y ( +\n|x|  ; why not\n 1 ) a))",
                "((y (- 1)) ((+ |x| 1) (- 1)) (a true))",
            ),
            (
                "(get-value ((* 5 x)))(get-value ((* 7 x)))",
                "(((* 5 x) (- 10)))\n(((* 7 x) (- 14)))",
            ),
            ("(get-assignment)", "((a true) (b false))"),
        ],
    );
}

#[test]
fn scopes_end_names_and_assertions() {
    converse(
        &mut solver(),
        &[
            ("(declare-const x Int)(assert (> x 0))(push 2)", ""),
            ("(declare-const y Int)(define-sort S () Int)(define-fun f () S y)", ""),
            ("(assert (! (forall ((k Int)) (< x k f)) :named n))(check-sat)", "unsat"),
            (
                "(pop 1)(get-info :assertion-stack-levels)(check-sat)",
                "(:assertion-stack-levels 1)\nsat",
            ),
            (
                "(declare-const f Bool)(declare-const n Int)(define-sort S () Bool)(declare-const y S)",
                "",
            ),
            (
                "(assert (exists ((k Int)) (and y f (< 0 k x n 4))))(check-sat)(get-value (x))",
                "sat\n((x 2))",
            ),
            ("(push 0)(pop 0)(pop)(get-assertions)", "((> x 0))"),
            ("(reset-assertions)(declare-const x Bool)(get-assertions)(check-sat)", "()\nsat"),
        ],
    );
}

#[test]
fn global_declarations_outlive_scopes() {
    converse(
        &mut solver(),
        &[
            ("(set-option :global-declarations true)(get-option :global-declarations)", "true"),
            ("(push)(declare-const x Int)(define-const y Int (+ x 1))(assert false)(pop)", ""),
            ("(assert (= y 3))(check-sat)(get-value (x))", "sat\n((x 2))"),
            ("(reset-assertions)(assert (= y 4))(check-sat)(get-value (x))", "sat\n((x 3))"),
            ("(reset)(get-option :global-declarations)(declare-const y Int)", "false"),
        ],
    );
}

#[test]
fn cores_and_assumptions_on_every_engine() {
    for engine in all_engines() {
        let mut solver = solver();
        solver.set_engine(engine);
        converse(
            &mut solver,
            &[
                ("(declare-const x Int)(declare-const p Bool)(declare-const q Bool)", ""),
                (
                    "(assert (! (> x 5) :named big))(assert (! (or p q) :named idle))(assert (=> p (< x 3)))",
                    "",
                ),
                (
                    "(check-sat-assuming (q p))(get-unsat-assumptions)(get-unsat-core)",
                    "unsat\n(p)\n(big p)",
                ),
                ("(check-sat (> x 0) (not q))(get-unsat-assumptions)", "unsat\n((not q))"),
                ("(check-sat-assuming ())(get-value (p))", "sat\n((p false))"),
                (
                    "(push)(assert (! (< x 0) :named small))(check-sat)(get-unsat-core)",
                    "unsat\n(big small)",
                ),
                ("(pop)(check-sat)", "sat"),
            ],
        );
    }
}

#[test]
fn objectives_in_order_of_priority() {
    converse(
        &mut solver(),
        &[
            (
                "(declare-const x Int)(declare-const y Int)(assert (and (<= -2 x 4) (<= (+ x y) 10)))",
                "",
            ),
            ("(push)(minimize x)(maximize (+ y x))(check-sat)", "sat"),
            (
                "(get-objectives)(get-value (y))",
                "(objectives\n (x (- 2))\n ((+ y x) 10)\n)\n((y 12))",
            ),
            (
                "(pop)(push)(minimize y)(check-sat)(get-objectives)",
                "sat\n(objectives\n (y (- oo))\n)",
            ),
            (
                "(pop)(maximize (- y) :id a)(check-sat)(get-objectives)",
                "sat\n(objectives\n ((- y) oo)\n)",
            ),
        ],
    );
}

#[test]
fn quantifier_elimination_leaves_the_problem_alone() {
    converse(
        &mut solver(),
        &[
            ("(declare-const x Int)(assert (= x 3))(check-sat)", "sat"),
            ("(get-qe (exists ((k Int)) (= x (* 2 k))))", "(= (mod x 2) 0)"),
            (
                "(get-qe (forall ((k Int)) (=> (> k 4) (> k x))))(get-value (x))",
                "(<= x 4)\n((x 3))",
            ),
        ],
    );
}

#[test]
fn options_and_information() {
    converse(
        &mut solver(),
        &[
            (
                "(set-logic QF_BV)(set-info :source |a ) \" b|)(set-info :status unsat)(check-sat)",
                "sat",
            ),
            (
                "(set-option :nothing 2)(set-option :regular-output-channel \"a\")",
                "unsupported\nunsupported",
            ),
            (
                "(get-option :nothing)(get-info :nothing)(get-abduct a true)",
                "unsupported\nunsupported\nunsupported",
            ),
            ("(set-option :random-seed 7)(get-option :random-seed)", "7"),
            (
                "(get-info :name)(get-info :error-behavior)",
                "(:name \"Residua\")\n(:error-behavior continued-execution)",
            ),
            ("(echo \"a \"\"b\"\" ;)\")", "\"a \"\"b\"\" ;)\""),
            (
                "(set-option :print-success true)(push)(assert true)(check-sat)",
                "success\nsuccess\nsuccess\nsat",
            ),
            ("(reset)(push)(exit)(check-sat)", "success"),
        ],
    );
    assert!(run("(check-sat)(get-info :all-statistics)").contains(" :peak-memory "));
}

#[test]
fn scripts_and_the_builder_share_constants_and_scopes() {
    let mut solver = solver();
    let x = solver.declare("x", Sort::Int).unwrap();
    solver.push().unwrap();
    converse(
        &mut solver,
        &[("(declare-const y Int)(define-const z Int 5)(assert (= x z (+ y 1)))", "")],
    );
    let y = solver.constant("y").unwrap().unwrap();
    assert_eq!(
        (solver.check(), solver.value_int(x), solver.value_int(y)),
        (Answer::Sat, Ok(5), Ok(4))
    );
    solver.pop().unwrap();
    solver.push().unwrap();
    assert_eq!(solver.constant("y"), Ok(None));
    assert!(replies(&mut solver, "(assert (= x z))").contains("unknown constant `z`"));
}

#[test]
fn a_limit_while_reading_makes_only_its_scope_unknown() {
    let mut solver = residua::Solver::with_memory(32 << 10).unwrap();
    let bounds: String = (0..2000).map(|bound| format!("(< x {bound})")).collect();
    converse(
        &mut solver,
        &[
            ("(declare-const x Int)(assert (> x 0))(push)", ""),
            (&format!("(define-const f Bool (and {bounds}))(assert f)"), ""),
            (
                "(push)(pop)(check-sat f)(get-info :reason-unknown)",
                "unknown\n(:reason-unknown memout)",
            ),
        ],
    );
    assert_eq!(solver.check(), Answer::Unknown(Reason::Memory));
    converse(
        &mut solver,
        &[
            ("(pop)(check-sat)", "sat"),
            ("(push 100000)(assert false)(pop 99999)(pop)(check-sat)", "sat"),
        ],
    );
}

#[test]
fn a_core_names_only_whole_assertions_that_are_in_force() {
    converse(
        &mut solver(),
        &[
            ("(set-option :global-declarations true)(declare-const n Int)", ""),
            ("(push)(assert (! (> n 4) :named gone))(pop)(assert (! (> n 4) :named here))", ""),
            ("(assert (! (and (! (< n 2) :named part) true) :named whole))", ""),
            ("(check-sat)(get-unsat-core)", "unsat\n(here whole)"),
            ("(reset-assertions)(assert (not (not (! (> n 4) :named inner))))", ""),
            ("(assert (! (< n 2) :named last))(check-sat)(get-unsat-core)", "unsat\n(last)"),
        ],
    );
}

#[test]
fn cores_that_are_switched_on_late_are_whole() {
    let mut solver = solver();
    converse(
        &mut solver,
        &[
            ("(set-option :produce-unsat-cores false)(declare-const p Bool)", ""),
            ("(assert (! p :named yes))(check-sat)(assert (! (not p) :named no))", "sat"),
            ("(check-sat)(set-option :produce-unsat-cores true)", "unsat"),
        ],
    );
    assert!(replies(&mut solver, "(get-unsat-core)").contains("there is no core"));
    converse(&mut solver, &[("(check-sat)(get-unsat-core)", "unsat\n(yes no)")]);
}

#[test]
fn queries_keep_the_model_and_their_labels() {
    let mut solver = solver();
    converse(&mut solver, &[("(declare-const n Int)(assert (= n 8))(check-sat)", "sat")]);
    solver.set_fuel(Some(30));
    let hard = "(get-qe (exists ((k Int)) (< n (* 3 k) (* 2 n))))(get-info :reason-unknown)";
    converse(&mut solver, &[(hard, "unknown\n(:reason-unknown fuel)")]);
    solver.set_fuel(None);
    converse(
        &mut solver,
        &[
            ("(get-value ((! (+ n 1) :named next)))", "(((! (+ n 1) :named next) 9))"),
            ("(get-value ((* 2 next)))", "(((* 2 next) 18))"),
        ],
    );
    assert!(
        replies(&mut solver, "(reset)(get-info :all-statistics)")
            .starts_with("(:answered-by none :fuel 0 ")
    );
}
