//! The test programs beside this file, and the examples.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use crate::{WARNINGS, compile, has, output, prefix, run, scratch, source};

fn printed(name: &str, file: &str, flags: &[&str]) -> Option<String> {
    has(name, &["cc", "c++"]).then(|| run(&compile(name, &source(file), flags)))
}

fn passes(name: &str) {
    printed(name, &format!("tests/c/{name}.c"), &[]);
}

#[test]
fn builders_and_queries_mean_what_they_say() {
    passes("solving");
}

#[test]
fn misuse_gives_a_status_and_a_message() {
    passes("misuse");
}

#[test]
fn limits_hold_and_the_solver_survives_them() {
    passes("limits");
}

#[test]
fn no_buffer_is_overrun() {
    passes("buffers");
}

#[test]
fn threads_need_no_lock_and_can_interrupt() {
    passes("threads");
}

#[test]
fn sets_are_counted_listed_and_compared() {
    passes("sets");
}

#[test]
fn theories_are_built_and_decided() {
    passes("theories");
}

#[test]
fn monitors_are_compiled_and_read() {
    passes("monitors");
}

/// A release build leaves `std` out, as for bare metal, and is quick with no features.
fn bare_library() -> &'static Path {
    static LIBRARY: OnceLock<PathBuf> = OnceLock::new();
    LIBRARY.get_or_init(|| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(source("ffi")).args(["build", "--release", "--no-default-features"]);
        output(cargo.arg("--target-dir").arg(scratch("bare")));
        scratch("bare/release/libresidua.a")
    })
}

/// Links `beside.c` with Residua and a library made of `other.rs`, in both orders, and runs it.
fn links_beside(name: &str, residua: &Path, rust_flags: &[&str], c_flags: &[&str]) {
    let (other, program) = (scratch(&format!("lib{name}.a")), scratch(name));
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2024", "--crate-type=staticlib", "-O"]).args(rust_flags);
    output(rustc.arg(source("tests/c/other.rs")).arg("-o").arg(&other));
    for libraries in [[residua, &other], [&other, residua]] {
        let mut cc = Command::new("cc");
        cc.arg("-std=c99").args(WARNINGS).args(c_flags).arg("-I").arg(source("include"));
        cc.arg(source("tests/c/beside.c")).args(libraries).arg("-Wl,--gc-sections");
        output(cc.args(["-pthread", "-ldl", "-lm", "-o"]).arg(&program));
        assert_eq!(output(&mut Command::new(&program)), "both work\n");
    }
}

#[test]
fn the_static_library_links_beside_another_of_rusts() {
    if !has("beside", &["cc", "nm", "rustc"]) {
        return;
    }
    let library = prefix().join("lib/libresidua.a");
    let mut nm = Command::new("nm");
    let symbols = output(nm.args(["--extern-only", "--defined-only", "-A"]).arg(&library));
    let names: Vec<&str> = symbols.lines().filter_map(|line| line.rsplit(' ').next()).collect();
    assert!(names.len() > 50 && names.iter().all(|it| it.starts_with("residua_")), "{symbols}");
    // With link-time optimisation, the other's runtime is in one object with its functions.
    links_beside("hosted", &library, &[], &["-DSOLVER"]);
    links_beside("hosted-lto", &library, &["-Clto"], &["-DSOLVER"]);
}

#[test]
fn the_bare_library_links_beside_another_of_rusts() {
    if has("bare beside", &["cc", "rustc"]) {
        links_beside("unhosted", bare_library(), &["-Cpanic=abort", "-Clto"], &[]);
    }
}

#[test]
fn the_cmake_package_refuses_another_pointer_size() {
    if !has("pointer size", &["cc", "cmake", "make"]) {
        return;
    }
    // The prefix was moved after installing. A project with no language has no pointer size.
    let is_found = |language: &str, setting: &str| {
        let project = tempfile::tempdir().unwrap();
        let script = format!(
            "cmake_minimum_required(VERSION 3.13)\nproject(app {language})\n{setting}\n\
             find_package(residua REQUIRED)\n"
        );
        fs::write(project.path().join("CMakeLists.txt"), script).unwrap();
        let mut cmake = Command::new("cmake");
        cmake.current_dir(&project).env("CMAKE_PREFIX_PATH", prefix());
        let done = cmake.args(["-S", ".", "-B", "build"]).output().unwrap();
        let errors = String::from_utf8_lossy(&done.stderr);
        assert_eq!(errors.contains(&format!("({}-bit)", usize::BITS)), !done.status.success());
        done.status.success()
    };
    assert!(is_found("C", "") && is_found("NONE", ""));
    assert!(!is_found("C", &format!("set(CMAKE_SIZEOF_VOID_P {})", 12 - size_of::<usize>())));
}

#[test]
fn the_monitor_reader_links_without_the_solver_or_a_heap() {
    if !has("reader", &["cc", "nm"]) {
        return;
    }
    let (program, library) = (scratch("reader"), bare_library());
    let mut cc = Command::new("cc");
    cc.arg("-std=c99").args(WARNINGS).arg("-I").arg(source("include"));
    output(
        cc.arg(source("tests/c/reader.c"))
            .arg(library)
            .args(["-Wl,--gc-sections", "-o"])
            .arg(&program),
    );

    let symbols = output(Command::new("nm").arg(&program));
    assert!(symbols.contains("residua_monitor_check_in"));
    assert!(!symbols.contains("solver") && !symbols.contains("alloc"), "{symbols}");
    let verdicts = output(Command::new(program).arg(source("cli/tests/monitors/version1.bin")));
    // Below 7 the first part holds; the second holds at 5, and the third at 3 and 6.
    assert_eq!(verdicts, "1 1 1 0 1 0 0 0 success\n");
}

#[test]
fn the_wrapper_works_with_exceptions() {
    printed("wrapper", "tests/c/wrapper.cpp", &[]);
}

#[test]
fn the_wrapper_works_without_exceptions() {
    printed("plain-wrapper", "tests/c/wrapper.cpp", &["-fno-exceptions", "-fno-rtti"]);
}

#[test]
fn the_dependence_test_finds_the_parallel_loops() {
    let Some(printed) = printed("dependence", "examples/dependence.c", &[]) else { return };
    let verdicts: Vec<&str> = printed.lines().filter_map(|it| it.strip_prefix("  ")).collect();
    let wanted = [
        "i: parallel",
        "i: serial, least distance 3",
        "i: parallel",
        "i: parallel",
        "j: parallel",
        "i: serial, least distance 2",
        "j: parallel",
    ];
    assert_eq!(verdicts, wanted);
}

#[test]
fn the_loop_is_proved_and_its_faulty_copy_gets_a_counterexample() {
    let Some(printed) = printed("loop", "examples/loop.c", &[]) else { return };
    let lines: Vec<&str> = printed.lines().collect();
    assert_eq!(lines[..4], ["entry: proved", "turn: proved", "exit: proved", "faulty turn: fails"]);
    let value = |at: usize| lines[at].rsplit(' ').next().unwrap().parse::<i64>().unwrap();
    let (best, previous, item) = (value(4), value(5), value(6));
    assert!(previous < item && item < best, "{printed}");
}

#[test]
fn the_model_checker_prints_a_run_that_replays() {
    let Some(printed) = printed("bmc", "examples/bmc.cpp", &[]) else { return };
    let lines: Vec<&str> = printed.lines().collect();
    assert_eq!(lines[0], "head - tail < 4: unsafe after 5 steps");
    let tail: u8 = lines[1].rsplit('=').next().unwrap().parse().unwrap();
    assert_eq!(lines[1], format!("  start head={tail} tail={tail}"));
    let mut head = tail;
    for line in &lines[2..7] {
        assert!(i32::from(head) - i32::from(tail) < 4, "{printed}");
        head = head.wrapping_add(1);
        assert_eq!(*line, format!("  put head={head} tail={tail}"));
    }
    assert_eq!(lines[7..], ["(uint8_t)(head - tail) < 4: safe, by 1-induction"]);
}

#[test]
fn interpolation_finds_an_invariant() {
    let Some(printed) = printed("invariant", "examples/invariant.cpp", &[]) else { return };
    let lines: Vec<&str> = printed.lines().collect();
    assert!(lines[0].starts_with("x >= 0: safe, with the invariant ("), "{printed}");
    assert_eq!(lines[1..], ["x + y != 10: unsafe after 4 rounds"]);
}

#[test]
fn proofs_and_interpolants_reach_c() {
    passes("proofs");
}

#[test]
fn the_questions_of_the_benchmark_are_answered() {
    if has("latency", &["cc"]) {
        let program = compile("latency", &source("xtask/latency/residua.c"), &[]);
        for mode in ["fresh", "scoped"] {
            output(Command::new(&program).args([mode, "999"]));
        }
    }
}

#[test]
fn the_commands_come_with_a_manual_and_completions() {
    let version = output(Command::new(crate::prefix().join("bin/residua-verify")).arg("--version"));
    assert!(version.starts_with("residua-verify"));
    let mut residua = Command::new(crate::prefix().join("bin/residua"));
    assert_eq!(output(residua.arg(source("examples/coins.smt2"))), "sat\n((amount 59))\n");
    for (file, word) in [
        ("man/man1/residua.1", "timeout"),
        ("man/man1/residua-compile.1", "emit"),
        ("bash-completion/completions/residua", "--any-order"),
        ("zsh/site-functions/_residua", "--any-order"),
        ("fish/vendor_completions.d/residua.fish", "any-order"),
    ] {
        let text = std::fs::read_to_string(crate::prefix().join("share").join(file)).unwrap();
        assert!(text.contains(word), "{file}");
    }
}
