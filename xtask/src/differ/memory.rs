//! The peers' replies from earlier runs, which are most of a run's time and never change.

use std::collections::HashMap;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::Path;
use std::sync::Mutex;

use super::Reply;
use crate::Result;

const REPLIES: [(char, Reply); 4] =
    [('s', Reply::Sat), ('u', Reply::Unsat), ('?', Reply::Unknown), ('!', Reply::Fault)];

/// A line of the file has the hash of a command and a batch, and a letter for each reply.
pub struct Memory {
    known: HashMap<String, String>,
    file: Mutex<File>,
}

impl Memory {
    pub fn open(path: &Path) -> Result<Self> {
        let file = Mutex::new(File::options().create(true).append(true).open(path)?);
        let text = fs::read_to_string(path)?;
        let lines = text.lines().filter_map(|line| line.split_once(' '));
        Ok(Self { known: lines.map(|(key, letters)| (key.into(), letters.into())).collect(), file })
    }

    /// The `count` replies that are known for `question`, or else those that `ask` gives.
    pub fn recall(
        &self,
        question: impl Hash,
        count: usize,
        ask: impl FnOnce() -> Result<Vec<Reply>>,
    ) -> Result<Vec<Reply>> {
        let mut hasher = DefaultHasher::new();
        question.hash(&mut hasher);
        let key = format!("{:016x}", hasher.finish());
        let letters = self.known.get(&key).map_or("", String::as_str).chars();
        let known = letters.filter_map(|letter| REPLIES.iter().find(|it| it.0 == letter));
        let known: Vec<Reply> = known.map(|it| it.1).collect();
        if known.len() == count {
            return Ok(known);
        }
        let replies = ask()?;
        let letters: String = replies.iter().map(|&reply| REPLIES[reply as usize].0).collect();
        writeln!(self.file.lock().map_err(|_| "a job panicked")?, "{key} {letters}")?;
        Ok(replies)
    }
}
