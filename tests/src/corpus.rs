//! Folders of SMT-LIB files, and the table `expected.tsv` that may lie in or above them.
//!
//! The table has a header, then a row for each file: its path, its answers with commas between,
//! and for each peer the recorded seconds (`-` for no right answer, nothing for not run).

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub struct Row {
    pub answers: Vec<String>,
    /// For each peer that was run, its seconds if it was right.
    pub recorded: BTreeMap<String, Option<f64>>,
}

#[derive(Default)]
pub struct Expected {
    /// The folder that paths start from.
    pub root: PathBuf,
    pub rows: BTreeMap<String, Row>,
}

impl Expected {
    /// The nearest table at or above `path`.
    pub fn near(path: &Path) -> io::Result<Option<Self>> {
        let path = path.canonicalize()?;
        let Some(root) = path.ancestors().find(|it| it.join("expected.tsv").is_file()) else {
            return Ok(None);
        };
        let text = fs::read_to_string(root.join("expected.tsv"))?;
        let mut lines = text.lines().map(|line| line.split('\t').collect::<Vec<_>>());
        let header = lines.next().unwrap_or_default();
        let rows = lines.filter(|cells| cells.len() >= 2).map(|cells| {
            let times = header.iter().zip(&cells).skip(2).filter(|(_, cell)| !cell.is_empty());
            let recorded =
                times.map(|(&peer, cell)| (peer.to_owned(), cell.parse().ok())).collect();
            let answers = cells[1].split(',').map(str::to_owned).collect();
            (cells[0].to_owned(), Row { answers, recorded })
        });
        Ok(Some(Self { root: root.to_owned(), rows: rows.collect() }))
    }
}

/// The `.smt2` files at or below `path`, sorted.
pub fn scripts_in(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.canonicalize()?]);
    }
    let mut scripts = Vec::new();
    for entry in fs::read_dir(path)? {
        let path = entry?.path();
        if path.is_dir() || path.extension().is_some_and(|it| it == "smt2") {
            scripts.extend(scripts_in(&path)?);
        }
    }
    scripts.sort();
    Ok(scripts)
}

/// The replies to checks in a solver's output.
pub fn answers(output: &str) -> Vec<&str> {
    output.lines().map(str::trim).filter(|it| matches!(*it, "sat" | "unsat" | "unknown")).collect()
}
