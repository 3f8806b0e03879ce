//! A solver at the other end of a pipe.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Stdio};

use crate::Result;
use crate::solvers::Solver;

/// Dropping it ends the solver.
pub struct Conversation {
    name: String,
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Conversation {
    pub fn open(solver: &Solver) -> Result<Self> {
        let mut child = solver.process().stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).ok_or("no pipe")?;
        Ok(Self { name: solver.name.clone(), child, input, output: BufReader::new(output) })
    }

    /// Sends commands that have one reply between them, which may span lines.
    pub fn ask(&mut self, commands: &str) -> Result<String> {
        self.input.write_all(format!("{commands}\n").as_bytes())?;
        let mut reply = String::new();
        while reply.is_empty() || reply.matches('(').count() > reply.matches(')').count() {
            if self.output.read_line(&mut reply)? == 0 {
                return Err(format!("{} ended early", self.name).into());
            }
        }
        Ok(reply.trim().to_owned())
    }
}

impl Drop for Conversation {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
