//! Standard output in blocks, with no line held back for long.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::activity;

const LONGEST_WAIT: Duration = Duration::from_millis(20);

struct Output {
    buffer: BufWriter<io::Stdout>,
    next_flush: Instant,
}

/// Clones share one buffer, so a solver's interrupt hook can flush it while the next line is sought.
#[derive(Clone)]
pub struct Lines {
    output: Arc<Mutex<Output>>,
    is_terminal: bool,
}

impl Lines {
    pub fn new() -> Self {
        let output = Output { buffer: BufWriter::new(io::stdout()), next_flush: Instant::now() };
        Self { output: Arc::new(Mutex::new(output)), is_terminal: io::stdout().is_terminal() }
    }

    /// Adds text, and flushes if `at_once` or if that is due.
    fn put(&self, text: &str, at_once: bool) -> io::Result<()> {
        let mut output = self.output.lock().unwrap_or_else(PoisonError::into_inner);
        output.buffer.write_all(text.as_bytes())?;
        let now = Instant::now();
        if !output.buffer.buffer().is_empty() && (at_once || now >= output.next_flush) {
            output.next_flush = now + LONGEST_WAIT;
            output.buffer.flush()?;
        }
        Ok(())
    }

    /// The line has its end.
    pub fn write(&self, line: &str) -> io::Result<()> {
        if self.is_terminal {
            activity::pause();
        }
        self.put(line, self.is_terminal)
    }

    /// Flushes lines that have waited. What fails stays in the buffer, and so fails again.
    pub fn poll(&self) -> io::Result<()> {
        self.put("", false)
    }

    pub fn flush(&self) -> io::Result<()> {
        self.put("", true)
    }
}
