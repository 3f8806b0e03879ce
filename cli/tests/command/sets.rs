//! `count`, `list`, `equiv` and `draw`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::{Ended, RESIDUA, residua, run_file};

const X: &str = "(declare-const x Int)";
/// Names that mean something to DOT, to a shell or to a reader of lines.
const ODD_NAMES: [&str; 7] =
    ["a b", "\"]; q9 [label=\"", "back\\N", "<b>&amp;", "two\nlines", "é=1", "-5"];

fn odd_script() -> String {
    let declare = |name| format!("(declare-const |{name}| Int)(assert (= |{name}| -1))");
    ODD_NAMES.map(declare).concat()
}

fn equiv(a: &str, b: &str) -> Ended {
    residua(&["equiv", "a", "b"], &[("a", a.as_bytes()), ("b", b.as_bytes())], b"")
}

#[track_caller]
fn assert_refused(ended: &Ended, cause: &str) {
    assert_eq!((ended.status, &ended.out[..]), (Some(1), ""), "{ended:?}");
    assert!(ended.err.contains(cause), "{ended:?}");
}

#[test]
fn the_assertions_at_the_end_count_and_queries_are_ignored() {
    let script = format!(
        "(set-option :print-success true){X}(declare-const unused Bool)(assert (< 0 x 11))\
        (push)(declare-const gone Int)(assert (= x 1))(check-sat)(get-model)(pop)(echo \"hi\")\
        (minimize x)(exit)"
    );
    assert_eq!(run_file(&["count"], &script), Ended::with(0, "20\n"));
    assert_eq!(residua(&["count", "-"], &[], X.as_bytes()), Ended::with(0, "infinite\n"));
}

#[test]
fn a_list_has_the_declared_order_and_stops_at_its_limit() {
    let script = format!(
        "{X}(declare-const y Int)(declare-const b Bool)\
        (assert (and b (= y -1) (or (= x 3) (= x -70) (= x 9))))"
    );
    let lines = ["x=3 y=-1 b=true\n", "x=9 y=-1 b=true\n", "x=-70 y=-1 b=true\n"];
    assert_eq!(run_file(&["list"], &script), Ended::with(0, &lines.concat()));
    for limit in 0..5 {
        let listed = run_file(&["list", "--limit", &limit.to_string()], &script);
        assert_eq!(listed, Ended::with(0, &lines[..limit.min(3)].concat()));
    }
    assert_eq!(run_file(&["list"], "(assert false)"), Ended::with(0, ""));
    assert_eq!(run_file(&["list", "--limit", "-1"], X).status, Some(2));
}

#[test]
fn a_closed_pipe_ends_an_endless_list_quietly() {
    let mut command = Command::new(RESIDUA);
    command.args(["list", "-", "--timeout", "60"]).stdin(Stdio::piped());
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    write!(child.stdin.take().unwrap(), "{X}(assert (> x 0))").unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.take(3).map(Result::unwrap).collect::<Vec<_>>(), ["x=1", "x=2", "x=3"]);
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), done.stderr), (Some(0), Vec::new()));
}

#[test]
fn scripts_are_compared_by_the_names_of_their_constants() {
    let defined = |body| format!("(define-fun f ((n Int)) Bool {body})(assert (f x))");
    let even =
        format!("(set-logic LIA){X}(declare-const y Int){}(exit)", defined("(= (mod n 2) 0)"));
    let doubled = format!("(set-logic ALL){X}{}", defined("(exists ((k Int)) (= n (* 2 k)))"));
    assert_eq!(equiv(&even, &doubled), Ended::with(0, "equivalent\n"));
    let fewer =
        format!("(reset)(declare-const y Int){doubled}(assert (=> (= y 7) (distinct x 100)))");
    assert_eq!(equiv(&even, &fewer), Ended::with(0, "different\nx=100 y=7\n"));
    assert_eq!(equiv(&fewer, &even), Ended::with(0, "different\ny=7 x=100\n"));
    assert_refused(&equiv(&even, "(declare-const y Bool)"), "`y` is Int in a, but Bool in b");
    let undeclared = equiv(&even, "(assert (> x 0))");
    assert!(undeclared.status == Some(1) && undeclared.out.starts_with("(error \"b:1:"));
}

#[test]
fn a_limit_is_named_and_leaves_no_partial_result() {
    let hard = format!("{X}(assert (and (< 0 x 1000000000000000000) (= (mod x 100000007) 5)))");
    for command in ["count", "list", "draw"] {
        for [flag, value] in [["--fuel", "100000"], ["--memory", "100K"], ["--timeout", "0.01"]] {
            let arguments = [command, "--engine", "automata", flag, value];
            assert_refused(&run_file(&arguments, &hard), flag);
        }
    }
    let cut = run_file(&["list", "--fuel", "100000"], X);
    assert!(cut.status == Some(1) && cut.out.ends_with('\n') && cut.err.contains("--fuel"));
    assert_refused(&residua(&["count", "absent.smt2"], &[], b""), "no such file");
}

#[test]
fn a_refused_product_names_its_variable_or_divisor() {
    let count = |assertion: &str| {
        run_file(&["count"], format!("{X}(declare-const y Int)(assert (<= 0 y 5)){assertion}"))
    };
    assert_eq!(count("(assert (= (* x y) 12))"), Ended::with(0, "4\n"));
    assert_refused(&count("(assert (> (* x x) y))"), "`x` has no bounds");
    assert_refused(&count("(assert (= x (div 9 (- y 2))))"), "the divisor `(- y 2)` can be zero");
}

#[test]
fn a_large_drawing_is_refused_until_the_limit_is_raised() {
    let script = format!("{X}(assert (= (mod x 1001) 0))");
    assert_refused(&run_file(&["draw"], &script), "more than 2000 states and bit patterns");
    assert_refused(&run_file(&["draw"], &script), "--limit");
    let drawn = run_file(&["draw", "--limit", "4000"], &script);
    assert_eq!((drawn.status, drawn.out.matches("-> q").count()), (Some(0), 1 + 2 * 1001));
    let pairs = "(declare-const y Int)(assert (or (> x 0) (> y 0)))";
    let states = |flags| run_file(flags, X.to_owned() + pairs).out.matches("[label=\"(").count();
    assert_eq!([states(&["draw"]), states(&["draw", "--residual"])], [4, 3]);
}

#[test]
fn odd_names_stay_on_one_line_of_a_list() {
    let expected = "|a b|=-1 |\"]; q9 [label=\"|=-1 |back\\N|=-1 |<b>&amp;|=-1 |two%0Alines|=-1 \
        |é=1|=-1 |-5|=-1\n";
    assert_eq!(run_file(&["list"], odd_script()), Ended::with(0, expected));
}

#[test]
fn odd_names_stay_text_in_a_drawing() {
    let drawn = run_file(&["draw"], odd_script()).out;
    let escaped = r#"|a b| |\"]; q9 [label=\"| |back\\N| |<b>&amp;amp;| |two%0Alines| |é=1| |-5|"#;
    assert!(drawn.contains(&format!("label=\"bits of {escaped}, lowest first\"\n")), "{drawn}");
    let one = run_file(&["draw"], "(declare-const |\"\\G&| Int)(assert (= |\"\\G&| 0))").out;
    assert!(one.contains(r#"q0 [label="(= |\"\\G&amp;| 0)\nsigns 0""#), "{one}");
    let mut dot = Command::new("dot");
    let Ok(mut child) = dot.arg("-Tsvg").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()
    else {
        return residua_tests::skip("rendering odd names", "Graphviz is not installed");
    };
    child.stdin.take().unwrap().write_all(drawn.as_bytes()).unwrap();
    let picture = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(picture.matches("class=\"node\"").count(), 2, "{picture}");
    for shown in ["|&quot;]; q9 [label=&quot;|", "|back\\N|", "|&lt;b&gt;&amp;amp;|"] {
        assert!(picture.contains(shown), "{shown} in {picture}");
    }
}

#[test]
fn check_reads_every_name_as_list_prints_it() {
    let names = ["a\nb", "a%0Ab", "c \r", "c %0D", "d %09", "d \t", "\u{85}é=", "100%", "%25"];
    let fix = |(at, name)| format!("(declare-const |{name}| Int)(assert (= |{name}| {at}))");
    let script: String = names.iter().enumerate().map(fix).collect();
    let listed = crate::run_file(&["list"], &script).out;
    let folder = tempfile::tempdir().unwrap();
    let image = folder.path().join("image").display().to_string();
    assert_eq!(crate::run_file(&["compile", "-o", &image], &script).status, Some(0));
    let lines = format!("{listed}{}", listed.replace("=0", "=1"));
    assert_eq!(residua(&["check", &image], &[], lines.as_bytes()), Ended::with(0, "true\nfalse\n"));
}
