//! `cargo xtask`: the project's benchmarks and long checks, one module for each.

mod batch;
mod bench;
mod commands;
mod conversation;
mod count;
mod cross;
mod device;
mod differ;
mod families;
mod footprint;
mod growth;
mod header;
mod install;
mod interpolants;
mod latency;
mod launch;
mod package;
mod promises;
mod proofs;
mod ratchet;
mod rounds;
mod scripts;
mod shield;
mod solvers;
mod specs;
mod table;
mod targets;
mod weaken;
mod why3;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The project's benchmarks and long checks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run folders of SMT-LIB files through Residua and its peers, side by side
    Bench(bench::Bench),
    /// Count sets of 10,000 solutions, beside peers that list them with blocking clauses
    Count(count::Count),
    /// Lint, build and run the firmware on emulated boards, installing what is missing
    Device(device::Device),
    /// Measure flash, stack and memory on an emulated STM32F405
    Footprint(footprint::Footprint),
    /// Run the shield example on an emulated board, and plot both runs for the docs
    Shield(shield::Shield),
    /// Run the tests of specifications on emulated boards, and measure flash and instructions
    Specs(specs::Specs),
    /// Compare every engine with the peers on random formulas, and shrink disagreements
    Differ(differ::Differ),
    /// Run random incremental scripts over all theories, against fresh solvers, small worlds and peers
    Scripts(scripts::Scripts),
    /// Write out three families of quantified problems with known answers
    Families(families::Families),
    /// Measure time and memory against coin size, variables and bits in constants
    Growth(growth::Growth),
    /// Package the crates, and install and use them outside the checkout
    Package(package::Package),
    /// Write include/residua.h from the sources of the C interface
    Header(header::Header),
    /// Build and lay out the commands with their manual and completions, and the C libraries
    Install(install::Install),
    /// Have peers confirm the interpolants of random sequences
    Interpolants(interpolants::Interpolants),
    /// Run the tests and programs of each release on today's libraries and command
    Promises(promises::Promises),
    /// Prove the files that are `unsat`, and check and time the proofs
    Proofs(proofs::Proofs),
    /// Time tiny questions through the C library, beside z3's
    Latency(latency::Latency),
    /// Fail if flash, the C library or fuel is over 2% worse than recorded in figures.tsv
    Ratchet(ratchet::Ratchet),
    /// Check that time and memory stay flat over rounds of push, assert, check and pop
    Rounds(rounds::Rounds),
    /// Negate or drop hypotheses of verifiers' goals, and compare with the peers
    Weaken(weaken::Weaken),
    /// Have Why3 prove whole programs with Residua, and with z3
    Why3(why3::Why3),
    #[command(hide = true)]
    Launch(launch::Launch),
}

/// The workspace's folder.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(task) => task.run(),
        Task::Count(task) => task.run(),
        Task::Device(task) => task.run(),
        Task::Footprint(task) => task.run(),
        Task::Shield(task) => task.run(),
        Task::Specs(task) => task.run(),
        Task::Differ(task) => task.run(),
        Task::Scripts(task) => task.run(),
        Task::Families(task) => task.run(),
        Task::Growth(task) => task.run(),
        Task::Package(task) => task.run(),
        Task::Header(task) => task.run(),
        Task::Install(task) => task.run(),
        Task::Interpolants(task) => task.run(),
        Task::Promises(task) => task.run(),
        Task::Proofs(task) => task.run(),
        Task::Latency(task) => task.run(),
        Task::Ratchet(task) => task.run(),
        Task::Rounds(task) => task.run(),
        Task::Weaken(task) => task.run(),
        Task::Why3(task) => task.run(),
        Task::Launch(task) => task.run(),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
