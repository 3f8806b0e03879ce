//! Runs the solver on the host, and writes what it found as Rust expressions.

mod random;

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use residua::{Answer, Engine, Error, Language, Reason, Solver, Source};

use random::{DECLARATIONS, Formulas};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const FUEL: u64 = 200_000;
/// For a written problem: enough for the relaxation to get its turn.
const AMPLE_FUEL: u64 = 3_000_000;

/// Fuel is the same everywhere only while memory lasts, so a run that needs more is left out.
const MOST_MEMORY: usize = 56 * 1024;
/// The relaxation needs more, in few blocks.
const AMPLE_MEMORY: usize = 72 * 1024;

/// Keeps the test within the flash of the smallest board.
const MOST_IMAGE_BYTES: usize = 2000;
const MOST_SOURCE_BYTES: usize = 6000;

/// Runs a script that has no errors, and returns its replies.
fn run(solver: &mut Solver<'_>, script: &str) -> Result<String> {
    let mut replies = String::new();
    solver.run(script, &mut replies).map_err(|error| format!("{error}: {replies}in {script}"))?;
    Ok(replies)
}

/// Monitors of random formulas, each with the solver's verdicts on some values.
fn samples() -> Result<String> {
    let mut samples = String::from("&[");
    for seed in 0..64 {
        let (mut formulas, mut solver) = (Formulas::new(seed), Solver::new()?);
        solver.set_fuel(Some(25 * FUEL));
        run(&mut solver, &format!("{DECLARATIONS} (assert {})", formulas.formula(2)))?;
        let image = match solver.compile(<[u8]>::to_vec) {
            Ok(image) if image.len() <= MOST_IMAGE_BYTES => image,
            Ok(_) | Err(Error::Limit(Reason::Fuel)) => continue,
            Err(error) => return Err(error.into()),
        };
        let check = match solver.compile_source(&Source::new(Language::Rust, "it"), str::to_owned) {
            Ok(code) if code.len() <= MOST_SOURCE_BYTES => format!("Some({{ {code} it_check }})"),
            Ok(_) | Err(Error::Limit(Reason::Fuel)) => "None".into(),
            Err(error) => return Err(error.into()),
        };
        let mut verdicts = Vec::new();
        for _ in 0..12 {
            let [x, y] = [formulas.value(), formulas.value()];
            run(&mut solver, &format!("(push) (assert (and (= x {x}) (= y {y})))"))?;
            if let answer @ (Answer::Sat | Answer::Unsat) = solver.check() {
                verdicts.push(([x, y], answer == Answer::Sat));
            }
            solver.pop()?;
        }
        writeln!(
            samples,
            "Sample {{ image: &{image:?}, check: {check}, verdicts: &{verdicts:?} }},"
        )?;
    }
    Ok(samples + "]")
}

/// The replies and the fuel of each engine, on the written problems and on random ones.
fn transcripts() -> Result<String> {
    let mut paths =
        fs::read_dir("problems")?.map(|it| Ok(it?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    let mut scripts = paths.iter().map(fs::read_to_string).collect::<std::io::Result<Vec<_>>>()?;
    scripts.extend((0..48).map(|seed| {
        let mut formulas = Formulas::new(seed);
        format!("{DECLARATIONS} (assert (and {} {}))", formulas.formula(2), formulas.formula(1))
    }));
    let mut transcripts = String::from("&[");
    for (at, script) in scripts.iter().enumerate() {
        for &engine in [Engine::Auto].iter().chain(Engine::WORKERS).chain(Engine::SPECIALISTS) {
            let mut solver = Solver::new()?;
            solver.set_engine(engine);
            let is_ample = at < paths.len() && Engine::SPECIALISTS.contains(&engine);
            let (limit, most) =
                if is_ample { (AMPLE_FUEL, AMPLE_MEMORY) } else { (FUEL, MOST_MEMORY) };
            solver.set_fuel(Some(limit));
            let mut script = format!("{script} (check-sat)");
            let mut replies = run(&mut solver, &script)?;
            let fuel = solver.statistics().fuel;
            if replies == "sat\n" {
                script += " (get-model)";
                replies += &run(&mut solver, "(get-model)")?;
            }
            let is_refused = Engine::SPECIALISTS.contains(&engine) && replies == "unknown\n";
            if solver.statistics().peak_memory <= most && !is_refused {
                writeln!(
                    transcripts,
                    "Transcript {{ script: {script:?}, engine: Engine::{engine:?}, limit: {limit}, \
                     replies: {replies:?}, fuel: {fuel}, pivots: {} }},",
                    solver.statistics().pivots
                )?;
            }
        }
    }
    Ok(transcripts + "]")
}

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed=problems");
    fs::write(out.join("samples.rs"), samples()?)?;
    if cfg!(feature = "transcripts") {
        fs::write(out.join("transcripts.rs"), transcripts()?)?;
    }
    Ok(())
}
