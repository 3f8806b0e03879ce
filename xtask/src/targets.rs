//! Measured figures beside their targets.

use crate::{Result, table};

pub struct Targets {
    rows: Vec<Vec<String>>,
    missed: Vec<String>,
}

impl Targets {
    pub fn new(header: &[&str]) -> Self {
        Self { rows: vec![table::row(header)], missed: Vec::new() }
    }

    /// The first cell says what was measured.
    pub fn add(&mut self, row: Vec<String>, is_met: bool) {
        self.missed.extend((!is_met).then(|| row[0].clone()));
        self.rows.push(row);
    }

    pub fn at_most(&mut self, what: String, figure: u64, most: u64) {
        self.add(vec![what, figure.to_string(), format!("≤ {most}")], figure <= most);
    }

    pub fn at_least(&mut self, what: String, figure: u64, least: u64) {
        self.add(vec![what, figure.to_string(), format!("≥ {least}")], figure >= least);
    }

    /// Prints the table, and fails if a target was missed.
    pub fn finish(self, title: &str) -> Result {
        table::print(title, &self.rows);
        if self.missed.is_empty() {
            Ok(())
        } else {
            Err(format!("missed: {}", self.missed.join("; ")).into())
        }
    }
}
