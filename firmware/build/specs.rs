//! Compiles the specifications in `specs/`, each with its tests.

use std::fs;
use std::path::Path;

use residua::{Diagnostic, Language, Solver, Spec};

use crate::Result;

pub fn build(name: &str, out: &Path) -> Result<()> {
    let (text, file) = (fs::read_to_string(format!("specs/{name}.rsd"))?, format!("{name}.rs"));
    let report = |it: &Diagnostic<'_>| eprintln!("{name}.rsd:{it}");
    Solver::new()?.compile_spec(
        &Spec::new(name, &text).tests(&file),
        Language::Rust,
        report,
        |code| {
            fs::write(out.join(&file), code.text())?;
            fs::write(out.join(format!("{name}_test.rs")), code.tests().unwrap_or_default())
        },
    )??;
    Ok(())
}
