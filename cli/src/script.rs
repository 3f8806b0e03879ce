//! Running a script from a file or from standard input.

use std::fs::File;
use std::io::{self, Read, StdoutLock, Write};
use std::path::Path;

use residua::{Error, Script, Solver};

use crate::activity;
use crate::decode::Decoder;
use crate::failure::Failure;
use crate::options::Options;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Goes on after errors and after Ctrl-C.
    Conversation,
    File,
    /// Only the assertions count.
    Load,
}

struct Console {
    name: String,
    mode: Mode,
    input: Decoder<Box<dyn Read>>,
    /// Flushes at the end of each line, so after each reply.
    output: StdoutLock<'static>,
    is_blank: bool,
    failure: Option<Failure>,
}

impl std::fmt::Write for Console {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        // After a failed read, the script's complaint about its end would only mislead.
        if self.failure.is_some() {
            return Err(std::fmt::Error);
        }
        activity::pause();
        activity::forget_interrupt();
        if self.mode == Mode::Conversation {
            activity::catch_interrupt(true);
        }
        self.output.write_all(text.as_bytes()).map_err(|error| {
            self.failure = Some(Failure::Output(error));
            std::fmt::Error
        })
    }
}

impl Script for Console {
    fn read(&mut self, buffer: &mut [u8]) -> usize {
        let may_wait = self.mode == Mode::Conversation && self.input.is_drained();
        if may_wait {
            activity::pause();
            activity::catch_interrupt(false);
        }
        let count = self.input.read(buffer).unwrap_or_else(|error| {
            self.failure = Some(Failure::of_file(self.name.as_ref(), &error));
            0
        });
        if may_wait {
            activity::forget_interrupt();
            activity::catch_interrupt(true);
        }
        self.is_blank = self.is_blank && buffer[..count].trim_ascii().is_empty();
        count
    }

    fn name(&self) -> &str {
        &self.name
    }

    fn stops_at_error(&self) -> bool {
        self.mode != Mode::Conversation
    }

    fn ignores_queries(&self) -> bool {
        self.mode == Mode::Load
    }
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn feed(solver: &mut Solver<'_>, path: &Path, mode: Mode) -> Result<(), Failure> {
    let (name, source): (String, Box<dyn Read>) = if is_standard_input(path) {
        ("<stdin>".to_owned(), Box::new(io::stdin().lock()))
    } else {
        let file = File::open(path).map_err(|error| Failure::of_file(path, &error))?;
        (path.to_string_lossy().into_owned(), Box::new(file))
    };
    let (input, output) = (Decoder::new(source), io::stdout().lock());
    let mut console = Console { name, mode, input, output, is_blank: true, failure: None };
    match (solver.run_script(&mut console), console.failure) {
        (_, Some(failure)) => Err(failure),
        (Err(Error::Script), _) => Err(Failure::Reported),
        _ if console.is_blank && mode != Mode::Conversation => {
            Err(Failure::Input(format!("{}: the file is empty", console.name)))
        }
        (outcome, _) => Ok(outcome?),
    }
}

/// Runs every command. A path of `-` is standard input.
pub fn run(path: &Path, options: &Options) -> Result<(), Failure> {
    let mut solver = options.solver()?;
    let mode = if is_standard_input(path) { Mode::Conversation } else { Mode::File };
    if mode == Mode::Conversation {
        options.time_each_command(&mut solver);
    }
    let outcome = feed(&mut solver, path, mode);
    options.report(&solver);
    // The process is about to end, which frees everything faster.
    std::mem::forget(solver);
    outcome
}

/// Gives the solver the declarations and assertions of a script, and ignores its queries.
pub fn load(solver: &mut Solver<'_>, path: &Path) -> Result<(), Failure> {
    // There is no check for Ctrl-C to end, and a read may be waiting.
    activity::catch_interrupt(false);
    let outcome = feed(solver, path, Mode::Load);
    activity::catch_interrupt(true);
    outcome
}
