//! Many questions to one process, so that it starts once for hundreds of them. One that hangs or dies
//! on a question is started again on the next.

use std::io::{self, BufRead, BufReader};
use std::process::{ChildStdout, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{fs, iter, mem, thread};

use crate::Result;
use crate::solvers::Solver;

const START_UP: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reply {
    Sat,
    Unsat,
    Unknown,
    /// A crash, a hang, an error or a model that failed its check.
    Fault,
}

/// Sends a reply for each question as its end is echoed.
fn listen(output: ChildStdout, replies: &mpsc::Sender<Reply>) {
    let mut reply = Reply::Unknown;
    for line in BufReader::new(output).lines().map_while(io::Result::ok) {
        match line.trim_matches('"') {
            "end" => _ = replies.send(mem::replace(&mut reply, Reply::Unknown)),
            line if line.contains("error") => reply = Reply::Fault,
            "sat" if reply != Reply::Fault => reply = Reply::Sat,
            "unsat" if reply != Reply::Fault => reply = Reply::Unsat,
            _ => {}
        }
    }
}

/// Each query has one check, and may take `patience` seconds. A process first reads `prelude`.
pub fn ask(
    solver: &Solver,
    prelude: &str,
    queries: &[String],
    patience: f64,
) -> Result<Vec<Reply>> {
    let (file, mut replies) = (tempfile::Builder::new().suffix(".smt2").tempfile()?, Vec::new());
    let patience = Duration::try_from_secs_f64(patience)?;
    while replies.len() < queries.len() {
        let rest = &queries[replies.len()..];
        let text = rest.iter().flat_map(|it| [it, "(echo \"end\")\n"]);
        fs::write(&file, iter::once(prelude).chain(text).collect::<String>())?;
        let mut command = solver.process();
        command.arg(file.path());
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let (output, (sender, receiver)) = (child.stdout.take().ok_or("no pipe")?, mpsc::channel());
        thread::spawn(move || listen(output, &sender));
        let waits = iter::once(patience + START_UP).chain(iter::repeat(patience));
        replies.extend(waits.map_while(|wait| receiver.recv_timeout(wait).ok()).take(rest.len()));
        if replies.len() < queries.len() {
            replies.push(Reply::Fault);
        }
        child.kill()?;
        child.wait()?;
    }
    Ok(replies)
}
