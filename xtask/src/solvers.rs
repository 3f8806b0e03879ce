//! The commands that tasks compare, and running jobs side by side.

use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::Result;
use crate::commands::{cargo, run, target_folder};

/// The name of Residua with no flags of its own; the names of its variants start with a dash.
pub const RESIDUA: &str = "residua";

#[derive(Clone)]
pub struct Solver {
    pub name: String,
    /// The file is added at the end.
    pub command: Vec<String>,
}

pub fn is_ours(name: &str) -> bool {
    name == RESIDUA || name.starts_with('-')
}

fn words(text: &str) -> Result<Vec<String>> {
    Ok(shlex::split(text).ok_or_else(|| format!("unclosed quote in `{text}`"))?)
}

fn peer(text: &str) -> Result<Solver> {
    let (name, command) = text.split_once('=').ok_or("expected NAME=COMMAND")?;
    let command = words(command)?;
    if is_ours(name) || command.is_empty() {
        return Err("expected a peer's name, and a command".into());
    }
    Ok(Solver { name: name.to_owned(), command })
}

#[derive(clap::Args)]
pub struct Binary {
    /// The `residua` to run; without it, a release build is made
    #[arg(long, value_name = "PATH")]
    residua: Option<String>,
    /// Flags for every run of Residua, as in '--memory 256M'
    #[arg(long, allow_hyphen_values = true, default_value = "", hide_default_value = true)]
    flags: String,
}

impl Binary {
    pub fn solver(&self) -> Result<Solver> {
        let program = self.residua.clone().map_or_else(build, Ok)?;
        Ok(Solver {
            name: RESIDUA.to_owned(),
            command: [vec![program], words(&self.flags)?].concat(),
        })
    }
}

pub fn build() -> Result<String> {
    run(cargo().args(["build", "--release", "--package", "residua-cli"]))?;
    Ok(target_folder().join("release/residua").to_string_lossy().into_owned())
}

#[derive(clap::Args)]
pub struct Peers {
    /// Another solver, as in 'z3=z3' or 'cvc5=cvc5 --incremental'; may be repeated
    #[arg(long = "peer", value_name = "NAME=COMMAND", value_parser = peer)]
    pub solvers: Vec<Solver>,
}

impl Solver {
    pub fn process(&self) -> Command {
        let mut process = Command::new(&self.command[0]);
        process.args(&self.command[1..]);
        process
    }

    /// The same command with more flags, named by them.
    pub fn with(&self, flags: &str) -> Result<Self> {
        Ok(Self { name: flags.to_owned(), command: [self.command.clone(), words(flags)?].concat() })
    }
}

/// Calls `work` on each number below `count`, on `jobs` threads, until one call fails.
pub fn in_parallel(jobs: usize, count: usize, work: impl Fn(usize) -> Result + Sync) -> Result {
    let next = AtomicUsize::new(0);
    let worker = || -> Result {
        while let at = next.fetch_add(1, Ordering::Relaxed)
            && at < count
        {
            work(at).inspect_err(|_| next.store(count, Ordering::Relaxed))?;
        }
        Ok(())
    };
    thread::scope(|scope| {
        let workers: Vec<_> = (0..jobs.max(1)).map(|_| scope.spawn(worker)).collect();
        workers.into_iter().try_for_each(|it| it.join().map_err(|_| "a job panicked")?)
    })
}
