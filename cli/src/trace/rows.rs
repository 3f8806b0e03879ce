//! The rows of a CSV file, as they arrive, each with the number of its line.

use std::io::{self, BufRead, Read};

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use crate::decode::Decoder;
use crate::failure::Failure;

/// With a quote that is never closed, the rest of the file would be one row.
const LONGEST_ROW: usize = 4 << 20;

pub struct Rows {
    name: String,
    input: Decoder<Box<dyn Read>>,
    parser: Reader,
    pub delimiter: u8,
    /// Where the row starts, and where the next may.
    line: u64,
    next_line: u64,
    /// The row as it is written, and its cells without quotes and outer spaces.
    raw: Vec<u8>,
    pub cells: Vec<String>,
}

impl Rows {
    pub fn new(name: String, source: Box<dyn Read>) -> Self {
        let (input, raw, cells) = (Decoder::new(source), Vec::new(), Vec::new());
        Self {
            name,
            input,
            parser: Reader::new(),
            delimiter: b',',
            line: 0,
            next_line: 1,
            raw,
            cells,
        }
    }

    pub fn line(&self) -> u64 {
        self.line
    }

    /// About this row, or about its cell with this index.
    pub fn failure(&self, cell: Option<usize>, cause: &str) -> Failure {
        self.failure_at(
            self.line,
            &cell.map_or(cause.into(), |at| format!("column {}: {cause}", at + 1)),
        )
    }

    pub fn failure_at(&self, line: u64, cause: &str) -> Failure {
        Failure::Input(format!("{}:{line}: {cause}", self.name))
    }

    /// Adds a line to the row. `before_waiting` is called if that may take long.
    fn read_line(
        &mut self,
        before_waiting: &mut dyn FnMut() -> io::Result<()>,
    ) -> Result<bool, Failure> {
        let start = self.raw.len();
        while self.raw[start..].last() != Some(&b'\n') {
            if self.input.is_drained() {
                before_waiting().map_err(Failure::Output)?;
            }
            let text =
                self.input.fill_buf().map_err(|it| Failure::of_file(self.name.as_ref(), &it))?;
            let length = text.iter().position(|&it| it == b'\n').map_or(text.len(), |at| at + 1);
            if length == 0 {
                break;
            }
            self.raw.extend_from_slice(&text[..length]);
            self.input.consume(length);
            if self.raw.len() > LONGEST_ROW {
                return Err(self.failure(
                    None,
                    "this row is longer than the limit of 4 MiB; is a quote left open?",
                ));
            }
        }
        self.next_line += 1;
        Ok(self.raw.len() > start)
    }

    /// Goes on to the next row that has anything in it. False at the end.
    pub fn next(
        &mut self,
        before_waiting: &mut dyn FnMut() -> io::Result<()>,
    ) -> Result<bool, Failure> {
        loop {
            self.raw.clear();
            self.line = self.next_line;
            if !self.read_line(before_waiting)? {
                return Ok(false);
            }
            // A cell in quotes may have line ends. Only a line with a quote can end that cell.
            while !self.raw.starts_with(b"#") && !self.split(self.delimiter) {
                loop {
                    let start = self.raw.len();
                    if !self.read_line(before_waiting)? {
                        return Err(
                            self.failure(Some(self.cells.len()), "this quote is never closed")
                        );
                    }
                    if self.raw[start..].contains(&b'"') {
                        break;
                    }
                }
            }
            if self.raw.starts_with(b"#") {
                self.split(self.delimiter);
            }
            if self.cells.iter().any(|it| !it.is_empty()) {
                return Ok(true);
            }
        }
    }

    pub fn is_comment(&self) -> bool {
        self.raw.starts_with(b"#")
    }

    /// Cuts the row anew. False if it ends inside quotes.
    pub fn split(&mut self, delimiter: u8) -> bool {
        if std::mem::replace(&mut self.delimiter, delimiter) != delimiter {
            self.parser = ReaderBuilder::new().delimiter(delimiter).build();
        }
        self.parser.reset();
        self.cells.clear();
        if self.raw.last() != Some(&b'\n') {
            self.raw.push(b'\n');
        }
        let (mut rest, mut cell) = (&self.raw[..], vec![0; self.raw.len()]);
        loop {
            let (result, read, written) = self.parser.read_field(rest, &mut cell);
            let ReadFieldResult::Field { record_end } = result else {
                return rest == b"\n" && self.cells.is_empty();
            };
            // A quote after a space is not CSV's own, but people type it.
            let text = String::from_utf8_lossy(&cell[..written]);
            let text =
                text.trim_matches(|it: char| it.is_whitespace() || "\u{feff}\u{1a}\0".contains(it));
            let text = text.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(text);
            let is_gap =
                delimiter == b' ' && (text.is_empty() || text == "#" && self.cells.is_empty());
            self.cells.extend((!is_gap).then(|| text.to_owned()));
            rest = &rest[read..];
            if record_end {
                return true;
            }
        }
    }
}
