//! Bounded problems that the default strategy owes to unrolling.

use residua::Engine;

use crate::{replies, solver};

fn bounded(name: &str, low: u128, high: u128) -> String {
    format!("(declare-const {name} Int)(assert (<= {low} {name} {high}))")
}

/// `product` is the sum of `whole`, shifted, over the set bits of `split`, all spelt as cases.
fn multiplier(product: &str, split: &str, whole: &str, width: u32) -> String {
    let (mut script, mut digits, mut rows) = (String::new(), String::new(), String::new());
    for at in 0..width {
        let (set, digit, row) =
            (format!("{split}-set{at}"), format!("{split}{at}"), format!("{product}{at}"));
        script += &format!("(declare-const {set} Bool)");
        for (name, value, high) in [(&digit, "1", 1), (&row, whole, (1 << width) - 1)] {
            script += &bounded(name, 0, high);
            script +=
                &format!("(assert (=> {set} (= {name} {value})))(assert (or {set} (= {name} 0)))");
        }
        digits += &format!("(* {} {digit})", 1u64 << at);
        rows += &format!("(* {} {row})", 1u64 << at);
    }
    script
        + &format!(
            "(declare-const {product} Int)(assert (= {split} (+ {digits})))(assert (= {product} (+ {rows})))"
        )
}

#[test]
fn multiplication_commutes_at_every_width() {
    for width in [12, 32, 60] {
        let mut solver = solver();
        solver.set_fuel(Some(20_000_000));
        let script = [
            bounded("x", 0, (1 << width) - 1),
            bounded("y", 0, (1 << width) - 1),
            multiplier("p", "x", "y", width),
            multiplier("q", "y", "x", width),
        ];
        let script = script.concat() + "(assert (distinct p q))(check-sat)";
        assert_eq!(replies(&mut solver, &script), "unsat", "{width} bits");
    }
}

/// Presolve removes `up` and merges `left` and `right`, while propagation reads the input.
#[test]
fn a_model_of_the_input_covers_the_variables_that_presolve_removes() {
    const QUEENS: u128 = 16;
    let mut script = bounded("left", 0, 3) + &bounded("right", 0, 3);
    for at in 0..QUEENS {
        script += &bounded(&format!("row{at}"), 1, QUEENS);
        script += &format!("(declare-const up{at} Int)(assert (= up{at} (+ row{at} {at})))");
    }
    for pattern in ["row#", "up#", "(- row# #)"] {
        let all: Vec<_> = (0..QUEENS).map(|at| pattern.replace('#', &at.to_string())).collect();
        script += &format!("(assert (distinct {}))", all.join(" "));
    }
    script += "(assert (< 4 (+ left right) row0))(check-sat)";
    let mut solver = solver();
    solver.set_fuel(Some(50_000_000));
    solver.set_validate(true);
    assert_eq!(replies(&mut solver, &script), "sat");
    assert_eq!(solver.statistics().answered_by, Some(Engine::Propagation));
    assert_eq!(replies(&mut solver, "(get-value ((- up3 row3)))"), "(((- up3 row3) 3))");
}

#[test]
fn unrolling_is_tried_however_bounds_are_spelt() {
    for spelling in [
        "(<= 0 b 1)",
        "(or (= b 0) (= b 1))",
        "(and (=> s (= b 1)) (or s (= b 0)))",
        "(and (<= (abs b) 1) (distinct b (- 1)))",
        "(= b (mod b 2))",
    ] {
        let mut script =
            format!("(define-fun bit ((b Int) (s Bool)) Bool (and {spelling} (= s (= b 1))))");
        script += "(declare-const x Int)(declare-const y Int)";
        let mut products = Vec::new();
        for (word, other) in [("x", "y"), ("y", "x")] {
            let (mut sum, mut product) = (String::new(), String::new());
            for at in 0..12 {
                let (bit, set) = (format!("{word}{at}"), format!("{word}{at}set"));
                script += &format!(
                    "(declare-const {bit} Int)(declare-const {set} Bool)(assert (bit {bit} {set}))"
                );
                sum += &format!(" (* {} {bit})", 1 << at);
                product += &format!(" (* {} (ite {set} {other} 0))", 1 << at);
            }
            script += &format!("(assert (= {word} (+{sum})))");
            products.push(format!("(+{product})"));
        }
        let mut solver = crate::solver();
        crate::replies(&mut solver, &format!("{script}(assert (distinct {}))", products.join(" ")));
        solver.set_fuel(Some(6_000_000));
        assert_ne!(solver.check(), residua::Answer::Sat);
        let (turn, preparing) = (solver.statistics().fuel_of(residua::Engine::Unroll), 30_000);
        let is_answered = solver.statistics().answered_by.is_some();
        assert!(is_answered || turn > 10 * preparing, "{spelling}: {turn}");
    }
}
