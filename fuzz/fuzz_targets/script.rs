//! Any bytes as a script. Beside crashes and leaks, it looks for replies that depend on how the
//! text is cut, for failed self-checks, and for printed assertions that do not read back.

#![no_main]

use std::{fmt, io::Read};

use residua::{Script, Solver};

struct Pieces<'t> {
    rest: &'t [u8],
    step: usize,
    out: String,
}

impl fmt::Write for Pieces<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.out.write_str(text)
    }
}

impl Script for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> usize {
        let count = self.step.min(buffer.len());
        self.rest.read(&mut buffer[..count]).unwrap()
    }
}

fn solver(bytes: usize) -> Solver<'static> {
    let mut solver = Solver::with_memory(bytes).unwrap();
    solver.set_fuel(Some(20_000));
    solver.set_validate(true);
    solver
}

fn ask(solver: &mut Solver<'_>, script: impl AsRef<[u8]>) -> String {
    let mut out = String::new();
    _ = solver.run(script, &mut out);
    out
}

fn without_statistics(replies: &str) -> impl Iterator<Item = &str> {
    replies.lines().filter(|line| !line.contains(":peak-memory"))
}

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    // A quarter of the inputs get an arena that soon runs out.
    let bytes = if text.len().is_multiple_of(4) { 8192 + 8 * text.len() } else { 128 << 10 };
    let (mut whole, mut cut) = (solver(bytes), solver(bytes));
    let mut pieces = Pieces { rest: text, step: 1 + text.len() % 7, out: String::new() };
    _ = cut.run_script(&mut pieces);
    let replies = ask(&mut whole, text);
    // Text that is held after an error takes memory by its pieces, so the statistics and a full
    // arena may differ.
    let agree = without_statistics(&replies).eq(without_statistics(&pieces.out));
    let is_roomy = |solver: &Solver<'_>| 2 * solver.statistics().peak_memory < bytes;
    assert!(agree || !is_roomy(&whole) || !is_roomy(&cut), "{replies}");

    let reason = ask(&mut whole, "(set-option :print-success false)(get-info :reason-unknown)");
    assert!(!reason.contains("internal"));
    let assertions = ask(&mut whole, "(get-assertions)");
    if !assertions.starts_with("(error \"") {
        assert_eq!(
            ask(
                &mut whole,
                format!("(assert (and true {}))", &assertions[1..assertions.len() - 2])
            ),
            ""
        );
    }
});
