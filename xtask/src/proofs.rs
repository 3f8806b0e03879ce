//! Proofs of `unsat`: how many there are, what they cost, and whether checkers accept them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use residua_tests::corpus::{answers, scripts_in};

use crate::commands::{cargo, run};
use crate::conversation::Conversation;
use crate::launch::measure;
use crate::solvers::{Binary, Solver};
use crate::{Result, table};

#[derive(clap::Args)]
pub struct Proofs {
    /// Files or folders; each gets a table, with a row for each folder in it
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    binary: Binary,
    /// The `residua-verify` to run; without it, a release build is made
    #[arg(long, value_name = "PATH")]
    verify: Option<String>,
    /// Seconds for solving, for solving with a proof, and for each checker
    #[arg(long, default_value_t = 30.0)]
    timeout: f64,
    /// The command of SMTInterpol's checker, to run as well
    #[arg(long, value_name = "COMMAND")]
    outside: Option<String>,
}

#[derive(Default, Clone)]
struct Family {
    unsat: usize,
    /// Of each certified file: the seconds to solve, to solve and prove, and to check.
    times: Vec<[f64; 3]>,
    outside: usize,
    misses: BTreeMap<String, usize>,
}

impl Family {
    fn row(&self, name: &str) -> Vec<String> {
        let ratio = |over: usize, under: usize| {
            let logs = self.times.iter().map(|times| (times[over] / times[under]).ln());
            if self.times.is_empty() {
                "-".into()
            } else {
                table::figure((logs.sum::<f64>() / self.times.len() as f64).exp())
            }
        };
        let misses: Vec<_> =
            self.misses.iter().map(|(cause, count)| format!("{count} {cause}")).collect();
        let counts = [self.unsat, self.times.len(), self.outside].map(|count| count.to_string());
        [&[name.to_owned()][..], &counts, &[ratio(1, 0), ratio(2, 1), misses.join("; ")]].concat()
    }
}

impl Proofs {
    pub fn run(self) -> Result {
        let verify = match &self.verify {
            Some(path) => path.clone(),
            None => {
                run(cargo().args(["build", "--release", "--package", "residua-verify"]))?;
                crate::commands::target_folder()
                    .join("release/residua-verify")
                    .to_string_lossy()
                    .into_owned()
            }
        };
        let residua = self.binary.solver()?;
        for path in &self.paths {
            let (mut families, mut all) = (BTreeMap::<String, Family>::new(), Family::default());
            let expected = residua_tests::corpus::Expected::near(path)?.unwrap_or_default();
            for file in scripts_in(path)? {
                let name = file.strip_prefix(&expected.root).unwrap_or(&file).to_string_lossy();
                if expected
                    .rows
                    .get(&*name)
                    .is_some_and(|row| row.answers.last().is_some_and(|it| it == "sat"))
                {
                    continue;
                }
                let Some(outcome) = self.certify(&residua, &verify, &file)? else { continue };
                let folder = file.parent().and_then(Path::file_name).unwrap_or_default();
                for family in
                    [families.entry(folder.to_string_lossy().into_owned()).or_default(), &mut all]
                {
                    family.unsat += 1;
                    match &outcome {
                        Ok((times, is_accepted)) => {
                            family.times.push(*times);
                            family.outside += usize::from(*is_accepted);
                        }
                        Err(cause) => *family.misses.entry(cause.clone()).or_default() += 1,
                    }
                }
            }
            let header =
                ["family", "unsat", "certified", "outside", "proving", "checking", "misses"];
            let rows = families.iter().map(|(name, family)| family.row(name));
            let rows: Vec<_> =
                [table::row(&header)].into_iter().chain(rows).chain([all.row("all")]).collect();
            let title =
                "proving is against solving, and checking against proving, as geometric means";
            table::print(&format!("{}: {title}", path.display()), &rows);
        }
        Ok(())
    }

    /// For a file that Residua finds `unsat`: its times and the outside verdict, or why it has none.
    #[allow(clippy::type_complexity)]
    fn certify(
        &self,
        residua: &Solver,
        verify: &str,
        file: &Path,
    ) -> Result<Option<std::result::Result<([f64; 3], bool), String>>> {
        let plain = measure(&residua.command, file, self.timeout)?;
        if answers(&plain.output).last() != Some(&"unsat") {
            return Ok(None);
        }
        let folder = tempfile::tempdir()?;
        let proof = folder.path().join("proof");
        let flags = ["--proof".to_owned(), proof.to_string_lossy().into_owned()];
        let command = [&residua.command[..], &flags].concat();
        let proving = measure(&command, file, self.timeout)?;
        if proving.timed_out {
            return Ok(Some(Err("out of time".into())));
        } else if !proof.exists() {
            let output = residua.process().args(flags).arg(file).output()?;
            let message = String::from_utf8_lossy(&output.stderr);
            let cause = message.trim().rsplit("no proof: ").next().unwrap_or_default();
            return Ok(Some(Err(cause
                .split(" on an answer")
                .next()
                .unwrap_or_default()
                .to_owned())));
        }
        let checking = measure(
            &[verify.to_owned(), file.to_string_lossy().into_owned()],
            &proof,
            self.timeout,
        )?;
        if checking.timed_out || checking.output.contains("refused") {
            return Ok(Some(Err("too large to check".into())));
        } else if checking.output != "valid\n" {
            return Err(format!("{}: {}", file.display(), checking.output).into());
        }
        let times = [plain.seconds, proving.seconds, checking.seconds];
        Ok(Some(Ok((times, self.is_accepted_outside(file, &proof)?))))
    }

    /// That checker reads a solver's output, and checks where the script has `(get-proof)`.
    fn is_accepted_outside(&self, file: &Path, proof: &Path) -> Result<bool> {
        let Some(command) = &self.outside else { return Ok(false) };
        let script = proof.with_extension("smt2");
        fs::write(
            &script,
            fs::read_to_string(file)?.replace("(check-sat)", "(check-sat)(get-proof)"),
        )?;
        fs::write(proof, [b"unsat\n".to_vec(), fs::read(proof)?].concat())?;
        let mut command = shlex::split(command).ok_or("unclosed quote")?;
        command.push(script.to_string_lossy().into_owned());
        let outcome = measure(&command, proof, self.timeout)?;
        let is_accepted = outcome.output.lines().any(|line| line == "valid");
        if !is_accepted {
            let reply = if outcome.timed_out { "out of time" } else { outcome.output.trim() };
            println!("{}: the outside checker: {reply:.200}", file.display());
        }
        Ok(is_accepted)
    }
}

/// For `differ`: each of its formulas that is `unsat` has a proof that checks, or a stated cause.
pub fn prove_all(residua: &Solver, scripts: impl Iterator<Item = String>) -> Result {
    let (mut conversation, mut outcomes) =
        (Conversation::open(residua)?, BTreeMap::<String, usize>::new());
    for script in scripts {
        let script = format!("(set-option :produce-proofs true){script}(check-sat)");
        if conversation.ask(&format!("(reset){script}"))? != "unsat" {
            continue;
        }
        let proof = conversation.ask("(get-proof)")?;
        let outcome = match proof.split_once("(error \"") {
            Some((_, error)) if !error.contains("internal") => {
                error.split('"').next().and_then(|it| it.rsplit(": ").next()).unwrap_or_default()
            }
            _ => residua_verify::verify(script.as_bytes(), proof.as_bytes())
                .map(|()| "valid")
                .map_err(|cause| format!("{cause}\n{script}"))?,
        };
        *outcomes.entry(outcome.to_owned()).or_default() += 1;
    }
    let rows = outcomes.into_iter().map(|(outcome, count)| vec![outcome, count.to_string()]);
    table::print(
        "Proofs",
        &[table::row(&["outcome", "unsat"])].into_iter().chain(rows).collect::<Vec<_>>(),
    );
    Ok(())
}
