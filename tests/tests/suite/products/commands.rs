//! Products and enumerations beside the other capabilities, and what is refused.

use residua::{Answer, Error, Language, Monitor, Reason, Solver, Source};

use super::{integers, solver};
use crate::{converse, replies};

fn loaded(names: &str, script: &str) -> Solver<'static> {
    let mut solver = solver();
    assert_eq!(replies(&mut solver, &(integers(names) + script)), "");
    solver
}

fn count(solver: &mut Solver<'_>) -> Result<Option<u64>, Error> {
    solver.solutions().and_then(|set| solver.set_count(set))
}

#[test]
fn a_baud_rate_has_its_best_divisors_under_each_priority() {
    let script = "(assert (and (<= 1 a 300) (<= 4 b 32)))\
        (define-fun error () Int (abs (- (div 72000000 (* a b)) 115200)))\
        (minimize error) (maximize b)";
    let pairs = (1..=300).flat_map(|a| (4..=32).map(move |b| (a, b)));
    let (error, b) =
        pairs.map(|(a, b)| (i64::abs(72_000_000 / (a * b) - 115_200), -b)).min().unwrap();
    let (lex, boxed) = (
        format!("sat\n{error}\n{}", -b),
        format!("sat\n(objectives\n (error {error})\n (b 32)\n)"),
    );
    converse(
        &mut loaded("a b", script),
        &[
            ("(check-sat)(eval error)(eval b)", &lex),
            ("(push)(assert (= (* a b) 331))(check-sat)(pop)", "unsat"),
            ("(set-option :opt.priority box)(check-sat)(get-objectives)", &boxed),
        ],
    );
}

#[test]
fn products_past_the_range_of_one_variable_are_optimised_and_factored() {
    let area = "(assert (and (<= 0 x) (<= 0 y) (<= (+ (* 2 x) y) 4000000)))(maximize (* x y))";
    converse(&mut loaded("x y", area), &[("(check-sat)(eval (* x y))", "sat\n2000000000000")]);
    let factors = "(assert (and (< 1 x y) (= (* x y) 1000036000099)))";
    converse(
        &mut loaded("x y", factors),
        &[
            ("(check-sat)(eval x)(eval y)", "sat\n1000003\n1000033"),
            ("(assert (distinct x 1000003))(check-sat)", "unsat"),
        ],
    );
}

#[test]
fn division_by_zero_stays_free_for_objectives() {
    let script =
        "(assert (and (<= 0 x 9) (<= (- 3) y 3) (<= (div x y) 40)))(maximize (+ x (div x y)))";
    converse(
        &mut loaded("x y", script),
        &[
            (
                "(check-sat)(get-value (x y (div x y) (div 9 0)))",
                "sat\n((x 9) (y 0) ((div x y) 40) ((div 9 0) 40))",
            ),
            ("(assert (< (div 9 0) 0))(check-sat)(eval (+ x (div x y)))", "sat\n48"),
        ],
    );
    let out = replies(&mut loaded("x y", script), "(check-sat)(get-model)");
    assert!(out.contains("define-fun div0"), "{out}");
    let free = "(assert (and (<= 0 x 9) (<= 0 y 3)))(maximize (mod x y))";
    converse(
        &mut loaded("x y", free),
        &[("(check-sat)(get-objectives)", "sat\n(objectives\n ((mod x y) oo)\n)")],
    );
}

#[test]
fn slices_reach_the_same_optimum() {
    let script =
        "(assert (and (<= 1 p 30) (<= 1 q 30) (<= 1 r 30) (= (+ p q r) 40)))(maximize (* p q r))";
    let (mut solver, mut slices) = (loaded("p q r", script), 0);
    while solver.check_slice(500) == Answer::Unknown(Reason::Fuel) {
        slices += 1;
    }
    assert_eq!(
        (replies(&mut solver, "(eval (* p q r))"), slices > 3),
        ((13 * 13 * 14).to_string(), true)
    );
}

#[test]
fn bounds_are_found_through_products_rows_and_quantifiers() {
    for (formula, expected) in [
        ("(= (* x y) 360)", 48),
        ("(<= (+ (* x x) (* y y)) 100)", 317),
        ("(and (<= 1 x) (<= 1 y) (<= (* x y) 100000))", (1..=100_000).map(|it| 100_000 / it).sum()),
        ("(and (<= (- 2) (+ x y) 2) (<= (- 2) (- x y) 2) (= (* x y) 0))", 9),
        ("(and (= y 0) (exists ((a Int) (b Int)) (and (<= 1 a 9) (<= 1 b 9) (= x (* a b)))))", 36),
        (
            "(and (= y 0) (<= 2 x 50) (forall ((d Int)) (=> (<= 2 d 7) (or (= d x) (< 0 (mod x d))))))",
            15,
        ),
    ] {
        assert_eq!(
            count(&mut loaded("x y", &format!("(assert {formula})"))),
            Ok(Some(expected)),
            "{formula}"
        );
    }
}

#[test]
fn a_refusal_names_the_variable_or_the_divisor() {
    for (formula, error, name) in [
        ("(and (<= 0 x 5) (<= 0 y) (<= 0 z) (<= x (* y z)))", Error::Unbounded, "y"),
        ("(and (<= 0 x 5) (<= 0 y 5) (= z (div x (- y 2))))", Error::DivisionByZero, "(- y 2)"),
        ("(and (<= 0 x 5) (= y 0) (= z (mod x 0)))", Error::DivisionByZero, "0"),
    ] {
        let (mut solver, mut text) =
            (loaded("x y z", &format!("(assert {formula})")), String::new());
        assert_eq!(solver.compile(|_| ()), Err(error));
        assert_eq!(solver.compile_source(&Source::new(Language::C, "m"), |_| ()), Err(error));
        assert_eq!((count(&mut solver), solver.refused_term(&mut text)), (Err(error), Ok(())));
        assert_eq!(text, name);
    }
    let never = "(assert (and (<= 0 x 5) (<= (- 2) y 2) (> (* y y) x) (= z (div x y))))";
    assert_eq!(count(&mut loaded("x y z", never)), Ok(Some(10)));
}

#[test]
fn enumerations_are_counted_listed_compared_and_compiled() {
    let head = "(declare-datatype Gear ((low) (mid) (high)))(declare-const g Gear)(declare-const spare Gear)";
    let rule = "(assert (and (<= 0 n 5) (<= (* n (match g ((low 1) (mid 3) (high n)))) 4) (distinct g spare)))";
    let (mut solver, mut lines) = (loaded("n", &format!("{head}{rule}")), Vec::new());
    let set = solver.solutions().unwrap();
    assert_eq!(solver.set_count(set), Ok(Some(2 * (5 + 2 + 3))));
    let each = |it: &residua::Solution<'_>| {
        lines.push(String::new());
        it.print(lines.last_mut().unwrap()).is_ok()
    };
    solver.set_list(set, each).unwrap();
    assert!(lines.len() == 20 && lines.contains(&"n=2 g=high spare=mid".into()), "{lines:?}");
    let (pairs, image) =
        (solver.set_project(set, &[1, 2]).unwrap(), solver.compile(<[u8]>::to_vec).unwrap());
    let others = solver.set_complement(pairs).unwrap();
    assert_eq!(solver.set_count(others), Ok(Some(3)));
    let monitor = Monitor::from_bytes(&image).unwrap();
    assert_eq!(
        [[2, 2, 1], [2, 1, 0], [0, 3, 0]].map(|it| monitor.check(&it).unwrap()),
        [true, false, false]
    );
    replies(&mut solver, "(assert (forall ((h Gear)) (or (= h g) (= h spare) (= h low))))");
    let (fewer, mut text) = (solver.solutions().unwrap(), String::new());
    assert_eq!(solver.set_equiv(set, fewer, |it| it.print(&mut text).unwrap()), Ok(false));
    assert!(text.contains("=low"), "{text}");
}

#[test]
fn powers_take_an_exponent_that_is_bounded_anywhere() {
    converse(
        &mut loaded("a k", "(define-fun p () Int (^ a k))(assert (<= 2 a 12))"),
        &[
            (
                "(push)(assert (and (= p 2187) (<= 2 k 70)))(check-sat)(get-value (a k p))(pop)",
                "sat\n((a 3) (k 7) (p 2187))",
            ),
            ("(push)(assert (= p 2188))(assert (<= 0 k 70))(check-sat)(pop)", "unsat"),
            (
                "(push)(assert (and (<= 0 k 70) (< (^ 3 k) (^ 2 80))))(maximize k)(check-sat)(eval k)(pop)",
                "sat\n50",
            ),
            ("(push)(assert (and (<= (- 1) k 0) (= p 7)))(check-sat)(pop)", "unknown"),
            (
                "(declare-fun f (Int) Int)(assert (and (<= 1 k 3) (= (f k) (^ 2 k) 8)))(check-sat)(eval k)",
                "sat\n3",
            ),
        ],
    );
    let expected =
        (-3..=3i64).flat_map(|a| (1..=5).map(move |k| a.pow(k))).filter(|&it| it < 9).count();
    let (script, mut text) =
        ("(assert (and (<= (- 3) a 3) (<= 0 k 5) (< (^ a k) 9)))", String::new());
    let mut solver = loaded("a k", script);
    assert_eq!(
        (count(&mut solver), solver.refused_term(&mut text)),
        (Err(Error::NotLinear), Ok(()))
    );
    assert_eq!(text, "(^ a k)");
    replies(&mut solver, "(assert (or (distinct a 0) (distinct k 0)))");
    assert_eq!(count(&mut solver), Ok(Some(expected as u64 + 6)));
    assert_eq!(
        count(&mut loaded("a k", "(assert (and (<= 0 k) (= a (^ 2 k))))")),
        Err(Error::Unbounded)
    );
}
