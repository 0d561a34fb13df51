//! Splits text into rows of cells.

use super::number;
use super::timestamp::Stamp;
use crate::table::tuning::LONGEST_JOINED_CELL;

/// Cells that spreadsheets write for a failed formula. They start like a comment.
const FORMULA_ERRORS: [&str; 7] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];
/// Markdown's fence, and the lines around each curve of Fluent's XY plots.
const FRAMES: [&str; 3] = ["```", "((xy/key/label", ")"];
pub const COMMENT_MARKS: [char; 2] = ['#', '%'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    Byte(u8),
    Whitespace,
}

impl Separator {
    /// In order of preference. The comma is late because it is also a decimal mark.
    pub const ALL: [Self; 5] =
        [Self::Byte(b'\t'), Self::Byte(b';'), Self::Byte(b','), Self::Byte(b'|'), Self::Whitespace];
}

/// A row that is not blank, with padding and quotes removed from its cells.
#[derive(Clone, Debug)]
pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
    /// Whether the first cell was in quotes and the last was not.
    pub starts_with_a_name: bool,
}

impl Row {
    pub fn new(line: usize, cells: Vec<String>) -> Self {
        Row { line, cells, starts_with_a_name: false }
    }

    /// `source` is the text that the cells came from.
    fn from_source(line: usize, cells: Vec<String>, source: &str) -> Self {
        let source = source.trim();
        Row { line, cells, starts_with_a_name: source.starts_with('"') && !source.ends_with('"') }
    }

    pub fn is_comment(&self) -> bool {
        self.cells.first().is_some_and(|cell| {
            FRAMES.iter().any(|frame| cell.starts_with(frame))
                || (cell.starts_with(COMMENT_MARKS) && !FORMULA_ERRORS.contains(&cell.as_str()))
        })
    }

    /// Whether the row is like `m, 1/s, K` or `[m], [1], (K)`, and not like `NaN, inf` or `2m, 3s`.
    pub fn is_units(&self) -> bool {
        let is_unit = |cell: &String| {
            let unsigned = cell.trim_start_matches(['+', '-', '.']);
            cell.starts_with("1/")
                || !(unsigned.starts_with(char::is_numeric) || cell.parse::<f64>().is_ok())
        };
        let mut filled = self.cells.iter().filter(|cell| !number::is_gap(cell));
        filled.clone().all(is_unit) && filled.any(|cell| cell.contains(char::is_alphabetic))
    }

    /// Whether any cell is a number or a timestamp.
    pub fn has_data(&self) -> bool {
        self.cells.iter().any(|cell| is_datum(cell))
    }

    pub fn count_numbers(&self) -> usize {
        self.cells.iter().filter(|cell| is_datum(cell)).count()
    }

    /// The number of cells up to the last that holds something.
    pub fn filled_width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

fn is_datum(cell: &str) -> bool {
    number::parse(cell).is_some() || Stamp::parse(cell).is_some()
}

pub fn split(text: &str, separator: Separator) -> impl Iterator<Item = Row> {
    let rows: Box<dyn Iterator<Item = Row>> = match separator {
        Separator::Byte(delimiter) => Box::new(delimited(text, delimiter)),
        Separator::Whitespace => Box::new(
            text.lines().zip(1..).map(|(text, line)| Row::from_source(line, words(text), text)),
        ),
    };
    rows.filter(|row| row.filled_width() > 0)
}

fn delimited(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    // A flexible reader of valid text in memory has no way to fail.
    reader.into_records().flatten().map(|record| {
        // A record's position lies before the empty lines that the reader skipped.
        let (line, start) =
            record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        let rest = text[start..].trim_start_matches('\n');
        let (skipped, source) =
            (text.len() - start - rest.len(), rest.lines().next().unwrap_or_default());
        Row::from_source(line + skipped, record.iter().map(clean).collect(), source)
    })
}

/// Splits at whitespace, but keeps `"wall temperature"` and `T (K) @ t=0, Re=100` whole.
fn words(line: &str) -> Vec<String> {
    // Fluent puts its header in brackets.
    let list = line
        .trim()
        .strip_suffix(')')
        .and_then(|list| list.strip_prefix("(labels ").or(list.strip_prefix('(')));
    let line = list.filter(|list| list.starts_with('"') && list.ends_with('"')).unwrap_or(line);
    let mut cells: Vec<String> = Vec::new();
    for word in line.split_whitespace() {
        match cells.last_mut() {
            Some(cell) if continues(cell, word) => {
                cell.push(' ');
                cell.push_str(word);
            }
            _ => cells.push(word.to_owned()),
        }
    }
    cells.iter().map(|cell| clean(cell)).collect()
}

/// Whether a word belongs to the cell before it.
fn continues(cell: &str, word: &str) -> bool {
    if cell.len() > LONGEST_JOINED_CELL {
        return false;
    }
    let in_quotes = cell.starts_with('"') && (cell.len() == 1 || !cell.ends_with('"'));
    let in_brackets = cell.rfind(['(', '[']) > cell.rfind([')', ']']);
    let in_parameters = cell.contains('@') && cell.ends_with(['@', ',']);
    let annotates =
        word.starts_with(['(', '[', '@']) && cell.starts_with(|c: char| !c.is_numeric());
    in_quotes || in_brackets || in_parameters || annotates
}

pub fn clean(cell: &str) -> String {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
    let quoted = |(open, close)| cell.strip_prefix(open)?.strip_suffix(close);
    let quotes = [('"', '"'), ('\'', '\''), ('\u{201c}', '\u{201d}')];
    quotes.into_iter().find_map(quoted).unwrap_or(cell).trim().to_owned()
}
