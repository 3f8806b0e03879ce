//! How time and memory grow with the size of a problem. Every answer is known, and checked.

use std::fs;

use residua_tests::{coins, corpus, models, power_of_two};

use crate::launch::measure;
use crate::solvers::{Binary, Peers, Solver};
use crate::{Result, table};

#[derive(clap::Args)]
pub struct Growth {
    #[command(flatten)]
    binary: Binary,
    #[command(flatten)]
    peers: Peers,
    /// Seconds for each run; a solver that misses one size is not given the larger ones
    #[arg(long, default_value_t = 10.0)]
    timeout: f64,
}

struct Series {
    title: &'static str,
    sizes: &'static [u64],
    script: fn(u64) -> String,
    answer: &'static str,
}

const SERIES: [Series; 10] = [
    Series {
        title: "Coin size: the largest amount that coins n and n + 2 cannot pay",
        sizes: &[11, 31, 101, 301, 1001, 3001],
        script: |size| coins::script(&[size, size + 2]),
        answer: "sat",
    },
    Series {
        title: "Variables: a chain of n steps, each of 2 or of 3 to 5, that ends at 3n",
        sizes: &[10, 30, 100, 300, 1000, 3000],
        script: chain,
        answer: "sat",
    },
    Series {
        title: "A chain of n links, each short, or long and below another",
        sizes: &[3000, 30_000, 300_000],
        script: models::chain,
        answer: "sat",
    },
    Series {
        title: "A roster of four weeks for n people",
        sizes: &[20, 200, 2000],
        script: models::roster,
        answer: "sat",
    },
    Series {
        title: "A cover of 3n elements by a third of n sets",
        sizes: &[900, 9000, 90_000],
        script: models::cover,
        answer: "sat",
    },
    Series {
        title: "Bits in constants, no quantifier: an odd factor is one-to-one modulo 2^n",
        sizes: &[8, 32, 128, 512, 2048, 8192],
        script: |bits| {
            let modulus = power_of_two(bits);
            format!(
                "(declare-const x Int)(declare-const y Int)(assert (and (<= 0 x) (< x y {modulus}) \
                (= (mod (* 12345 x) {modulus}) (mod (* 12345 y) {modulus}))))"
            )
        },
        answer: "unsat",
    },
    Series {
        title: "Bits in constants, quantified: an odd factor is onto modulo 2^n",
        sizes: &[8, 32, 128, 512, 2048, 8192],
        script: |bits| {
            let modulus = power_of_two(bits);
            format!(
                "(declare-const y Int)(assert (and (<= 0 y) (< y {modulus}) \
                (forall ((x Int)) (distinct y (mod (+ (* 5 x) 3) {modulus})))))"
            )
        },
        answer: "unsat",
    },
    Series {
        title: "A long script of n rounds, of 100 bytes each",
        sizes: &[10_000, 100_000],
        script: |rounds| {
            let round = |at| {
                format!(
                    "(declare-const v{at:08} Int)\n(assert (and (<= {at:>9} v{at:08})\n    \
                    (< v{at:08} 900000000)))\n"
                )
            };
            (0..rounds).map(round).collect()
        },
        answer: "sat",
    },
    Series {
        title: "A wide sum of n variables, of 50 bytes each",
        sizes: &[20_000, 200_000],
        script: |count| {
            let names = (0..count).map(|at| format!("(declare-const v{at:08} Int)\n"));
            let summands = (0..count).map(|at| format!(" (* {:>6} v{at:08})", 2 + at % 97));
            let (names, summands): (String, String) = (names.collect(), summands.collect());
            format!("{names}(assert (= (+{summands}) 1000003))")
        },
        answer: "sat",
    },
    Series {
        title: "A deep term of n levels, of 25 bytes each",
        sizes: &[40_000, 400_000],
        script: |depth| {
            let level =
                |at| format!("({} (< x {at:>12}) ", if at % 2 == 0 { "and" } else { "or " });
            let (opened, closed): (String, _) =
                ((0..depth).map(level).collect(), ")".repeat(depth as usize));
            format!("(declare-const x Int)(declare-const p Bool)(assert {opened}p{closed})")
        },
        answer: "sat",
    },
];

fn chain(steps: u64) -> String {
    let mut script: String = (0..=steps).map(|at| format!("(declare-const x{at} Int)")).collect();
    for at in 0..steps {
        let step = format!("(- x{} x{at})", at + 1);
        script += &format!("(assert (or (= {step} 2) (<= 3 {step} 5)))\n");
    }
    script + &format!("(assert (= x0 0))(assert (= x{steps} {}))", 3 * steps)
}

impl Growth {
    pub fn run(self) -> Result {
        let solvers = [vec![self.binary.solver()?], self.peers.solvers.clone()].concat();
        SERIES.iter().try_for_each(|series| self.run_series(series, &solvers))
    }

    fn run_series(&self, series: &Series, solvers: &[Solver]) -> Result {
        let file = tempfile::Builder::new().suffix(".smt2").tempfile()?;
        let names = solvers.iter().map(|solver| solver.name.clone());
        let mut rows = vec![["n".to_owned()].into_iter().chain(names).collect::<Vec<_>>()];
        let mut has_missed = vec![false; solvers.len()];
        for &size in series.sizes {
            fs::write(&file, format!("(set-logic ALL){}(check-sat)", (series.script)(size)))?;
            let mut row = vec![size.to_string()];
            for (solver, has_missed) in solvers.iter().zip(&mut has_missed) {
                if *has_missed {
                    row.push("not run".to_owned());
                    continue;
                }
                let run = measure(&solver.command, file.path(), self.timeout)?;
                let answers = corpus::answers(&run.output);
                *has_missed = matches!(answers[..], [] | ["unknown"]);
                if !*has_missed && answers != [series.answer] {
                    return Err(
                        format!("{} is wrong at {size}: {}", solver.name, series.title).into()
                    );
                }
                let time =
                    if *has_missed { "no answer".to_owned() } else { table::seconds(run.seconds) };
                row.push(format!("{time}, {} MiB", table::mebibytes(run.kibibytes)));
            }
            rows.push(row);
        }
        table::print(series.title, &rows);
        Ok(())
    }
}
