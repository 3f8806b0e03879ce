//! Huge and deep input is read in linear work and memory, and solved, on the default stack.

use residua::{Answer, Solver, Sort};

use crate::{replies, solver};

const DEEP: usize = 200_000;
const WIDE: usize = 100_000;
const FUEL_PER_BYTE: u64 = 100;

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

fn nest(depth: usize, open: &str, inner: &str, close: &str) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

/// `script` may use `x`, `y` and `p`.
#[track_caller]
fn assert_scales(size: usize, script: impl Fn(usize) -> String, queries: &str, expected: &str) {
    let [(small, _), (large, mut solver)] = [size / 10, size].map(|size| {
        let (mut solver, script) = (solver(), script(size));
        solver.set_fuel(Some(1000 + FUEL_PER_BYTE * script.len() as u64));
        let prelude = "(declare-const x Int)(declare-const y Int)(declare-const p Bool)";
        assert_eq!(replies(&mut solver, &(prelude.to_owned() + &script)), "");
        (solver.statistics().peak_memory, solver)
    });
    assert!(large < 16 * small, "{small} bytes, then {large}");
    solver.set_fuel(Some(2_000_000_000));
    let out = replies(&mut solver, queries);
    assert!(out == expected, "{:.200} {}", out, replies(&mut solver, "(get-info :reason-unknown)"));
}

#[test]
fn deep_sums_and_negations() {
    let script =
        |depth| format!("(assert (= {} {depth}))", nest(depth, "(+ 1 (- (- ", "(* 2 x)", ")))"));
    assert_scales(DEEP, script, "(check-sat)(get-value (x))", "sat\n((x 0))");
    let script = |depth| format!("(assert {})", nest(depth + 1, "(not ", "p", ")"));
    assert_scales(DEEP, script, "(check-sat)(get-value (p))", "sat\n((p false))");
}

#[test]
fn deep_lets() {
    let script = |depth| format!("(assert {})", nest(depth, "(let ((x (+ x 1))) ", "(= x 0)", ")"));
    assert_scales(DEEP, script, "(check-sat)(get-value (x))", "sat\n((x (- 200000)))");
    let script = |depth| {
        let lets = each(depth, |at| format!("(let ((a{} (and a{at} (> x {at})))) ", at + 1));
        format!("(assert (let ((a0 (<= x {depth}))) {lets}a{depth}{}))", ")".repeat(depth))
    };
    assert_scales(DEEP, script, "(check-sat)(get-value (x))", "sat\n((x 200000))");
}

#[test]
fn deep_alternating_junctions() {
    let script =
        |depth| format!("(assert {})", nest(depth / 2, "(and (> x 0) (or p ", "(< x 0)", "))"));
    assert_scales(DEEP, script, "(check-sat)(get-value (p))", "sat\n((p true))");
}

#[test]
fn deep_choices() {
    let script = |depth| format!("(assert (= 5 {}))", nest(depth, "(ite p 1 ", "x", ")"));
    assert_scales(DEEP, script, "(check-sat)(get-value (x))", "sat\n((x 5))");
}

#[test]
fn deep_quantifiers() {
    let script =
        |depth| format!("(assert {})", nest(depth, "(exists ((y Int)) ", "(< 0 y x 3)", ")"));
    assert_scales(DEEP, script, "(check-sat)(get-value (x))", "sat\n((x 2))");
}

#[test]
fn deep_terms_print() {
    let mut solver = solver();
    let term = nest(DEEP, "(div ", "x", " 2)");
    let out = replies(
        &mut solver,
        &format!("(declare-const x Int)(assert (= {term} 0))(get-assertions)"),
    );
    assert!(out == format!("((= {term} 0))"));
}

fn declarations(count: usize) -> String {
    each(count, |at| format!("(declare-const v{at} Int)"))
}

#[test]
fn many_variables_in_one_nested_sum() {
    let script = |count| {
        let sum = each(count, |at| format!("(- v{at} "));
        format!("{}(assert (= {sum}x{} 7))", declarations(count), ")".repeat(count))
    };
    assert_scales(WIDE, script, "(check-sat)", "sat");
}

#[test]
fn many_variables_with_bounds() {
    let script =
        |count| declarations(count) + &each(count, |at| format!("(assert (<= {at} v{at} {at}))"));
    assert_scales(WIDE, script, "(check-sat)(get-value (v99999))", "sat\n((v99999 99999))");
}

#[test]
fn many_variables_in_a_chain() {
    let script = |count| {
        declarations(count) + &each(count - 1, |at| format!("(assert (< v{at} v{}))", at + 1))
    };
    assert_scales(WIDE, script, "(check-sat)", "sat");
}

#[test]
fn many_variables_in_a_cycle_that_is_out_of_order() {
    for (room, answer) in [(0, "unsat"), (1, "sat")] {
        let mut solver = residua::Solver::with_memory(200 << 20).unwrap();
        // The factor is prime to the count, so each link comes once.
        let links = each(WIDE, |step| match step * 7919 % WIDE {
            0 => format!("(assert (< v{} (+ v0 {})))", WIDE - 1, WIDE - 1 + room),
            at => format!("(assert (< v{} v{at}))", at - 1),
        });
        let script = declarations(WIDE) + &links + "(check-sat)";
        assert_eq!(replies(&mut solver, &script), answer);
    }
}

#[test]
fn a_large_question_takes_little_more_memory_in_a_scope() {
    let count = WIDE / 2;
    let links = each(2 * (count - 5), |step| {
        let (at, jump) = (step / 2, (step * step / 7) % 5 + 1);
        format!("(assert (< v{at} v{}))", at + jump)
    });
    let [plain, scoped] = ["", "(push 1)"].map(|opening| {
        let mut solver = solver();
        let script = declarations(count) + opening + &links + "(check-sat)";
        assert_eq!(replies(&mut solver, &script), "sat");
        solver.statistics().peak_memory
    });
    assert!(scoped < 3 * plain, "{plain} bytes, but {scoped} in a scope");
}

#[test]
fn long_numerals() {
    let script = |digits| format!("(assert (= (* 3 x) {}))", "9".repeat(digits));
    assert_scales(
        5000,
        script,
        "(check-sat)(get-value (x))",
        &format!("sat\n((x {}))", "3".repeat(5000)),
    );
}

#[test]
fn sharing_that_would_be_exponential_as_a_tree() {
    let lets = |depth, binding: &str, body| {
        format!("(assert {})", nest(depth, &format!("(let ({binding}) "), body, ")"))
    };
    let script = |depth| lets(depth, "(x (+ x x))", "(= x 1)");
    assert_scales(1000, script, "(check-sat)", "unsat");
    let script = |depth| lets(depth, "(p (and (or p (> x 0)) (or p (< x 0))))", "p");
    assert_scales(1000, script, "(check-sat)(get-value (p))", "sat\n((p true))");
    let script = |depth| lets(depth, "(x (ite (> x y) x (+ x 1)))", "(< x y)");
    assert_scales(100, script, "(check-sat)", "sat");
}

#[test]
fn a_list_just_short_of_a_large_block_meets_no_limit() {
    for count in 8180..8196 {
        let mut solver = solver();
        let parts: Vec<_> = (0..count).map(|_| solver.variable(Sort::Bool).unwrap()).collect();
        let any = solver.or(&parts).unwrap();
        assert_eq!((solver.assert(any), solver.check()), (Ok(()), Answer::Sat), "{count}");
    }
}

#[test]
fn memory_that_a_check_filled_serves_a_long_string_after_reset() {
    let mut solver = Solver::with_memory(8 << 20).unwrap();
    // Each power is a small block of its own, and together they are more than the cap.
    let script = each(1500, |at| {
        format!("(declare-const v{} Int)(assert (= v{0} (* {} v{at})))", at + 1, u128::MAX)
    });
    let script = format!("(declare-const v0 Int)(assert (> v0 0)){script}");
    assert_eq!(replies(&mut solver, &script), "");
    let outcome = replies(&mut solver, "(check-sat)(get-info :reason-unknown)(reset)");
    assert_eq!(outcome, "unknown\n(:reason-unknown memout)");
    let text = format!("\"{}\"", "a".repeat(1_500_000));
    assert!(replies(&mut solver, &format!("(echo {text})")) == text);
}

#[test]
fn a_disjunction_that_does_not_fit_is_decided_a_case_at_a_time() {
    // Only the case in the middle holds, as the other residues are odd.
    let case = |at| {
        let residue = if at == 5 { 4 } else { 2 * at + 1 };
        let sum = each(6, |k| format!(" (div (+ x (mod y {})) {})", 2 * at + 21 + k, at + 2 + k));
        format!("(= (mod (* 2 (+{sum})) 200) {residue})")
    };
    let script =
        format!("(declare-const x Int)(declare-const y Int)(assert (or {}))", each(10, case));
    let mut roomy = solver();
    assert_eq!(replies(&mut roomy, &format!("{script}(check-sat)")), "sat");
    let cap = 56 << 10;
    assert!(roomy.statistics().peak_memory > cap, "{}", roomy.statistics().peak_memory);
    for (script, expected) in [(script.clone(), "sat"), (script.replace(" 4)", " 5)"), "unsat")] {
        let mut solver = Solver::with_memory(cap).unwrap();
        assert_eq!(replies(&mut solver, &format!("{script}(check-sat)")), expected);
    }
}
