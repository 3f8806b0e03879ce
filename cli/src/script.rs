//! Running a script from a file or from standard input.

use std::fs::File;
use std::io::{self, Read, StdoutLock, Write};
use std::path::Path;

use residua::{Error, Notice, Reason, Script, Solver};

use crate::activity;
use crate::decode::Decoder;
use crate::failure::Failure;
use crate::options::{Options, start};
use crate::output::Output;
use crate::z3::{self, Z3Flags};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Goes on after errors and after Ctrl-C.
    Conversation,
    File,
    /// Only the assertions count.
    Load,
    /// The same, where a person may expect objectives to count.
    Monitor,
}

struct Console<'f> {
    z3: &'f Z3Flags,
    name: String,
    mode: Mode,
    input: Decoder<Box<dyn Read>>,
    /// Flushes at the end of each line, so after each reply.
    output: StdoutLock<'static>,
    is_blank: bool,
    failure: Option<Failure>,
}

impl std::fmt::Write for Console<'_> {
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

impl Script for Console<'_> {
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
        matches!(self.mode, Mode::Load | Mode::Monitor)
    }

    fn notice(&mut self, notice: Notice<'_>) {
        match notice {
            Notice::Progress(progress) => activity::show(progress),
            Notice::Unknown(Reason::Memory) if self.z3.memory.is_some() => {
                self.failure = Some(Failure::OutOfMemory);
            }
            Notice::Unknown(reason) if !self.z3.is_quiet => activity::explain(reason),
            Notice::Unsupported(text) if !self.z3.is_quiet => {
                _ = writeln!(io::stderr(), "residua: {}:{text}", self.name);
            }
            Notice::ObjectiveSkipped(line) if self.mode == Mode::Monitor => {
                let cause = "objectives and soft assertions are no part of a monitor";
                _ = writeln!(io::stderr(), "residua: {}:{line}: warning: {cause}", self.name);
            }
            _ => {}
        }
    }
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn feed(solver: &mut Solver<'_>, path: &Path, mode: Mode, z3: &Z3Flags) -> Result<(), Failure> {
    let (name, source): (String, Box<dyn Read>) = if is_standard_input(path) {
        ("<stdin>".to_owned(), Box::new(io::stdin().lock()))
    } else {
        let file = File::open(path).map_err(|error| Failure::of_file(path, &error))?;
        (path.to_string_lossy().into_owned(), Box::new(file))
    };
    let (input, output) = (Decoder::verbatim(source), io::stdout().lock());
    let mut console = Console { z3, name, mode, input, output, is_blank: true, failure: None };
    match (solver.run_script(&mut console), console.failure) {
        (_, Some(failure)) => Err(failure),
        (Err(Error::Script), _) => Err(Failure::Reported),
        _ if console.is_blank && mode != Mode::Conversation => {
            Err(Failure::Input(format!("{}: the file is empty", console.name)))
        }
        (outcome, _) => Ok(outcome?),
    }
}

/// What `-st` and `-model` print once the script has ended.
fn conclude(solver: &mut Solver<'_>, flags: &Z3Flags) -> Result<(), Failure> {
    let (mut text, mut model) = (String::new(), String::new());
    if flags.statistics {
        text = z3::statistics(&solver.statistics(), start().elapsed());
    }
    if flags.model && solver.run("(get-model)", &mut model).is_ok() {
        text += &model;
    }
    io::stdout().write_all(text.as_bytes()).map_err(Failure::Output)
}

/// Runs every command. A path of `-` is standard input.
pub fn run(path: &Path, proof: Option<&Path>, options: &Options) -> Result<(), Failure> {
    let proof = proof.map(|proof| Output::new(proof, path)).transpose()?;
    let mut solver = options.solver()?;
    if proof.is_some() {
        solver.set_proofs(true);
    }
    let mode = if is_standard_input(path) { Mode::Conversation } else { Mode::File };
    if mode == Mode::Conversation {
        options.time_each_command(&mut solver);
    }
    options.z3.start_watchdog();
    let outcome = feed(&mut solver, path, mode, &options.z3);
    match outcome {
        Ok(()) | Err(Failure::Reported) => {
            conclude(&mut solver, &options.z3)?;
            proof.map_or(Ok(()), |proof| crate::proof::write(&mut solver, proof))?;
        }
        // There was no script, as when its name is misspelt.
        Err(Failure::Input(_)) => {}
        Err(_) => proof.map_or(Ok(()), crate::proof::omit)?,
    }
    options.report(&solver);
    // The process is about to end, which frees everything faster.
    std::mem::forget(solver);
    outcome
}

/// Gives the solver the declarations and assertions of a script, and ignores its queries.
pub fn load(solver: &mut Solver<'_>, path: &Path) -> Result<(), Failure> {
    load_as(solver, path, Mode::Load)
}

/// The same, with a warning for each objective and soft assertion.
pub fn load_monitor(solver: &mut Solver<'_>, path: &Path) -> Result<(), Failure> {
    load_as(solver, path, Mode::Monitor)
}

fn load_as(solver: &mut Solver<'_>, path: &Path, mode: Mode) -> Result<(), Failure> {
    if crate::spec::is_spec(path) {
        return crate::spec::load(solver, path);
    }
    // There is no check for Ctrl-C to end, and a read may be waiting.
    activity::catch_interrupt(false);
    let outcome = feed(solver, path, mode, &Z3Flags::default());
    activity::catch_interrupt(true);
    outcome
}
