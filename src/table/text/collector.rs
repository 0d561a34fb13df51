//! Turns rows of cells into columns of numbers, keeping nothing else of a row.

use super::number::{self, Number};
use super::rows::Row;
use super::timestamp::{self, Stamp};
use crate::table::error::{Fault, quote};
use crate::table::names::Selection;
use crate::table::{Assumption, Columns, Request};

pub struct Collector<'a> {
    request: &'a Request,
    pub rows: usize,
    columns: Columns,
    /// For each variable whose column holds timestamps.
    clocks: Vec<Option<Clock>>,
    marks: DecimalMarks,
}

struct Clock {
    /// The column holds the seconds since this one until the earliest is known.
    first: Stamp,
    earliest: (f64, String),
}

impl<'a> Collector<'a> {
    pub fn new(request: &'a Request) -> Self {
        let columns = Columns {
            variables: vec![Vec::new(); request.variables.len()],
            values: vec![None; request.values.len()],
            assumptions: Vec::new(),
        };
        let clocks = request.variables.iter().map(|_| None).collect();
        Collector { request, rows: 0, columns, clocks, marks: DecimalMarks::default() }
    }

    /// `names` head the row's cells. A value that they lack, and other rows have, is a gap.
    pub fn push(
        &mut self,
        row: &Row,
        names: &[String],
        selection: &Selection,
    ) -> Result<(), Fault> {
        for (variable, &index) in selection.variables.iter().enumerate() {
            let value = self.coordinate(variable, &row.cells[index], &names[index], row.line);
            self.columns.variables[variable].push(value.map_err(|fault| fault.at(row.line))?);
        }
        for (column, &index) in self.columns.values.iter_mut().zip(&selection.values) {
            let Some(index) = index else {
                column.iter_mut().for_each(|column| column.push(f64::NAN));
                continue;
            };
            let cell = &row.cells[index];
            let value = self
                .marks
                .read(cell, row.line)
                .or_else(|| number::is_gap(cell).then_some(f64::NAN));
            let value = value.ok_or_else(|| not_a_number(cell, &names[index]).at(row.line))?;
            column.get_or_insert_with(|| vec![f64::NAN; self.rows]).push(value);
        }
        self.rows += 1;
        Ok(())
    }

    fn coordinate(
        &mut self,
        variable: usize,
        cell: &str,
        column: &str,
        line: usize,
    ) -> Result<f64, Fault> {
        let mixed = |what: &str| {
            Fault::new(format!("column {} mixes {what}, as in {}", quote(column), quote(cell)))
                .hint("write all of its rows in one way")
        };
        let clock = &mut self.clocks[variable];
        if let Some(value) = self.marks.read(cell, line) {
            return if clock.is_none() { Ok(value) } else { Err(mixed("dates and numbers")) };
        } else if number::is_gap(cell) {
            return Err(Fault::new(format!("column {} has no value", quote(column)))
                .hint("every row needs its coordinates; start the line with `#` to leave it out"));
        }
        let stamp = Stamp::parse(cell).ok_or_else(|| match timestamp::resembles(cell) {
            true => Fault::new(format!(
                "{} in column {} is not a number or a date with its year first",
                quote(cell),
                quote(column)
            ))
            .hint("write the date and the time in one cell, as in `2024-03-01T14:30:00`"),
            false => not_a_number(cell, column),
        })?;
        if self.rows == 0 {
            *clock = Some(Clock { first: stamp, earliest: (0.0, cell.to_owned()) });
        }
        let clock = clock.as_mut().ok_or_else(|| mixed("numbers and dates"))?;
        if stamp.has_offset != clock.first.has_offset {
            return Err(mixed("times with and without an offset from UTC"));
        }
        let seconds = stamp.seconds_since(clock.first);
        if seconds < clock.earliest.0 {
            clock.earliest = (seconds, cell.to_owned());
        }
        Ok(seconds)
    }

    /// Unless `points_are_decimal`, `1.234` needs another number to show that it is not 1234.
    pub fn finish(mut self, points_are_decimal: bool) -> Result<Columns, Fault> {
        self.marks.check(points_are_decimal)?;
        for (variable, clock) in self.clocks.into_iter().enumerate() {
            let Some(Clock { earliest: (start, cell), .. }) = clock else { continue };
            self.columns.variables[variable].iter_mut().for_each(|seconds| *seconds -= start);
            let name = &self.request.variables[variable];
            self.columns.assumptions.push(Assumption {
                message: format!("`{name}` is read as the seconds since {}", quote(&cell)),
                hint: format!("for another start or unit, give `{name}` a column of numbers"),
            });
        }
        Ok(self.columns)
    }
}

fn not_a_number(cell: &str, column: &str) -> Fault {
    Fault::new(format!("{} in column {} is not a finite number", quote(cell), quote(column)))
        .hint("correct it, or start the line with `#` to leave it out")
}

/// A number's line, its text, and the decimal mark that it was read with.
type Marked = (usize, String, char);

#[derive(Default)]
struct DecimalMarks {
    /// The first number that can be read in only one way.
    certain: Option<Marked>,
    /// The first number with each mark.
    firsts: Vec<Marked>,
}

impl DecimalMarks {
    fn read(&mut self, cell: &str, line: usize) -> Option<f64> {
        let Number { value, mark, doubtful } = number::parse(cell)?;
        if let Some(mark) = mark {
            if !doubtful && self.certain.is_none() {
                self.certain = Some((line, cell.to_owned(), mark));
            }
            if self.firsts.iter().all(|first| first.2 != mark) {
                self.firsts.push((line, cell.to_owned(), mark));
            }
        }
        Some(value)
    }

    /// Requires one decimal mark throughout, and some number that shows which it is.
    fn check(&self, points_are_decimal: bool) -> Result<(), Fault> {
        let hint = "write every number with a decimal point and no thousands separator";
        if let Some((shown_line, shown, usual)) = &self.certain {
            let Some((line, cell, _)) = self.firsts.iter().find(|first| first.2 != *usual) else {
                return Ok(());
            };
            let (cell, shown) = (quote(cell), quote(shown));
            let cause =
                format!("{cell} and {shown} on line {shown_line} differ in their decimal mark");
            return Err(Fault::new(cause).at(*line).hint(hint));
        }
        match self.firsts.iter().find(|first| first.2 == ',' || !points_are_decimal) {
            Some((line, cell, mark)) => {
                let cause =
                    format!("the `{mark}` in {} could mark decimals or thousands", quote(cell));
                Err(Fault::new(cause).at(*line).hint(format!("{hint}, and commas between columns")))
            }
            None => Ok(()),
        }
    }
}
