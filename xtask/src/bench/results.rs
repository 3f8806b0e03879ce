//! The runs of a benchmark, and the table that they are saved in.

use std::collections::BTreeMap;
use std::{fmt, fs, path::Path};

use crate::Result;

pub const HEADER: &str = "file\tsolver\tverdict\tseconds\ttimeout\tKiB\tanswers";
/// Ends the name of a peer whose times were not measured here.
pub const RECORDED: &str = " (recorded)";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Solved,
    Wrong,
    Unknown,
    Timeout,
    /// It ended with too few answers.
    Failed,
    Crashed,
    /// Not run, as it is recorded to miss the file.
    Skipped,
}

use Verdict::*;

pub struct Run {
    pub file: String,
    pub solver: String,
    pub verdict: Verdict,
    pub seconds: f64,
    pub timeout: f64,
    pub kibibytes: Option<u64>,
    /// With commas between.
    pub answers: String,
}

impl Run {
    pub fn is_solved(&self) -> bool {
        self.verdict == Solved
    }

    /// A miss counts as the timeout.
    pub fn cost(&self) -> f64 {
        if self.is_solved() { self.seconds } else { self.timeout }
    }

    fn parse(line: &str) -> Option<Self> {
        let cells: [&str; 7] = line.split('\t').collect::<Vec<_>>().try_into().ok()?;
        let [file, solver, verdict, seconds, timeout, kibibytes, answers] = cells;
        let mut verdicts = [Solved, Wrong, Unknown, Timeout, Failed, Crashed, Skipped].into_iter();
        Some(Self {
            file: file.to_owned(),
            solver: solver.to_owned(),
            verdict: verdicts.find(|it| format!("{it:?}") == verdict)?,
            seconds: seconds.parse().ok()?,
            timeout: timeout.parse().ok()?,
            kibibytes: kibibytes.parse().ok(),
            answers: answers.to_owned(),
        })
    }
}

impl fmt::Display for Run {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { file, solver, verdict, seconds, timeout, kibibytes, answers } = self;
        let kibibytes = kibibytes.map_or(String::new(), |it| it.to_string());
        write!(
            out,
            "{file}\t{solver}\t{verdict:?}\t{seconds:.6}\t{timeout}\t{kibibytes}\t{answers}"
        )
    }
}

/// Whether one list of answers has `sat` where the other has `unsat`.
pub fn conflict(some: &str, others: &str) -> bool {
    some.split(',')
        .zip(others.split(','))
        .any(|it| matches!(it, ("sat", "unsat") | ("unsat", "sat")))
}

/// The runs on one file, by solver.
pub type Runs = BTreeMap<String, Run>;

#[derive(Default)]
pub struct Results {
    /// In order of appearance.
    pub solvers: Vec<String>,
    pub files: BTreeMap<String, Runs>,
}

fn suite_of(path: &str) -> &str {
    path.split('/').next().unwrap_or(path)
}

fn parent(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(parent, _)| parent)
}

impl Results {
    pub fn add(&mut self, run: Run) {
        if !self.solvers.contains(&run.solver) {
            self.solvers.push(run.solver.clone());
        }
        self.files.entry(run.file.clone()).or_default().insert(run.solver.clone(), run);
    }

    pub fn load(&mut self, path: &Path) -> Result {
        for line in fs::read_to_string(path)?.lines().filter(|&line| line != HEADER) {
            self.add(Run::parse(line).ok_or_else(|| format!("not a run: {line}"))?);
        }
        Ok(())
    }

    fn grouped(&self, key: fn(&str) -> &str) -> BTreeMap<&str, Vec<&Runs>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        self.files.iter().for_each(|(file, runs)| groups.entry(key(file)).or_default().push(runs));
        groups
    }

    /// The files by the folder above their family's.
    pub fn suites(&self) -> BTreeMap<&str, Vec<&Runs>> {
        self.grouped(suite_of)
    }

    /// The files by folder; a suite with several families follows them, as a whole.
    pub fn families(&self) -> Vec<(String, Vec<&Runs>)> {
        let mut rows = Vec::new();
        for (suite, all) in self.suites() {
            let families = self.grouped(parent).into_iter().filter(|it| suite_of(it.0) == suite);
            let before = rows.len();
            rows.extend(families.map(|(family, files)| (family.to_owned(), files)));
            if rows.len() > before + 1 {
                rows.push((format!("all of {suite}/"), all));
            }
        }
        rows
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_saved_run_reads_back() {
        let line = "lia/a/b.smt2\t--engine search\tWrong\t0.000312\t10\t900\tsat,unsat";
        let run = Run::parse(line).unwrap();
        assert_eq!((run.to_string().as_str(), run.cost()), (line, 10.0));
    }

    #[test]
    fn only_opposite_answers_conflict() {
        assert!(conflict("sat,sat", "sat,unsat"));
        assert!(!conflict("sat,unknown", "sat,unsat") && !conflict("", "sat"));
    }
}
