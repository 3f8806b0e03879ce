//! `residua compile` and `residua check`, as a user runs them.

use std::fs;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

use residua::{Answer, Error, Monitor, Reason, Solver};
use residua_tests::random::Shape;
use residua_tests::tree::{BOOLS, INTS, Tree, declarations};
use tempfile::{TempDir, tempdir};

const VERSION_1: &[u8] = include_bytes!("monitors/version1.bin");
const VERSION_1_SOURCE: &str = include_str!("monitors/version1.smt2");

/// The exit status, and both outputs together.
fn run(
    folder: &TempDir,
    program: impl AsRef<Path>,
    arguments: &[&str],
    input: impl AsRef<[u8]>,
) -> (i32, String) {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_ref()).and_then(|()| stdin.rewind()).unwrap();
    let mut command = Command::new(program.as_ref());
    let output = command.args(arguments).current_dir(folder).stdin(stdin).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

fn residua(folder: &TempDir, arguments: &[&str], input: impl AsRef<[u8]>) -> (i32, String) {
    run(folder, env!("CARGO_BIN_EXE_residua"), arguments, input)
}

fn folder_with(name: &str, contents: impl AsRef<[u8]>) -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join(name), contents).unwrap();
    folder
}

fn assert_fails((status, output): (i32, String), cause: &str) {
    assert!(status == 1 && output.contains(cause), "expected `{cause}`, got {status}: {output}");
}

#[test]
fn a_version_1_image_keeps_its_meaning() {
    let folder = folder_with("source.smt2", VERSION_1_SOURCE);
    assert_eq!(residua(&folder, &["compile", "source.smt2", "-o", "new.bin"], "").0, 0);
    let new = fs::read(folder.path().join("new.bin")).unwrap();
    let values = || (-30..30).chain([3 << 40, 3 << 61, i64::MIN, i64::MAX]);
    for monitor in [VERSION_1, &new].map(|image| Monitor::from_bytes(image).unwrap()) {
        for (x, y, strict) in
            values().flat_map(|x| values().flat_map(move |y| [(x, y, 0), (x, y, 1)]))
        {
            let sum = 18446744073709551629 * i128::from(x.div_euclid(7)) - 3 * i128::from(y);
            let mixed = if strict == 1 { x | y } else { x ^ 5 };
            let is_triple_power = x > 0 && x % 3 == 0 && (x / 3).count_ones() == 1;
            let expected = (sum <= 12) ^ (mixed.rem_euclid(8) == 5) ^ is_triple_power;
            assert_eq!(monitor.check(&[x, y, strict]), Ok(expected), "{x} {y} {strict}");
        }
    }
}

#[test]
fn the_image_in_the_c_firmware_matches_its_source() {
    let firmware = Path::new(env!("CARGO_MANIFEST_DIR")).join("../firmware");
    let read = |name: &str| fs::read_to_string(firmware.join(name)).unwrap();
    let header = read("c/tank.h");
    let bytes = header.split(" 0x").skip(1).map(|it| u8::from_str_radix(&it[..2], 16).unwrap());
    let mut solver = Solver::new().unwrap();
    solver.run(read("monitors/tank.smt2"), &mut String::new()).unwrap();
    let images = [bytes.collect(), solver.compile(<[u8]>::to_vec).unwrap()];
    let [kept, fresh] = images.each_ref().map(|image| Monitor::from_bytes(image).unwrap());
    for values in (0..1200).flat_map(|level| (-4..13).map(move |valve| [level, 7, valve])) {
        assert_eq!(kept.check(&values), fresh.check(&values), "run `make monitor` in firmware/c");
    }
}

#[test]
fn monitors_agree_with_the_solver() {
    let ends = [0, 1, -1, 2, -3, 7, i64::MIN, i64::MIN + 1, i64::MAX - 1, i64::MAX, 1 << 32];
    let mut counts = [0; 2];
    for seed in 0..90 {
        let shape = Shape { conjuncts: 1, bitwise: seed % 5 == 0, ..Shape::varied(seed) };
        let (mut solver, mut out) = (Solver::new().unwrap(), String::new());
        solver.set_fuel(Some(2_000_000));
        solver
            .run(format!("{} (assert {})", declarations(), shape.formula(seed)), &mut out)
            .unwrap();
        let image = match solver.compile(<[u8]>::to_vec) {
            Err(Error::Limit(Reason::Fuel)) => continue,
            image => image.unwrap(),
        };
        let monitor = Monitor::from_bytes(&image).unwrap();
        let mut scratch = vec![0; monitor.scratch_words()];
        solver.set_fuel(Some(300_000));
        for round in 0..ends.len() {
            let (mut values, mut script) = ([0; INTS + BOOLS], String::from("(push)"));
            for (at, value) in values.iter_mut().enumerate() {
                let pick = ends[(round * (at + 1) + at * seed as usize) % ends.len()];
                *value = if at < INTS { pick } else { pick & 1 };
                let text = if at < INTS { pick.to_string() } else { (*value == 1).to_string() };
                script += &format!("(assert (= {} {text}))", Tree::Var(at));
            }
            solver.run(script, &mut out).unwrap();
            if let answer @ (Answer::Sat | Answer::Unsat) = solver.check() {
                let verdict = monitor.check_in(&values, &mut scratch).unwrap();
                assert_eq!(verdict, answer == Answer::Sat, "seed {seed} at {values:?}");
                counts[usize::from(verdict)] += 1;
            }
            solver.pop().unwrap();
        }
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}

#[test]
fn compile_describes_the_image_and_ignores_queries() {
    let script =
        "(declare-const x Int) (declare-const |un used| Bool) (assert (> x 2)) (check-sat)";
    let folder = folder_with("in.smt2", script);
    let outcome = residua(&folder, &["compile", "in.smt2", "-o", "out"], "");
    let image = fs::read(folder.path().join("out")).unwrap();
    let monitor = Monitor::from_bytes(&image).unwrap();
    let (size, steps, words) = (image.len(), monitor.max_steps(), monitor.scratch_words());
    let expected = format!(
        "size: {size} bytes\ninputs: x |un used|:Bool\nsteps: at most {steps}\nscratch: {words} words\n"
    );
    assert_eq!(outcome, (0, expected));
}

#[test]
fn a_failed_compile_leaves_the_old_image() {
    let folder = folder_with("in.smt2", VERSION_1_SOURCE);
    fs::write(folder.path().join("out"), "old").unwrap();
    assert_fails(
        residua(&folder, &["compile", "in.smt2", "-o", "out", "--fuel", "50"], ""),
        "fuel",
    );
    assert_fails(residua(&folder, &["compile", "-", "-o", "out"], "(assert y)"), "(error");
    assert_fails(residua(&folder, &["compile", "in.smt2", "-o", "no/out"], ""), "no/out");
    assert_eq!(residua(&folder, &["compile", "in.smt2", "-o", "./in.smt2"], "").0, 2);
    assert_eq!(fs::read_to_string(folder.path().join("out")).unwrap(), "old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
#[cfg(unix)]
fn a_write_that_is_cut_short_leaves_the_old_image() {
    let script: String = (0..500).map(|at| format!("(declare-const input{at} Int)")).collect();
    let folder = folder_with("in.smt2", script);
    fs::write(folder.path().join("out"), "old").unwrap();
    // Files may have one block, as if the disk were full.
    let limited = "trap '' XFSZ; ulimit -f 1; exec \"$0\" compile in.smt2 -o out";
    assert_fails(run(&folder, "sh", &["-c", limited, env!("CARGO_BIN_EXE_residua")], ""), "out: ");
    assert_eq!(fs::read_to_string(folder.path().join("out")).unwrap(), "old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn check_reads_lines_in_any_encoding() {
    let folder = folder_with("in.smt2", "(declare-const |größe €| Int) (assert (> |größe €| 2))");
    let (_, summary) = residua(&folder, &["compile", "in.smt2", "-o", "an image"], "");
    assert!(summary.contains("inputs: |größe €|\n"), "{summary}");
    let text = "\u{feff}|größe €|=3\r\n\t|größe €|=2";
    let forms = [
        text.as_bytes().to_vec(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().skip(1).flat_map(u16::to_be_bytes).collect(),
        b"|gr\xf6\xdfe \x80|=3\r|gr\xf6\xdfe \x80|=2\r".to_vec(),
    ];
    for lines in forms {
        assert_eq!(residua(&folder, &["check", "an image"], lines), (0, "true\nfalse\n".into()));
    }
}

#[test]
fn check_reads_values_from_arguments_or_lines() {
    let folder = folder_with("image", VERSION_1);
    let outcome = residua(&folder, &["check", "image", "strict=true", "y value=-1", "x=1"], "");
    assert_eq!(outcome, (0, "true\n".into()));
    let lines = "x=1 |y value|=-1 strict=true\r\n\n  x=7 |y value|=0\tstrict=0";
    assert_eq!(residua(&folder, &["check", "image"], lines), (0, "true\nfalse\n".into()));
    for (line, cause) in [
        ("x=1 strict=true", "<stdin>:1: missing input `|y value|`"),
        ("x=1 |y value|=2 strict=true z=1", "unknown input `z`"),
        ("x=1 x=1 |y value|=2 strict=true", "`x` is given twice"),
        ("x=1 |y value|=2 strict=2", "must be true or false"),
        ("x=true", "must be a signed 64-bit integer"),
        ("x=9223372036854775808", "must be a signed 64-bit integer"),
        ("x", "expected NAME=VALUE"),
    ] {
        assert_fails(residua(&folder, &["check", "image"], line), cause);
    }
}

#[test]
fn check_names_what_is_wrong_with_an_image() {
    let changed = |at: usize| {
        let mut image = VERSION_1.to_vec();
        image[at] += 1;
        image
    };
    let cases = [
        (changed(0), "not a monitor image"),
        (changed(4), "version 2"),
        (changed(12), "checksum"),
        (VERSION_1[..40].to_vec(), "truncated"),
    ];
    for (image, cause) in cases {
        assert_fails(residua(&folder_with("image", image), &["check", "image", "x=1"], ""), cause);
    }
}

#[test]
fn generated_source_holds_the_image_whatever_the_names() {
    let names = ["*/ oops /*", "line\nbreak", "??/", "\"\u{202e}é"];
    let folder =
        folder_with("in.smt2", names.map(|it| format!("(declare-const |{it}| Int)")).concat());
    for (language, output) in [("bin", "image"), ("c", "1 int.h"), ("rust", "fn.rs")] {
        let outcome =
            residua(&folder, &["compile", "in.smt2", "--emit", language, "-o", output], "");
        assert_eq!(outcome.0, 0, "{}", outcome.1);
    }
    let c = "#include <stdio.h>\n#include \"1 int.h\"\nint main(void) {\n\
        for (size_t i = 0; i < sizeof the_1_int_monitor; i++) printf(\"%d \", the_1_int_monitor[i]);\n}";
    let rust = "include!(\"fn.rs\"); fn main() { let _ = FN_MONITOR_SCRATCH_WORDS;\
        for byte in FN_MONITOR { print!(\"{byte} \") } }";
    let image = fs::read(folder.path().join("image")).unwrap();
    let expected: String = image.iter().map(|byte| format!("{byte} ")).collect();
    let c_flags = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-xc", "main", "-o", "program"];
    for (compiler, flags, source) in
        [("cc", &c_flags[..], c), ("rustc", &["-Dwarnings", "main", "-o", "program"], rust)]
    {
        fs::write(folder.path().join("main"), source).unwrap();
        assert_eq!(run(&folder, compiler, flags, ""), (0, String::new()));
        assert_eq!(run(&folder, folder.path().join("program"), &[], ""), (0, expected.clone()));
    }
}
