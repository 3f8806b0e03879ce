//! The inputs of a monitor, and sets of `NAME=VALUE` words that give each a value.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, BufRead, Write};

use residua::{Solver, Sort, Term};

use crate::decode::Decoder;
use crate::emit;
use crate::failure::Failure;

pub struct Inputs {
    /// Each name, and whether it is a Boolean's.
    list: Vec<(Vec<u8>, bool)>,
    positions: HashMap<Vec<u8>, usize>,
    /// By the name as `list` prints it, which inputs may share.
    printed: HashMap<String, Vec<usize>>,
}

/// With control characters and broken UTF-8 spelt as `%0A`.
fn printable(name: &[u8]) -> String {
    let codes = |bytes: &[u8]| bytes.iter().map(|byte| format!("%{byte:02X}")).collect::<String>();
    let spell = |letter: char| match letter.to_string() {
        text if letter.is_control() => codes(text.as_bytes()),
        text => text,
    };
    name.utf8_chunks()
        .flat_map(|it| it.valid().chars().map(spell).chain([codes(it.invalid())]))
        .collect()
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

impl Inputs {
    pub fn new(inputs: impl Iterator<Item = (Vec<u8>, bool)>) -> Self {
        let list: Vec<_> = inputs.collect();
        let positions = list.iter().map(|input| input.0.clone()).zip(0..).collect();
        let mut printed: HashMap<_, Vec<_>> = HashMap::new();
        for (at, input) in list.iter().enumerate() {
            printed.entry(printable(&input.0)).or_default().push(at);
        }
        Self { list, positions, printed }
    }

    /// The solver's constants, and their terms.
    pub fn of(solver: &mut Solver<'_>) -> Result<(Self, Vec<Term>), Failure> {
        let (mut list, mut terms) = (Vec::new(), Vec::new());
        solver.monitor_inputs(|name, term| {
            list.push((name.to_vec(), false));
            terms.push(term);
        });
        for (input, &term) in list.iter_mut().zip(&terms) {
            input.1 = solver.sort(term) == Ok(Sort::Bool);
        }
        Ok((Self::new(list.into_iter()), terms))
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn is_boolean(&self, at: usize) -> bool {
        self.list[at].1
    }

    /// As it is typed.
    pub fn name(&self, at: usize) -> String {
        emit::spell(&self.list[at].0)
    }

    pub fn bare_name(&self, at: usize) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.list[at].0)
    }

    /// The inputs that a name may mean, in order. It may be in bars, as all are that `list` respells.
    fn candidates(&self, name: &str) -> Result<&[usize], String> {
        let quoted = name.strip_prefix('|').and_then(|name| name.strip_suffix('|'));
        let bare = quoted.unwrap_or(name);
        let exact = self.positions.get(bare.as_bytes()).map(std::slice::from_ref);
        let printed = self.printed.get(bare).map(Vec::as_slice);
        (if quoted.is_some() { printed.or(exact) } else { exact.or(printed) }).ok_or_else(|| {
            let names: Vec<_> = (0..self.len()).map(|at| self.name(at)).collect();
            format!("unknown input `{name}`; the inputs are: {}", names.join(" "))
        })
    }

    /// The place of the input with this name.
    pub fn position(&self, name: &str) -> Result<usize, String> {
        let places = self.candidates(name)?;
        let is_exact = |at: &usize| self.list[*at].0 == name.trim_matches('|').as_bytes();
        Ok(places.iter().copied().find(is_exact).unwrap_or(places[0]))
    }

    fn value(&self, at: usize, name: &str, text: &str) -> Result<i64, String> {
        let value = match (self.is_boolean(at), text) {
            (true, "false" | "0") => Ok(0),
            (true, "true" | "1") => Ok(1),
            (true, _) => Err("true or false"),
            (false, _) => text.parse().or(Err("a signed 64-bit integer")),
        };
        value.map_err(|expected| format!("the value of `{name}` must be {expected}, not `{text}`"))
    }

    /// One value for each input, in order.
    fn values<'t>(&self, words: impl Iterator<Item = &'t str>) -> Result<Vec<i64>, String> {
        let (mut given, mut assignments) = (vec![None; self.len()], Vec::new());
        for word in words {
            let (name, text) = word
                .rsplit_once('=')
                .ok_or_else(|| format!("expected NAME=VALUE, not `{word}`"))?;
            assignments.push((self.candidates(name)?, name, text));
        }
        // Names that print alike take what the others leave, in the order that `list` has.
        assignments.sort_by_key(|it| it.0.len());
        for (places, name, text) in assignments {
            let at = places.iter().copied().find(|&at| given[at].is_none()).unwrap_or(places[0]);
            if given[at].replace(self.value(at, name, text)?).is_some() {
                return Err(format!("input `{}` is given twice", self.name(at)));
            }
        }
        match given.iter().position(Option::is_none) {
            Some(at) => Err(format!("missing input `{}`", self.name(at))),
            None => Ok(given.into_iter().flatten().collect()),
        }
    }

    /// Prints the answer for the given words. If there are none, it prints one for each line of
    /// standard input.
    pub fn answer_each(
        &self,
        given: &[String],
        mut answer: impl FnMut(&[i64]) -> Result<String, Failure>,
    ) -> Result<(), Failure> {
        let mut print = |values: Result<Vec<i64>, String>| {
            let answer = answer(&values.map_err(Failure::Input)?)?;
            writeln!(io::stdout(), "{answer}").map_err(Failure::Output)
        };
        if !given.is_empty() {
            return print(self.values(given.iter().map(String::as_str)));
        }
        for (at, line) in Decoder::new(io::stdin().lock()).lines().enumerate() {
            let at_line = |failure: Failure| match failure {
                Failure::Input(cause) => Failure::Input(format!("<stdin>:{}: {cause}", at + 1)),
                other => other,
            };
            let line = line.map_err(|error| at_line(Failure::Input(error.to_string())))?;
            // A blank line is a set of values only for a monitor with no inputs.
            if !line.trim().is_empty() || self.list.is_empty() {
                print(self.values(words(&line))).map_err(at_line)?;
            }
        }
        Ok(())
    }
}
