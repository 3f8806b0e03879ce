//! `residua run`: replaying a trace against a specification, a row at a time.

mod cells;
mod header;
mod rows;

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::PathBuf;

use residua::{Error, Replay};

use crate::activity;
use crate::failure::Failure;
use crate::options::Options;
use crate::spec::SpecFile;
use header::{Column, Header};
use rows::Rows;

#[derive(clap::Args)]
pub struct Run {
    /// The specification
    spec: PathBuf,
    /// CSV whose header names the inputs, and all outputs or none; `-` is standard input
    trace: PathBuf,
}

impl Run {
    pub fn run(&self, options: &Options) -> Result<(), Failure> {
        let (mut solver, file) = (options.solver()?, SpecFile::read(&self.spec)?);
        let (name, source): (_, Box<dyn Read>) = if self.trace.as_os_str() == "-" {
            ("<stdin>".into(), Box::new(io::stdin().lock()))
        } else {
            let source =
                File::open(&self.trace).map_err(|it| Failure::of_file(&self.trace, &it))?;
            (self.trace.display().to_string(), Box::new(source))
        };
        let (rows, mut out) = (Rows::new(name, source), BufWriter::new(io::stdout().lock()));
        let outcome = file.with("", |spec, report| {
            solver.replay_spec(&spec, report, |it| replay(it, rows, &mut out))
        });
        let flushed = out.flush().map_err(Failure::Output);
        options.report(&solver);
        outcome?.and(flushed)
    }
}

fn replay(replay: &mut Replay<'_>, mut rows: Rows, out: &mut impl Write) -> Result<(), Failure> {
    // A read may be waiting, and the rows so far are printed by then.
    activity::catch_interrupt(false);
    let mut columns = Vec::new();
    replay.columns(|name, is_output| columns.push(Column { name: name.into(), is_output }))?;
    let header = Header::find(&mut rows, &columns)?;
    let outputs: Vec<_> = (0..columns.len()).filter(|&at| columns[at].is_output).collect();
    let solves = outputs.iter().any(|&at| header.places[at].is_none());
    let names: String = outputs.iter().map(|&at| format!("{},", columns[at].name)).collect();
    writeln!(out, "tick,{names}broken").map_err(Failure::Output)?;

    let (mut tick, mut line) = (0_u64, String::new());
    while rows.next(&mut || out.flush())? {
        if !header.read(&rows, &columns, replay)? {
            continue;
        }
        line.clear();
        let failure = |error: Error| rows.failure(None, &Failure::describe(error));
        let is_solved = !solves || replay.solve().map_err(failure)?;
        for &at in &outputs {
            if is_solved {
                replay.value(at, &mut line)?;
            }
            line.push(',');
        }
        let mut broken = Vec::new();
        if !is_solved {
            broken.push("unsolved".to_owned());
        } else if !replay.check(|id| broken.push(id.to_owned())).map_err(failure)? {
            broken.push("out_of_range".to_owned());
        }
        replay.advance().map_err(failure)?;
        activity::pause();
        writeln!(out, "{tick},{line}{}", broken.join(" ")).map_err(Failure::Output)?;
        tick += 1;
    }
    Ok(())
}
