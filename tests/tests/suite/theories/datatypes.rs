//! Which datatypes have values, and what it costs to know.

use std::time::{Duration, Instant};

use residua::{Answer, Part, Type};
use residua_tests::cases;

use super::solver;
use crate::{converse, replies, run};

/// By datatype and constructor, the datatypes of the fields.
type Group = Vec<Vec<Vec<usize>>>;

fn declaration(group: &Group) -> String {
    let (mut names, mut bodies) = (String::new(), String::new());
    for (ty, constructors) in group.iter().enumerate() {
        names += &format!("(T{ty} 0)");
        bodies += "(";
        for (at, fields) in constructors.iter().enumerate() {
            let fields = fields.iter().enumerate().map(|(k, to)| format!("(s{ty}_{at}_{k} T{to})"));
            bodies += &format!("(c{ty}_{at} {})", fields.collect::<String>());
        }
        bodies += ")";
    }
    format!("(declare-datatypes ({names}) ({bodies}))")
}

#[test]
fn random_groups_have_values_exactly_if_a_plain_fixed_point_says_so() {
    let mut accepted = 0;
    for seed in 0..cases(300) {
        let mut state = seed;
        let mut below = |bound: usize| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 33) as usize % bound
        };
        let count = 1 + below(6);
        let group: Group = (0..count)
            .map(|_| {
                (0..=below(3)).map(|_| (0..below(3)).map(|_| below(count)).collect()).collect()
            })
            .collect();
        let mut has_value = vec![false; count];
        for ty in (0..count * count).map(|step| step % count) {
            has_value[ty] = group[ty].iter().any(|fields| fields.iter().all(|&it| has_value[it]));
        }
        let (mut solver, script) = (solver(), declaration(&group));
        let out = replies(&mut solver, &script);
        if let Some(empty) = has_value.iter().position(|it| !it) {
            assert!(out.contains(&format!("`T{empty}` has no value")), "{script}: {out}");
            continue;
        }
        // Splitting on constructors must end, as must the making of a default.
        let question = "(declare-const x T0)(declare-const y T0)(declare-fun p (T0) Bool)\
            (assert (p x))(check-sat)(get-model)";
        assert!(replies(&mut solver, question).starts_with("sat\n(\n"), "{script}");
        accepted += 1;
    }
    assert!(accepted > cases(50), "{accepted}");
}

#[test]
fn parameters_count_only_by_whether_they_have_values() {
    let generic = "(declare-datatype Either (par (A B) ((left (l A)) (right (r B)))))\
        (declare-datatype Opt (par (A) ((some (it A)) (none))))\
        (declare-datatype Nest (par (A) ((deeper (inner (Nest (Opt A)))) (here (own A)))))";
    for (field, has_value) in [
        ("(Either T Int)", true),
        ("(Either T (Array Int T))", false),
        ("(Either T (Opt T))", true),
        ("(Nest T)", true),
    ] {
        let out = run(&format!(
            "{generic}(declare-datatype T ((make (part {field}))))(declare-const x T)\
            (declare-fun p (T) Bool)(assert (p x))(check-sat)"
        ));
        assert!(if has_value { out == "sat" } else { out.contains("`T` has no value") }, "{out}");
    }
    let growing = "(declare-datatype N (par (A) ((a (b (N (Opt A)))) (c (d (N (Either A A)))))))";
    assert!(run(&format!("{generic}{growing}")).contains("`N` has no value"));
}

#[test]
fn large_groups_and_deep_records_take_little_fuel() {
    let mut dense: Group = vec![(0..40).map(|to| vec![to]).collect(); 40];
    dense[0].push(vec![]);
    let doubling: Group =
        (0..100).map(|ty| vec![if ty < 99 { vec![ty + 1; 2] } else { vec![] }]).collect();
    for group in [dense, doubling] {
        let mut solver = solver();
        solver.set_fuel(Some(1_000_000));
        converse(&mut solver, &[(&declaration(&group), "")]);
        let out = replies(&mut solver, "(declare-const x T1)(check-sat)(get-value (x))");
        assert!(out.starts_with("sat\n((x (") && out.len() < 10_000, "{out}");
    }
    let (mut solver, mut ty) = (solver(), Type::INT);
    for level in 0..5000 {
        let [name, make, part] = ["R", "make", "part"].map(|it| format!("{it}{level}"));
        let parts = [Part::Datatype(&name), Part::Constructor(&make), Part::Field(&part, ty)];
        solver.declare_datatypes(parts, |new| ty = new).unwrap();
    }
    assert_eq!(solver.check(), Answer::Sat);
}

#[test]
fn a_scripts_timeout_ends_commands_that_do_not_solve() {
    let mut sorts = String::from("(define-sort S0 () Int)");
    for level in 1..60 {
        sorts += &format!("(define-sort S{level} () (Array S{0} S{0}))", level - 1);
    }
    let limit = "(error \"<script>:1:1: the timeout was reached\")";
    for (before, command, reply) in [
        ("", "(assert (> (^ 3 99999999999) 0))(check-sat)", "unknown"),
        ("", "(define-const big Int (^ 3 99999999999))(check-sat)", "unknown"),
        (&format!("{sorts}(declare-const a S59)(check-sat)")[..], "(get-model)", limit),
    ] {
        let mut solver = crate::solver();
        replies(&mut solver, before);
        let start = Instant::now();
        converse(&mut solver, &[("(set-option :timeout 1)", ""), (command, reply)]);
        assert!(start.elapsed() < Duration::from_secs(10), "{command}");
    }
}

#[test]
fn lists_are_built_in() {
    converse(
        &mut solver(),
        &[
            ("(declare-const l (List Int))(assert (= (tail l) (insert 6 nil)))", ""),
            ("(assert (and (is-insert l) (= (head l) 4)))(check-sat)", "sat"),
            ("(get-value (l (= nil l)))", "((l (insert 4 (insert 6 nil))) ((= nil l) false))"),
            ("(check-sat-assuming (((_ is nil) (tail l))))", "unsat"),
            ("(check-sat-assuming ((match l ((nil true) ((insert h t) (> h 4))))))", "unsat"),
            // With two sorts of list, its place tells what `nil` is.
            ("(push)(declare-const m (List (List Bool)))(declare-fun f ((List Int)) Int)", ""),
            (
                "(assert (and (= m (insert (insert true nil) nil)) (distinct l nil) (= (f nil) 1)))",
                "",
            ),
            ("(check-sat)", "sat"),
            ("(get-value ((head m)))", "(((head m) (insert true (as nil (List Bool)))))"),
            ("(pop)(check-sat-assuming ((= nil (as nil (List Int)) l)))", "unsat"),
        ],
    );
}

#[test]
fn a_scripts_own_names_win_over_those_of_lists() {
    converse(
        &mut solver(),
        &[
            ("(declare-const l (List Int))(assert (= l (insert 1 (insert 2 nil))))", ""),
            ("(declare-datatype Queue ((nil) (more (head Bool) (tail Queue))))", ""),
            ("(declare-fun insert (Int Int) Int)(declare-const q Queue)", ""),
            ("(assert (and (head q) (= (tail q) nil) (is-more q) (= (insert 1 2) (head l))))", ""),
            ("(check-sat)", "sat"),
            ("(get-value (q (insert 1 2)))", "((q (more true nil)) ((insert 1 2) 1))"),
            ("(check-sat-assuming ((= (tail (tail l)) (as nil (List Int))) (is-nil l)))", "unsat"),
            ("(declare-sort List 0)(declare-const own List)(check-sat)", "sat"),
            ("(reset)(declare-const nil Int)(define-fun head ((n Int)) Int (+ n 1))", ""),
            ("(check-sat-assuming ((= (head nil) (as nil Int))))", "unsat"),
        ],
    );
}

#[test]
fn a_field_is_updated() {
    let kept = "(distinct ((_ update-field w) s 7) s)";
    converse(
        &mut solver(),
        &[
            ("(declare-datatype Shape ((dot) (box (w Int) (h Int))))(declare-const s Shape)", ""),
            (&format!("(check-sat-assuming ((is-dot s) {kept}))"), "unsat"),
            (&format!("(check-sat-assuming ((= (w s) 7) {kept}))"), "unsat"),
            ("(check-sat-assuming ((= ((_ update-field w) s 7) (box 7 2)) (= (w s) 1)))", "sat"),
            ("(get-value (s))", "((s (box 1 2)))"),
            (
                "(eval ((_ update-field head) (insert 1 (as nil (List Int))) (h s)))",
                "(insert 2 nil)",
            ),
        ],
    );
    for (term, cause) in [
        ("((_ update-field box) s 1)", "`box` is not a selector"),
        ("((_ update-field w) s true)", "needs an argument of sort Int"),
        ("((_ update-field w) 1 1)", "needs an argument of sort Shape"),
        ("((_ update-field w) s)", "2 arguments"),
    ] {
        let start = "(declare-datatype Shape ((box (w Int))))(declare-const s Shape)";
        let reply = run(&format!("{start}(assert (= s {term}))"));
        assert!(reply.contains(cause), "{reply}");
    }
}
