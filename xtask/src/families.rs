//! Writes out the families of quantified problems, as a folder that `bench` can run.

use std::fs;
use std::path::PathBuf;

use residua_tests::families;

use crate::Result;

#[derive(clap::Args)]
pub struct Families {
    /// Where the scripts go
    folder: PathBuf,
}

impl Families {
    pub fn run(self) -> Result {
        let mut expected = String::from("path\tanswer\n");
        for problem in families::all() {
            fs::create_dir_all(self.folder.join(problem.family))?;
            for (question, script, answer) in problem.questions() {
                let name = format!("{}/{}-{question}.smt2", problem.family, problem.name);
                let head = format!("; The optimum is {}.\n(set-logic LIA)\n", problem.optimum);
                fs::write(self.folder.join(&name), head + &script)?;
                expected += &format!("{name}\t{answer}\n");
            }
        }
        Ok(fs::write(self.folder.join("expected.tsv"), expected)?)
    }
}
