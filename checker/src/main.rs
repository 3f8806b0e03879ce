//! The `residua-verify` command.

use std::ffi::OsString;
use std::io::{Read, Write};
use std::process::ExitCode;

const USAGE: &str = "\
Usage: residua-verify FILE PROOF

Checks that PROOF, in the RESOLUTE format, refutes the last check of the SMT-LIB script FILE.
A PROOF of `-` is standard input.

Prints `valid` with status 0, or `invalid: CAUSE` with status 1. Wrong usage has status 2.";

fn read(path: &OsString) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let outcome = if path == "-" {
        std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    outcome.map_err(|error| format!("cannot read {}: {error}", path.display()))
}

fn check(file: &OsString, proof: &OsString) -> Result<(), String> {
    residua_verify::verify(&read(file)?, &read(proof)?).map_err(|cause| cause.to_string())
}

fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().skip(1).collect();
    let (line, status) = match &words[..] {
        [flag] if flag == "--help" || flag == "-h" => (USAGE.to_owned(), 0),
        [flag] if flag == "--version" || flag == "-V" => {
            (concat!("residua-verify ", env!("CARGO_PKG_VERSION")).to_owned(), 0)
        }
        [file, proof] => match check(file, proof) {
            Ok(()) => ("valid".to_owned(), 0),
            Err(cause) => (format!("invalid: {cause}"), 1),
        },
        _ => {
            _ = writeln!(std::io::stderr(), "{USAGE}");
            return ExitCode::from(2);
        }
    };
    // The status says the same, if nobody reads the line.
    _ = writeln!(std::io::stdout(), "{line}");
    ExitCode::from(status)
}
