//! `cargo xtask footprint`: flash, stack and memory on the emulated STM32F405, against the targets.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use residua_tests::corpus::{Expected, answers, scripts_in};

use crate::commands::{read, run};
use crate::cross::{CORTEX_M4, Cross};
use crate::solvers::{Binary, in_parallel};
use crate::targets::Targets;
use crate::{Result, table};

const KIB: u64 = 1024;

/// What is linked, by which features, and the most flash that it may take.
const BUILDS: [(&str, &str, Option<u64>); 5] = [
    ("monitor reader", "monitor", Some(4 * KIB)),
    ("builder and automata", "automata", Some(128 * KIB)),
    ("builder and search", "search", Some(128 * KIB)),
    ("builder, search and rewriting", "search,rewrite", None),
    ("everything", "monitor,smtlib,automata,unroll", Some(320 * KIB)),
];
/// The builds that solve files on the board. The reader is needed for that.
const SOLVERS: [(&str, &str); 3] = [
    ("on the board", "default"),
    ("on the board, by automata", "smtlib,automata"),
    ("on the board, by search without rewriting", "smtlib,search"),
];
const MONITOR_STACK: u64 = 256;
const SOLVER_STACK: u64 = 16 * KIB;
const SOLVED_PERCENT: u64 = 85;

#[derive(clap::Args)]
pub struct Footprint {
    /// Folders of SMT-LIB files to solve in 96 KiB, at or below an `expected.tsv`
    folders: Vec<PathBuf>,
    /// The fuel for each file
    #[arg(long, default_value_t = 20_000_000)]
    fuel: u64,
    #[command(flatten)]
    binary: Binary,
}

/// Builds an example for size, and returns its path.
fn build(cross: &Cross, example: &str, features: &str) -> Result<PathBuf> {
    let options =
        ["--release", "--no-default-features", "--features", features, "--example", example];
    run(cross.cargo("build", CORTEX_M4)?.args(options))?;
    Ok(Cross::output().join(CORTEX_M4).join("release/examples").join(example))
}

/// The bytes of flash and of static RAM that the `size` example takes.
fn sizes(cross: &Cross, features: &str) -> Result<[u64; 2]> {
    let listing = read(cross.command("arm-none-eabi-size")?.arg(build(cross, "size", features)?))?;
    let numbers: Vec<u64> = listing.split_whitespace().filter_map(|it| it.parse().ok()).collect();
    let [text, data, zeroed, ..] = numbers[..] else { return Err(listing.into()) };
    Ok([text + data, data + zeroed])
}

fn measure_monitors(cross: &Cross, runner: &Path, report: &mut Targets) -> Result {
    let mut boot = cross.command(runner)?;
    let log = read(
        boot.args(["--count-instructions", "netduinoplus2"]).arg(build(cross, "cost", "monitor")?),
    )?;
    let header =
        "monitor,image bytes,most steps,typical check,extreme check,validation,stack bytes";
    let mut rows = vec![header.split(',').map(str::to_owned).collect::<Vec<_>>()];
    rows.extend(log.lines().map(|line| line.split(' ').map(str::to_owned).collect()));
    let stacks = rows[1..].iter().filter_map(|row| row.last()?.parse().ok());
    report.at_most("monitor reader: stack".into(), stacks.max().ok_or(log)?, MONITOR_STACK);
    table::print("Monitors; checks and validation in instructions", &rows);
    Ok(())
}

impl Footprint {
    /// Each file, with its right answers.
    fn files(&self) -> Result<Vec<(PathBuf, Vec<String>)>> {
        let mut files = Vec::new();
        for folder in &self.folders {
            let expected = Expected::near(folder)?.ok_or("there is no expected.tsv")?;
            for file in scripts_in(folder)? {
                let row = expected.rows.get(&*file.strip_prefix(&expected.root)?.to_string_lossy());
                let row =
                    row.ok_or_else(|| format!("no expected answer for {}", file.display()))?;
                files.push((file, row.answers.clone()));
            }
        }
        Ok(files)
    }

    /// Counts the answers that the table confirms, and returns the output for every file.
    fn solve(
        &self,
        place: &str,
        report: &mut Targets,
        command: impl Fn() -> Result<Command> + Sync,
    ) -> Result<Vec<String>> {
        let (files, results) = (self.files()?, Mutex::new(Vec::new()));
        in_parallel(std::thread::available_parallelism()?.get(), files.len(), |at| {
            let (file, expected) = &files[at];
            let output = read(command()?.arg(file))?;
            let found = answers(&output);
            let pairs =
                || found.iter().zip(expected).filter(|(a, b)| **a != "unknown" && *b != "unknown");
            if pairs().any(|(found, expected)| found != expected) {
                return Err(format!("wrong answer {place} for {}", file.display()).into());
            }
            let is_solved = pairs().count() == expected.len();
            if !is_solved {
                eprintln!("not solved {place}: {}", file.display());
            }
            results.lock().map_err(|_| "a job panicked")?.push((is_solved, output));
            Ok(())
        })?;
        let results = results.into_inner()?;
        let solved = results.iter().filter(|it| it.0).count() as u64;
        let least = (files.len() as u64 * SOLVED_PERCENT).div_ceil(100);
        let what = format!("of {} files, solved in 96 KiB {place}", files.len());
        report.at_least(what, solved, least);
        Ok(results.into_iter().map(|it| it.1).collect())
    }

    fn measure_solver(&self, cross: &Cross, runner: &Path, report: &mut Targets) -> Result {
        let (host, fuel) = (self.binary.solver()?, self.fuel.to_string());
        self.solve("on the host", report, || {
            let mut command = host.process();
            command.args(["--memory", "96K", "--fuel", &fuel]);
            Ok(command)
        })?;
        let mut logs = Vec::new();
        for (place, features) in SOLVERS {
            let program = build(cross, "script", features)?;
            logs.extend(self.solve(place, report, || {
                let mut command = cross.command(runner)?;
                command.arg("netduinoplus2").arg(&program).arg(&fuel);
                Ok(command)
            })?);
        }
        let lines = logs.iter().flat_map(|log| log.lines());
        let stacks = lines.filter_map(|line| line.strip_prefix("stack ")?.parse().ok());
        report.at_most(
            "solver: stack, over those files".into(),
            stacks.max().ok_or("no run")?,
            SOLVER_STACK,
        );
        Ok(())
    }

    pub fn run(self) -> Result {
        let cross = Cross::prepare()?;
        let runner = cross.runner()?;
        let mut report = Targets::new(&["what (sizes in bytes)", "measured", "target"]);
        let bare = sizes(&cross, "")?;
        let mut ram = 0;
        for (name, features, most) in BUILDS {
            let sizes = sizes(&cross, features)?;
            let (what, flash) = (format!("{name}: flash"), sizes[0] - bare[0]);
            match most {
                Some(most) => report.at_most(what, flash, most),
                None => report.add(vec![what, flash.to_string(), "none".into()], true),
            }
            ram = ram.max(sizes[1] - bare[1]);
        }
        report.at_most("any of these: static RAM".into(), ram, 0);
        measure_monitors(&cross, &runner, &mut report)?;
        if self.folders.is_empty() {
            println!("\nSkipped solving files in 96 KiB, as no folder was given.");
        } else {
            self.measure_solver(&cross, &runner, &mut report)?;
        }
        report.finish(&format!("Footprint on {CORTEX_M4}, emulated"))
    }
}
