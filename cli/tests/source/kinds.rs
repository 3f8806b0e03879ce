//! One condition for each kind of code that can be written.

use residua::IntType::{self, *};
use residua_tests::cases;

use crate::harness::{Built, Case, Reference, TOOLS, compare, misra};
use crate::has;

const FUEL: u64 = 1 << 29;

/// Builds a formula over `x`, `y`, `z` and so on, and makes sure that its C has each of `marks`.
fn kind(all: &mut Vec<Built>, formula: &str, types: &[Option<IntType>], marks: &[&str]) {
    let declare = |(name, kind): (char, &Option<IntType>)| {
        format!("(declare-const {name} {})", if kind.is_some() { "Int" } else { "Bool" })
    };
    let declarations: String = "xyzuvwpq".chars().zip(types).map(declare).collect();
    let script = format!("{declarations} (assert {formula})");
    let case =
        Case { script, types: types.into(), chosen: 0, notable: vec![64, 100, 4096, 96, -37] };
    let built = case.build(all.len(), FUEL).unwrap_or_else(|error| panic!("{error}: {formula}"));
    assert!(marks.iter().all(|mark| built.c.contains(mark)), "{marks:?} in {}", built.c);
    all.push(built);
}

/// Neither elimination nor an automaton gets through this.
fn nested_loops(all: &mut Vec<Built>) {
    let script = "(declare-const x Int) (declare-const y Int)
        (assert (forall ((i Int)) (=> (<= 0 i 5) (exists ((j Int) (b Bool)) (and (<= 0 j 6)
            (< (mod (+ x (* 7 i) (* 3 j)) 1009) (mod (+ y (* 5 j) i (ite b 4 0)) 997)))))))";
    let holds = |at: &[i64]| {
        let is_less = |i: i64, j: i64, b: i64| {
            (at[0] + 7 * i + 3 * j).rem_euclid(1009) < (at[1] + 5 * j + i + b).rem_euclid(997)
        };
        (0..=5).all(|i| (0..=6).any(|j| is_less(i, j, 0) || is_less(i, j, 4)))
    };
    let types = vec![Some(I8), Some(I16)];
    let case = Case { script: script.into(), types, chosen: 0, notable: vec![] };
    let built = case.build_against(Some(Reference::Function(holds)), all.len(), FUEL).unwrap();
    assert!(
        built.c.contains("for (int32_t k1") && built.c.contains("for (int32_t k2"),
        "{}",
        built.c
    );
    all.push(built);
}

#[test]
fn each_kind_of_code_is_right() {
    if !has("kinds", &TOOLS) {
        return;
    }
    let (all, huge) = (&mut Vec::new(), "340282366920938463463374607431768211507");
    let region = "(exists ((n Int)) (and (int.ispow2 n) (>= n 32) (>= n y) (= (int.and x (- n 1)) 0) (<= (+ x n) z)))";
    kind(all, region, &[Some(U32); 3], &["edges[edge >> 1]", "_within("]);
    kind(all, region, &[Some(I64), Some(I8), Some(I32)], &["edges[", "_within("]);
    kind(all, region, &[Some(I8), Some(U8), Some(I16)], &["edges[", "tries["]);
    let disjoint = "(exists ((n Int)) (and (int.ispow2 n) (= (int.and n x) (int.and n y) (int.and n z) (int.and n u) (int.and n v) n) w))";
    kind(
        all,
        disjoint,
        &[Some(U16), Some(I64), Some(U8), Some(I32), Some(U32), None],
        &["edges[edge >> 2]"],
    );
    nested_loops(all);

    kind(all, "(and (<= y x z) (<= (* 7 x) (+ z 90)))", &[Some(I64); 3], &["tried = t", ">> 32"]);
    kind(all, "(= (* 3 x) (+ y z))", &[Some(I32), Some(I64), Some(U32)], &[]);
    kind(
        all,
        "(and (<= 8 (mod (+ x y) 24) 17) (distinct x z) (>= x y))",
        &[Some(I32); 3],
        &["k0 < 24"],
    );
    kind(
        all,
        "(and (<= (mod (- x y) 86400) 3600) (<= x z))",
        &[Some(U32), Some(I32), Some(I64)],
        &["_within("],
    );
    kind(all, "(>= (abs (- x y)) (ite z 5 (div x 3)))", &[Some(I16), Some(I16), None], &["tries["]);
    kind(all, "(and (= (int.and x 12) 4) (< y x))", &[Some(U32), Some(I32)], &["k0 < 16"]);
    kind(all, "(= (int.and x y) z)", &[Some(I64); 3], &["_within("]);
    kind(all, "(= x (< y 3) (> z y))", &[None, Some(U8), Some(U8)], &["bool *chosen"]);

    kind(all, &format!("(< (* {huge} x) (+ (* {huge} y) (* 5 y) z))"), &[Some(I64); 3], &[">> 24"]);
    kind(
        all,
        &format!(
            "(< (mod (* y 99999999999999999999999) {huge}) (* x 1000000000000000000000000000000000000))"
        ),
        &[Some(I8), Some(I64)],
        &[],
    );
    kind(
        all,
        "(> (div (+ y z z) 10000000019) (* x 10000000))",
        &[Some(I8), Some(I64), Some(I64)],
        &[],
    );
    kind(
        all,
        "(< (int.xor (+ y z) (- z y y)) (ite (< y z) (* 4 z) x))",
        &[Some(I8), Some(I64), Some(I64)],
        &[],
    );
    kind(
        all,
        "(< (mod y 18446744073709551616) (+ 18446744073709551600 x))",
        &[Some(I8), Some(I64)],
        &[],
    );
    kind(
        all,
        "(<= (+ x y z u) (+ v w (* 2 p) (ite q 0 9)))",
        &[Some(I8), Some(U8), Some(I16), Some(U16), Some(I32), Some(U32), Some(I64), None],
        &[],
    );
    kind(all, "(or (<= x 127) y)", &[Some(I8), None], &["return true;"]);
    kind(all, "(< (+ (ite (<= y 0) y 0) (ite (>= z 255) z 255)) (+ x 250))", &[Some(U8); 3], &[]);
    kind(all, "(< x 0)", &[Some(U32), Some(I8)], &["return false;"]);
    kind(
        all,
        "(or (< x (- 9223372036854775807)) (< y (- 2147483647)))",
        &[Some(I64), Some(I32)],
        &["INT64_MIN"],
    );
    kind(all, "(and (<= x 0) (> (mod (+ x y) 7) 5))", &[Some(U8); 2], &["tried = 0;"]);
    kind(all, "(and (<= x (- 9223372036854775806)) (= (mod x 5) 3))", &[Some(I64)], &["k0 < 3"]);
    misra(all.iter().map(|it| it.c.as_str()));
    let seen = compare(all, cases(1 << 16) as usize, cases(65) as usize);
    assert!(seen.iter().all(|&times| times > 0), "{seen:?}");
}

#[test]
fn any_name_gives_valid_and_distinct_code() {
    if !has("names", &TOOLS) {
        return;
    }
    let names = [
        "int", "a b", "*/", "/*", "x.y", "x_y", "X_Y", "x_y_5", "x__y", "_x", "1st", "", "é",
        "class", "fn", "self", "Self", "t1", "k0", "tried", "chosen", "int32_t", "NULL", "linux",
        "m0_check", "foo", "int_", "a\nb", "??/", "\u{202e}", "input", "bool",
    ];
    let declarations: String =
        names.iter().map(|name| format!("(declare-const |{name}| Int)")).collect();
    let sum: String =
        names.iter().zip(1..).map(|(name, factor)| format!("(* {factor} |{name}|)")).collect();
    let script = format!("{declarations} (assert (or (<= (+ {sum}) 20) (= (mod |int| 5) |a b|)))");
    let case = Case { script, types: vec![Some(I16); names.len()], chosen: 0, notable: vec![] };
    let built = case.build(0, u64::MAX).unwrap();
    assert!(
        built.c.is_ascii() && built.c.contains("|a b|:i16") && built.c.contains(" x_y,"),
        "{}",
        built.c
    );
    crate::harness::compile(&tempfile::tempdir().unwrap(), &[built]);
}
