//! Whole processes side by side: each file goes through every solver before the next one does.

pub mod plot;
mod report;
pub mod results;

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use residua_tests::coins;
use residua_tests::corpus::{self, Expected};

use crate::Result;
use crate::launch::measure;
use crate::solvers::{Binary, Peers, Solver, in_parallel, is_ours};
use results::{RECORDED, Results, Run, Verdict};

/// Runs shorter than this are repeated, as noise is a large part of them.
const SHORT_SECONDS: f64 = 0.1;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  cargo xtask bench corpus/lia --peer z3=z3 --recorded --save lia.tsv
  cargo xtask bench corpus/lia --variant '--without prune' --variant '--engine classic'
  cargo xtask bench --load lia.tsv --load qf.tsv --plot solved.svg")]
pub struct Bench {
    /// Folders or files. Answers are checked against the nearest `expected.tsv` above the first
    #[arg(required_unless_present = "load")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    binary: Binary,
    /// Run Residua with these flags as well; may be repeated
    #[arg(long, value_name = "FLAGS", allow_hyphen_values = true)]
    variant: Vec<String>,
    #[command(flatten)]
    peers: Peers,
    /// Seconds for each run
    #[arg(long, default_value_t = 10.0)]
    timeout: f64,
    /// Files in progress at once
    #[arg(long, default_value_t = 1)]
    jobs: usize,
    /// Take the median of so many runs, where one is under 100 ms
    #[arg(long, default_value_t = 3)]
    repeat: usize,
    /// Take only every Nth file
    #[arg(long, value_name = "N", default_value_t = 1)]
    every: usize,
    /// Add the times that `expected.tsv` records for peers, marked as recorded
    #[arg(long)]
    recorded: bool,
    /// Count a peer as missing the files that it is recorded to miss, without running it
    #[arg(long)]
    skip_unsolved: bool,
    /// In folders named frobenius*, check Residua's value of P by dynamic programming
    #[arg(long)]
    frobenius: bool,
    /// List the files that Residua misses, and its slowest ones
    #[arg(long)]
    misses: bool,
    /// Write each run to this table as it ends
    #[arg(long, value_name = "TSV")]
    save: Option<PathBuf>,
    /// Report saved runs too; later ones replace earlier ones. May be repeated
    #[arg(long, value_name = "TSV")]
    load: Vec<PathBuf>,
    /// Draw the files solved over time
    #[arg(long, value_name = "SVG")]
    plot: Option<PathBuf>,
}

impl Bench {
    pub fn run(self) -> Result {
        let mut results = Results::default();
        for path in &self.load {
            results.load(path).map_err(|error| format!("{}: {error}", path.display()))?;
        }
        if !self.paths.is_empty() {
            self.run_files(&mut results)?;
        }
        report::print(&results);
        if self.misses {
            report::print_misses(&results);
        }
        if let Some(path) = &self.plot {
            fs::write(path, plot::draw(&results))?;
        }
        report::check(&results)
    }

    fn run_files(&self, results: &mut Results) -> Result {
        let mut files = Vec::new();
        for path in &self.paths {
            files.extend(
                corpus::scripts_in(path).map_err(|error| format!("{}: {error}", path.display()))?,
            );
        }
        let files: Vec<PathBuf> = files.into_iter().step_by(self.every.max(1)).collect();
        let expected =
            Expected::near(files.first().ok_or("there is no .smt2 file")?)?.unwrap_or_default();
        let mut solvers = vec![self.binary.solver()?];
        for flags in &self.variant {
            solvers.push(solvers[0].with(flags)?);
        }
        solvers.extend(self.peers.solvers.iter().cloned());
        let mut saved = self.save.as_ref().map(File::create).transpose()?;
        saved.iter_mut().try_for_each(|file| writeln!(file, "{}", results::HEADER))?;
        let shared = Mutex::new((results, saved));
        in_parallel(self.jobs, files.len(), |at| {
            if io::stderr().is_terminal() {
                eprint!("{at} of {} files\r", files.len());
            }
            let runs = self.run_file(&files[at], &solvers, &expected)?;
            let (results, saved) = &mut *shared.lock().map_err(|_| "a job panicked")?;
            for run in runs {
                saved.iter_mut().try_for_each(|file| writeln!(file, "{run}"))?;
                results.add(run);
            }
            Ok(())
        })
    }

    fn run_file(&self, path: &Path, solvers: &[Solver], expected: &Expected) -> Result<Vec<Run>> {
        let file = path.strip_prefix(&expected.root).unwrap_or(path).to_string_lossy();
        let row = expected.rows.get(&*file);
        // A folder with a table of its own is a suite, and lends its name.
        let file = match expected.root.file_name() {
            Some(suite) if file.matches('/').count() < 2 => format!("{}/{file}", suite.display()),
            _ => file.into_owned(),
        };
        let unrun = |solver: String, verdict: Verdict, seconds: f64| Run {
            file: file.clone(),
            solver,
            verdict,
            seconds,
            timeout: self.timeout,
            kibibytes: None,
            answers: String::new(),
        };
        let mut runs = Vec::new();
        for solver in solvers {
            let mut run = unrun(solver.name.clone(), Verdict::Skipped, self.timeout);
            if !(self.skip_unsolved
                && row.is_some_and(|it| it.recorded.get(&solver.name) == Some(&None)))
            {
                self.fill(&mut run, solver, path, row.map(|it| &it.answers[..]))?;
            }
            runs.push(run);
        }
        for (peer, seconds) in row.iter().flat_map(|it| &it.recorded).filter(|_| self.recorded) {
            let seconds = seconds.filter(|&seconds| seconds < self.timeout);
            let verdict = if seconds.is_some() { Verdict::Solved } else { Verdict::Timeout };
            runs.push(unrun(format!("{peer}{RECORDED}"), verdict, seconds.unwrap_or(self.timeout)));
        }
        Ok(runs)
    }

    fn fill(
        &self,
        run: &mut Run,
        solver: &Solver,
        path: &Path,
        expected: Option<&[String]>,
    ) -> Result {
        let asks_amount = self.frobenius && is_ours(&solver.name) && run.file.contains("frobenius");
        let (mut copy, mut amount) = (None, None);
        if asks_amount {
            let (script, file) = (fs::read_to_string(path)?, tempfile::NamedTempFile::new()?);
            fs::write(&file, script.replace("(check-sat)", "(check-sat)(get-value (P))"))?;
            amount =
                Some(coins::largest_unpaid(&coins::in_script(&script)).ok_or("no coins found")?);
            copy = Some(file);
        }
        let once =
            || measure(&solver.command, copy.as_ref().map_or(path, |it| it.path()), self.timeout);
        let mut trials = vec![once()?];
        while trials[0].seconds < SHORT_SECONDS && trials.len() < self.repeat {
            trials.push(once()?);
        }
        trials.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let measured = &trials[trials.len() / 2];
        let answers = corpus::answers(&measured.output);
        let is_wrong = expected
            .is_some_and(|it| results::conflict(&answers.join(","), &it.join(",")))
            || answers == ["sat"]
                && !measured.timed_out
                && amount.is_some_and(|it| !measured.output.contains(&format!("((P {it}))")));
        run.verdict = match () {
            () if is_wrong => Verdict::Wrong,
            () if measured.timed_out => Verdict::Timeout,
            () if measured.crashed => Verdict::Crashed,
            () if answers.contains(&"unknown") => Verdict::Unknown,
            () if answers.len() < expected.map_or(1, <[String]>::len) => Verdict::Failed,
            () => Verdict::Solved,
        };
        (run.seconds, run.kibibytes) = (measured.seconds, Some(measured.kibibytes));
        run.answers = answers.join(",");
        Ok(())
    }
}
