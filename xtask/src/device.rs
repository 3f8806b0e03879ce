//! `cargo xtask device`: lints, builds and runs the firmware on the emulated boards.

use std::path::Path;
use std::process::Command;

use clap::ValueEnum;

use crate::Result;
use crate::commands::{self, read, run};
use crate::cross::{CORTEX_M0, CORTEX_M4, Cross, RISC_V};

/// What the C application must report. With the valve at 7 and the worst disturbance,
/// 780 + 155 + 40 - 25 · 7 is 800.
const C_LOG: &str = "\
level 500: safe
level 700: safe
level 780: inflow cut to 155
level 780: undecided (residua_solver_check: the fuel limit was reached); inlet shut
level 990: no inflow is safe; inlet shut
";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Board {
    /// An STM32F405
    Netduinoplus2,
    /// A Cortex-M0 with 16 KiB of RAM; monitors only
    Microbit,
    /// 32-bit RISC-V
    Virt,
}

impl Board {
    fn machine(self) -> &'static str {
        match self {
            Self::Netduinoplus2 => "netduinoplus2",
            Self::Microbit => "microbit",
            Self::Virt => "virt",
        }
    }

    fn target(self) -> &'static str {
        match self {
            Self::Netduinoplus2 => CORTEX_M4,
            Self::Microbit => CORTEX_M0,
            Self::Virt => RISC_V,
        }
    }

    fn applications(self) -> &'static [&'static str] {
        if self == Self::Microbit { &["control"] } else { &["control", "admission"] }
    }

    fn cargo(self, cross: &Cross, verb: &str) -> Result<Command> {
        let mut cargo = cross.cargo(verb, self.target())?;
        cargo.arg(match self {
            Self::Netduinoplus2 => "--features=monitor",
            Self::Microbit => "--no-default-features",
            Self::Virt => "--features=default",
        });
        Ok(cargo)
    }

    fn build(self, cross: &Cross) -> Result {
        println!("== {}: linting and building", self.target());
        run(self.cargo(cross, "build")?.args(["--lib", "--bins", "--examples", "--tests"]))
    }

    fn emulate(self, cross: &Cross, runner: &Path) -> Result {
        println!("== {}: tests, emulated", self.target());
        run(self.cargo(cross, "test")?.arg("--tests"))?;
        for application in self.applications() {
            println!("== {}: {application}, emulated", self.target());
            let program = Cross::output().join(self.target()).join("debug").join(application);
            run(cross.command(runner)?.arg(self.machine()).arg(program))?;
        }
        Ok(())
    }
}

fn check_format() -> Result {
    let mut cargo = commands::cargo();
    cargo.current_dir(crate::root().join("firmware")).args(["fmt", "--check"]);
    run(cargo.args(["firmware", "reference", "runner"].map(|it| format!("--package=residua-{it}"))))
}

fn make(cross: &Cross, goals: &[&str]) -> Result<Command> {
    let mut make = cross.command("make")?;
    make.args(["--silent", "--directory=c"]).args(goals);
    make.arg(format!("CARGOFLAGS={}", cross.cargo_flags().join(" ")));
    Ok(make)
}

#[derive(clap::Args)]
pub struct Device {
    /// The boards to run on [default: all]
    boards: Vec<Board>,
}

impl Device {
    pub fn run(self) -> Result {
        let boards = if self.boards.is_empty() { Board::value_variants() } else { &self.boards };
        let has_c = boards.contains(&Board::Netduinoplus2);
        check_format()?;
        let plain = Cross::prepare()?;
        let cross = plain.linting();
        // Each profile has a lock of its own, so these builds can overlap.
        let runner = std::thread::scope(|scope| {
            let aside = scope.spawn(|| {
                let runner = cross.runner()?;
                if has_c { run(&mut make(&plain, &[])?) } else { Ok(()) }.map(|()| runner)
            });
            boards.iter().try_for_each(|board| board.build(&cross))?;
            aside.join().map_err(|_| "a build panicked")?
        })?;
        boards.iter().try_for_each(|board| board.emulate(&cross, &runner))?;
        if has_c {
            println!("== {CORTEX_M4}: the C application, emulated");
            let log = read(make(&plain, &["run"])?.env("RUNNER", runner))?;
            print!("{log}");
            if log != C_LOG {
                return Err(format!("the C application should have reported\n{C_LOG}").into());
            }
        }
        Ok(())
    }
}
