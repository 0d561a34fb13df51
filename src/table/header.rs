//! Finds a text table's separator and header, below any titles and comments.

use super::error::Fault;
use super::rows::{self, COMMENT_MARKS, Row, Separator};
use super::tuning::ROWS_SEARCHED;
use super::{Request, names};

pub struct Header {
    pub separator: Separator,
    pub line: usize,
    pub names: Vec<String>,
}

/// Ranks candidates for the header, most telling property first.
#[derive(PartialEq, PartialOrd)]
struct Merit {
    names_found: usize,
    as_wide_as_the_data: bool,
    numbers_below: usize,
}

/// Picks the separator and the row that best name the requested columns. A poor best is returned
/// all the same, so that the message about a missing column can list what the file has.
pub fn find(text: &str, request: &Request) -> Result<Header, Fault> {
    let mut best: Option<(Merit, Header)> = None;
    for separator in Separator::ALL {
        let rows: Vec<Row> = rows::split(text, separator).take(ROWS_SEARCHED).collect();
        // Upwards, so that a header wins over a title that mentions the same names.
        let mut data: Option<&Row> = None;
        let mut candidate: Option<(Merit, Header)> = None;
        for row in rows.iter().rev() {
            let names = names_in(row, separator, data);
            let borrowed: Vec<&str> = names.iter().map(String::as_str).collect();
            let names_found = names::count_found(&borrowed, request);
            if names_found == 0 && !row.is_comment() && row.count_numbers() > 0 {
                data = Some(row);
                // A header repeated further down must not hide the rows above it.
                candidate.take().into_iter().for_each(|lower| keep_better(&mut best, lower));
                continue;
            }
            let merit = Merit {
                names_found,
                as_wide_as_the_data: data.is_some_and(|data| data.cells.len() == names.len()),
                numbers_below: data.map_or(0, Row::count_numbers),
            };
            if candidate.as_ref().is_none_or(|(lower, _)| merit > *lower) {
                candidate = Some((merit, Header { separator, line: row.line, names }));
            }
        }
        candidate.into_iter().for_each(|top| keep_better(&mut best, top));
    }
    match best {
        _ if text.trim().is_empty() => Err(Fault::new("the file is empty")),
        Some((merit, header)) if merit.names_found + merit.numbers_below > 0 => Ok(header),
        _ => {
            let wanted = [&request.variables[..], &request.values[..]].concat().join(",");
            Err(Fault::new("no header names the columns")
                .at(1)
                .hint(format!("put a line such as `{wanted}` above the numbers")))
        }
    }
}

/// Replaces the best header so far by a better one. The one further up wins a tie, or if it is a
/// repeat of the same header. On the same line, the separator that was tried first stays.
fn keep_better(best: &mut Option<(Merit, Header)>, (merit, header): (Merit, Header)) {
    let wins = |(rival, held): &(Merit, Header)| {
        let same_table = header.separator == held.separator && header.names == held.names;
        merit > *rival || same_table || (merit == *rival && header.line < held.line)
    };
    if best.as_ref().is_none_or(wins) {
        *best = Some((merit, header));
    }
}

/// A row's cells as names. COMSOL and NumPy write the header as a comment.
fn names_in(row: &Row, separator: Separator, data: Option<&Row>) -> Vec<String> {
    let mut names = row.cells.clone();
    if row.is_comment() {
        names[0] = names[0].trim_start_matches(COMMENT_MARKS).trim_start().to_owned();
        // In `#,x,u` the mark is itself the name of a column.
        let is_column = separator != Separator::Whitespace
            && data.is_some_and(|data| data.cells.len() == names.len());
        if names[0].is_empty() && !is_column {
            names.remove(0);
        }
    }
    names
}
