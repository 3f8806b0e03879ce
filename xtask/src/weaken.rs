//! Verifiers' goals with a hypothesis negated or dropped. What a peer then finds satisfiable,
//! Residua must not prove.

use std::fs;
use std::path::{Path, PathBuf};

use residua_tests::corpus;
use residua_tests::random::Dice;

use crate::launch::measure;
use crate::solvers::{Binary, Peers, Solver};
use crate::{Result, table};

/// A goal's own hypotheses come last, after the axioms of the libraries.
const NEAREST: usize = 8;

#[derive(clap::Args)]
#[command(after_help = "Example:
  cargo xtask weaken corpus/goals --peer z3=z3 --peer 'cvc5=cvc5 --finite-model-find'")]
pub struct Weaken {
    /// A folder of scripts, each with one check
    folder: PathBuf,
    #[command(flatten)]
    binary: Binary,
    #[command(flatten)]
    peers: Peers,
    /// Residua's fuel for each script
    #[arg(long, default_value_t = 1_000_000)]
    fuel: u64,
    /// Seconds for each run of a peer
    #[arg(long, default_value_t = 1.0)]
    timeout: f64,
    /// Chooses the hypotheses
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Ask the peers only about what Residua proves
    #[arg(long)]
    proved_only: bool,
}

/// The commands of a script, without the comments between them.
fn commands(script: &str) -> Vec<&str> {
    let (mut all, mut start, mut depth, mut closer) = (Vec::new(), 0, 0, None);
    for (at, letter) in script.char_indices() {
        match (closer, letter) {
            (Some(end), _) => closer = closer.filter(|_| letter != end),
            (_, '"' | '|') => closer = Some(letter),
            (_, ';') => closer = Some('\n'),
            (_, '(') if depth == 0 => (start, depth) = (at, 1),
            (_, ')') if depth == 1 => {
                all.push(&script[start..=at]);
                depth = 0;
            }
            _ => depth += i32::from(letter == '(') - i32::from(letter == ')'),
        }
    }
    all
}

/// Peers seldom find a model of many axioms, so the last copy has none: only the last assertion,
/// which denies the goal, keeps its quantifiers.
fn copies(script: &str, dice: &mut Dice) -> Vec<(&'static str, String)> {
    let all = commands(script);
    let asserted: Vec<usize> =
        (0..all.len()).filter(|&at| all[at].starts_with("(assert")).collect();
    let Some((_, hypotheses @ [_, ..])) = asserted.split_last() else { return Vec::new() };
    let mut pick = || hypotheses[hypotheses.len() - 1 - dice.below(hypotheses.len().min(NEAREST))];
    let (negated, dropped, also) = (pick(), pick(), pick());
    let copy = |edit: &dyn Fn(usize) -> Option<String>| {
        (0..all.len()).map(|at| edit(at).unwrap_or_else(|| all[at].to_owned()) + "\n").collect()
    };
    let denial = |at: usize| format!("(assert (not {})", &all[at]["(assert".len()..]);
    let is_axiom = |at: usize| hypotheses.contains(&at) && all[at].contains("(forall");
    vec![
        ("one negated", copy(&|at| (at == negated).then(|| denial(at)))),
        ("one dropped", copy(&|at| (at == dropped).then(String::new))),
        ("axioms dropped too", copy(&|at| (at == also || is_axiom(at)).then(String::new))),
    ]
}

fn answer(solver: &Solver, file: &Path, timeout: f64) -> Result<String> {
    let output = measure(&solver.command, file, timeout)?.output;
    Ok(corpus::answers(&output).concat())
}

impl Weaken {
    pub fn run(self) -> Result {
        let residua = self.binary.solver()?.with(&format!("-smt2 --fuel {}", self.fuel))?;
        let file = tempfile::Builder::new().suffix(".smt2").tempfile()?;
        let (mut dice, mut counts, mut faults) = (Dice(self.seed), Vec::new(), 0);
        for path in corpus::scripts_in(&self.folder)? {
            let copies = copies(&fs::read_to_string(&path)?, &mut dice);
            for (kind, (name, script)) in copies.into_iter().enumerate() {
                fs::write(&file, script)?;
                let (ours, mut theirs) = (answer(&residua, file.path(), 60.0)?, String::new());
                for peer in &self.peers.solvers {
                    if !theirs.ends_with("sat") && (ours == "unsat" || !self.proved_only) {
                        theirs = answer(peer, file.path(), self.timeout)?;
                    }
                }
                if matches!((&ours[..], &theirs[..]), ("unsat", "sat") | ("sat", "unsat") | ("", _))
                {
                    println!("{}, {name}: `{ours}`, and from a peer `{theirs}`", path.display());
                    faults += 1;
                }
                if kind == counts.len() {
                    counts.push((name, [0; 4]));
                }
                let is_proved = ours == "unsat";
                let marks = [true, is_proved, is_proved && theirs == ours, theirs == "sat"];
                counts[kind]
                    .1
                    .iter_mut()
                    .zip(marks)
                    .for_each(|(count, it)| *count += u32::from(it));
            }
        }
        let header = ["hypotheses", "scripts", "proved", "by a peer too", "satisfied by a peer"];
        let mut rows = vec![table::row(&header)];
        for (name, counts) in counts {
            rows.push(
                [name.to_owned()].into_iter().chain(counts.map(|it| it.to_string())).collect(),
            );
        }
        table::print(&format!("{faults} findings"), &rows);
        if faults > 0 { Err(format!("{faults} findings").into()) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_change_a_hypothesis_and_keep_the_goal() {
        let made = copies("; a (\n(assert (p |)|))\n(assert (not g))(check-sat)", &mut Dice(0));
        assert_eq!(made[0].1, "(assert (not  (p |)|)))\n(assert (not g))\n(check-sat)\n");
        assert_eq!(made[1].1, "\n(assert (not g))\n(check-sat)\n");
    }
}
