//! Monitors and specifications as source code: written, compiled by real compilers, and run.

mod builds;
mod command;
mod dice;
mod ends;
mod harness;
mod kinds;
mod random;
mod sizes;
mod spec;

use std::path::Path;
use std::process::{Command, Output};
use std::{env, fs};

use tempfile::TempDir;

const RESIDUA: &str = env!("CARGO_BIN_EXE_residua");

/// Runs a program in the folder, with these bytes on its standard input.
fn attempt(folder: &TempDir, program: &str, arguments: &[&str], input: &[u8]) -> Output {
    let path = folder.path().join("input");
    fs::write(&path, input).unwrap();
    let mut command = Command::new(program);
    command.args(arguments).current_dir(folder).stdin(fs::File::open(path).unwrap());
    command.output().unwrap_or_else(|error| panic!("{program}: {error}"))
}

/// The standard output of a program that must succeed.
fn run(folder: &TempDir, program: &str, arguments: &[&str], input: &[u8]) -> Vec<u8> {
    let done = attempt(folder, program, arguments, input);
    let errors = String::from_utf8_lossy(&done.stderr);
    assert!(done.status.success(), "{program} {arguments:?}: {}\n{errors}", done.status);
    done.stdout
}

fn printed(folder: &TempDir, program: &str, arguments: &[&str], input: &str) -> String {
    String::from_utf8(run(folder, program, arguments, input.as_bytes())).unwrap()
}

fn write(folder: &TempDir, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
    fs::write(folder.path().join(name), contents).unwrap();
}

/// Whether the tools are there. If not, the test is skipped, or fails in CI.
fn has(test: &str, tools: &[&str]) -> bool {
    let is_missing = |tool: &&&str| Command::new(tool).arg("--version").output().is_err();
    let Some(tool) = tools.iter().find(is_missing) else { return true };
    assert!(env::var_os("CI").is_none(), "{test}: {tool} is not installed");
    residua_tests::skip(test, &format!("{tool} is not installed"));
    false
}
