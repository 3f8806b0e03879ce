//! Why3 on whole programs, with Residua and with z3 as its prover.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::solvers::Binary;
use crate::{Result, root, table};

/// Of Debian's `why3-examples`. None of them gave goals to the benchmark's corpus.
const EXAMPLES: &str = "binary_search,bubble_sort,counting_sort,dijkstra,insertion_sort,kmp,\
    leftist_heap,mjrty,quicksort,vstte10_queens";
/// As `why3 config detect` sets it up.
const Z3_FLAGS: &str = "-smt2 sat.random_seed=42 nlsat.randomize=false smt.random_seed=42 -st";

#[derive(clap::Args)]
pub struct Why3 {
    #[command(flatten)]
    binary: Binary,
    /// The z3 to run beside it
    #[arg(long, value_name = "PATH")]
    z3: Option<String>,
    #[arg(long, value_name = "DIR", default_value = "/usr/share/doc/why3-examples/examples")]
    folder: PathBuf,
    /// Names of `.mlw` files in that folder
    #[arg(long, value_delimiter = ',', default_value = EXAMPLES)]
    examples: Vec<String>,
    /// Seconds for each goal
    #[arg(long, default_value_t = 2)]
    timeout: u32,
}

/// The goals, those that are proved, and the seconds that Why3 reports for all and for the proved.
fn tally(output: &str) -> [f64; 4] {
    let mut sums = [0.0; 4];
    for result in output.lines().filter_map(|it| it.strip_prefix("Prover result is: ")) {
        let mut times = result.split(['(', ',', ')']).filter_map(|it| it.strip_suffix('s'));
        let seconds = times.find_map(|it| it.parse().ok()).unwrap_or(0.0);
        let proved = f64::from(result.starts_with("Valid"));
        sums = add(sums, [1.0, proved, seconds, proved * seconds]);
    }
    sums
}

fn add(left: [f64; 4], right: [f64; 4]) -> [f64; 4] {
    std::array::from_fn(|at| left[at] + right[at])
}

impl Why3 {
    pub fn run(self) -> Result {
        let ours = format!("\"{} -smt2", self.binary.solver()?.command.join(" "));
        let mut text = fs::read_to_string(root().join("verifiers/why3.conf"))?
            .replace("\"residua -smt2", &ours);
        let mut provers = vec!["Residua"];
        if let Some(z3) = &self.z3 {
            text += &format!(
                "\n[prover]\nname = \"Z3\"\nversion = \"any\"\ndriver = \"z3_471\"\n\
                command = \"{z3} {Z3_FLAGS} %f\"\n"
            );
            provers.push("Z3");
        }
        let configuration = tempfile::NamedTempFile::new()?;
        fs::write(&configuration, text)?;

        let mut rows = vec![table::row(&[&["example", "goals"], &provers[..]].concat())];
        let row = |name: &str, tallies: &[[f64; 4]]| {
            let cells = tallies
                .iter()
                .map(|[_, proved, all, own]| format!("{proved} ({own:.2} s, {all:.1} s)"));
            [name.to_owned(), tallies[0][0].to_string()].into_iter().chain(cells).collect()
        };
        let mut totals = vec![[0.0; 4]; provers.len()];
        for example in &self.examples {
            let tallies = provers.iter().map(|it| self.prove(configuration.path(), it, example));
            let tallies: Vec<_> = tallies.collect::<Result<_>>()?;
            totals.iter_mut().zip(&tallies).for_each(|(total, it)| *total = add(*total, *it));
            rows.push(row(example, &tallies));
        }
        rows.push(row("all", &totals));
        table::print("Goals proved (the prover's time on those, and on all)", &rows);
        Ok(())
    }

    fn prove(&self, configuration: &Path, prover: &str, example: &str) -> Result<[f64; 4]> {
        let mut why3 = Command::new("why3");
        why3.arg("-C").arg(configuration).args(["prove", "-a", "split_vc", "-P", prover, "-t"]);
        why3.arg(self.timeout.to_string()).arg(self.folder.join(format!("{example}.mlw")));
        let done = why3.output().map_err(|error| format!("cannot run why3: {error}"))?;
        match tally(&String::from_utf8_lossy(&done.stdout)) {
            [0.0, ..] => {
                Err(format!("{example}: {}", String::from_utf8_lossy(&done.stderr)).into())
            }
            sums => Ok(sums),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn results_are_counted_and_timed() {
        let output = "Goal g.\nProver result is: Valid (0.25s, 81 steps).\n\
            Prover result is: Unknown (sat) (0.50s).\nProver result is: Timeout (2.00s).";
        assert_eq!(super::tally(output), [3.0, 1.0, 2.75, 0.25]);
    }
}
