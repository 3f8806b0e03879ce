//! Cargo's runner for the firmware: boots a program in QEMU, once for each test if it has any,
//! and prints its log.

use std::io::{BufRead, BufReader, Read};
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::{Parser, ValueEnum};
use defmt_decoder::{DecodeError, Table};
use embedded_test_runner_core::{TestMeta, elf};

/// The exit status of a program that panicked.
const ABORTED: i32 = 134;

/// How the last line starts in a program that logs over its serial port. Such a program is booted
/// with semihosting off, as on a board with no debugger.
const HALTED: &str = "halted with status ";

#[derive(Clone, Copy, ValueEnum)]
enum Board {
    Netduinoplus2,
    Mps2An505,
    Microbit,
    Virt,
    /// `virt` without atomic or floating-point instructions
    VirtImc,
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
    /// Advance the board's clock by 64 ns for each instruction, not by time.
    #[arg(long)]
    count_instructions: bool,
    #[arg(skip)]
    uses_uart: bool,
}

impl Options {
    fn qemu(&self, arguments: &[String]) -> Command {
        let (program, machine): (_, &[_]) = match self.board {
            Board::Netduinoplus2 => ("qemu-system-arm", &["netduinoplus2"]),
            Board::Mps2An505 => ("qemu-system-arm", &["mps2-an505"]),
            Board::Microbit => ("qemu-system-arm", &["microbit"]),
            Board::Virt => ("qemu-system-riscv32", &["virt", "-bios", "none"]),
            Board::VirtImc => (
                "qemu-system-riscv32",
                &["virt", "-bios", "none", "-cpu", "rv32,a=off,f=off,d=off"],
            ),
        };
        let arguments: String =
            arguments.iter().map(|it| format!(",arg={}", it.replace(',', ",,"))).collect();
        let mut qemu = Command::new(program);
        qemu.arg("-machine").args(machine).args(["-nodefaults", "-display", "none"]);
        if self.uses_uart {
            qemu.args(["-serial", "stdio"]);
        } else {
            qemu.arg("-semihosting-config").arg(format!("enable=on,target=native{arguments}"));
        }
        if self.count_instructions {
            qemu.args(["-icount", "shift=6"]);
        }
        qemu.arg("-kernel").arg(&self.program).stdin(Stdio::null()).stdout(Stdio::piped());
        qemu.stderr(Stdio::piped());
        qemu
    }

    /// The program's exit status, or `None` if it had to be stopped.
    fn boot(&self, arguments: &[String], table: Option<&Table>) -> Result<Option<i32>> {
        let mut command = self.qemu(arguments);
        let mut qemu =
            command.spawn().with_context(|| format!("starting {:?}", command.get_program()))?;
        let output = qemu.stdout.take().context("QEMU has no output")?;
        let warnings = BufReader::new(qemu.stderr.take().context("QEMU has no output")?);
        let (done, ended) = mpsc::channel();
        std::thread::scope(|scope| {
            // The MPS2 always has a network chip, and QEMU warns that it is not plugged in.
            let warnings = warnings.lines().map_while(Result::ok);
            let warnings = warnings.filter(|line| !line.ends_with("has no peer"));
            scope.spawn(|| warnings.for_each(|line| eprintln!("{line}")));
            scope.spawn(move || done.send(print_log(output, table)));
            let end = ended.recv_timeout(Duration::from_secs(self.timeout));
            if !matches!(end, Ok(Ok(None))) {
                qemu.kill()?;
            }
            let status = qemu.wait()?;
            let Ok(halted) = end else {
                println!("stopped after {} s", self.timeout);
                return Ok(None);
            };
            Ok(halted?.or(status.code().filter(|_| !self.uses_uart)))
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

/// Prints a line, and returns the status in it if it is the last.
fn print_line(line: &str) -> Option<i32> {
    println!("{line}");
    line.strip_prefix(HALTED)?.parse().ok()
}

/// Decodes defmt frames until QEMU ends, or the program logs its status. A program with no table
/// of frames writes plain text.
fn print_log(mut output: impl Read, table: Option<&Table>) -> Result<Option<i32>> {
    let Some(table) = table else {
        let mut statuses = BufReader::new(output).lines().map(|it| it.map(|it| print_line(&it)));
        return Ok(statuses.find_map(Result::transpose).transpose()?);
    };
    let (mut decoder, mut buffer) = (table.new_stream_decoder(), [0; 1024]);
    loop {
        match output.read(&mut buffer)? {
            0 => return Ok(None),
            count => decoder.received(&buffer[..count]),
        }
        loop {
            let line = match decoder.decode() {
                Ok(frame) => frame.display(false).to_string(),
                Err(DecodeError::UnexpectedEof) => break,
                Err(DecodeError::Malformed) => "(an entry that was cut short)".into(),
            };
            if let Some(status) = print_line(&line) {
                return Ok(Some(status));
            }
        }
    }
}

fn main() -> Result<ExitCode> {
    let mut options = Options::parse();
    let program = std::fs::read(&options.program)
        .with_context(|| format!("reading {}", options.program.display()))?;
    options.uses_uart = program.windows(HALTED.len()).any(|it| it == HALTED.as_bytes());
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
