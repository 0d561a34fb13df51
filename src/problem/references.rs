//! `exact` and `reference`: the known values that a result is scored against.

use std::collections::HashMap;
use std::path::Path;

use super::Reference;
use super::checker::{Checker, Outcome, Reported, Symbol, gather};
use super::finite::PROBES;
use crate::diagnostic::{Code, Diagnostic, Span, listed};
use crate::geometry::{Place, Points};
use crate::syntax::{Content, Expression, Name};
use crate::table;

/// How far past a face, as a share of the range, a file's rounding may put a point.
const FILE_ROUNDING: f64 = 1e-4;

impl<'a> Checker<'a> {
    pub fn references(&mut self, folder: &Path) -> Vec<Reference> {
        let mut references = Vec::new();
        let mut solved = HashMap::new();
        for statement in self.statements {
            match &statement.content {
                Content::Exact(name, value) => {
                    references.extend(self.exact(name, value, &mut solved))
                }
                Content::Reference { path, renames } => {
                    references.extend(self.tabulated(folder, path, renames).unwrap_or_default())
                }
                _ => {}
            }
        }
        references
    }

    fn field_named(&mut self, name: &Name) -> Outcome<usize> {
        match self.symbols.get(&*name.text) {
            Some((Symbol::Field(index), _)) => Ok(*index),
            Some((Symbol::Faulty, _)) => Err(Reported),
            _ if self.fields.is_empty() => Err(Reported),
            _ => {
                let hint = format!("the file declares {}", listed(self.names().fields, "and"));
                self.refuse(
                    Code::UnknownName,
                    name.span,
                    format!("there is no field `{}`", name.text),
                    hint,
                )
            }
        }
    }

    fn exact(
        &mut self,
        name: &Name,
        formula: &'a Expression,
        solved: &mut HashMap<usize, Span>,
    ) -> Outcome<Reference> {
        let (field, value) = (self.field_named(name), self.scalar(formula));
        let (field, value, span) = (field?, value?, formula.span);
        if let Some(first) = solved.insert(field, name.span) {
            return self.duplicate(
                format!("`{}` has two exact solutions", name.text),
                name.span,
                first,
                "keep one of them",
            );
        }
        if self.pool.has_field(value) {
            let hint =
                "write it with variables and constants; `let` can name a part that several share";
            return self.refuse(
                Code::MisplacedField,
                span,
                "an exact solution cannot depend on a field",
                hint,
            );
        }
        if !self.ranges_known {
            return Err(Reported);
        }
        let foreign = |index: &usize| {
            !self.fields[field].variables.contains(index) && self.pool.depends_on(value, *index)
        };
        if let Some(index) = (0..self.domain.dimension()).find(foreign) {
            let message = format!(
                "this depends on `{}`, but `{}` does not",
                self.domain.variables[index].name, name.text
            );
            return self.refuse(
                Code::NotConstant,
                span,
                message,
                "use only the variables that the field is declared with",
            );
        }
        self.require_normals(value, &Place::interior(), span)?;
        self.require_finite(value, &self.sample(&Place::interior(), PROBES), span)?;
        Ok(Reference::Exact { field, value })
    }

    fn tabulated(
        &mut self,
        folder: &Path,
        path: &Name,
        renames: &[(Name, Name)],
    ) -> Outcome<Vec<Reference>> {
        self.require_distinct(renames.iter().map(|(ours, _)| ours))?;
        gather(renames.iter().map(|(ours, _)| match self.symbols.get(&*ours.text) {
            Some((Symbol::Variable(_) | Symbol::Field(_), _)) => Ok(()),
            Some((Symbol::Faulty, _)) => Err(Reported),
            _ => {
                let message = format!("`{}` is neither a variable nor a field", ours.text);
                self.refuse(
                    Code::UnknownName,
                    ours.span,
                    message,
                    "put the problem's name first and the file's second: `(u = usol)`",
                )
            }
        }))?;
        self.spend(0, path.span)?;
        if !self.ranges_known || self.fields.is_empty() || self.may_lack("field") {
            return Err(Reported);
        }
        let names = self.names();
        let renames =
            renames.iter().map(|(ours, theirs)| (ours.text.clone(), theirs.text.clone())).collect();
        let request = table::Request { variables: names.variables, values: names.fields, renames };
        let columns = table::read(&folder.join(&path.text), &request).or_else(|error| {
            let fault = Diagnostic::error(Code::BadData, error.to_string()).at(path.span, "");
            self.fail(error.hint().into_iter().fold(fault, Diagnostic::hint))
        })?;
        let points = Points::new(columns.variables);
        let inside = self.rows_inside(&points, path.span)?;
        let mut references = Vec::new();
        for (field, column) in columns.values.iter().enumerate() {
            let Some(column) = column else { continue };
            let rows: Vec<usize> =
                inside.iter().copied().filter(|&row| column[row].is_finite()).collect();
            if !rows.is_empty() {
                let values = rows.iter().map(|&row| column[row]).collect();
                references.push(Reference::Table { field, points: points.select(&rows), values });
            }
        }
        if references.is_empty() {
            let message = format!("this file has no values of {}", listed(&request.values, "or"));
            let hint =
                "name a column after a field, or map it, as in `reference \"file\" (u = usol)`";
            return self.refuse(Code::BadData, path.span, message, hint);
        }
        Ok(references)
    }

    /// The rows that lie in the domain. A solution means nothing outside it, so the others are not scored.
    fn rows_inside(&mut self, points: &Points, span: Span) -> Outcome<Vec<usize>> {
        let is_inside = |&row: &usize| {
            self.domain.variables.iter().zip(&points.coordinates).all(|(variable, column)| {
                let slack = FILE_ROUNDING * variable.length();
                (variable.low - slack..=variable.high + slack).contains(&column[row])
            })
        };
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
                "only {} of this file's {} points are in the domain and will be scored",
                inside.len(),
                points.count()
            );
            self.report(Diagnostic::warning(Code::OutsideDomain, message).at(span, "").hint(hint));
        }
        Ok(inside)
    }
}
