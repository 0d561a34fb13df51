//! `exact` and `reference`: the known values that a result is scored against.

use std::collections::HashMap;

use super::checker::{Checker, Outcome, Reported, Symbol};
use super::finite::PROBES;
use crate::diagnostic::{Code, Span, listed};
use crate::geometry::{Place, Points};
use crate::problem::Reference;
use crate::syntax::{Content, DataFile, Expression, Name};

impl<'a> Checker<'a> {
    pub fn references(&mut self) -> Vec<Reference> {
        let mut references = Vec::new();
        let mut solved = HashMap::new();
        for statement in self.statements {
            match &statement.content {
                Content::Exact(name, value) => {
                    references.extend(self.exact(name, value, &mut solved))
                }
                Content::Reference(file) => {
                    references.extend(self.tabulated(file).unwrap_or_default())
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
        if self.pool.has_field(value) || self.pool.has_unknown(value) {
            let hint =
                "write it with variables and constants; `let` can name a part that several share";
            return self.refuse(
                Code::MisplacedField,
                span,
                "an exact solution cannot depend on a field or an unknown",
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

    fn tabulated(&mut self, file: &DataFile) -> Outcome<Vec<Reference>> {
        let path = &file.path;
        if !self.ranges_known || self.fields.is_empty() || self.may_lack("field") {
            return Err(Reported);
        }
        let mut fields = self.names().fields;
        fields.truncate(self.stated_fields());
        let columns = self.read_columns(file, self.domain.names(), fields.clone())?;
        let points = Points::new(columns.variables);
        let inside = self.rows_inside(&points, "scored", path.span)?;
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
            let message = format!("this file has no values of {}", listed(&fields, "or"));
            let hint =
                "name a column after a field, or map it, as in `reference \"file\" (u = usol)`";
            return self.refuse(Code::BadData, path.span, message, hint);
        }
        Ok(references)
    }
}
