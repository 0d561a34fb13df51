//! Finds a text table's separator and header, below any titles and comments.

use super::rows::{self, COMMENT_MARKS, Row, Separator};
use crate::table::error::Fault;
use crate::table::tuning::{FEWEST_COUNTED_COLUMNS, ROWS_SEARCHED};
use crate::table::{Assumption, Request, names};

pub struct Header {
    pub separator: Separator,
    pub line: usize,
    pub names: Vec<String>,
    /// If not, the names are by position and `line` is the first row of data.
    pub is_written: bool,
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
pub fn find(text: &str, request: &Request) -> Result<(Header, Option<Assumption>), Fault> {
    if text.trim().is_empty() {
        return Err(Fault::new("the file is empty"));
    }
    let is_header = |merit: &Merit, header: &Header| {
        let is_remark = !merit.as_wide_as_the_data
            && text
                .lines()
                .nth(header.line - 1)
                .is_some_and(|line| line.trim_start().starts_with(COMMENT_MARKS));

        merit.names_found > 0
            || (merit.numbers_below > 0 && !is_remark && !names::has_positions(request))
    };
    match best_candidate(text, request) {
        Some((merit, header)) if is_header(&merit, &header) => Ok((header, None)),
        _ => by_position(text, request),
    }
}

/// How many of the requested names the text's header has.
pub fn count_found(text: &str, request: &Request) -> usize {
    best_candidate(text, request).map_or(0, |(merit, _)| merit.names_found)
}

/// Takes the separator that gives the first row of data the most numbers.
fn by_position(text: &str, request: &Request) -> Result<(Header, Option<Assumption>), Fault> {
    let first_row = |separator| {
        let mut rows = rows::split(text, separator).take(ROWS_SEARCHED);
        Some((separator, rows.find(|row| !row.is_comment() && row.has_data())?))
    };
    let firsts = Separator::ALL.into_iter().rev().filter_map(first_row);
    let (separator, row) = firsts.max_by_key(|(_, row)| row.count_numbers()).ok_or_else(|| {
        let wanted = Vec::from_iter(request.names()).join(",");
        Fault::new("there is no header, and no row of numbers")
            .hint(format!("start with a line such as `{wanted}`"))
    })?;
    let (line, width) = (row.line, row.filled_width());
    if width >= FEWEST_COUNTED_COLUMNS
        && (0..width).all(|index| row.cells[index] == index.to_string())
    {
        return Err(Fault::new("this row could be data, or could number the columns")
            .at(line)
            .hint("name the columns in a header"));
    }
    let (names, assumption) = names::by_position(width, request).map_err(|fault| fault.at(line))?;
    Ok((Header { separator, line, names, is_written: false }, assumption))
}

fn best_candidate(text: &str, request: &Request) -> Option<(Merit, Header)> {
    let mut best: Option<(Merit, Header)> = None;
    for separator in Separator::ALL {
        let rows: Vec<Row> = rows::split(text, separator).take(ROWS_SEARCHED).collect();
        // Upwards, so that a header wins over a title that mentions the same names.
        let mut data: Option<&Row> = None;
        let mut candidate: Option<(Merit, Header)> = None;
        for row in rows.iter().rev() {
            let names = names_in(row, separator, data.map(|data| data.cells.len()));
            let names_found = names::count_found(&names, request);
            if names_found == 0 && !row.is_comment() && row.has_data() {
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
                candidate =
                    Some((merit, Header { separator, line: row.line, names, is_written: true }));
            }
        }
        candidate.into_iter().for_each(|top| keep_better(&mut best, top));
    }
    best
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

/// A row's cells as names, above data of some `width`. COMSOL and NumPy write the header as a comment.
pub fn names_in(row: &Row, separator: Separator, width: Option<usize>) -> Vec<String> {
    let mut names = row.cells.clone();
    if row.is_comment() {
        names[0] = names[0].trim_start_matches(COMMENT_MARKS).trim_start().to_owned();
        // In `#,x,u` the mark is itself the name of a column.
        let is_column = separator != Separator::Whitespace && width == Some(names.len());
        if names[0].is_empty() && !is_column {
            names.remove(0);
        }
    }
    // NumPy's `savetxt` puts spaces between the numbers, whatever its header has between the names.
    if separator == Separator::Whitespace && !names.iter().any(|name| name.contains('@')) {
        let listed = Vec::from_iter(names.join(" ").split([',', ';']).map(rows::clean));
        let is_whole =
            |name: &String| name.matches(['(', '[']).count() == name.matches([')', ']']).count();
        if listed.len() > 1 && width == Some(listed.len()) && listed.iter().all(is_whole) {
            return listed;
        }
    }
    names
}
