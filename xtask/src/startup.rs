//! Writes `cli/startup.ld`, which puts the code that small questions run side by side. They then
//! touch few pages of the command, and mapping pages is most of their time and memory.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use residua_tests::random::Shape;
use residua_tests::{coins, models, tree};

use crate::commands::{read, run};
use crate::solvers::Binary;
use crate::{Result, root};

const RANDOM_SCRIPTS: u64 = 40;

#[derive(clap::Args)]
pub struct Startup {
    #[command(flatten)]
    binary: Binary,
}

/// Thin slabs over unbounded variables, which need branching, cuts and a reduced basis.
fn dense_rows(count: u64) -> String {
    let mut script: String = (0..count).map(|at| format!("(declare-const x{at} Int)")).collect();
    for row in 1..count {
        let summand = |at: u64| format!("(* {} x{at})", (row * row * 31 + at * at * row + at) % 47);
        let sum: String = (0..count).map(summand).collect();
        script += &format!("(assert (<= {} (+ {sum}) {}))", 7 * row, 7 * row + 3);
    }
    script
}

/// Groups of runs, commonest first. Each run is its flags and its script.
fn samples() -> [Vec<(&'static str, String)>; 4] {
    let trivial = "(set-logic LIA)(declare-fun x () Int)(assert (> x 1))(check-sat)(exit)";
    let random = (0..RANDOM_SCRIPTS).map(|seed| {
        let formula = Shape::varied(seed).formula(seed);
        ("", format!("{}(assert {formula})(check-sat)", tree::declarations()))
    });
    let mut small: Vec<_> = random.collect();
    small.push(("", coins::script(&[11, 13]) + "(check-sat)(get-model)"));
    let goal = "(declare-sort U 0)(declare-fun f (U) Int)(declare-const u U)\
        (declare-const a (Array Int Int))(declare-datatype P ((pair (left Int) (right U))))\
        (assert (forall ((v U)) (> (f v) (select a (left (pair 0 v))))))\
        (assert (< (f u) (select (store a 1 2) 0)))(check-sat)";
    let larger = [models::chain(100), models::queens(8), dense_rows(8), dense_rows(20)];
    let larger = larger.map(|script| ("", script + "(check-sat)")).into();
    [vec![("", trivial.into())], small, larger, vec![("-smt2", goal.into())]]
}

/// The functions that a run enters.
fn trace(program: &str, flags: &str, script: &str, folder: &Path) -> Result<Vec<String>> {
    let (input, output) = (folder.join("sample.smt2"), folder.join("trace"));
    fs::write(&input, script)?;
    let mut valgrind = Command::new("timeout");
    valgrind.args(["5", "valgrind", "--quiet", "--tool=callgrind", "--demangle=no"]);
    valgrind.arg("--compress-strings=no").arg(format!("--callgrind-out-file={}", output.display()));
    // A sample that takes long is no small question.
    if run(valgrind.arg(program).args(flags.split_terminator(' ')).arg(input).stdout(Stdio::null()))
        .is_err()
    {
        return Ok(Vec::new());
    }
    let text = fs::read_to_string(output)?;
    let names = text.lines().filter_map(|line| line.strip_prefix("fn=")?.split('\'').next());
    Ok(names.map(str::to_owned).collect())
}

/// The sections of a Rust function, whatever hashes another build gives it.
fn sections_of(symbol: &str) -> String {
    let mut pattern = match symbol.rfind("17h").filter(|_| symbol.starts_with("_ZN")) {
        Some(hash) => format!("{}17h*", &symbol[..hash]),
        None => symbol.to_owned(),
    };
    while let Some(start) = pattern.find("Cs").filter(|_| symbol.starts_with("_R")) {
        let Some(length) = pattern[start..].find('_') else { break };
        pattern.replace_range(start..=start + length, "*");
    }
    format!("*(.text*.{pattern})")
}

impl Startup {
    pub fn run(self) -> Result {
        let (program, scratch) = (&self.binary.solver()?.command[0], tempfile::tempdir()?);
        let archive = read(Command::new("cc").arg("-print-file-name=libc.a"))?;
        let members = read(Command::new("nm").args(["--quiet", "-A", archive.trim()]))?;
        let member_of = |symbol: &str| {
            let defines = |line: &&str| {
                matches!(line.rsplit(' ').collect::<Vec<_>>()[..],
                    [name, "T" | "t" | "W" | "i", _] if name == symbol)
            };
            let member = members.lines().filter(|it| it.ends_with(symbol)).find(defines)?;
            Some(format!("*libc.a:{}(.text .text.*)", member.split(':').nth(1)?))
        };
        let (mut placed, mut lines) = (BTreeSet::new(), String::new());
        for group in samples() {
            let mut symbols = BTreeSet::new();
            for (flags, script) in group {
                symbols.extend(trace(program, flags, &script, scratch.path())?);
            }
            let is_rust = |symbol: &str| symbol.starts_with("_ZN") || symbol.starts_with("_R");
            let patterns: BTreeSet<String> = symbols
                .iter()
                .filter_map(|it| if is_rust(it) { Some(sections_of(it)) } else { member_of(it) })
                .collect();
            for pattern in patterns.into_iter().filter(|it| placed.insert(it.clone())) {
                lines += &format!("    {pattern}\n");
            }
        }
        if placed.is_empty() {
            return Err("no run could be traced; is valgrind installed?".into());
        }
        let script = format!(
            "/* Written by `cargo xtask startup`. A stale line does no harm. */\n\
             SECTIONS {{\n  .text.first : {{\n{lines}  }}\n}} INSERT BEFORE .text;\n"
        );
        Ok(fs::write(root().join("cli/startup.ld"), script)?)
    }
}
