//! Compiles the scripts in `monitors/`.

use std::fs;

use residua::{Solver, Source};

use crate::Result;

pub fn read(name: &str) -> Result<Solver<'static>> {
    let (mut solver, mut replies) = (Solver::new()?, String::new());
    let script = fs::read(format!("monitors/{name}.smt2"))?;
    solver.run(script, &mut replies).map_err(|_| format!("{name}: {replies}"))?;
    Ok(solver)
}

pub fn image(name: &str) -> Result<Vec<u8>> {
    Ok(read(name)?.compile(<[u8]>::to_vec)?)
}

pub fn code(name: &str, source: &Source<'_>) -> Result<String> {
    Ok(read(name)?.compile_source(source, str::to_owned)?)
}
