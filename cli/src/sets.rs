//! The subcommands that work on all solutions of a script's assertions.

use std::path::{Path, PathBuf};

use residua::{Automaton, Error, Set, Solution, Solver, Sort};

use crate::failure::Failure;
use crate::lines::Lines;
use crate::options::Options;
use crate::output::Output;
use crate::{activity, script};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print the number of solutions over all declared constants, or `infinite`
    #[command(after_help = "Example:
  residua count --timeout 10 problem.smt2")]
    Count {
        /// A script, or a specification with no state; `-` is standard input
        file: PathBuf,
    },
    /// Print the solutions, one a line, fewest bits first
    #[command(after_help = "Example:
  residua list problem.smt2 --limit 10")]
    List {
        /// A script, or a specification with no state; `-` is standard input
        file: PathBuf,
        /// Stop after this many
        #[arg(long, value_name = "N")]
        limit: Option<u64>,
        /// Print them as they are found, for when the first in order is hard to find
        #[arg(long)]
        any_order: bool,
    },
    /// Print `equivalent`, or `different` and values that satisfy just one of two scripts
    #[command(after_help = "Example:
  residua equiv before.smt2 after.smt2")]
    Equiv {
        /// A script, or a specification with no state
        a: PathBuf,
        /// Another, whose constants are matched by name
        b: PathBuf,
    },
    /// Print the minimal automaton of the solutions as Graphviz DOT
    #[command(after_help = "Example:
  residua draw problem.smt2 | dot -Tsvg > set.svg")]
    Draw {
        /// A script, or a specification with no state; `-` is standard input
        file: PathBuf,
        /// Draw the canonical residual automaton, which may be much smaller
        #[arg(long)]
        residual: bool,
        /// Refuse a drawing with more states and bit patterns than this
        #[arg(long, value_name = "N", default_value_t = 2000)]
        limit: usize,
    },
}

impl Command {
    pub fn run(self, options: &Options) -> Result<(), Failure> {
        let mut solver = options.solver()?;
        let outcome = match self {
            Self::Count { file } => count(&mut solver, &file),
            Self::List { file, limit, any_order } => list(&mut solver, &file, limit, any_order),
            Self::Equiv { a, b } => equiv(&mut solver, [&a, &b]),
            Self::Draw { file, residual, limit } => draw(&mut solver, &file, residual, limit),
        };
        options.report(&solver);
        outcome
    }
}

fn solutions(solver: &mut Solver<'_>, file: &Path) -> Result<Set, Failure> {
    script::load(solver, file)?;
    solver.solutions().map_err(|error| Failure::of_refusal(solver, error))
}

fn print(text: &str) -> Result<(), Failure> {
    Output::standard().finish(text.as_bytes())
}

fn count(solver: &mut Solver<'_>, file: &Path) -> Result<(), Failure> {
    let (set, mut text) = (solutions(solver, file)?, String::new());
    let mut found = None;
    let counted = solver.set_count_watched(set, &mut text, |at_least| {
        activity::show_count(at_least);
        found = Some(at_least.to_owned());
    });
    match (counted.map_err(Failure::from), found) {
        (Ok(()), _) => print(&(text + "\n")),
        (Err(Failure::Input(limit)), found) => Err(Failure::Input(format!(
            "{limit}; the count is at least {}",
            found.as_deref().unwrap_or("0")
        ))),
        (Err(failure), _) => Err(failure),
    }
}

fn list(
    solver: &mut Solver<'_>,
    file: &Path,
    limit: Option<u64>,
    any_order: bool,
) -> Result<(), Failure> {
    let set = solutions(solver, file)?;
    if limit == Some(0) {
        return Ok(());
    }
    let lines = Lines::new();
    let waiting = lines.clone();
    solver.set_interrupt(move || waiting.poll().is_err() || activity::poll())?;
    let (mut line, mut count, mut written) = (String::new(), 0, Ok(()));
    let each = |solution: &Solution<'_>| {
        line.clear();
        written = solution.print(&mut line).map_err(Failure::from).and_then(|()| {
            line.push('\n');
            lines.write(&line).map_err(Failure::Output)
        });
        count += 1;
        written.is_ok() && limit != Some(count)
    };
    let listed =
        if any_order { solver.set_list_any_order(set, each) } else { solver.set_list(set, each) };
    written?;
    lines.flush().map_err(Failure::Output)?;
    Ok(listed?)
}

fn variables(solver: &Solver<'_>, set: Set) -> Result<Vec<(String, Sort)>, Error> {
    let variable = |at| {
        let mut name = String::new();
        solver.set_variable(set, at, &mut name).map(|sort| (name, sort))
    };
    (0..solver.set_dimension(set)?).map(variable).collect()
}

fn equiv(solver: &mut Solver<'_>, files: [&Path; 2]) -> Result<(), Failure> {
    let first = solutions(solver, files[0])?;
    solver.reset();
    let second = solutions(solver, files[1])?;
    let sorts: std::collections::HashMap<_, _> = variables(solver, first)?.into_iter().collect();
    for (name, sort) in variables(solver, second)? {
        if let Some(other) = sorts.get(&name).filter(|&&other| other != sort) {
            let [a, b] = files.map(Path::display);
            return Err(Failure::Input(format!(
                "`{name}` is {other:?} in {a}, but {sort:?} in {b}"
            )));
        }
    }
    let (mut values, mut printed) = (String::new(), Ok(()));
    if solver.set_equiv(first, second, |witness| printed = witness.print(&mut values))? {
        return print("equivalent\n");
    }
    printed?;
    print(&format!("different\n{values}\n"))
}

fn draw(solver: &mut Solver<'_>, file: &Path, residual: bool, limit: usize) -> Result<(), Failure> {
    let (set, mut text) = (solutions(solver, file)?, String::new());
    let automaton = if residual { Automaton::Residual } else { Automaton::Minimal };
    solver.set_draw(set, automaton, limit, &mut text).map_err(|error| match error {
        Error::TooLarge => Failure::Input(format!(
            "the drawing has more than {limit} states and bit patterns; allow more with --limit N"
        )),
        error => error.into(),
    })?;
    print(&text)
}
