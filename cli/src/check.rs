//! `residua check`.

use std::collections::HashMap;
use std::io::{self, BufRead, Write};
use std::path::{Path, PathBuf};

use residua::{Monitor, MonitorInput};

use crate::decode::Decoder;
use crate::emit;
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Check {
    /// An image from `residua compile`
    image: PathBuf,
    /// The inputs, as in `x=3 on=true`; if absent, each line of standard input has a set of them
    #[arg(value_name = "NAME=VALUE")]
    values: Vec<String>,
}

/// Validates an image that belongs at `path`.
pub fn load<'image>(path: &Path, image: &'image [u8]) -> Result<Monitor<'image>, Failure> {
    Monitor::from_bytes(image)
        .map_err(|error| Failure::Input(format!("{}: {error}", path.display())))
}

/// Splits a line at blanks, except between the bars of a quoted name.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    let is_gap = move |letter: char| {
        quoted ^= letter == '|';
        letter.is_whitespace() && !quoted
    };
    line.split(is_gap).filter(|word| !word.is_empty())
}

/// Checks sets of `name=value` words against one monitor.
struct Checker<'image> {
    monitor: Monitor<'image>,
    inputs: Vec<MonitorInput<'image>>,
    positions: HashMap<&'image [u8], usize>,
    scratch: Vec<u32>,
}

impl<'image> Checker<'image> {
    fn new(monitor: Monitor<'image>) -> Self {
        let inputs: Vec<_> = monitor.inputs().collect();
        let positions = inputs.iter().map(MonitorInput::name).zip(0..).collect();
        Self { monitor, inputs, positions, scratch: vec![0; monitor.scratch_words()] }
    }

    fn name(&self, at: usize) -> String {
        emit::spell(self.inputs[at].name())
    }

    /// The place and the value of an input.
    fn assignment(&self, word: &str) -> Result<(usize, i64), String> {
        let (name, text) =
            word.rsplit_once('=').ok_or_else(|| format!("expected NAME=VALUE, not `{word}`"))?;
        let bare = name.strip_prefix('|').and_then(|name| name.strip_suffix('|')).unwrap_or(name);
        let &at = self.positions.get(bare.as_bytes()).ok_or_else(|| {
            let names: Vec<_> = (0..self.inputs.len()).map(|at| self.name(at)).collect();
            format!("unknown input `{name}`; the inputs are: {}", names.join(" "))
        })?;
        let value = match (self.inputs[at].is_boolean(), text) {
            (true, "false" | "0") => Ok(0),
            (true, "true" | "1") => Ok(1),
            (true, _) => Err("true or false"),
            (false, _) => text.parse().or(Err("a signed 64-bit integer")),
        };
        value
            .map(|value| (at, value))
            .map_err(|expected| format!("the value of `{name}` must be {expected}, not `{text}`"))
    }

    fn verdict<'t>(&mut self, words: impl Iterator<Item = &'t str>) -> Result<bool, String> {
        let mut given = vec![None; self.inputs.len()];
        for word in words {
            let (at, value) = self.assignment(word)?;
            if given[at].replace(value).is_some() {
                return Err(format!("input `{}` is given twice", self.name(at)));
            }
        }
        if let Some(at) = given.iter().position(Option::is_none) {
            return Err(format!("missing input `{}`", self.name(at)));
        }
        let values: Vec<_> = given.into_iter().flatten().collect();
        self.monitor.check_in(&values, &mut self.scratch).map_err(|error| error.to_string())
    }
}

impl Check {
    pub fn run(&self) -> Result<(), Failure> {
        let image =
            std::fs::read(&self.image).map_err(|error| Failure::of_file(&self.image, &error))?;
        let mut checker = Checker::new(load(&self.image, &image)?);
        let print = |holds: bool| writeln!(io::stdout(), "{holds}").map_err(Failure::Output);
        if !self.values.is_empty() {
            let words = self.values.iter().map(String::as_str);
            return print(checker.verdict(words).map_err(Failure::Input)?);
        }
        for (at, line) in Decoder::new(io::stdin().lock()).lines().enumerate() {
            let at_line = |cause: String| Failure::Input(format!("<stdin>:{}: {cause}", at + 1));
            let line = line.map_err(|error| at_line(error.to_string()))?;
            // A blank line is a set of values only for a monitor with no inputs.
            if !line.trim().is_empty() || checker.inputs.is_empty() {
                print(checker.verdict(words(&line)).map_err(at_line)?)?;
            }
        }
        Ok(())
    }
}
