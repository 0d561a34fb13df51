//! COMSOL's wide tables, which repeat their columns for each time: `u @ t=0`, `u @ t=0.1`.

use super::rows::Row;
use crate::table::{Request, names};

/// How to turn a wide row into one row for each value of the swept variable.
pub struct Sweep {
    /// The columns of the new rows. The swept variable is the last.
    pub names: Vec<String>,
    /// Each value of the swept variable, with the wide columns that make up its row.
    steps: Vec<(String, Vec<usize>)>,
}

impl Sweep {
    /// Finds a requested variable that appears in the header as a parameter, with the same
    /// columns at each of its values.
    pub fn find(header: &[String], request: &Request) -> Option<Self> {
        let mut variables = request.variables.iter().map(|ours| request.name_in_file(ours));
        variables.find_map(|variable| Self::over(variable, header))
    }

    fn over(variable: &str, header: &[String]) -> Option<Self> {
        if header.iter().any(|name| names::bare(name) == variable) {
            return None;
        }
        let value_at = |column: usize| parameter(&header[column], variable);
        let shared: Vec<usize> = (0..header.len()).filter(|&c| value_at(c).is_none()).collect();
        let mut steps: Vec<(String, Vec<usize>)> = Vec::new();
        for (column, value) in (0..header.len()).filter_map(|c| Some((c, value_at(c)?))) {
            match steps.iter_mut().find(|(known, _)| known == value) {
                Some((_, columns)) => columns.push(column),
                None => steps.push((value.to_owned(), [&shared[..], &[column]].concat())),
            }
        }
        let names_of = |columns: &[usize]| -> Vec<String> {
            columns.iter().map(|&column| names::bare(&header[column]).to_owned()).collect()
        };
        let mut names = names_of(&steps.first()?.1);
        if steps.iter().any(|(_, columns)| names_of(columns) != names) {
            return None;
        }
        names.push(variable.to_owned());
        Some(Self { names, steps })
    }

    /// `row` must be as wide as the header.
    pub fn unstack(&self, row: &Row) -> impl Iterator<Item = Row> {
        self.steps.iter().map(|(value, columns)| {
            let cells = columns.iter().map(|&column| &row.cells[column]).chain([value]);
            Row::new(row.line, cells.cloned().collect())
        })
    }
}

/// The `0.1` in `u (K) @ t=0.1, Re=100`.
fn parameter<'a>(column: &'a str, variable: &str) -> Option<&'a str> {
    let (_, parameters) = column.split_once('@')?;
    let mut pairs = parameters.split(", ").filter_map(|pair| pair.split_once('='));
    pairs.find(|(name, _)| name.trim() == variable).map(|(_, value)| value.trim())
}
