//! The benchmark's tables, and its verdict.

use super::results::{RECORDED, Results, Run, Runs, Verdict, conflict};
use crate::solvers::{RESIDUA, is_ours};
use crate::{Result, table};

const FASTEST: &str = "fastest peer";
const SLOWEST_LISTED: usize = 15;

fn by_family(
    results: &Results,
    title: &str,
    columns: &[&str],
    cell: impl Fn(&[&Runs], &str) -> Option<String>,
) {
    let header = ["family", "files"].iter().chain(columns).map(|it| it.to_string());
    let mut rows = vec![header.collect::<Vec<_>>()];
    for (family, files) in results.families() {
        let cells = columns.iter().map(|column| cell(&files, column).unwrap_or_default());
        rows.push([family, files.len().to_string()].into_iter().chain(cells).collect());
    }
    if !columns.is_empty() {
        table::print(title, &rows);
    }
}

fn runs_of<'r>(files: &[&'r Runs], solver: &str) -> Option<Vec<&'r Run>> {
    let runs: Vec<&Run> = files.iter().filter_map(|runs| runs.get(solver)).collect();
    (!runs.is_empty()).then_some(runs)
}

fn is_live_peer(name: &str) -> bool {
    !is_ours(name) && !name.ends_with(RECORDED)
}

/// Residua's cost and the other's, on each file that the other solves or on `all`.
fn pairs(files: &[&Runs], other: &str, all: bool) -> Vec<(f64, f64)> {
    let is_other =
        |run: &&Run| run.solver == other || other == FASTEST && is_live_peer(&run.solver);
    let pair = |runs: &&Runs| {
        let theirs = runs.values().filter(is_other).filter(|run| all || run.is_solved());
        Some((runs.get(RESIDUA)?.cost(), theirs.map(Run::cost).reduce(f64::min)?))
    };
    files.iter().filter_map(pair).collect()
}

fn geometric_mean_ratio(pairs: &[(f64, f64)]) -> f64 {
    (pairs.iter().map(|(ours, theirs)| (ours / theirs).ln()).sum::<f64>() / pairs.len() as f64)
        .exp()
}

pub fn print(results: &Results) {
    let solvers: Vec<&str> = results.solvers.iter().map(String::as_str).collect();
    by_family(
        results,
        "Solved (total time, a miss counting as the timeout)",
        &solvers,
        |files, solver| {
            let runs = runs_of(files, solver)?;
            let solved = runs.iter().filter(|run| run.is_solved()).count();
            Some(format!("{solved} ({})", table::seconds(runs.iter().map(|run| run.cost()).sum())))
        },
    );

    let mut others: Vec<&str> = solvers.iter().copied().filter(|&it| it != RESIDUA).collect();
    if others.iter().filter(|it| is_live_peer(it)).count() > 1 {
        others.push(FASTEST);
    }
    let title = "Residua's time over the other's, on the files that the other solves: \
        geometric mean (ratio of totals)";
    by_family(results, title, &others, |files, other| {
        let pairs = Some(pairs(files, other, false)).filter(|pairs| !pairs.is_empty())?;
        let (ours, theirs) = pairs.iter().fold((0.0, 0.0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
        Some(format!(
            "{} ({})",
            table::figure(geometric_mean_ratio(&pairs)),
            table::figure(ours / theirs)
        ))
    });

    let title = "The same on all files, a miss on either side counting as the timeout";
    by_family(results, title, &others, |files, other| {
        let pairs = Some(pairs(files, other, true)).filter(|pairs| !pairs.is_empty())?;
        Some(table::figure(geometric_mean_ratio(&pairs)))
    });

    let live: Vec<&str> = solvers.iter().copied().filter(|it| !it.ends_with(RECORDED)).collect();
    by_family(results, "Peak resident memory in MiB: median (largest)", &live, |files, solver| {
        let mut peaks: Vec<u64> =
            runs_of(files, solver)?.iter().filter_map(|run| run.kibibytes).collect();
        peaks.sort_unstable();
        let largest = table::mebibytes(*peaks.last()?);
        Some(format!("{} ({largest})", table::mebibytes(peaks[peaks.len() / 2])))
    });

    let files: Vec<&Runs> = results.files.values().collect();
    for solver in solvers {
        let runs = runs_of(&files, solver).unwrap_or_default();
        let skipped = runs.iter().filter(|run| run.verdict == Verdict::Skipped).count();
        if skipped > 0 {
            println!("\n{solver} was not run on {skipped} files that it is recorded to miss.");
        }
    }
}

pub fn print_misses(results: &Results) {
    let mut runs: Vec<&Run> = results.files.values().filter_map(|runs| runs.get(RESIDUA)).collect();
    runs.sort_by(|a, b| b.cost().total_cmp(&a.cost()));
    let missed = runs.iter().filter(|run| !run.is_solved()).count();
    println!();
    for run in runs.iter().take(missed + SLOWEST_LISTED) {
        println!(
            "{:<8}{:>9}  {}",
            format!("{:?}", run.verdict),
            table::seconds(run.seconds),
            run.file
        );
    }
}

/// Lists wrong answers, crashes and disagreements, and fails if Residua has a part in one.
pub fn check(results: &Results) -> Result {
    let mut faults = 0;
    println!();
    for (file, runs) in &results.files {
        for run in runs.values() {
            let disagrees =
                |it: &&Run| it.verdict != Verdict::Wrong && conflict(&it.answers, &run.answers);
            let fault = match (run.verdict, runs.values().find(disagrees)) {
                (Verdict::Wrong, _) => format!("is WRONG ({})", run.answers),
                (Verdict::Crashed, _) => "crashed".to_owned(),
                (Verdict::Failed, _) if is_ours(&run.solver) => "gave too few answers".to_owned(),
                (_, Some(other)) => {
                    format!("says {}, and DISAGREES with {}", run.answers, other.solver)
                }
                _ => continue,
            };
            println!("{file}: {} {fault}", run.solver);
            faults += usize::from(is_ours(&run.solver));
        }
    }
    if faults > 0 {
        return Err(format!("{faults} runs of Residua went wrong").into());
    }
    println!(
        "No wrong answer, crash or disagreement from Residua on {} files.",
        results.files.len()
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn results(runs: &[(&str, &str, Verdict, f64, &str)]) -> Results {
        let mut results = Results::default();
        for &(file, solver, verdict, seconds, answers) in runs {
            let [file, solver, answers] = [file, solver, answers].map(str::to_owned);
            results.add(Run {
                file,
                solver,
                verdict,
                seconds,
                timeout: 10.0,
                kibibytes: None,
                answers,
            });
        }
        results
    }

    #[test]
    fn ratios_cover_what_the_peer_solves_and_charge_for_misses() {
        let results = results(&[
            ("a", RESIDUA, Verdict::Solved, 0.1, "sat"),
            ("a", "z3", Verdict::Solved, 4.0, "sat"),
            ("a", "yices", Verdict::Solved, 2.0, "sat"),
            ("b", RESIDUA, Verdict::Unknown, 0.1, "unknown"),
            ("b", "z3", Verdict::Solved, 1.0, "sat"),
            ("c", RESIDUA, Verdict::Solved, 0.1, "sat"),
            ("c", "z3", Verdict::Timeout, 10.0, ""),
        ]);
        let files: Vec<&Runs> = results.files.values().collect();
        assert!((geometric_mean_ratio(&pairs(&files, "z3", false)) - 0.5).abs() < 1e-9);
        assert_eq!(pairs(&files, FASTEST, false), [(0.1, 2.0), (10.0, 1.0)]);
        assert_eq!(pairs(&files, FASTEST, true)[2], (0.1, 10.0));
        assert!(check(&results).is_ok());
    }

    #[test]
    fn a_disagreement_fails_the_benchmark() {
        let runs = [
            ("a", RESIDUA, Verdict::Solved, 1.0, "sat"),
            ("a", "z3", Verdict::Solved, 1.0, "unsat"),
        ];
        assert!(check(&results(&runs)).is_err());
    }
}
