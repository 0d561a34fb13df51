//! `data`: conditions that hold at the points of a file.

use std::sync::Arc;

use super::checker::{Checker, Outcome, Reported, Value, gather};
use crate::diagnostic::{Code, Span};
use crate::geometry::{Patch, Place, Points, Support};
use crate::problem::{Condition, Kind};
use crate::symbolic::Expr;
use crate::syntax::{Measurements, Name};

impl<'a> Checker<'a> {
    /// One condition for each quantity that is measured. A gap in one leaves the rest of its row.
    pub fn measurements(
        &mut self,
        data: &'a Measurements,
        name: &str,
        span: Span,
    ) -> Outcome<Vec<Condition>> {
        self.require_distinct(&data.names)?;
        let quantities = gather(data.names.iter().map(|name| self.measured_quantity(name)))?;
        if !self.ranges_known {
            return Err(Reported);
        }
        // A flux through one face, or a field of one variable, needs no column for the others.
        let varies = |&variable: &usize| {
            self.pool
                .reachable(&quantities)
                .into_iter()
                .any(|part| self.is_leaf_along(part, variable))
        };
        let variables: Vec<usize> = (0..self.domain.dimension()).filter(varies).collect();
        let headers =
            variables.iter().map(|&index| self.domain.variables[index].name.clone()).collect();
        let columns = self.read_columns(
            &data.file,
            headers,
            data.names.iter().map(|name| name.text.clone()).collect(),
        )?;
        self.remember(&data.file, &columns);
        let rows = columns.values.iter().flatten().map(Vec::len).max().unwrap_or(0);
        let anywhere = self.sample(&Place::interior(), 1).point(0);
        let mut points = Points::new(anywhere.iter().map(|&value| vec![value; rows]).collect());
        variables
            .iter()
            .zip(columns.variables)
            .for_each(|(&index, column)| points.coordinates[index] = column);
        let is_placed = self.domain.space().all(|index| variables.contains(&index));
        let region = self.domain.region.take_if(|_| !is_placed);
        let inside = self.rows_inside(&points, "fitted", data.file.path.span);
        self.domain.region = self.domain.region.take().or(region);
        let inside = inside?;

        gather(data.names.iter().zip(quantities).zip(columns.values).map(
            |((measured, quantity), column)| {
                let rows: Vec<usize> = inside
                    .iter()
                    .copied()
                    .filter(|&row| column.as_ref().is_some_and(|column| column[row].is_finite()))
                    .collect();
                if rows.is_empty() {
                    let message = format!(
                        "`{}` has no values of `{}` in the domain",
                        data.file.path.text, measured.text
                    );
                    let hint = format!(
                        "name a column after it, or map it, as in `({} = \"its header\")`",
                        measured.text
                    );
                    return self.refuse(Code::BadData, measured.span, message, hint);
                }
                let points =
                    Points { data: column.into_iter().collect(), ..points.clone() }.select(&rows);
                let datum = self.pool.datum(0);
                let residual = self.pool.sub(quantity, datum);
                self.require_finite(residual, &points, measured.span)?;
                let name = if data.names.len() == 1 {
                    name.to_owned()
                } else {
                    format!("{name}[{}]", measured.text)
                };
                let label = data.label.as_ref().map(|label| label.text.clone());
                let place = Patch::on(Support::Measured(Arc::new(points))).into();
                Ok(Condition { label, ..Condition::new(Kind::Data, name, residual, place, span) })
            },
        ))
    }

    fn measured_quantity(&mut self, name: &Name) -> Outcome<Expr> {
        let quantity = match self.lookup(&name.text, name.span)? {
            Value::Scalar(expr) => self.piecewise(expr),
            other => return self.wrong_type("a number", &other, name.span),
        };
        self.require_normals(quantity, &Place::interior(), name.span)?;
        if !self.pool.has_field(quantity) {
            let hint = "measure a field, a derivative such as `u_x`, or a `let` of them; a known function is a `table`";
            return self.refuse(
                Code::NoField,
                name.span,
                format!("`{}` says nothing about any field", name.text),
                hint,
            );
        }
        Ok(quantity)
    }
}
