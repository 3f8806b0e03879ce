//! Text may arrive in pieces of any size, and is never read ahead of a reply.

use std::fmt;

use residua::{Error, Script};

use crate::{run, solver};

#[derive(Default)]
struct Trickle<'t> {
    rest: &'t [u8],
    step: usize,
    is_file: bool,
    is_loaded: bool,
    out: String,
    /// For each line written, the bytes then unread.
    unread: Vec<usize>,
}

impl fmt::Write for Trickle<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.unread.extend(text.ends_with('\n').then_some(self.rest.len()));
        self.out.write_str(text)
    }
}

impl Script for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> usize {
        let count = self.step.min(buffer.len());
        std::io::Read::read(&mut self.rest, &mut buffer[..count]).unwrap()
    }

    fn stops_at_error(&self) -> bool {
        self.is_file
    }

    fn ignores_queries(&self) -> bool {
        self.is_loaded
    }
}

fn trickle(script: &str, step: usize) -> Trickle<'_> {
    Trickle { rest: script.as_bytes(), step, ..Trickle::default() }
}

#[test]
fn replies_do_not_depend_on_the_pieces() {
    for length in (250..262).chain(509..516) {
        let (name, digits) = ("n".repeat(length), "7".repeat(length));
        let script = format!(
            "\u{feff}(set-info :a |{name};|) ; {name}\r(declare-const |{name}| Int)\r\n\
            (assert (= {name} {digits}))(check-sat)(get-value (|{name}|))(echo \"{name}\"\"é\")\n (oops)"
        );
        let expected = format!(
            "sat\n((|{name}| {digits}))\n\"{name}\"\"é\"\n(error \"<script>:4:3: unknown command `oops`\")"
        );
        assert_eq!(run(&script), expected);
        for step in [1, 2, 7, 255] {
            let mut pieces = trickle(&script, step);
            assert_eq!(solver().run_script(&mut pieces), Err(Error::Script));
            assert_eq!(pieces.out.trim_end(), expected);
        }
    }
}

#[test]
fn nothing_is_read_past_a_command_before_its_reply() {
    let mut pieces = trickle("(check-sat)(echo \"a\")(check-sat)", 1);
    solver().run_script(&mut pieces).unwrap();
    assert_eq!(pieces.unread, [21, 11, 0]);
}

#[test]
fn a_file_ends_at_a_failed_assertion_but_not_at_a_failed_query() {
    let script = "(get-model)(check-sat)(assert x)(check-sat)";
    let mut file = Trickle { is_file: true, ..trickle(script, 99) };
    assert_eq!(solver().run_script(&mut file), Err(Error::Script));
    let starts: Vec<_> = file.out.lines().map(|line| &line[..3]).collect();
    assert_eq!(starts, ["(er", "sat", "(er"]);
}

#[test]
fn loading_applies_assertions_and_says_nothing() {
    let script = "(set-option :print-success true)(set-option :a b)(get-model)(push)(assert false)(check-sat)";
    let (mut solver, mut file) = (solver(), Trickle { is_loaded: true, ..trickle(script, 99) });
    solver.run_script(&mut file).unwrap();
    assert_eq!((file.out.as_str(), solver.check()), ("", residua::Answer::Unsat));
}
