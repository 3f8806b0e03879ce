//! Finding the header among the first rows of a trace, and reading rows by it.

use std::collections::HashMap;

use residua::{Error, Replay};

use super::cells::plain;
use super::rows::Rows;
use crate::failure::Failure;

/// Of two that fit a header equally, the earlier is taken.
const DELIMITERS: [u8; 5] = *b",;\t| ";
/// Loggers and spreadsheets put titles and settings above the header.
const MOST_TITLES: usize = 200;

/// An input or an output.
pub struct Column {
    pub name: String,
    pub is_output: bool,
}

pub struct Header {
    /// For each column, the index of its cell.
    pub places: Vec<Option<usize>>,
    cells: Vec<String>,
    line: u64,
    /// A cell that names a column a second time.
    repeated: Option<usize>,
}

/// Without a unit in brackets, and without the mark of a comment. Spaces stand for underscores.
fn bare(cell: &str) -> String {
    let cell = cell.trim_start_matches(['#', ' ']);
    let unit = cell.rfind(['(', '[']).filter(|&at| {
        cell[at..]
            .contains(|it: char| it == '(' || it == '%' || !it.is_ascii() || it.is_alphabetic())
    });
    let words: Vec<_> = cell[..unit.unwrap_or(cell.len())].split_whitespace().collect();
    words.join("_").replace("_[", "[").replace("[_", "[").replace("_]", "]")
}

impl Header {
    /// The row as a header. `names` has each column by its name, and by that in lower case.
    fn of(rows: &Rows, names: &HashMap<String, usize>, count: usize) -> Self {
        let (mut places, mut repeated) = (vec![None; count], None);
        for (at, name) in rows.cells.iter().map(|it| bare(it)).enumerate() {
            if let Some(&column) =
                names.get(&name).or_else(|| names.get(&name.to_ascii_lowercase()))
                && places[column].replace(at).is_some()
            {
                repeated = repeated.or(Some(at));
            }
        }
        Self { places, cells: rows.cells.clone(), line: rows.line(), repeated }
    }

    fn named(&self) -> usize {
        self.places.iter().flatten().count()
    }

    fn missing(&self, columns: &[Column], is_output: bool) -> Vec<String> {
        let missing = columns
            .iter()
            .zip(&self.places)
            .filter(|(it, place)| it.is_output == is_output && place.is_none());
        missing.map(|it| format!("`{}`", it.0.name)).collect()
    }

    /// Reads up to the first row that names all inputs, and leaves the rows with its delimiter.
    pub fn find(rows: &mut Rows, columns: &[Column]) -> Result<Self, Failure> {
        let lowered = columns.iter().enumerate().map(|(at, it)| (it.name.to_ascii_lowercase(), at));
        let names = lowered
            .chain(columns.iter().enumerate().map(|(at, it)| (it.name.clone(), at)))
            .collect();
        let mut nearest: Option<Self> = None;
        for _ in 0..MOST_TITLES {
            if !rows.next(&mut || Ok(()))? {
                break;
            }
            let mut as_header = |delimiter| {
                rows.split(delimiter);
                Self::of(rows, &names, columns.len())
            };
            // Words in a title are no header, so spaces only part names that are all wanted.
            let rank = |&delimiter: &u8| {
                let header = as_header(delimiter);
                let is_title = delimiter == b' '
                    && header.named() < 2.max(header.cells.len().saturating_sub(1));
                (!is_title, header.named())
            };
            let delimiter = DELIMITERS.into_iter().rev().max_by_key(rank).unwrap_or(b',');
            let header = as_header(delimiter);
            if header.missing(columns, false).is_empty() {
                return header.checked(rows, columns);
            }
            nearest = nearest.filter(|it| it.named() >= header.named()).or(Some(header));
            rows.split(b',');
        }
        let Some(header) = nearest else {
            return Err(rows.failure_at(1, "the trace is empty; its first row names the inputs"));
        };
        Err(rows.failure_at(
            header.line,
            &format!("the header has no column for {}", listed(&header.missing(columns, false))),
        ))
    }

    fn checked(self, rows: &Rows, columns: &[Column]) -> Result<Self, Failure> {
        if let Some(at) = self.repeated {
            return Err(rows.failure(Some(at), &format!("`{}` is named twice", self.cells[at])));
        }
        let missing = self.missing(columns, true);
        if !missing.is_empty() && missing.len() < columns.iter().filter(|it| it.is_output).count() {
            let cause = format!(
                "the header has no column for {}; name all outputs to check them, or none to solve them",
                listed(&missing)
            );
            return Err(rows.failure(None, &cause));
        }
        Ok(self)
    }

    /// Sets the columns from the row. False if it is a comment, or the header again.
    pub fn read(
        &self,
        rows: &Rows,
        columns: &[Column],
        replay: &mut Replay<'_>,
    ) -> Result<bool, Failure> {
        let is_remark = rows.is_comment() && !is_spreadsheet_error(&rows.cells[0]);
        if is_remark || rows.cells == self.cells {
            return Ok(false);
        }
        if let Some(at) =
            (self.cells.len()..rows.cells.len()).find(|&at| !rows.cells[at].is_empty())
        {
            return Err(rows
                .failure(Some(at), &format!("the header has only {} columns", self.cells.len())));
        }
        for (column, at) in
            self.places.iter().enumerate().filter_map(|(column, at)| Some((column, (*at)?)))
        {
            let (name, cell) =
                (&columns[column].name, rows.cells.get(at).map_or("", String::as_str));
            if cell.is_empty() {
                return Err(rows.failure(Some(at), &format!("`{name}` has no value")));
            }
            let mut outcome = replay.set(column, cell);
            if outcome == Err(Error::BadValue) {
                let text = plain(cell, rows.delimiter).map_err(|cause| {
                    rows.failure(Some(at), &format!("`{name}` is `{cell}`, which {cause}"))
                })?;
                outcome = replay.set(column, &text);
            }
            if outcome == Err(Error::BadValue) {
                let mut wanted = String::new();
                replay.describe(column, &mut wanted)?;
                let shown: String = cell.chars().take(40).flat_map(char::escape_debug).collect();
                return Err(
                    rows.failure(Some(at), &format!("`{name}` is `{shown}`, but must be {wanted}"))
                );
            }
            outcome?;
        }
        Ok(true)
    }
}

/// Such as `#N/A`, `#DIV/0!` or `####`, which start as a comment does.
fn is_spreadsheet_error(cell: &str) -> bool {
    cell == "#N/A"
        || cell.len() > 2
            && !cell.contains(' ')
            && (cell.ends_with(['!', '?']) || cell.len() < 16 && cell.bytes().all(|it| it == b'#'))
}

fn listed(names: &[String]) -> String {
    match names.split_at_checked(8) {
        Some((first, more @ [_, ..])) => format!("{} and {} more", first.join(", "), more.len()),
        _ => names.join(", "),
    }
}
