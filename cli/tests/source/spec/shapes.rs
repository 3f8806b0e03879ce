//! Specifications too large for brute force: each stays short, and passes the tests that the solver
//! writes for it, whose results owe nothing to the code.

use std::fmt::Write;

use residua::{Language, Solver, Spec};

use crate::harness::{TOOLS, lint, misra};
use crate::{has, printed};

/// Each with the most steps of its functions, and the most lines of its C.
const SHAPES: [(&str, u64, usize); 12] = [
    // Projection.
    ("input u32 x in 0..=300_000; output u16 a; output u16 b; output u16 c;
      require s: 2 * a + 3 * b + c <= x; require t: a + b >= c; maximize c; maximize a;", 300, 150),
    // The lesser factor.
    ("input u32 f in 1..=1_000_000; output u16 a; output u16 b in 1..=65_535;
      require e: f * (a + 1) * (b + 1) == 72_000_000; maximize b;", 1_000_000, 150),
    // Bisection.
    ("input u32 x; output u16 r; require s: r * r <= x; maximize r;", 500, 100),
    // A key that stands still.
    ("input u32 want in 300..=3_000_000; output u16 d in 1..=65_535; minimize abs(48_000_000 / d - want);", 600, 200),
    // A congruence with an unknown modulus.
    ("input u16 at; input u8 block in 1..=200; output u8 pad; require a: (at + pad) % block == 0;", 30, 100),
    // A table, of which most rows are never the best.
    ("input u32 out in 10..=200; output u8 m in 1..=40; output u16 n in 8..=500; output u8 p in 1..=7;
      require r: 2 * m <= 12 <= 6 * m; require u: 12 * n % (48 * m) == 0; require c: 12 * n == out * m * p;", 3000, 200),
    // Few inputs, and a search that is too long.
    ("input u8 size in 1..=9; input bool odd; output u8 a; output u8 b; output u8 c; output u8 d;
      require s: 12 * a + 17 * b + 29 * c + 41 * d <= 900 * size && (odd -> a % 2 == 1);
      maximize 5 * a + 7 * b + 12 * c + 17 * d;", 30, 120),
    // One element at a time.
    ("input u8 most[48]; input u8 wish[48]; output u8 duty[48];
      require l: forall i in 0..48: duty[i] <= most[i]; minimize sum i in 0..48: abs(duty[i] - wish[i]);", 3000, 120),
    // Loops side by side, and the past of each element.
    ("input u16 c[100] in 0..=5000; disturbance i8 e[100] in -3..=3;
      require b: forall i in 0..100: forall j in 0..100: c[i] - c[j] <= 300;
      require h: forall i in 0..100: c[i] + e[i] < 4500 && total(c[i], 3) < 12_000;", 4000, 160),
    // Values of more than a word.
    ("input u64 a; input u64 b; input i64 c; require q: b != 0 -> a / b > c; require r: c != 0 && a * b % c == 3;
      require p: total(c, 3) > prev(a * b, 0);", 10_000, 900),
    // A wide disturbance, and a set that is a short formula.
    ("input i32 level in 0..=1_000_000; input u16 flow in 400..=1600; output u16 valve in 0..=3000;
      disturbance i16 d in -400..=400; next level = level + flow + d - valve; keep ok: 2000 <= level <= 800_000;", 60, 100),
    // Elements with updates of their own.
    ("input i8 x; state i8 line[3] = -1; next line[0] = x; next line[2] = line[1]; next line[1] = line[0];
      require differs: line[2] != x;", 100, 90),
];

#[test]
fn each_shape_is_short_and_passes_its_tests() {
    if !has("shapes", &TOOLS) {
        return;
    }
    let (mut codes, mut programs, mut calls) =
        (Vec::new(), [String::new(), String::new()], String::new());
    for (n, (text, steps, lines)) in SHAPES.into_iter().enumerate() {
        let (name, files) = (format!("m{n}"), [format!("m{n}.h"), format!("m{n}.rs")]);
        let [[c, c_tests, summary], [rust, rust_tests, _]] =
            [(Language::C, &files[0]), (Language::Rust, &files[1])].map(|(language, file)| {
                let take = |it: residua::Code<'_>| {
                    [it.text(), it.tests().unwrap(), it.summary()].map(str::to_owned)
                };
                let compiled = Solver::new().unwrap().compile_spec(
                    &Spec::new(&name, text).tests(file),
                    language,
                    |_| {},
                    take,
                );
                compiled.unwrap_or_else(|error| panic!("{error}: {text}"))
            });
        let most = summary
            .lines()
            .nth(1)
            .unwrap()
            .split(' ')
            .filter_map(|it| it.parse::<u64>().ok())
            .max()
            .unwrap();
        assert!(
            most <= steps && c.lines().count() <= lines,
            "{most} steps in {} lines: {text}",
            c.lines().count()
        );
        _ = writeln!(programs[0], "#define M{n}_TEST_NO_MAIN\n{c_tests}");
        _ = writeln!(programs[1], "mod m{n} {{\n{rust_tests}}}");
        _ = write!(calls, "show(m{n}::m{n}_test());");
        codes.push([c, rust]);
    }
    let c_calls =
        (0..codes.len()).fold(calls.clone(), |calls, n| calls.replace(&format!("(m{n}::"), "("));
    _ = writeln!(
        programs[0],
        "#include <stdio.h>\n#define show(it) printf(\"%d \", it)\nint main(void) {{ {c_calls} }}"
    );
    _ = writeln!(programs[1], "fn main() {{ let show = |it| print!(\"{{it}} \"); {calls} }}");
    let (folder, codes) = (
        tempfile::tempdir().unwrap(),
        codes.iter().map(|[c, rust]| [&c[..], rust]).collect::<Vec<_>>(),
    );
    lint(&folder, &codes, [&programs[0], &programs[1]]);
    misra(codes.iter().map(|it| it[0]));
    for program in ["c", "rust"] {
        assert_eq!(
            printed(&folder, folder.path().join(program).to_str().unwrap(), &[], ""),
            "0 ".repeat(codes.len()),
            "{program}"
        );
    }
}
