//! Any text as a specification. Beside crashes and leaks, it looks for a refusal with no error or
//! with one that marks no place, and for failed self-checks.

#![no_main]

use residua::{Diagnostic, Error, Language, Reason, Solver, Spec};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // A quarter of the inputs get an arena that soon runs out.
    let bytes = if text.len().is_multiple_of(4) { 16384 + 64 * text.len() } else { 4 << 20 };
    let (mut solver, mut errors) = (Solver::with_memory(bytes).unwrap(), 0);
    solver.set_fuel(Some(200_000));
    let report = |diagnostic: &Diagnostic<'_>| {
        assert!(text.get(diagnostic.span()).is_some() && !diagnostic.to_string().is_empty());
        errors += usize::from(diagnostic.is_error());
    };
    let language = if text.len().is_multiple_of(2) { Language::C } else { Language::Rust };
    let spec = Spec::new("fuzzed", text).tests("fuzzed");
    let outcome = solver.compile_spec(&spec, language, report, |it| assert!(it.text().is_ascii()));
    assert_eq!(errors, usize::from(outcome == Err(Error::Spec)));
    assert_ne!(outcome, Err(Error::Limit(Reason::Internal)));
});
