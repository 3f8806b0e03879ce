//! Differential testing: every engine and every peer on the same random formulas.

mod formula;
mod memory;

use std::path::PathBuf;
use std::sync::Mutex;

use residua_tests::random::Shape;
use residua_tests::{fragments, theories};

use crate::batch::{self, Reply};
use crate::solvers::{Binary, Peers, Solver, in_parallel, is_ours};
use crate::{Result, table};
use formula::Formula;
use memory::Memory;

/// Seconds after which Residua, which has little fuel, is taken to hang.
const OUR_PATIENCE: f64 = 5.0;
const BATCH: usize = 250;
/// Simpler formulas that are tried at once while shrinking.
const CANDIDATES: usize = 40;

#[derive(clap::Args)]
#[command(after_help = "Give each peer a short limit for each query:
  cargo xtask differ 20000 --peer 'z3=z3 -t:100' --peer 'cvc5=cvc5 --tlimit-per=100'")]
pub struct Differ {
    /// How many formulas
    count: u64,
    /// The seed of the first; each formula has the next one
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    binary: Binary,
    #[command(flatten)]
    peers: Peers,
    #[arg(
        long,
        value_delimiter = ',',
        default_value_if("theories", "true", "auto"),
        default_value_if("fragment", "bounded", "propagation,local"),
        default_value_if("fragment", "differences", "differences,local"),
        default_value = "auto,derivatives,classic,automata,search,unroll"
    )]
    engines: Vec<String>,
    /// Residua's fuel for each formula
    #[arg(long, default_value_t = 2_000_000)]
    fuel: u64,
    /// Use bitwise operators too, which peers do not read
    #[arg(long, conflicts_with = "solvers")]
    bitwise: bool,
    /// Use sorts, functions, arrays, datatypes, products and abstracted reals
    #[arg(long, conflicts_with = "bitwise")]
    theories: bool,
    /// Keep to a fragment for which an engine of its own is complete
    #[arg(long, conflicts_with_all = ["bitwise", "theories"])]
    fragment: Option<Fragment>,
    /// Seconds after which a silent peer is taken to have overrun its own limit
    #[arg(long, default_value_t = 0.4)]
    patience: f64,
    /// Keep the peers' replies in this file, and ask them only for what it lacks
    #[arg(long, value_name = "FILE")]
    remember: Option<PathBuf>,
    /// Stop after so many findings
    #[arg(long, default_value_t = 5)]
    most: usize,
    /// Batches in progress at once
    #[arg(long, default_value_t = 1)]
    jobs: usize,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Fragment {
    Bounded,
    Differences,
}

fn query(solver: &Solver, formula: &Formula) -> String {
    let reason = if is_ours(&solver.name) { "(get-info :reason-unknown)" } else { "" };
    let script = formula.script(!is_ours(&solver.name));
    let (before, after) = match formula {
        // A reset costs peers far more than these formulas do, and cvc5 forgets its limits there.
        Formula::Theories(_) => ("(push 1)", "(pop 1)"),
        Formula::Arithmetic(_) => ("(set-logic ALL)", "(reset)"),
    };
    format!("{before}{script}(check-sat){reason}{after}")
}

/// The solvers to blame for these replies to one formula: one that is ours and failed, or two
/// that disagree, one of them ours. A peer is not believed if another peer sides with us.
fn culprits(solvers: &[Solver], replies: &[Reply]) -> Option<Vec<Solver>> {
    let ours = (0..solvers.len()).filter(|&at| is_ours(&solvers[at].name));
    ours.into_iter().find_map(|at| {
        let opposite = match replies[at] {
            Reply::Fault => return Some(vec![solvers[at].clone()]),
            Reply::Unknown => return None,
            Reply::Sat => Reply::Unsat,
            Reply::Unsat => Reply::Sat,
        };
        let is_peer = |other: usize| !is_ours(&solvers[other].name);
        let is_backed =
            (0..replies.len()).any(|other| is_peer(other) && replies[other] == replies[at]);
        let other = (0..replies.len())
            .find(|&other| replies[other] == opposite && !(is_backed && is_peer(other)))?;
        Some(vec![solvers[at].clone(), solvers[other].clone()])
    })
}

impl Differ {
    pub fn run(self) -> Result {
        let (residua, mut solvers) = (self.binary.solver()?, Vec::new());
        for engine in &self.engines {
            let flags = format!("--engine {engine} --abstract --validate --fuel {}", self.fuel);
            let solver = residua.with(&flags)?;
            solvers.push(Solver { name: format!("--engine {engine}"), ..solver });
        }
        solvers.extend(self.peers.solvers.iter().cloned());
        let memory = self.remember.as_deref().map(Memory::open).transpose()?;
        let tally = Mutex::new(Tally { replies: vec![[0; 4]; solvers.len()], ..Tally::default() });
        let outcome = in_parallel(self.jobs, (self.count as usize).div_ceil(BATCH), |batch| {
            let seeds = (self.seed..self.seed + self.count).skip(batch * BATCH).take(BATCH);
            let formulas: Vec<Formula> = seeds.clone().map(|seed| self.formula(seed)).collect();
            for ((seed, formula), mut replies) in
                seeds.zip(&formulas).zip(self.ask_all(&solvers, &formulas, memory.as_ref())?)
            {
                // In a long batch, a peer that has met its time limit may give a wrong answer.
                if culprits(&solvers, &replies).is_some() {
                    let (peers, alone) = (&solvers[self.engines.len()..], [formula.clone()]);
                    replies.truncate(self.engines.len());
                    replies.extend(self.ask_all(peers, &alone, None)?.concat());
                }
                let culprits = culprits(&solvers, &replies);
                if let Some(culprits) = &culprits {
                    self.show(seed, &solvers, &self.shrink(formula.clone(), culprits)?)?;
                }
                let mut tally = tally.lock().map_err(|_| "a job panicked")?;
                tally.add(&replies, self.engines.len(), culprits.is_some());
                if tally.findings >= self.most {
                    return Err(format!("stopped after {} findings", tally.findings).into());
                }
            }
            Ok(())
        });
        let tally = tally.into_inner().map_err(|_| "a job panicked")?;
        tally.print(&solvers);
        outcome?;
        let prover = residua.with(&format!("--fuel {}", self.fuel))?;
        if !self.theories {
            let seeds = self.seed..self.seed + self.count;
            crate::proofs::prove_all(&prover, seeds.map(|it| self.formula(it).script(false)))?;
        }
        if tally.findings > 0 { Err(format!("{} findings", tally.findings).into()) } else { Ok(()) }
    }

    fn formula(&self, seed: u64) -> Formula {
        let shape = Shape { bitwise: self.bitwise, ..Shape::varied(seed) };
        match self.fragment {
            Some(Fragment::Bounded) => Formula::Arithmetic(fragments::bounded(seed)),
            Some(Fragment::Differences) => Formula::Arithmetic(fragments::differences(seed)),
            None if self.theories => Formula::Theories(theories::random(seed)),
            None => Formula::Arithmetic(shape.formula(seed)),
        }
    }

    fn ask(&self, solver: &Solver, formulas: &[Formula]) -> Result<Vec<Reply>> {
        let patience = if is_ours(&solver.name) { OUR_PATIENCE } else { self.patience };
        let queries: Vec<String> = formulas.iter().map(|it| query(solver, it)).collect();
        batch::ask(solver, "", &queries, patience)
    }

    /// For each formula, the reply of each solver.
    fn ask_all(
        &self,
        solvers: &[Solver],
        formulas: &[Formula],
        memory: Option<&Memory>,
    ) -> Result<Vec<Vec<Reply>>> {
        let column = |solver: &Solver| match memory.filter(|_| !is_ours(&solver.name)) {
            Some(memory) => {
                let text: String = formulas.iter().map(|it| query(solver, it)).collect();
                memory
                    .recall((&solver.command, text), formulas.len(), || self.ask(solver, formulas))
            }
            None => self.ask(solver, formulas),
        };
        let columns: Vec<_> = solvers.iter().map(column).collect::<Result<_>>()?;
        Ok((0..formulas.len())
            .map(|at| columns.iter().map(|column| column[at]).collect())
            .collect())
    }

    fn shrink(&self, mut formula: Formula, solvers: &[Solver]) -> Result<Formula> {
        'smaller: loop {
            for candidates in formula.simpler().chunks(CANDIDATES) {
                let replies = self.ask_all(solvers, candidates, None)?;
                if let Some(at) = replies.iter().position(|it| culprits(solvers, it).is_some()) {
                    formula = candidates[at].clone();
                    continue 'smaller;
                }
            }
            return Ok(formula);
        }
    }

    fn show(&self, seed: u64, solvers: &[Solver], formula: &Formula) -> Result {
        let replies = self.ask_all(solvers, std::slice::from_ref(formula), None)?.concat();
        let said = solvers.iter().zip(replies).map(|(it, reply)| format!("{}: {reply:?}", it.name));
        let said = said.collect::<Vec<_>>().join(", ");
        println!("; seed {seed}, shrunk. {said}\n{}\n(check-sat)\n", formula.script(false));
        Ok(())
    }
}

#[derive(Default)]
struct Tally {
    /// For each solver, how often it gave each reply.
    replies: Vec<[usize; 4]>,
    formulas: usize,
    /// Formulas that both an engine and a peer decided.
    compared: usize,
    /// Formulas on which two peers disagree.
    disputed: usize,
    findings: usize,
}

impl Tally {
    fn add(&mut self, replies: &[Reply], engines: usize, is_finding: bool) {
        self.replies
            .iter_mut()
            .zip(replies)
            .for_each(|(counts, &reply)| counts[reply as usize] += 1);
        let decides =
            |side: &[Reply]| side.iter().any(|it| matches!(it, Reply::Sat | Reply::Unsat));
        self.formulas += 1;
        self.compared += usize::from(decides(&replies[..engines]) && decides(&replies[engines..]));
        self.disputed += usize::from(
            [Reply::Sat, Reply::Unsat].iter().all(|it| replies[engines..].contains(it)),
        );
        self.findings += usize::from(is_finding);
    }

    fn print(&self, solvers: &[Solver]) {
        let mut rows = vec![table::row(&["solver", "sat", "unsat", "unknown", "failed"])];
        for (solver, counts) in solvers.iter().zip(&self.replies) {
            rows.push(
                [solver.name.clone()].into_iter().chain(counts.map(|it| it.to_string())).collect(),
            );
        }
        let Self { formulas, compared, disputed, findings, .. } = self;
        let title = format!(
            "{formulas} formulas, {compared} decided by both Residua and a peer, \
            {disputed} disputed among the peers, {findings} findings"
        );
        table::print(&title, &rows);
    }
}
