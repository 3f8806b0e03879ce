//! Flags, limits and exit statuses.

use crate::{Ended, pigeonhole, residua, run_file};

const SCRIPT: &str = "(declare-const x Int)(assert (= (* 3 x) 12))(check-sat)(get-value (x))";
const REPLIES: &str = "sat\n((x 4))\n";

#[test]
fn a_script_comes_from_a_file_or_from_standard_input() {
    assert_eq!(run_file(&[], SCRIPT), Ended::with(0, REPLIES));
    for arguments in [&[][..], &["-"], &["-in"]] {
        assert_eq!(residua(arguments, &[], SCRIPT.as_bytes()), Ended::with(0, REPLIES));
    }
}

#[test]
fn flags_change_no_answer() {
    let engines = ["auto", "derivatives", "classic", "automata", "search", "unroll"];
    for engine in engines {
        let flags =
            ["--engine", engine, "--without", "rewrite,prune,instantiate,linearize", "--validate"];
        assert_eq!(run_file(&flags, SCRIPT), Ended::with(0, REPLIES));
    }
    let flags = ["--timeout", "60.5", "--memory=96K", "--fuel", "1000000"];
    assert_eq!(run_file(&flags, SCRIPT), Ended::with(0, REPLIES));
}

#[test]
fn statistics_go_to_standard_error() {
    let ended = run_file(&["--stats", "--engine", "classic", "--without", "rewrite"], SCRIPT);
    assert_eq!(ended.out, REPLIES);
    assert!(
        ended.err.contains("answered by:") && ended.err.contains("fuel of classic:"),
        "{ended:?}"
    );
    for subcommand in [&["count"][..], &["compile", "-o", "a.bin"]] {
        let ended = run_file(&[subcommand, &["--stats"]].concat(), SCRIPT);
        assert!(ended.status == Some(0) && ended.err.contains("peak memory:"), "{ended:?}");
    }
}

#[test]
fn wrong_usage_is_status_2() {
    for flags in [
        &["--nonsense"][..],
        &["--engine", "fast"],
        &["--without", "care"],
        &["--timeout=-1"],
        &["--timeout", "soon"],
        &["--memory", "5X"],
        &["--memory", "10"],
        &["--fuel", "1.5"],
        &["b.smt2"],
        &["b.smt2", "count"],
    ] {
        let ended = run_file(flags, SCRIPT);
        assert!(
            ended.status == Some(2) && ended.out.is_empty() && !ended.err.is_empty(),
            "{ended:?}"
        );
    }
}

#[test]
fn every_help_has_an_example() {
    assert!(residua(&["--help"], &[], b"").out.contains("Examples:"));
    for name in ["count", "list", "equiv", "draw", "compile", "check"] {
        let help = residua(&[name, "--help"], &[], b"").out;
        assert!(help.contains(&format!(":\n  residua {name} ")), "{help}");
    }
}

#[test]
fn an_error_ends_a_file_but_not_standard_input() {
    let (script, error) = ("(check-sat)\n(assert q)(check-sat)", "2:9: unknown constant `q`\")\n");
    assert_eq!(run_file(&[], script), Ended::with(1, &format!("sat\n(error \"a.smt2:{error}")));
    let expected = format!("sat\n(error \"<stdin>:{error}sat\n");
    assert_eq!(residua(&[], &[], script.as_bytes()), Ended::with(1, &expected));
}

#[test]
fn each_limit_gives_unknown_and_its_name() {
    let script = pigeonhole() + "(check-sat)(get-info :reason-unknown)";
    for (flags, reason) in [
        (["--timeout", "0.05"], "timeout"),
        (["--timeout", "0"], "timeout"),
        (["--memory", "64K"], "memout"),
        (["--memory", "1M"], "memout"),
        (["--fuel", "3"], "fuel"),
        (["--fuel", "1000000"], "fuel"),
    ] {
        let expected = format!("unknown\n(:reason-unknown {reason})\n");
        assert_eq!(run_file(&flags, &script), Ended::with(0, &expected));
    }
}

#[test]
fn a_timeout_covers_a_whole_file_but_one_command_on_standard_input() {
    let script = format!("(push){}(check-sat)(pop)(assert true)(check-sat)", pigeonhole());
    let flags = ["--timeout", "0.3"];
    assert_eq!(run_file(&flags, &script), Ended::with(0, "unknown\nunknown\n"));
    assert_eq!(residua(&flags, &[], script.as_bytes()), Ended::with(0, "unknown\nsat\n"));
}
