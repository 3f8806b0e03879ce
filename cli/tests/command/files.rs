//! Files as people save them.

use crate::{Ended, residua, run_file};

const CLEAN: &str = "; Größe €\n(declare-const |é “a”\nb| Int)\n(assert (= |é “a”\nb| 3)) ; fin\n\
    (check-sat)\n(get-value (|é “a”\nb|))\n(get-value (é))\n";

#[test]
fn every_encoding_reads_like_the_clean_file() {
    let clean = run_file(&[], CLEAN);
    assert!(clean.out.starts_with("sat\n((|é “a”\nb| 3))\n(error \"a.smt2:9:13: "), "{clean:?}");
    let marked = format!("\u{feff}{}", CLEAN.replace('\n', "\r\n"));
    let windows = |letter: char| match letter {
        '€' => 0x80,
        '“' => 0x93,
        '”' => 0x94,
        _ => letter as u8,
    };
    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        CLEAN.chars().map(windows).collect(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.replace(" (", "\t(").trim_end().into(),
    ] {
        // A line end inside a quoted symbol is part of the name, and is printed as it came.
        let plain = |out: &str| out.replace("\r\n", "\n").replace('\r', "\n");
        let ended = run_file(&[], &bytes);
        assert_eq!(Ended { out: plain(&ended.out), ..ended }, clean);
        assert_eq!(plain(&residua(&[], &[], &bytes).out), clean.out.replace("a.smt2", "<stdin>"));
    }
}

#[test]
fn a_path_may_hold_spaces() {
    let ended = residua(&["my file"], &[("my file", b"(check-sat)(pop)")], b"");
    assert!(ended.out.starts_with("sat\n(error \"my file:1:12: "), "{ended:?}");
}

#[test]
fn what_is_no_script_gets_a_plain_message() {
    for (path, cause) in [
        ("none.smt2", "no such file"),
        (".", "this is a folder, not a file"),
        ("empty", "the file is empty"),
        ("blank", "the file is empty"),
    ] {
        let ended = residua(&[path], &[("empty", b""), ("blank", b"\xef\xbb\xbf\r\n")], b"");
        assert_eq!(
            ended,
            Ended { err: format!("residua: {path}: {cause}\n"), ..Ended::with(1, "") }
        );
    }
    assert!(run_file(&[], b"\x7fELF\x02\x01").out.contains("does not look like"));
}
