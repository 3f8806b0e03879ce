use residua::{IntType, Language, Solver, Source};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=brake.smt2");
    let (mut solver, mut replies) = (Solver::new()?, String::new());
    solver.run(std::fs::read("brake.smt2")?, &mut replies).map_err(|_| replies)?;
    let source = Source::new(Language::Rust, "brake").default_type(IntType::U16).choose("speed");
    let code = solver.compile_source(&source, str::to_owned)?;
    Ok(std::fs::write(std::env::var("OUT_DIR")? + "/brake.rs", code)?)
}
