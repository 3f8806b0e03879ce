//! `--proof`: the proof of the last check, in a file.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use residua::{Error, Solver};

use crate::activity;
use crate::failure::Failure;

/// A file that is made only when there is something to put in it.
struct Output<'p> {
    path: &'p Path,
    file: Option<File>,
    error: Option<io::Error>,
}

impl std::fmt::Write for Output<'_> {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        let file = self.file.take().map_or_else(|| File::create(self.path), Ok);
        let written = file.and_then(|file| self.file.insert(file).write_all(text.as_bytes()));
        written.map_err(|error| {
            self.error = Some(error);
            std::fmt::Error
        })
    }
}

/// Refuses to let the proof take the place of the script.
pub fn check_path(path: &Path, script: &Path) -> Result<(), Failure> {
    match (fs::canonicalize(path), fs::canonicalize(script)) {
        (Ok(proof), Ok(script)) if proof == script => {
            Err(Failure::Usage("`--proof` names the script itself".into()))
        }
        _ => Ok(()),
    }
}

/// Having no proof is no failure, as the answer stands. A message says why, and no file is left.
pub fn write(solver: &mut Solver<'_>, path: &Path) -> Result<(), Failure> {
    let mut output = Output { path, file: None, error: None };
    let Err(error) = solver.write_proof(&mut output) else { return Ok(()) };
    activity::pause();
    if output.file.take().is_some() && fs::symlink_metadata(path).is_ok_and(|it| it.is_file()) {
        _ = fs::remove_file(path);
    }
    let message = match (error, output.error) {
        (_, Some(error)) => return Err(Failure::of_file(path, &error)),
        (Error::NoCore, _) => "there is no proof: the last check was not unsat".to_owned(),
        (Error::NoProof(_), _) => error.to_string(),
        _ => format!("there is no proof: {error}"),
    };
    _ = writeln!(io::stderr(), "residua: {message}");
    Ok(())
}
