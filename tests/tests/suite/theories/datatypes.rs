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

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

#[test]
fn large_datatypes_cost_what_their_text_does() {
    const N: usize = 1000;
    let plain = format!("(declare-datatype E ({}))", each(N, |at| format!("(c{at})")));
    let wide = format!("(declare-datatype E ({}))", each(N, |at| format!("(c{at} (s{at} Int))")));
    let (list, tally) = ("(define-sort E () (List Int))", "(declare-datatype E ((z) (s (p E))))");
    let some = |count| each(count, |at| format!("(declare-const e{at} E)"));
    let differ = |count| format!("(assert (distinct{}))", each(count, |at| format!(" e{at}")));
    let place = format!("(match e0 ({}))", each(N, |at| format!("((c{at} v) {at})")));
    let cases = each(N, |at| format!("(c{at} c{})", (at + 1) % N));
    let next = format!("(define-fun next ((e E)) E (match e ({cases})))");
    for (sort, count, facts, answer) in [
        (&wide[..], 1, format!("(assert (= {place} 700))(assert (not (is-c700 e0)))"), "unsat"),
        (&wide, 1, format!("(assert (= {place} 999))"), "sat"),
        (&wide, 1, each(N, |at| format!("(assert (not (is-c{at} e0)))")), "unsat"),
        (&wide, N, each(N, |at| format!("(assert (= (s{at} e{at}) {at}))")), "sat"),
        (&plain, 1, each(N - 1, |at| format!("(assert (distinct e0 c{at}))")), "sat"),
        (&plain, N, each(N - 1, |at| format!("(assert (distinct e{at} e{}))", at + 1)), "sat"),
        (&plain, N, differ(N), "sat"),
        (&plain, 1, format!("{next}(assert (= (next (next e0)) c500))"), "sat"),
        (list, 200, differ(200), "sat"),
        (tally, 100, differ(100), "sat"),
        (
            list,
            N,
            each(N, |at| format!("(assert (= e{at} (insert 1 e{})))", (at + 1) % N)),
            "unsat",
        ),
    ] {
        let (mut solver, script) = (solver(), format!("{sort}{}{facts}(check-sat)", some(count)));
        solver.set_fuel(Some(10_000_000));
        assert_eq!(replies(&mut solver, &script), answer, "{:.100}", facts);
    }
}

#[test]
fn a_deep_value_is_printed_on_the_default_stack() {
    let value = each(10_000, |at| format!("(insert {at} ")) + "nil" + &")".repeat(10_000);
    let script = format!("(declare-const l (List Int))(assert (= l {value}))(check-sat)(eval l)");
    assert!(replies(&mut solver(), &script) == format!("sat\n{value}"));
}

/// Few constructors are allowed, so that guesses fail and splits decide.
#[test]
fn wrong_guesses_at_constructors_do_no_harm() {
    let sort = format!("(declare-datatype E ({}))", each(40, |at| format!("(c{at})")));
    for (count, answer) in [(3, "sat"), (4, "unsat")] {
        let banned = |value| each(37, |at| format!("(assert (distinct (f e{value}) (f c{at})))"));
        let script = format!(
            "{sort}(declare-fun f (E) Int){}(assert (distinct{}))(check-sat)",
            each(count, |at| format!("(declare-const e{at} E){}", banned(at))),
            each(count, |at| format!(" e{at}"))
        );
        assert_eq!(replies(&mut solver(), &script), answer);
    }
}
