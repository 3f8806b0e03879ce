//! Timing one count.

use std::fs;
use std::path::Path;

use crate::launch::measure;
use crate::solvers::Solver;
use crate::{Result, table};

/// Residua's time is the median of so many runs.
const RUNS: usize = 5;
/// Allowed for Python to start, beyond the timeout.
const START_UP: f64 = 2.0;

/// What a command printed, and its seconds; `None` if it failed or ran out of time.
pub type Timed = Option<(String, f64)>;

/// As a whole process. `subcommand` may be empty.
pub fn of_file(residua: &Solver, subcommand: &str, file: &Path, timeout: f64) -> Result<Timed> {
    let (command, mut times, mut output) =
        (residua.with(subcommand)?.command, Vec::new(), String::new());
    for _ in 0..RUNS {
        let run = measure(&command, file, timeout)?;
        if run.timed_out || run.crashed || run.output.is_empty() {
            return Ok(None);
        }
        times.push(run.seconds);
        output = run.output;
    }
    Ok(Some((output.trim().to_owned(), table::median(times))))
}

pub fn of_script(residua: &Solver, subcommand: &str, script: &str, timeout: f64) -> Result<Timed> {
    let file = tempfile::Builder::new().suffix(".smt2").tempfile()?;
    fs::write(&file, script)?;
    of_file(residua, subcommand, file.path(), timeout)
}

/// Of a Python script that prints a count, inside its process. Its first line names its Python.
pub fn of_peer(peer: &Solver, file: &Path, timeout: f64) -> Result<Timed> {
    let text =
        fs::read_to_string(&peer.command[0]).map_err(|it| format!("{}: {it}", peer.command[0]))?;
    let python = text.lines().next().and_then(|line| line.strip_prefix("#!"));
    let python = python.ok_or_else(|| format!("{} is no script", peer.command[0]))?;
    let words = python.split_whitespace().chain(["-c", include_str!("inside.py")]);
    let command: Vec<_> = words.map(String::from).chain(peer.command.iter().cloned()).collect();
    let run = measure(&command, file, timeout + START_UP)?;
    let [count, seconds] = run.output.split_whitespace().collect::<Vec<_>>()[..] else {
        return Ok(None);
    };
    Ok(Some((count.to_owned(), seconds.parse()?)).filter(|it| it.1 <= timeout))
}

pub fn cell(timed: &Timed) -> String {
    timed.as_ref().map_or("-".to_owned(), |it| table::seconds(it.1))
}
