//! The `residua` command.

mod activity;
mod check;
mod compile;
mod decode;
mod emit;
mod failure;
mod options;
mod script;
mod sets;
mod stack;
mod statistics;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

use failure::Failure;
use options::Options;

const EXAMPLES: &str = "\
Examples:
  residua problem.smt2                      run a script
  residua --timeout 10 --memory 256M FILE   answer `unknown` past either limit
  echo '(check-sat)' | residua              run commands from a pipe
  residua count FILE                        count the solutions of the assertions
  residua list FILE --limit 10              print the ten smallest solutions
  residua draw FILE | dot -Tsvg > set.svg   draw the automaton of the solutions
  residua compile FILE -o guard.bin         compile the assertions to a monitor
  residua check guard.bin x=3 y=-1          run the monitor

Exit status: 0 when every command ran, whatever it answered; 1 after an error in the input;
2 for wrong usage.";

/// Decides linear integer arithmetic with quantifiers, given as SMT-LIB 2.6.
#[derive(Default, Parser)]
#[command(name = "residua", version, after_help = EXAMPLES)]
struct Arguments {
    /// The script to run; standard input if absent, `-` or `-in`
    file: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(clap::Subcommand)]
enum Command {
    #[command(flatten)]
    Sets(sets::Command),
    /// Compile the assertions to a monitor, which checks values without a solver
    Compile(compile::Compile),
    /// Print whether values satisfy a compiled monitor
    Check(check::Check),
}

impl Arguments {
    fn read() -> Self {
        let spell = |word: OsString| if word == "-in" { "-".into() } else { word };
        let words: Vec<OsString> = std::env::args_os().map(spell).collect();
        // Setting up the full parser takes as long as solving a small file. No subcommand has
        // a dot in its name.
        match &words[..] {
            [_, file] if matches!(file.as_encoded_bytes(), [first, rest @ ..] if *first != b'-' && rest.contains(&b'.')) => {
                Self { file: Some(file.into()), ..Self::default() }
            }
            _ => Self::parse_from(words),
        }
    }

    fn run(self) -> Result<(), Failure> {
        match self.command {
            None => script::run(self.file.as_deref().unwrap_or(Path::new("-")), &self.options),
            Some(Command::Sets(command)) => command.run(&self.options),
            Some(Command::Compile(compile)) => compile.run(&self.options),
            Some(Command::Check(check)) => check.run(),
        }
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::read();
    let outcome = stack::run(|| arguments.run());
    activity::pause();
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
