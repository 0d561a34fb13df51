//! The rows under one header. Joined files and gnuplot's have several such blocks.

use super::collector::Collector;
use super::header::Header;
use super::number;
use super::rows::{Row, Separator};
use super::sweep::Sweep;
use crate::diagnostic::counted;
use crate::table::Request;
use crate::table::error::Fault;
use crate::table::names::{self, Selection};
use crate::table::tuning::{LONGEST_SYMBOL, MOST_UNIT_ROWS};

pub struct Block {
    pub header: Header,
    sweep: Option<Sweep>,
    selection: Selection,
    pub has_data: bool,
    unit_rows: usize,
    /// The cells up to the last that is read, or that has held a number.
    needed: usize,
    /// The number of cells in the shortest row, and its line.
    shortest: (usize, usize),
    /// Whether each row starts with a name that the header has no cell for, as R's `write.table` does.
    has_row_names: bool,
}

/// What a row without numbers is, when it comes below a header.
pub enum Text {
    /// A header whose names are all known.
    Header,
    /// It could be a header with new names, or a remark.
    Doubtful,
    Other,
}

impl Block {
    pub fn new(header: Header, request: &Request) -> Result<Self, Fault> {
        let sweep = Sweep::find(&header.names, request);
        let names = sweep.as_ref().map_or(&header.names, |sweep| &sweep.names);
        let selection =
            names::select(names, request, "column").map_err(|fault| fault.at(header.line))?;
        // Only a delimiter shows that nothing is missing from the middle of a short row.
        let needed = match sweep.is_some() || header.separator == Separator::Whitespace {
            true => header.names.len(),
            false => selection.positions().max().map_or(0, |last| last + 1),
        };
        let shortest = (usize::MAX, 0);
        Ok(Block {
            header,
            sweep,
            selection,
            has_data: false,
            unit_rows: 0,
            needed,
            shortest,
            has_row_names: false,
        })
    }

    /// Judges the cells of a row without numbers as names.
    pub fn classify(&self, cells: &[String], request: &Request) -> Text {
        let ours = &self.header.names;
        let is_like_ours = |cell: &String| {
            let is_same = |name: &String| names::bare(name).eq_ignore_ascii_case(names::bare(cell));
            !cell.is_empty() && (request.declares(names::bare(cell)) || ours.iter().any(is_same))
        };
        // Another unit, or another value of a parameter that is no variable, makes another quantity.
        let is_known = |cell: &String| {
            ours.contains(cell)
                || request.declares(cell)
                || (self.sweep.is_some() && is_like_ours(cell))
        };
        let is_symbol = |cell: &String| {
            let name = names::bare(cell);
            name.starts_with(char::is_alphabetic) && name.chars().count() <= LONGEST_SYMBOL
        };
        let is_as_wide = cells.len() == ours.len();
        if (is_as_wide || cells.len() > request.variables.len().max(1))
            && cells.iter().all(is_known)
        {
            Text::Header
        } else if is_as_wide && (cells.iter().any(is_like_ours) || cells.iter().all(is_symbol)) {
            Text::Doubtful
        } else {
            Text::Other
        }
    }

    pub fn read(&mut self, mut row: Row, collector: &mut Collector) -> Result<(), Fault> {
        let width = self.header.names.len();
        if !self.has_data {
            if self.unit_rows < MOST_UNIT_ROWS && row.is_units() {
                self.unit_rows += 1;
                return Ok(());
            }
            self.has_data = true;
            self.has_row_names = row.starts_with_a_name && row.filled_width() == width + 1;
        }
        if self.has_row_names {
            row.cells.remove(0);
        }
        let count = row.cells.len();
        if count < self.needed || row.filled_width() > width {
            return Err(self.wrong_width(count, row.line));
        }
        self.shortest = self.shortest.min((count, row.line));
        let holds_number = |&index: &usize| number::parse(&row.cells[index]).is_some();
        self.needed = (self.needed..count).rfind(holds_number).map_or(self.needed, |last| last + 1);
        match &self.sweep {
            None => collector.push(&row, &self.header.names, &self.selection),
            Some(sweep) => sweep
                .unstack(&row)
                .try_for_each(|row| collector.push(&row, &sweep.names, &self.selection)),
        }
    }

    /// A row may leave off trailing columns of notes. Only at the end is it known which those are.
    pub fn finish(&self) -> Result<(), Fault> {
        let (count, line) = self.shortest;
        if count < self.needed { Err(self.wrong_width(count, line)) } else { Ok(()) }
    }

    /// A row of the wrong width may have its numbers under the wrong names.
    fn wrong_width(&self, count: usize, line: usize) -> Fault {
        let width = self.header.names.len();
        let hint = match self.header.separator {
            Separator::Byte(b',') if count > width => {
                "if the numbers have decimal commas, separate the columns with `;`"
            }
            _ if count > width => "name every column in the header",
            _ => "write `NaN` for a missing value, and start a note with `#`",
        };
        let model = if self.header.is_written { "the header" } else { "the first" };
        Fault::new(format!("the row has {}, but {model} has {width}", counted(count, "cell")))
            .at(line)
            .hint(hint)
    }
}
