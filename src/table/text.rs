//! Reads the numbers of a text table.

use super::error::{Fault, quote};
use super::header::{self, Header};
use super::names::{self, Selection};
use super::rows::{self, Row, Separator};
use super::sweep::Sweep;
use super::{Columns, Request, number};
use crate::diagnostic::counted;

pub fn columns(text: &str, request: &Request) -> Result<Columns, Fault> {
    let header = header::find(text, request)?;
    let sweep = Sweep::find(&header.names, request);
    let names = sweep.as_ref().map_or(&header.names, |sweep| &sweep.names);
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let selection = names::select(&names, request, "column").map_err(|f| f.at(header.line))?;

    let mut rows = data_rows(text, &header)?;
    let is_used = |index| sweep.is_some() || selection.positions().any(|used| used == index);
    check_widths(&rows, &header, is_used)?;
    if let Some(sweep) = &sweep {
        rows = rows.iter().flat_map(|row| sweep.unstack(row)).collect();
    }
    check_decimal_marks(&rows, &header, &selection)?;

    let mut columns = vec![Vec::new(); names.len()];
    let mut used: Vec<usize> = selection.positions().collect();
    used.sort_unstable();
    used.dedup();
    for row in &rows {
        for &index in &used {
            let may_be_gap = !selection.variables.contains(&index);
            let value = read_cell(&row.cells[index], names[index], may_be_gap);
            columns[index].push(value.map_err(|fault| fault.at(row.line))?);
        }
    }
    Ok(Columns {
        variables: selection.variables.iter().map(|&index| columns[index].clone()).collect(),
        values: selection.values.iter().map(|at| at.map(|index| columns[index].clone())).collect(),
    })
}

/// Every row below the header that is not a comment or a row of units.
fn data_rows(text: &str, header: &Header) -> Result<Vec<Row>, Fault> {
    let mut data = Vec::new();
    for row in rows::split(text, header.separator) {
        check_quotes(&row, header)?;
        if row.is_comment() || (data.is_empty() && row.is_units()) {
            continue;
        }
        let all_numbers = || row.count_numbers() == header.names.len();
        if row.line < header.line && header.names.len() > 1 && all_numbers() {
            let cause = format!("a row of numbers stands above the header on line {}", header.line);
            return Err(Fault::new(cause).at(row.line).hint("move the header above all the rows"));
        }
        // Joined files repeat their header.
        if row.line > header.line && row.cells != header.names {
            data.push(row);
        }
    }
    if data.is_empty() {
        return Err(Fault::new("no rows follow the header").at(header.line));
    }
    Ok(data)
}

/// A quoted cell may span lines, so a stray quote would swallow the rows after it.
fn check_quotes(row: &Row, header: &Header) -> Result<(), Fault> {
    let Separator::Byte(delimiter) = header.separator else { return Ok(()) };
    let looks_like_data = |line: &str| {
        let mut cells = line.split(char::from(delimiter));
        2 * cells.clone().count() > header.names.len()
            && cells.any(|cell| number::parse(cell.trim()).is_some())
    };
    if row.cells.iter().any(|cell| cell.lines().skip(1).any(looks_like_data)) {
        let fault = Fault::new("a quote opens here and runs over the rows below");
        return Err(fault.at(row.line).hint("close or remove the `\"`"));
    }
    Ok(())
}

/// A row of the wrong width may have its numbers under the wrong names. It may leave off only
/// trailing columns of notes, and only where a delimiter shows that nothing else is missing.
fn check_widths(
    rows: &[Row],
    header: &Header,
    is_used: impl Fn(usize) -> bool,
) -> Result<(), Fault> {
    let width = header.names.len();
    let has_numbers = |index: usize| {
        rows.iter().any(|row| row.cells.get(index).is_some_and(|c| number::parse(c).is_some()))
    };
    let least = match header.separator {
        Separator::Whitespace => width,
        Separator::Byte(_) => {
            (0..width).rfind(|&index| is_used(index) || has_numbers(index)).map_or(0, |i| i + 1)
        }
    };
    let Some(row) = rows.iter().find(|row| row.cells.len() < least || row.filled_width() > width)
    else {
        return Ok(());
    };
    let count = row.cells.len();
    let hint = match header.separator {
        Separator::Byte(b',') if count > width => {
            "if the numbers have decimal commas, separate the columns with `;`"
        }
        _ if count > width => "name every column in the header",
        _ => "write `NaN` for a missing value, and start a note with `#`",
    };
    let cells = counted(count, "cell");
    let cause = format!("the row has {cells}, but the header has {width}");
    Err(Fault::new(cause).at(row.line).hint(hint))
}

/// Requires one decimal mark throughout, and some number that shows which it is.
fn check_decimal_marks(rows: &[Row], header: &Header, selection: &Selection) -> Result<(), Fault> {
    let marked = || {
        rows.iter().flat_map(|row| {
            selection.positions().filter_map(move |index| {
                let cell = &row.cells[index];
                let number = number::parse(cell)?;
                Some((row.line, cell, number.mark?, number.doubtful))
            })
        })
    };
    let hint = "write every number with a decimal point and no thousands separator";
    if let Some((shown_line, shown, usual, _)) = marked().find(|&(.., doubtful)| !doubtful) {
        let Some((line, cell, ..)) = marked().find(|&(_, _, mark, _)| mark != usual) else {
            return Ok(());
        };
        let (cell, shown) = (quote(cell), quote(shown));
        let cause = format!("{cell} and {shown} on line {shown_line} differ in their decimal mark");
        return Err(Fault::new(cause).at(line).hint(hint));
    }
    // Semicolons come from the locales in which a point separates thousands.
    let points_are_decimal = header.separator != Separator::Byte(b';');
    match marked().find(|&(_, _, mark, _)| mark == ',' || !points_are_decimal) {
        Some((line, cell, mark, _)) => {
            let cause = format!("the `{mark}` in {} could mark decimals or thousands", quote(cell));
            Err(Fault::new(cause).at(line).hint(format!("{hint}, and commas between columns")))
        }
        None => Ok(()),
    }
}

fn read_cell(cell: &str, column: &str, may_be_gap: bool) -> Result<f64, Fault> {
    if let Some(number) = number::parse(cell) {
        Ok(number.value)
    } else if !number::is_gap(cell) {
        let cause = format!("{} in column {} is not a finite number", quote(cell), quote(column));
        Err(Fault::new(cause).hint("correct it, or start the line with `#` to leave it out"))
    } else if may_be_gap {
        Ok(f64::NAN)
    } else {
        Err(Fault::new(format!("column {} has no value", quote(column)))
            .hint("every row needs its coordinates; start the line with `#` to leave it out"))
    }
}
