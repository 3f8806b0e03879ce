//! The test programs beside this file, and the examples.

use std::process::Command;

use crate::{WARNINGS, compile, has, output, run, scratch, source};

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

#[test]
fn the_monitor_reader_links_without_the_solver_or_a_heap() {
    if !has("reader", &["cc", "nm"]) {
        return;
    }
    // A release build leaves `std` out, and is quick with no features.
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(source("ffi")).args(["build", "--release", "--no-default-features"]);
    output(cargo.arg("--target-dir").arg(scratch("bare")));
    let (program, library) = (scratch("reader"), scratch("bare/release/libresidua.a"));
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
fn the_questions_of_the_benchmark_are_answered() {
    if has("latency", &["cc"]) {
        let program = compile("latency", &source("xtask/latency/residua.c"), &[]);
        for mode in ["fresh", "scoped"] {
            output(Command::new(&program).args([mode, "999"]));
        }
    }
}
