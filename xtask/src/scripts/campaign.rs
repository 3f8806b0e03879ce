//! Running the scripts in batches, and having the peers test what the replies claim.

use std::fs;
use std::sync::Mutex;

use residua_tests::theories::scripts::{Claim, Counts, Script, Trial};
use residua_tests::theories::whole_signature;

use super::Scripts;
use super::subject::{Hindrance, shrink, try_script};
use crate::batch::{self, Reply};
use crate::solvers::{Solver, in_parallel};
use crate::{Result, table};

const BATCH: usize = 500;
/// For the search of a world that shows a peer to be wrong.
const EVALUATIONS: usize = 100_000;

#[derive(Default)]
struct Tally {
    scripts: u64,
    counts: Counts,
    claims: u64,
    confirmed: u64,
    /// Claims that the first peer denied in a batch, and in vain.
    overruled: u64,
    findings: usize,
}

fn attempt(script: &Script, seed: u64) -> Trial {
    // By sixteens, so that each hindrance meets every kind of script.
    let hindrance = match seed / 16 % 10 {
        0 => Hindrance::Memory,
        1 => Hindrance::Fuel,
        2 => Hindrance::Slices,
        _ => Hindrance::None,
    };
    try_script(script, hindrance, seed)
}

impl Scripts {
    pub fn run(self) -> Result {
        let tally = Mutex::new(Tally::default());
        let outcome = in_parallel(self.jobs, (self.count as usize).div_ceil(BATCH), |batch| {
            let seeds = (self.seed..self.seed + self.count).skip(batch * BATCH).take(BATCH);
            let trials: Vec<_> = seeds.map(|it| (it, attempt(&Script::random(it), it))).collect();
            let claims: Vec<&Claim> = trials.iter().flat_map(|it| &it.1.claims).collect();
            let mut opinions = self.opinions(self.peers.solvers.first(), &claims)?.into_iter();
            let mut tally = tally.lock().map_err(|_| "a job panicked")?;
            for (seed, trial) in &trials {
                let own: Vec<_> = opinions.by_ref().take(trial.claims.len()).collect();
                tally.scripts += 1;
                tally.counts += trial.counts;
                tally.claims += own.len() as u64;
                tally.confirmed += own.iter().filter(|&&it| it == Some(true)).count() as u64;
                if trial.fault.is_some() || own.contains(&Some(false)) {
                    match self.investigate(*seed)? {
                        true => tally.findings += 1,
                        false => tally.overruled += 1,
                    }
                }
                if tally.findings >= self.most {
                    return Err(format!("stopped at seed {seed}").into());
                }
            }
            Ok(())
        });
        let tally = tally.into_inner().map_err(|_| "a job panicked")?;
        tally.print();
        outcome?;
        if tally.findings > 0 { Err(format!("{} findings", tally.findings).into()) } else { Ok(()) }
    }

    /// Whether the peer agrees with each claim, if it can tell.
    fn opinions(&self, peer: Option<&Solver>, claims: &[&Claim]) -> Result<Vec<Option<bool>>> {
        let Some(peer) = peer else { return Ok(vec![None; claims.len()]) };
        let query = |it: &&Claim| format!("(push 1){}(check-sat)(pop 1)", it.assertions());
        let queries: Vec<String> = claims.iter().map(query).collect();
        let replies = batch::ask(peer, &whole_signature(), &queries, self.patience)?;
        let opinion = |(reply, claim): (Reply, &&Claim)| {
            matches!(reply, Reply::Sat | Reply::Unsat)
                .then_some((reply == Reply::Sat) == claim.is_sat)
        };
        Ok(replies.into_iter().zip(claims).map(opinion).collect())
    }

    /// A trial, whose fault may be a claim that the first peer denies and that nothing else backs.
    fn with_peers(&self, script: &Script, seed: u64) -> Trial {
        let mut trial = attempt(script, seed);
        let peers = &self.peers.solvers;
        let says = |peer, claim, opinion| {
            self.opinions(peer, &[claim]).is_ok_and(|it| it == [Some(opinion)])
        };
        if trial.fault.is_none() {
            let claims: Vec<&Claim> = trial.claims.iter().collect();
            let opinions = self.opinions(peers.first(), &claims).unwrap_or_default();
            let denied = claims.into_iter().zip(opinions).filter(|it| it.1 == Some(false));
            let denied = denied.map(|it| it.0).find(|&claim| {
                says(peers.first(), claim, false)
                    && !(claim.is_sat && claim.has_world(script, EVALUATIONS))
                    && !peers[1..].iter().any(|peer| says(Some(peer), claim, true))
            });
            trial.fault = denied
                .map(|it| format!("a peer denies it: the {}: {}", it.source, it.assertions()));
        }
        trial
    }

    /// Writes the script out, shrunk, unless it turns out to have no fault.
    fn investigate(&self, seed: u64) -> Result<bool> {
        let script = Script::random(seed);
        let Some(fault) = self.with_peers(&script, seed).fault else { return Ok(false) };
        let text = match attempt(&script, seed).fault {
            Some(_) => shrink(script, |it| attempt(it, seed)),
            None => shrink(script, |it| self.with_peers(it, seed)),
        };
        let path = self.findings.join(format!("{seed}.smt2"));
        fs::create_dir_all(&self.findings)?;
        fs::write(&path, text)?;
        println!("{}: {}", path.display(), fault.split(':').next().unwrap_or(""));
        Ok(true)
    }
}

impl Tally {
    fn print(&self) {
        let Counts { sat, unsat, unknown, optima, cores, confirmed } = self.counts;
        let rows = [
            ("checks: sat", sat),
            ("checks: unsat", unsat),
            ("checks: unknown, with no objectives", unknown[0]),
            ("checks: unknown, with objectives", unknown[1]),
            ("checks: unknown, when hindered", unknown[2]),
            ("optima", optima),
            ("cores", cores),
            ("claims confirmed by a fresh solver", confirmed),
            ("claims for the first peer", self.claims),
            ("of which it confirmed", self.confirmed),
            ("scripts on which it was overruled", self.overruled),
        ];
        let rows = rows.iter().map(|(what, count)| table::row(&[what, &count.to_string()]));
        let rows: Vec<_> = [table::row(&["", "count"])].into_iter().chain(rows).collect();
        table::print(&format!("{} scripts, {} findings", self.scripts, self.findings), &rows);
    }
}
