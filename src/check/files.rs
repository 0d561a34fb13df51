//! Reading the columns of a data file, for `reference`, `data` and `table`.

use super::checker::{Checker, Outcome, gather};
use crate::diagnostic::{Code, Diagnostic, Span, listed};
use crate::geometry::Points;
use crate::symbolic::checksum;
use crate::syntax::DataFile;
use crate::table::{self, Columns};

/// How far past the boundary, as a share of each range, a file's rounding may put a point.
pub const FILE_ROUNDING: f64 = 1e-4;

impl Checker<'_> {
    pub fn read_columns(
        &mut self,
        file: &DataFile,
        variables: Vec<String>,
        values: Vec<String>,
    ) -> Outcome<Columns> {
        self.require_distinct(file.renames.iter().map(|(ours, _)| ours))?;
        let wanted = [&variables[..], &values[..]].concat();
        gather(file.renames.iter().map(|(ours, _)| {
            if wanted.contains(&ours.text) {
                return Ok(());
            }
            let message = format!(
                "`{}` is not one of the columns read here, which are {}",
                ours.text,
                listed(&wanted, "and")
            );
            self.refuse(
                Code::UnknownName,
                ours.span,
                message,
                "put the problem's name first and the file's second: `(u = usol)`",
            )
        }))?;
        self.spend(0, file.path.span)?;
        let Some(folder) = self.folder else {
            let message = "this table was not saved with the solution";
            return self.refuse(
                Code::BadData,
                file.path.span,
                message,
                "leave it out of the expression",
            );
        };
        let renames = file
            .renames
            .iter()
            .map(|(ours, theirs)| (ours.text.clone(), theirs.text.clone()))
            .collect();
        table::read(&folder.join(&file.path.text), &table::Request { variables, values, renames })
            .or_else(|error| {
                let fault =
                    Diagnostic::error(Code::BadData, error.to_string()).at(file.path.span, "");
                self.fail(error.hint().into_iter().fold(fault, Diagnostic::hint))
            })
    }

    /// Notes what training will read from a file, so that a resumed run can tell if it has changed.
    pub fn remember(&mut self, file: &DataFile, columns: &Columns) {
        let sum = self.checksums.entry(file.path.text.clone()).or_default();
        for column in columns.variables.iter().chain(columns.values.iter().flatten()) {
            *sum = sum.rotate_left(1) ^ checksum(column);
        }
    }

    /// The rows that lie in the domain. A solution means nothing outside it, so the others are not `used`.
    pub fn rows_inside(&mut self, points: &Points, used: &str, span: Span) -> Outcome<Vec<usize>> {
        let is_inside =
            |&row: &usize| self.domain.contains_within(&points.point(row), FILE_ROUNDING);
        let inside: Vec<usize> = (0..points.count()).filter(is_inside).collect();
        let hint = "check that the file has the same units and ranges as the problem";
        if inside.is_empty() {
            return self.refuse(
                Code::BadData,
                span,
                "none of this file's points is in the domain",
                hint,
            );
        }
        if inside.len() < points.count() {
            let message = format!(
                "only {} of this file's {} points are in the domain and will be {used}",
                inside.len(),
                points.count()
            );
            self.report(Diagnostic::warning(Code::OutsideDomain, message).at(span, "").hint(hint));
        }
        Ok(inside)
    }
}
