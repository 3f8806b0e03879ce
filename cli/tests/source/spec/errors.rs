//! Errors and warnings: their places, causes and examples, and the limits.

use residua::{Error, Language, Reason, Solver, Spec};

/// The marked text and the whole of each diagnostic, and whether there is code.
fn said(text: &str) -> (Vec<(&str, String)>, bool) {
    let mut all = Vec::new();
    let report = |it: &residua::Diagnostic<'_>| all.push((&text[it.span()], it.to_string()));
    let mut solver = Solver::new().unwrap();
    solver.set_stack(1 << 20);
    let outcome = solver.compile_spec(&Spec::new("it", text), Language::C, report, |_| ());
    assert!(matches!(outcome, Ok(()) | Err(Error::Spec)), "{outcome:?}: {text:.300}");
    (all, outcome.is_ok())
}

fn refuses(text: &str, place: &str, cause: &str) {
    let (all, is_compiled) = said(text);
    let is_right = matches!(&all[..], [(marked, said)] if (place.is_empty() || *marked == place) && said.contains(cause));
    assert!(is_right && !is_compiled, "{text:.300}\n{all:.300?}");
}

const FIELDS: &str =
    "enum Mode { idle, run } input u8 x; input i8 d in -2..=2; input bool on; input Mode mode;
    input u8 cell[4]; output u8 y; disturbance i8 noise in -1..=1; state u8 s = 0;\n";

#[test]
fn each_error_marks_its_place_and_gives_its_cause() {
    for (statement, place, cause) in [
        ("require a: x > 0.5;", "0.5", "3:16: error: this is not a whole number"),
        ("require a: x > .5;", ".", "no fractions"),
        ("require a: x > 010;", "010", "no octal"),
        ("require a: x > 1e3;", "1e3", "no exponents"),
        ("require a: x > 10u;", "10u", "no suffix"),
        ("require a: x = 1;", "=", "write `==`"),
        ("require a: on and on;", "and", "write `&&`"),
        ("require a: not on;", "on", "write `!`"),
        ("require a: x ** 2 > 1;", "**", "no powers"),
        ("require a: x != 1 != 2;", "!=", "does not chain"),
        ("require a: x > 1, x < 5;", ",", "no comma"),
        ("require x > 1;", "require", "needs an ID"),
        ("require a: x > 1\nrequire b: on;", "1", "expected `;` after this"),
        ("require a: (x > 1", "1", "the file ends"),
        ("/* open", "/*", "never ends"),
        ("#define N 3", "#", "`const N = 12;`"),
        ("input float f;", "float", "smaller unit"),
        ("input uint8_t f;", "uint8_t", "the types are"),
        ("input u8 x;", "x", "declared twice"),
        ("input u8 z in 0..=256;", "0..=256", "does not fit `u8`"),
        ("input u8 z in 3..3;", "3..3", "empty"),
        ("input u8 z[x];", "x", "must be constant"),
        ("state u8 z in 1..=2 = 0;", "0", "outside the range"),
        ("require a: cel[0] > 1;", "cel", "did you mean `cell`?"),
        ("require a: mode == idle;", "idle", "write `Mode.idle`"),
        ("require a: mode == Mode.off;", "off", "has no value"),
        ("require a: mode == 1;", "1", "expected a `Mode`"),
        ("require a: x;", "x", "expected a Boolean"),
        ("require a: x + on > 1;", "on", "expected an integer"),
        ("require a: cell > 1;", "cell", "needs an index"),
        ("require a: 1 << x > 1;", "x", "takes a constant"),
        ("require a: held(on);", "held", "takes 2 arguments"),
        ("require a: held(on, 0);", "0", "from 1"),
        ("require a: on; require A: on;", "A", "differ only in case"),
        ("enum Broke { a } require a: on;", "a", "`IT_BROKE_A`"),
        ("let f(v) = f(v); require a: f(1) > 1;", "f", "defined by itself"),
        ("let unused = nothing;", "nothing", "not declared"),
        ("let unused(v) = v + nothing;", "nothing", "not declared"),
        ("next y = 1;", "y", "only a state or an input"),
        ("next s = 1; next s = 2;", "s", "already has"),
        ("next s = abs(noise);", "noise", "cannot use the disturbance"),
        ("require a: prev(noise, 0) > 0;", "noise", "cannot remember"),
        ("keep a: y > 1;", "y", "over inputs and state"),
        ("keep a: x >= 0; require b: once(on);", "once", "write a `state`"),
        ("keep a: x < 200;", "a", "no state can keep"),
        ("require a: x / (d + 1) > 1;", "d + 1", "can be zero, as with d = -1;"),
        ("require a: d != 0 && prev(x / d, 0) > 1;", "d", "can be zero"),
        (
            "require a: d >= 0 -> cell[d * 2] > 1;",
            "d * 2",
            "can be 4, but those of `cell` are 0..=3, as with d = 2;",
        ),
        ("require a: forall i in 0..4: cell[i - 1] > 1;", "i - 1", "as with i = 0;"),
        (
            "next s = s + 1;",
            "s + 1",
            "can be 256, outside the range of `s`, 0..=255, as with s = 255;",
        ),
    ] {
        refuses(&format!("{FIELDS}{statement}"), place, cause);
    }
    refuses(" // nothing\n", "", "empty");
}

#[test]
fn guards_count_wherever_they_stand() {
    for statement in [
        "require a: d == 0 || x / d > 1;",
        "require a: (d < 0 ? 1 : cell[d]) > 1;",
        "let ratio = x / d; require a: d != 0 -> ratio > 1;",
        "let unless(p, q) = p || q; require a: unless(d == 0, x % d > 1);",
        "require a: forall i in 0..4: i > 0 -> prev(cell[i - 1], 0) > 1;",
        "require a: forall i in 0..x: i < 4 -> cell[i] > 1;",
        "require a: x / prev(d == 0 ? 1 : d, 1) > 1;",
        "next s = s < 255 ? s + 1 : 0;",
        "let sum = x + 1; let total = sum; input u8 state; require input: total > state;",
    ] {
        assert!(said(&format!("{FIELDS}{statement}")).1, "{statement}");
    }
}

#[test]
fn each_limit_is_stated() {
    let nested = |open: &str, close: &str| {
        format!("require a: {}on{};", open.repeat(50_000), close.repeat(50_000))
    };
    let each =
        |count, statement: &dyn Fn(usize) -> String| (0..count).map(statement).collect::<String>();
    for (statement, cause) in [
        (nested("(", ")"), "100 levels"),
        (nested("!", ""), "100 levels"),
        (nested("on -> ", ""), "100 levels"),
        ("input u8 z[1_000_000_000_000];".into(), "limit of 4096"),
        ("require a: total(x, 1_000_000) > 1;".into(), "limit of 65536"),
        ("require a: held(on, 1 << 40);".into(), "limit of 4294967295"),
        ("require a: forall i in 0..1_000_000: held(x > i, 3);".into(), "131072 values"),
        ("require a: (sum i in 0..1 << 40: x / (i + 1)) > 1;".into(), "limit is 16777216"),
        (
            "require a: forall i in 0..9999: forall j in 0..9999: i * j != x + 7;".into(),
            "limit is 16777216",
        ),
        ("const A = 1 << 400; const B = A * A;".into(), "512 bits"),
        (each(64, &|at| format!("require r{at}: x > {at};")), "limit is 63"),
        (each(300, &|at| format!("let a{at} = a{};", at + 1)), "250 levels"),
        (
            each(40, &|at| format!("let f{at}(v) = f{0}(v) + f{0}(v);", at + 1))
                + "let f40(v) = v; let g = f0(1);",
            "524288 expressions",
        ),
    ] {
        refuses(&format!("{FIELDS}{statement}"), "", cause);
    }
    let deepest = format!("{FIELDS}require a: {}x{} > 1;", "abs(1 - ".repeat(99), ")".repeat(99));
    assert!(said(&deepest).1);
}

#[test]
fn a_solve_that_is_too_long_names_the_solver() {
    let text = "input u32 x; output u16 a; output u16 b; require mixed: (a ^ b) * (a + 3) == x;";
    refuses(text, "a", "`--with-solver`");
}

#[test]
fn likely_mistakes_get_a_warning_with_an_example() {
    for (text, warnings) in [
        ("input u8 x in 3..=9; require a: x < 9;", &[][..]),
        (
            "input u8 x in 3..=9; require a: x < 10;",
            &["`a` can never break within the ranges, as with x = "],
        ),
        (
            "input u8 x in 3..=9; require a: x * x == 50;",
            &["`a` can never hold within the ranges, as with x = "],
        ),
        ("input u8 x; output u8 y; require a: y >= x;", &[]),
        (
            "input u8 x; output u8 y; require a: y > x;",
            &["`solve` fails for some inputs, as with x = 255"],
        ),
        (
            "input u8 x in 4..=11; output u8 y in 2..=5; output u8 z in 1..=5; require a: y * z == x || x == 7;",
            &["as with x = 11"],
        ),
    ] {
        let (all, is_compiled) = said(text);
        let is_right = all.len() == warnings.len()
            && all.iter().zip(warnings).all(|(said, it)| said.1.contains(it));
        assert!(is_right && is_compiled, "{text}: {all:?}");
    }
}

#[test]
fn a_limit_ends_the_work_and_never_spoils_the_code() {
    let spec = Spec::new("it", include_str!("../../../../firmware/specs/motor.rsd"));
    let compile = |solver: &mut Solver<'_>| {
        solver.compile_spec(&spec, Language::C, |_| {}, |it| it.text().to_owned())
    };
    let (mut solver, mut refusals) = (Solver::new().unwrap(), 0);
    let whole = compile(&mut solver).unwrap();
    for fuel in (0..).map(|step| 1.3_f64.powi(step) as u64) {
        solver.set_fuel(Some(fuel));
        match compile(&mut solver) {
            Ok(code) if code == whole => break,
            Ok(code) => panic!("{code}"),
            Err(error) => assert_eq!(error, Error::Limit(Reason::Fuel)),
        }
    }
    for kibibytes in (12..200).step_by(residua_tests::stride() + 2) {
        match compile(&mut Solver::with_memory(kibibytes << 10).unwrap()) {
            Ok(code) => assert!(code.ends_with("#endif\n")),
            Err(error) => {
                assert_eq!(error, Error::Limit(Reason::Memory));
                refusals += 1;
            }
        }
    }
    assert!(refusals > 0);
}
