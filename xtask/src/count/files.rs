//! A folder of files, counted side by side with peers.

use std::fs;
use std::path::Path;

use super::timing::{self, cell};
use crate::bench::plot;
use crate::bench::results::{Results, Run, Verdict};
use crate::solvers::Solver;
use crate::{Result, table};

/// Shorter times count as this many seconds.
const RESOLUTION: f64 = 0.01;

/// Counts must agree with each other, and with `values.tsv` if the folder has one.
pub fn compare(
    residua: &Solver,
    peers: &[Solver],
    folder: &Path,
    timeout: f64,
    drawing: Option<&Path>,
) -> Result {
    let mut files: Vec<_> =
        fs::read_dir(folder)?.map(|it| Ok(it?.path())).collect::<Result<_>>()?;
    files.retain(|file| file.extension().is_some_and(|it| it == "smt2"));
    files.sort();
    let values = fs::read_to_string(folder.join("values.tsv")).unwrap_or_default();
    let (mut rows, mut slower) = (vec![table::row(&["file", "solutions", "residua"])], Vec::new());
    rows[0].extend(peers.iter().map(|peer| peer.name.clone()));
    let (suite, mut runs) = (folder.file_name().unwrap_or_default().display(), Results::default());
    for file in &files {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let mut results = vec![timing::of_file(residua, "count", file, timeout)?];
        for peer in peers {
            results.push(timing::of_peer(peer, file, timeout)?);
        }
        for (solver, timed) in [residua].into_iter().chain(peers).zip(&results) {
            runs.add(Run {
                file: format!("{suite}/{name}"),
                solver: solver.name.clone(),
                verdict: if timed.is_some() { Verdict::Solved } else { Verdict::Timeout },
                seconds: timed.as_ref().map_or(timeout, |it| it.1),
                timeout,
                kibibytes: None,
                answers: String::new(),
            });
        }
        let recorded =
            values.lines().find_map(|line| line.strip_prefix(&*name)?.strip_prefix('\t'));
        let counts: Vec<&str> =
            results.iter().flatten().map(|it| &it.0[..]).chain(recorded).collect();
        if counts.windows(2).any(|pair| pair[0] != pair[1]) {
            return Err(format!("{name}: the counts differ: {}", counts.join(", ")).into());
        }
        let seconds =
            |it: &timing::Timed| it.as_ref().map_or(f64::INFINITY, |it| it.1.max(RESOLUTION));
        if results[1..].iter().any(|peer| seconds(peer) < seconds(&results[0])) {
            slower.push(name.to_string());
        }
        let mut row = table::row(&[name.trim_end_matches(".smt2"), counts.first().unwrap_or(&"-")]);
        row.extend(results.iter().map(cell));
        rows.push(row);
    }
    table::print("Files", &rows);
    drawing.map(|path| fs::write(path, plot::draw(&runs))).transpose()?;
    if slower.is_empty() {
        Ok(())
    } else {
        Err(format!("a peer is faster on {}", slower.join(", ")).into())
    }
}
