//! The command reads files as people save them.

use std::fs;
use std::path::Path;
use std::process::Command;

const SCRIPT: &str = "(declare-const |é| Int)\r\n\r\n(assert (< |é| |é|))\r\n(check-sat)";
const PROOF: &str = "(res (< |é| |é|) (assume (< |é| |é|))\r\n(farkas 1 (< |é| |é|)))";

fn verdict(script: &[u8], proof: &[u8]) -> String {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let paths = [folder.join("saved.smt2"), folder.join("saved.proof")];
    fs::write(&paths[0], script).and(fs::write(&paths[1], proof)).unwrap();
    let done = Command::new(env!("CARGO_BIN_EXE_residua-verify")).args(paths).output().unwrap();
    String::from_utf8(done.stdout).unwrap()
}

#[test]
fn every_encoding_is_valid_and_an_empty_file_is_named() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| text.chars().map(|it| it as u8).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for (script, proof) in encodings.iter().flat_map(|a| encodings.map(|b| (a(SCRIPT), b(PROOF)))) {
        assert_eq!(verdict(&script, &proof), "valid\n");
    }
    assert!(verdict(b"", PROOF.as_bytes()).ends_with("saved.smt2 is empty\n"));
}
