//! Cargo's runner for the firmware: boots a program in QEMU, once for each test if it has any,
//! and prints its log.

use std::io::Read;
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use clap::{Parser, ValueEnum};
use defmt_decoder::{DecodeError, Table};
use embedded_test_runner_core::{TestMeta, elf};
use wait_timeout::ChildExt;

/// The exit status of a program that panicked.
const ABORTED: i32 = 134;

#[derive(Clone, Copy, ValueEnum)]
enum Board {
    Netduinoplus2,
    Microbit,
    Virt,
}

#[derive(Parser)]
struct Options {
    board: Board,
    program: PathBuf,
    /// The program's command line; for a suite, parts of the names of the tests to run.
    arguments: Vec<String>,
    /// Seconds that one boot may take.
    #[arg(long, default_value_t = 120)]
    timeout: u64,
    /// Advance the board's clock by instructions, not by time.
    #[arg(long)]
    count_instructions: bool,
}

impl Options {
    fn qemu(&self, arguments: &[String]) -> Command {
        let (program, machine): (_, &[_]) = match self.board {
            Board::Netduinoplus2 => ("qemu-system-arm", &["netduinoplus2"]),
            Board::Microbit => ("qemu-system-arm", &["microbit"]),
            Board::Virt => ("qemu-system-riscv32", &["virt", "-bios", "none"]),
        };
        let arguments: String =
            arguments.iter().map(|it| format!(",arg={}", it.replace(',', ",,"))).collect();
        let mut qemu = Command::new(program);
        qemu.arg("-machine").args(machine).args(["-nodefaults", "-display", "none"]);
        qemu.arg("-semihosting-config").arg(format!("enable=on,target=native{arguments}"));
        if self.count_instructions {
            qemu.args(["-icount", "shift=0"]);
        }
        qemu.arg("-kernel").arg(&self.program).stdin(Stdio::null()).stdout(Stdio::piped());
        qemu
    }

    /// The program's exit status, or `None` if it had to be stopped.
    fn boot(&self, arguments: &[String], table: Option<&Table>) -> Result<Option<i32>> {
        let mut command = self.qemu(arguments);
        let mut qemu =
            command.spawn().with_context(|| format!("starting {:?}", command.get_program()))?;
        let output = qemu.stdout.take().context("QEMU has no output")?;
        std::thread::scope(|scope| {
            let logger = scope.spawn(|| print_log(output, table));
            let status = qemu.wait_timeout(Duration::from_secs(self.timeout))?;
            if status.is_none() {
                qemu.kill()?;
                qemu.wait()?;
                println!("stopped after {} s", self.timeout);
            }
            logger.join().ok().context("the log decoder panicked")??;
            Ok(status.and_then(|status| status.code()))
        })
    }

    fn run_suite(&self, tests: &[TestMeta], table: Option<&Table>) -> Result<bool> {
        let (mut passed, mut failed, mut skipped) = (0, 0, 0);
        for test in tests {
            let is_chosen = self.arguments.iter().any(|part| test.name.contains(part));
            if !is_chosen && (test.ignored || !self.arguments.is_empty()) {
                skipped += 1;
                continue;
            }
            let arguments = [test.invocation.command().to_owned(), test.invocation.operand()];
            let expected = if test.should_panic { ABORTED } else { 0 };
            let is_ok = self.boot(&arguments, table)? == Some(expected);
            println!("test {} ... {}", test.name, if is_ok { "ok" } else { "FAILED" });
            *(if is_ok { &mut passed } else { &mut failed }) += 1;
        }
        println!("{passed} passed, {failed} failed, {skipped} skipped");
        Ok(failed == 0)
    }
}

/// Decodes defmt frames. A program with no table of them writes plain text.
fn print_log(mut output: impl Read, table: Option<&Table>) -> Result<()> {
    let Some(table) = table else {
        std::io::copy(&mut output, &mut std::io::stdout())?;
        return Ok(());
    };
    let (mut decoder, mut buffer) = (table.new_stream_decoder(), [0; 1024]);
    loop {
        match output.read(&mut buffer)? {
            0 => return Ok(()),
            count => decoder.received(&buffer[..count]),
        }
        loop {
            match decoder.decode() {
                Ok(frame) => println!("{}", frame.display(false)),
                Err(DecodeError::UnexpectedEof) => break,
                Err(DecodeError::Malformed) => bail!("the log holds a malformed frame"),
            }
        }
    }
}

fn main() -> Result<ExitCode> {
    let options = Options::parse();
    let program = std::fs::read(&options.program)
        .with_context(|| format!("reading {}", options.program.display()))?;
    let table = Table::parse(&program)?;
    let succeeded = match elf::parse(&program) {
        Ok(tests) => options.run_suite(&tests, table.as_ref())?,
        Err(elf::ElfError::MissingSection) => {
            options.boot(&options.arguments, table.as_ref())? == Some(0)
        }
        Err(error) => return Err(error.into()),
    };
    Ok(if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
