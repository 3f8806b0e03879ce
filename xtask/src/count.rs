//! The speed of counting: sets of 10,000 solutions beside peers that list them with blocking
//! clauses, sets of several shapes, and a folder of files beside peers that count.

mod files;
mod shapes;
mod timing;

use std::path::PathBuf;
use std::time::Instant;

use crate::conversation::Conversation;
use crate::solvers::{Binary, Peers, Solver};
use crate::{Result, table};

const SOLUTIONS: usize = 10_000;
/// How many times faster than each peer counting must be.
const TARGET: f64 = 100.0;

/// Counting is timed as a whole process. Each peer reads commands on standard input, as in
/// 'z3=z3 -in'. With --files, each is a Python script that prints the count of a file.
#[derive(clap::Args)]
pub struct Count {
    #[command(flatten)]
    binary: Binary,
    #[command(flatten)]
    peers: Peers,
    /// Seconds after which a peer is asked for no more solutions of a set
    #[arg(long, default_value_t = 60.0)]
    timeout: f64,
    /// Count the files of this folder instead
    #[arg(long, value_name = "FOLDER")]
    files: Option<PathBuf>,
    /// Draw the files counted over time
    #[arg(long, value_name = "SVG", requires = "files")]
    plot: Option<PathBuf>,
}

struct Problem {
    title: &'static str,
    variables: &'static [&'static str],
    formula: &'static str,
}

const PROBLEMS: [Problem; 3] = [
    Problem {
        title: "a sheared square",
        variables: &["x", "y"],
        formula: "(and (<= 0 x 99) (<= 0 (- y (* 3 x)) 99))",
    },
    Problem {
        title: "ways to pay with coins 3 and 5",
        variables: &["x", "y"],
        formula: "(and (>= x 0) (>= y 0) (= (+ (* 3 x) (* 5 y)) 149985))",
    },
    Problem {
        title: "amounts that coins 7 and 11 pay (quantified)",
        variables: &["x"],
        formula: "(and (< x 10030) (exists ((m Int) (n Int)) \
            (and (>= m 0) (>= n 0) (= x (+ (* 7 m) (* 11 n))))))",
    },
];

impl Problem {
    fn script(&self) -> String {
        let constants = self.variables.iter().map(|name| format!("(declare-const {name} Int)"));
        let constants: String = constants.collect();
        let logic = if self.formula.contains("exists") { "LIA" } else { "QF_LIA" };
        format!(
            "(set-option :produce-models true)(set-logic {logic}){constants}(assert {})\n",
            self.formula
        )
    }
}

impl Count {
    pub fn run(self) -> Result {
        let residua = self.binary.solver()?;
        if let Some(folder) = &self.files {
            let plot = self.plot.as_deref();
            return files::compare(&residua, &self.peers.solvers, folder, self.timeout, plot);
        }
        shapes::show(&residua, self.timeout)?;
        let mut rows = vec![table::row(&["set", "residua count"])];
        for peer in &self.peers.solvers {
            rows[0].extend([format!("{} lists", peer.name), "ratio".to_owned()]);
        }
        let mut least_ratio = f64::INFINITY;
        for problem in &PROBLEMS {
            let ours = self.count(&residua, problem)?;
            let mut row = vec![problem.title.to_owned(), table::seconds(ours)];
            for peer in &self.peers.solvers {
                let (seconds, listed) = self.list(peer, problem)?;
                let (time, ratio) = (table::seconds(seconds), table::figure(seconds / ours));
                row.extend(match listed {
                    Some(listed) => [format!("only {listed} in {time}"), format!("over {ratio}")],
                    None => [time, ratio],
                });
                least_ratio = least_ratio.min(seconds / ours);
            }
            rows.push(row);
        }
        table::print(&format!("Sets of {SOLUTIONS} solutions"), &rows);
        if least_ratio < TARGET {
            return Err(format!("counting is not shown to be {TARGET} times faster").into());
        }
        Ok(())
    }

    fn count(&self, residua: &Solver, problem: &Problem) -> Result<f64> {
        match timing::of_script(residua, "count", &problem.script(), self.timeout)? {
            Some((count, seconds)) if count == SOLUTIONS.to_string() => Ok(seconds),
            timed => Err(format!("{}: the count is {timed:?}", problem.title).into()),
        }
    }

    /// The seconds taken, and how far the peer got if it did not finish.
    fn list(&self, peer: &Solver, problem: &Problem) -> Result<(f64, Option<usize>)> {
        let start = Instant::now();
        let mut conversation = Conversation::open(peer)?;
        let mut ask = |commands: String| conversation.ask(&commands);
        let (mut answer, mut listed) = (ask(problem.script() + "(check-sat)")?, 0);
        while answer == "sat" && start.elapsed().as_secs_f64() < self.timeout {
            // `((x 1) (y 2))` becomes `(= x 1) (= y 2)`.
            let model = ask(format!("(get-value ({}))", problem.variables.join(" ")))?;
            let pairs = model.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
            let mut equations = pairs.ok_or("expected values")?.to_owned();
            for name in problem.variables {
                equations = equations.replace(&format!("({name} "), &format!("(= {name} "));
            }
            answer = ask(format!("(assert (not (and true {equations})))(check-sat)"))?;
            listed += 1;
        }
        let seconds = start.elapsed().as_secs_f64();
        match &answer[..] {
            "unsat" if listed == SOLUTIONS => Ok((seconds, None)),
            "sat" | "unknown" => Ok((seconds, Some(listed))),
            _ => {
                Err(format!("{}: {} says `{answer}` after {listed}", problem.title, peer.name)
                    .into())
            }
        }
    }
}
