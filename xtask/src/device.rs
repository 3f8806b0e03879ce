//! `cargo xtask device`: lints, builds and runs the firmware on the emulated boards.

use std::path::Path;
use std::process::Command;

use clap::ValueEnum;

use crate::Result;
use crate::commands::{self, read, run};
use crate::cross::{CORTEX_M0, CORTEX_M4, CORTEX_M4F, CORTEX_M33, Cross, RISC_V, RISC_V_IMC};

/// What the C application must report. With the valve at 7 and the worst disturbance,
/// 780 + 155 + 40 - 25 · 7 is 800.
const C_LOG: &str = "\
level 500: safe
level 700: safe
level 780: inflow cut to 155
level 780: undecided (residua_solver_check: the fuel limit was reached); inlet shut
level 990: no inflow is safe; inlet shut
";

/// The last line of a program that has no debugger, and succeeded.
const HALTED: &str = "halted with status 0\n";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Board {
    /// An STM32F405
    Netduinoplus2,
    /// The same, with its floating-point unit
    Netduinoplus2Hf,
    /// A Cortex-M33
    Mps2An505,
    /// A Cortex-M0 with 16 KiB of RAM; monitors only
    Microbit,
    /// 32-bit RISC-V
    Virt,
    /// The same, without atomic instructions
    VirtImc,
}

impl Board {
    fn machine(self) -> &'static str {
        match self {
            Self::Netduinoplus2 | Self::Netduinoplus2Hf => "netduinoplus2",
            Self::Mps2An505 => "mps2-an505",
            Self::Microbit => "microbit",
            Self::Virt => "virt",
            Self::VirtImc => "virt-imc",
        }
    }

    fn target(self) -> &'static str {
        match self {
            Self::Netduinoplus2 => CORTEX_M4,
            Self::Netduinoplus2Hf => CORTEX_M4F,
            Self::Mps2An505 => CORTEX_M33,
            Self::Microbit => CORTEX_M0,
            Self::Virt => RISC_V,
            Self::VirtImc => RISC_V_IMC,
        }
    }

    fn applications(self) -> &'static [&'static str] {
        if self == Self::Microbit {
            &["control", "shield"]
        } else {
            &["control", "shield", "admission"]
        }
    }

    /// To save time, a target gets search alone if a near relative gets every engine.
    fn features(self) -> &'static str {
        match self {
            Self::Netduinoplus2Hf => "--features=specialists,monitor,cost",
            Self::VirtImc => "--features=specialists",
            Self::Netduinoplus2 | Self::Mps2An505 | Self::Virt => "--features=search",
            Self::Microbit => "--features=",
        }
    }

    fn cargo(self, cross: &Cross, verb: &str) -> Result<Command> {
        let mut cargo = cross.cargo(verb, self.target())?;
        cargo.args(["--no-default-features", self.features()]);
        Ok(cargo)
    }

    fn boot(self, cross: &Cross, runner: &Path, program: &str) -> Result<Command> {
        println!("== {}: {program}, emulated", self.target());
        let mut boot = cross.command(runner)?;
        boot.arg(self.machine())
            .arg(Cross::output().join(self.target()).join("debug").join(program));
        Ok(boot)
    }

    /// One board at a time, as Cargo would unify the features of different architectures.
    fn build(self, cross: &Cross) -> Result {
        println!("== {}: linting and building", self.target());
        let mut cargo = self.cargo(cross, "build")?;
        cargo.args(["--lib", "--bins", "--tests"]);
        run(cargo.arg(if self == Self::Netduinoplus2Hf { "--examples" } else { "--example=panic" }))
    }

    /// The suites and the applications under a debugger, and then the applications without one.
    fn emulate(self, cross: &Cross, runner: &Path) -> Result {
        println!("== {}: tests, emulated", self.target());
        run(self.cargo(cross, "test")?.arg("--tests"))?;
        let mut logs = Vec::new();
        for application in self.applications() {
            logs.push(read(&mut self.boot(cross, runner, application)?)?);
        }
        self.check_panic(cross, runner, "")?;
        println!("== {}: the same, over the serial port", self.target());
        run(self.cargo(cross, "build")?.args(["--features=uart", "--bins", "--example=panic"]))?;
        for (application, log) in self.applications().iter().zip(logs) {
            expect(&mut self.boot(cross, runner, application)?, &(log + HALTED))?;
        }
        self.check_panic(cross, runner, "halted with status 134\n")
    }

    fn check_panic(self, cross: &Cross, runner: &Path, last: &str) -> Result {
        let done = self.boot(cross, runner, "examples/panic")?.output()?;
        let log = String::from_utf8(done.stdout)?;
        let is_reported = log.matches("panicked at examples/panic.rs").count() == 1
            && log.ends_with(&format!("(a message with arguments)\n{last}"));
        if is_reported && !done.status.success() {
            Ok(())
        } else {
            Err(format!("a panic should be reported once, and end the run:\n{log}").into())
        }
    }

    fn has_c(self) -> bool {
        !matches!(self, Self::Microbit | Self::Virt)
    }

    /// Only the first board gets the library as users build it. The others share `core` with the
    /// Rust firmware, which saves most of the time.
    fn make(self, cross: &Cross) -> Result<Command> {
        let mut make = cross.command("make")?;
        make.args(["--silent", "--directory=c"]).arg(format!("TARGET={}", self.target()));
        make.arg(if self == Self::Netduinoplus2 { "PROFILE=release" } else { "PROFILE=dev" });
        make.arg(format!("CARGOFLAGS={}", cross.cargo_flags().join(" ")));
        Ok(make)
    }

    fn emulate_c(self, cross: &Cross, runner: &Path) -> Result {
        for (log, last) in [("LOG=semihosting", ""), ("LOG=uart", HALTED)] {
            println!("== {}: the C application with {log}, emulated", self.target());
            let mut make = self.make(cross)?;
            expect(make.args(["run", log]).env("RUNNER", runner), &format!("{C_LOG}{last}"))?;
        }
        Ok(())
    }
}

fn expect(program: &mut Command, expected: &str) -> Result {
    let log = read(program)?;
    if log == expected {
        Ok(())
    } else {
        Err(format!("the program reported\n{log}and should have reported\n{expected}").into())
    }
}

fn check_format() -> Result {
    let mut cargo = commands::cargo();
    cargo.current_dir(crate::root().join("firmware")).args(["fmt", "--check"]);
    run(cargo.args(["firmware", "reference", "runner"].map(|it| format!("--package=residua-{it}"))))
}

/// Each target takes a minute or more to build, so a plain run has one of each architecture.
const USUAL: [Board; 2] = [Board::Netduinoplus2Hf, Board::VirtImc];

#[derive(clap::Args)]
pub struct Device {
    /// The boards to run on [default: netduinoplus2-hf and virt-imc]
    boards: Vec<Board>,
    /// Run on every board
    #[arg(long, conflicts_with = "boards")]
    all: bool,
}

impl Device {
    pub fn run(self) -> Result {
        let is_plain = self.boards.is_empty() && !self.all;
        let named = if self.all { Board::value_variants() } else { &self.boards };
        let boards = if is_plain { &USUAL } else { named };
        check_format()?;
        let plain = Cross::prepare()?;
        let cross = plain.linting();
        // Each profile has a lock of its own, so these builds can overlap.
        let runner = std::thread::scope(|scope| {
            let aside = scope.spawn(|| {
                let runner = cross.runner()?;
                if boards.contains(&Board::Netduinoplus2) {
                    run(&mut Board::Netduinoplus2.make(&plain)?)?;
                }
                Result::Ok(runner)
            });
            boards.iter().try_for_each(|board| board.build(&cross))?;
            aside.join().map_err(|_| "a build panicked")?
        })?;
        for board in boards {
            board.emulate(&cross, &runner)?;
            if board.has_c() {
                board.emulate_c(&plain, &runner)?;
            }
        }
        Ok(())
    }
}
