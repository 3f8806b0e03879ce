//! A tool at the other end of a pipe: prompt replies, Ctrl-C, and a pipe that closes.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::{thread, time::Duration};

use crate::{RESIDUA, pigeonhole};

struct Pipe {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Pipe {
    fn open(flags: &[&str]) -> Self {
        let mut command = Command::new(RESIDUA);
        // A background job ignores Ctrl-C, and so would the command.
        #[cfg(unix)]
        // SAFETY: the hook makes one call, which is allowed between fork and exec.
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(&mut command, || {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                Ok(())
            });
        }
        let mut child =
            command.args(flags).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { replies: BufReader::new(child.stdout.take().unwrap()), child }
    }

    fn send(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    fn ask(&mut self, text: &str) -> String {
        self.send(text);
        let mut reply = String::new();
        self.replies.read_line(&mut reply).unwrap();
        reply.trim_end().to_owned()
    }

    #[cfg(unix)]
    fn press_ctrl_c(&self) {
        // SAFETY: the call takes no pointer, and the process is our child.
        assert_eq!(unsafe { libc::kill(self.child.id() as i32, libc::SIGINT) }, 0);
    }

    fn close(mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

#[cfg(unix)]
#[test]
fn no_file_takes_the_place_of_a_closed_stream() {
    let folder = tempfile::tempdir().unwrap();
    let script = "(declare-const x Int)(assert (= (* 2 x) 1))(check-sat)";
    std::fs::write(folder.path().join("odd.smt2"), script).unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-c", "exec \"$0\" --stats --proof proof odd.smt2 <&- >&- 2>&-", RESIDUA]);
    assert!(shell.current_dir(&folder).status().unwrap().success());
    let proof = std::fs::read(folder.path().join("proof")).unwrap();
    assert!(residua_verify::verify(script.as_bytes(), &proof).is_ok());
}

#[test]
fn each_reply_comes_before_more_input_and_needs_no_newline() {
    let mut pipe = Pipe::open(&[]);
    assert_eq!(pipe.ask("(set-option :print-success true)"), "success");
    assert!(pipe.ask("(assert (> x 0))").contains("unknown constant"));
    assert_eq!(pipe.ask("(check-sat)"), "sat");
    assert_eq!(pipe.ask("(exit)"), "success");
    assert_eq!(pipe.close(), Some(1));
}

#[test]
fn waiting_for_the_rest_of_a_command_is_not_timed() {
    let mut pipe = Pipe::open(&["--timeout", "0.25"]);
    assert_eq!(pipe.ask("(echo \"\")(assert "), "\"\"");
    thread::sleep(Duration::from_millis(400));
    assert_eq!(pipe.ask("false)(check-sat)"), "unsat");
    assert_eq!(pipe.close(), Some(0));
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_check_and_the_script_goes_on() {
    let mut pipe = Pipe::open(&["--timeout", "60"]);
    for _ in 0..2 {
        assert_eq!(pipe.ask(&format!("(push){}(echo \"\")", pigeonhole())), "\"\"");
        // In one write, so that the solver is not waiting for input when the signal comes.
        assert_eq!(pipe.ask("(echo \"\")(check-sat)"), "\"\"");
        pipe.press_ctrl_c();
        assert_eq!(pipe.ask(""), "unknown");
        assert_eq!(pipe.ask("(get-info :reason-unknown)"), "(:reason-unknown interrupted)");
        assert_eq!(pipe.ask("(pop)(check-sat)"), "sat");
    }
    assert_eq!(pipe.close(), Some(0));
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_subcommand_that_waits_for_its_script() {
    let mut pipe = Pipe::open(&["count", "-"]);
    // More than a pipe holds, so the command is reading by the time that it is sent.
    pipe.send(&" ".repeat(2 << 20));
    pipe.press_ctrl_c();
    assert_eq!(pipe.close(), None);
}

#[test]
fn a_closed_output_ends_the_run_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(RESIDUA);
    let mut child =
        command.stdin(Stdio::piped()).stdout(writer).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"(check-sat)").unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), done.stderr), (Some(0), Vec::new()));
}

#[cfg(unix)]
#[test]
fn an_interrupt_that_the_parent_ignores_stays_ignored() {
    let mut shell = Command::new("sh");
    shell.args(["-c", "trap '' INT; exec \"$0\"", RESIDUA]);
    let mut child = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut pipe = Pipe { replies: BufReader::new(child.stdout.take().unwrap()), child };
    for _ in 0..3 {
        assert_eq!(pipe.ask("(check-sat)"), "sat");
        pipe.press_ctrl_c();
    }
    assert_eq!(pipe.close(), Some(0));
}
