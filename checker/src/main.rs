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
    match outcome.map_err(|error| error.to_string()).and_then(as_utf8) {
        Ok(text) if text.is_empty() => Err(format!("{} is empty", path.display())),
        outcome => outcome.map_err(|cause| format!("cannot read {}: {cause}", path.display())),
    }
}

/// From UTF-16 with a byte-order mark, or from Latin-1. Different names stay different.
fn as_utf8(bytes: Vec<u8>) -> Result<Vec<u8>, String> {
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ if str::from_utf8(&bytes).is_ok() => return Ok(bytes),
        _ => return Ok(bytes.into_iter().map(char::from).collect::<String>().into_bytes()),
    };
    let units = bytes[2..].chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    let text: Result<String, _> = char::decode_utf16(units).collect();
    text.map(String::into_bytes).map_err(|_| "it is not valid UTF-16".into())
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
