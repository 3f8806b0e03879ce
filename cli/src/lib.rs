//! The insides of the `residua` command. Not a stable interface.

#![doc(hidden)]

mod activity;
mod check;
mod choose;
mod compile;
mod compile_spec;
mod constant;
mod decode;
mod draft;
mod emit;
mod failure;
mod lines;
mod options;
mod output;
mod proof;
mod script;
mod sets;
mod spec;
mod stack;
mod statistics;
mod trace;
mod types;
mod values;
mod z3;

use std::ffi::{OsStr, OsString};
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{CommandFactory, Parser};

use failure::Failure;
use options::Options;

const USAGE: &str = "residua [OPTIONS] [FILE]\n       residua [OPTIONS] <COMMAND>";

const EXAMPLES: &str = "\
Examples:
  residua problem.smt2                      run a script
  residua --timeout 10 --memory 256M FILE   answer `unknown` past either limit
  echo '(check-sat)' | residua              run commands from a pipe
  residua --proof out.proof FILE            prove an answer of `unsat`
  residua count FILE                        count the solutions of the assertions
  residua list FILE --limit 10              print the ten smallest solutions
  residua draw FILE | dot -Tsvg > set.svg   draw the automaton of the solutions
  residua compile FILE -o guard.bin         compile the assertions to a monitor
  residua check guard.bin x=3 y=-1          run the monitor
  residua compile can.rsd -o can.h          compile a specification to C
  residua run can.rsd trace.csv             replay a trace against it

Exit status: 0 when every command ran, whatever it answered; 1 after an error in the input,
or when a subcommand meets a limit; 2 for wrong usage.";

/// Decides linear integer arithmetic with quantifiers, given as SMT-LIB 2.6.
#[derive(Default, Parser)]
#[command(name = "residua", version, override_usage = USAGE, after_help = format!("{}\n\n{EXAMPLES}", z3::HELP))]
struct Arguments {
    /// The script to run; standard input if absent, `-` or `-in`
    file: Option<PathBuf>,
    /// Write a proof of the last check, if it says unsat, for `residua-verify`; `-` is standard output
    #[arg(long, value_name = "OUT")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(clap::Subcommand)]
enum Command {
    #[command(flatten)]
    Sets(sets::Command),
    /// Compile a specification, or a script's assertions, to code that needs no solver
    #[command(after_help = "Examples:
  residua compile can.rsd -o can.h --tests can_test.c
  residua compile can.rsd -o can.rs
  residua compile guard.smt2 -o guard.bin
  residua compile guard.smt2 -o guard.h --emit c-code --type '*=i16' --choose x
  residua compile guard.smt2 -o guard.rs --emit rust-code --type x=u8 --type y=i32")]
    Compile(compile::Compile),
    /// Replay a trace against a specification, and print the outputs and what is broken
    #[command(
        after_help = "Outputs that the trace names are checked. If it names none, they are solved.

Example:
  residua run can.rsd trace.csv"
    )]
    Run(trace::Run),
    /// Print whether values satisfy a compiled monitor
    #[command(after_help = "No solver runs, so the solver's options have no effect.

Examples:
  residua check guard.bin x=3 y=-1 on=true
  residua list guard.smt2 --limit 5 | residua check guard.bin")]
    Check(check::Check),
    /// Print the value nearest to a wish that satisfies the assertions, or `none`
    #[command(after_help = "Of two equally near values, it is the smaller.

Examples:
  residua choose guard.smt2 x x=9 y=-1 --type x=u8")]
    Choose(choose::Choose),
}

/// No option starts without a dash, and no subcommand has a dot in its name.
fn is_surely_a_file(word: &OsStr) -> bool {
    let bytes = word.as_encoded_bytes();
    !bytes.starts_with(b"-") && bytes.contains(&b'.')
}

impl Arguments {
    fn read() -> Result<Self, Failure> {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        let z3 =
            z3::Z3Flags::take(&mut words, |word| Self::command().find_subcommand(word).is_some())?;
        // Setting up the full parser takes as long as solving a small file.
        let mut arguments = match &words[..] {
            [_, file] if is_surely_a_file(file) || file == "-" => {
                Self { file: Some(file.into()), ..Self::default() }
            }
            _ => Self::parse_from(words),
        };
        arguments.options.z3 = z3;
        Ok(arguments)
    }

    fn run(self) -> Result<(), Failure> {
        if self.options.z3.version {
            let line =
                format!("Residua version {} - {} bit", env!("CARGO_PKG_VERSION"), usize::BITS);
            return writeln!(std::io::stdout(), "{line}").map_err(Failure::Output);
        }
        if let (Some(flag), Some(_)) = (&self.options.z3.first, &self.command) {
            return Err(Failure::Usage(format!(
                "`{flag}` is for scripts, and no subcommand takes it"
            )));
        }
        if let (Some(file), Some(_)) = (&self.file, &self.command) {
            let file = file.display();
            return Err(Failure::Usage(format!("`{file}` must come after the subcommand")));
        }
        if self.proof.is_some() && self.command.is_some() {
            return Err(Failure::Usage(
                "`--proof` is for scripts, and no subcommand takes it".into(),
            ));
        }
        if let Some(file) = self.file.as_ref().filter(|it| spec::is_spec(it)) {
            let file = file.display();
            return Err(Failure::Usage(format!(
                "{file} is a specification: give it to `compile`, `run`, `count`, `list` or `equiv`"
            )));
        }
        match self.command {
            None => script::run(
                self.file.as_deref().unwrap_or(Path::new("-")),
                self.proof.as_deref(),
                &self.options,
            ),
            Some(Command::Sets(command)) => command.run(&self.options),
            Some(Command::Compile(compile)) => compile.run(&self.options),
            Some(Command::Run(run)) => run.run(&self.options),
            Some(Command::Check(check)) => check.run(),
            Some(Command::Choose(choose)) => choose.run(&self.options),
        }
    }
}

/// The grammar, for manual pages and completions.
pub fn command() -> clap::Command {
    Arguments::command()
}

fn exit(outcome: Result<(), Failure>) -> ! {
    activity::pause();
    std::process::exit(outcome.map_or_else(Failure::report, |()| 0).into())
}

pub fn main() -> ! {
    // Ending on the solver's stack saves giving that back.
    exit(Arguments::read().map(|arguments| stack::run(|| exit(arguments.run()))))
}
