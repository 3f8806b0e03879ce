//! Rounds of push, assert, check and pop over one base, through a pipe.

use std::time::Instant;

use crate::conversation::Conversation;
use crate::solvers::Binary;
use crate::{Result, table};

const STRETCHES: usize = 10;
const TASKS: usize = 20;
/// How much slower or larger the end may be than the start.
const TOLERANCE: f64 = 1.5;

#[derive(clap::Args)]
pub struct Rounds {
    #[command(flatten)]
    binary: Binary,
    /// How many rounds
    #[arg(long, default_value_t = 10_000)]
    count: usize,
}

/// Tasks that start in order, 3 to 5 or else 10 to 12 apart.
fn base() -> String {
    let mut script: String = (0..TASKS).map(|at| format!("(declare-const t{at} Int)")).collect();
    for at in 1..TASKS {
        let gap = format!("(- t{at} t{})", at - 1);
        script += &format!("(assert (or (<= 3 {gap} 5) (<= 10 {gap} 12)))");
    }
    script
}

/// A round with a variable and constants of its own, and its answer.
fn round(number: usize) -> (String, &'static str) {
    let (first, apart, span) = (number % (TASKS - 4), 1 + number % 3, number * 7 % 41);
    let script = format!(
        "(push)(declare-const due Int)(assert (= due (+ t{first} {span})))(assert (> due {number}))\
        (assert (<= due t{} due))(check-sat)(pop)",
        first + apart
    );
    let fits =
        (0..=apart).any(|long| (3 * apart + 7 * long..=5 * apart + 7 * long).contains(&span));
    (script, if fits { "sat" } else { "unsat" })
}

impl Rounds {
    pub fn run(self) -> Result {
        let mut solver = Conversation::open(&self.binary.solver()?)?;
        solver.ask(&(base() + "(check-sat)"))?;
        let length = self.count.div_ceil(STRETCHES).max(1);
        let mut rows = vec![table::row(&["rounds", "time per round", "arena bytes", "peak"])];
        let mut costs = Vec::new();
        for end in (1..=STRETCHES).map(|stretch| stretch * length) {
            let start = Instant::now();
            for (script, answer) in (end - length..end).map(round) {
                if solver.ask(&script)? != answer {
                    return Err(format!("the answer should be {answer}: {script}").into());
                }
            }
            let seconds = start.elapsed().as_secs_f64() / length as f64;
            let statistics = solver.ask("(get-info :all-statistics)")?;
            let count = |key: &str| -> Option<f64> {
                statistics.split([' ', ')']).skip_while(|&word| word != key).nth(1)?.parse().ok()
            };
            let (live, peak) =
                count(":memory").zip(count(":peak-memory")).ok_or("no statistics")?;
            rows.push(vec![
                end.to_string(),
                table::seconds(seconds),
                live.to_string(),
                peak.to_string(),
            ]);
            costs.push([seconds, peak]);
        }
        table::print("Push, assert, check, pop", &rows);
        for (at, what) in ["time per round", "peak memory"].into_iter().enumerate() {
            // The least of three stretches is seldom noise.
            let least = |costs: &[[f64; 2]]| costs.iter().map(|it| it[at]).fold(f64::MAX, f64::min);
            if least(&costs[STRETCHES - 3..]) > TOLERANCE * least(&costs[..3]) {
                return Err(format!("{what} grows").into());
            }
        }
        Ok(())
    }
}
