//! Random incremental scripts, against fresh solvers, small worlds and peers.
//!
//! Residua runs in this process. The other tasks do not wait for it to compile, so this one starts
//! the program again with the feature `in-process`.

#[cfg(feature = "in-process")]
mod campaign;
#[cfg(feature = "in-process")]
#[path = "../../../tests/tests/suite/incremental/subject.rs"]
mod subject;

use std::path::PathBuf;

use crate::solvers::Peers;

#[derive(clap::Args)]
#[command(after_help = "The first peer tests every claim, and the others those that it denies:
  cargo xtask scripts 200000 --peer 'z3=z3 -t:200 rlimit=20000' \\
      --peer 'cvc5=cvc5 --incremental --force-logic=ALL --tlimit-per=500 --arrays-exp'")]
pub struct Scripts {
    /// How many scripts. In three of ten, memory or fuel runs out, or checks go in slices
    count: u64,
    /// The seed of the first; each script has the next one
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    peers: Peers,
    /// Where failing scripts are written, shrunk
    #[arg(long, value_name = "DIR", default_value = "target/findings")]
    findings: PathBuf,
    /// Stop after so many findings
    #[arg(long, default_value_t = 10)]
    most: usize,
    /// Seconds after which a silent peer is taken to have overrun its own limit
    #[arg(long, default_value_t = 2.0)]
    patience: f64,
    /// Batches in progress at once
    #[arg(long, default_value_t = 1)]
    jobs: usize,
    /// The cargo profile. `dev` keeps the solver's own checks, and survives a panic
    #[arg(long, default_value = "dev")]
    profile: String,
}

#[cfg(not(feature = "in-process"))]
impl Scripts {
    pub fn run(self) -> crate::Result {
        let mut cargo = crate::commands::cargo();
        cargo.args(["run", "--quiet", "--package", "xtask", "--features", "in-process"]);
        crate::commands::run(
            cargo.args(["--profile", &self.profile, "--"]).args(std::env::args_os().skip(1)),
        )
    }
}
