//! Equations and the other conditions: a residual, a place and a name for each.

use std::collections::HashMap;

use super::checker::{Checker, Outcome, Reported, Value};
use super::finite::PROBES;
use crate::diagnostic::{Code, Span};
use crate::geometry::Place;
use crate::problem::limits::{MOST_CONDITIONS, MOST_REFERENCES, too_many_conditions};
use crate::problem::{Condition, Kind};
use crate::symbolic::Expr;
use crate::syntax::{Content, Equality, Name, Operator, Statement};

pub fn kind_named(word: &str) -> Option<Kind> {
    Kind::ALL.into_iter().find(|kind| kind.keyword() == word)
}

impl<'a> Checker<'a> {
    /// Each condition as it is written, whether or not it is sound.
    pub fn condition_statements(
        &self,
    ) -> impl Iterator<Item = (Kind, Option<&'a Name>, &'a Statement)> + use<'a> {
        self.statements.iter().filter_map(|statement| match &statement.content {
            Content::Condition(equality) => {
                Some((kind_named(&equality.keyword.text)?, equality.label.as_ref(), statement))
            }
            Content::Data(data) => Some((Kind::Data, data.label.as_ref(), statement)),
            _ => None,
        })
    }

    pub fn conditions(&mut self) -> Vec<Condition> {
        let mut conditions = Vec::new();
        let mut labels = HashMap::new();
        let totals = Kind::ALL
            .map(|kind| self.condition_statements().filter(|(other, ..)| *other == kind).count());
        let mut counts = [0; Kind::ALL.len()];
        for (index, (kind, label, &Statement { ref content, span })) in
            self.condition_statements().enumerate()
        {
            counts[kind as usize] += 1;
            let name = match label {
                Some(label) => {
                    let _ = self.claim_label(label, &mut labels);
                    label.text.clone()
                }
                None if totals[kind as usize] == 1 => kind.keyword().to_owned(),
                None => format!("{} {}", kind.keyword(), counts[kind as usize]),
            };
            conditions.extend(match content {
                Content::Condition(equality) => {
                    self.condition(kind, equality, &name, span).unwrap_or_default()
                }
                Content::Data(data) => self.measurements(data, &name, span).unwrap_or_default(),
                _ => Vec::new(),
            });
            if conditions.len().max(index + 1) > MOST_CONDITIONS {
                self.report(too_many_conditions(span));
                break;
            }
        }
        conditions
    }

    fn claim_label(&mut self, label: &'a Name, labels: &mut HashMap<&'a str, Span>) -> Outcome<()> {
        let text = &*label.text;
        if kind_named(text).is_some() || text == "sampler" {
            let message = format!("`{text}` already has a meaning in the settings");
            return self.refuse(Code::Duplicate, label.span, message, "choose another label");
        }
        match labels.insert(text, label.span) {
            Some(first) => self.duplicate(
                format!("two conditions are labelled `{text}`"),
                label.span,
                first,
                "rename one of them",
            ),
            None => Ok(()),
        }
    }

    /// One condition, or one for each component of a vector equation.
    fn condition(
        &mut self,
        kind: Kind,
        equality: &'a Equality,
        name: &str,
        span: Span,
    ) -> Outcome<Vec<Condition>> {
        let residuals = self.residuals(equality);
        let stated = equality
            .location
            .as_ref()
            .map(|(location, span)| self.stated_patches(kind, location, *span))
            .transpose();
        let filter = equality
            .filter
            .as_ref()
            .map(|test| self.filter(test).map(|filter| (filter, test.span)))
            .transpose();
        let (residuals, stated, filter) = (residuals?, stated?, filter?);
        if !self.ranges_known {
            return Err(Reported);
        }
        let sides = equality.left.span.to(equality.right.span);
        let mut conditions = Vec::new();
        for (component, residual) in residuals {
            if self.pool.field_refs(&[residual]).len() > MOST_REFERENCES {
                let message = format!(
                    "this holds more than {MOST_REFERENCES} values and derivatives of fields"
                );
                let hint = "shorten the sum, or make a part a field with an equation of its own";
                return self.refuse(Code::TooLarge, sides, message, hint);
            }
            let patches = stated
                .clone()
                .map_or_else(|| self.implied_patches(kind, equality, residual), Ok)?;
            let place = Place { patches, filter: None };
            self.spend(place.patches.len() * self.domain.dimension(), span)?;
            let (place, points) = match filter {
                Some((filter, span)) => self.narrow(place, filter, span)?,
                None => (place.clone(), self.sample(&place, PROBES)),
            };
            self.require_normals(residual, &place, sides)?;
            let pieces = self.piecewise(residual);
            self.require_finite(pieces, &points, sides)?;
            self.warn_of_short_tables(pieces, &points);
            let label = equality.label.as_ref().map(|label| label.text.clone());
            let name =
                component.map_or_else(|| name.to_owned(), |index| format!("{name}[{}]", index + 1));
            conditions
                .push(Condition { label, ..Condition::new(kind, name, residual, place, span) });
        }
        Ok(conditions)
    }

    /// Left side minus right side, with the index of each component if they are vectors.
    fn residuals(&mut self, equality: &'a Equality) -> Outcome<Vec<(Option<usize>, Expr)>> {
        let span = equality.left.span.to(equality.right.span);
        let (left, right) = (self.quantity(&equality.left), self.quantity(&equality.right));
        let difference = match (left?, right?) {
            // Zero serves as a vector of any length.
            (vector @ Value::Vector(_), Value::Scalar(zero)) if self.pool.is_zero(zero) => vector,
            (Value::Scalar(zero), vector @ Value::Vector(_)) if self.pool.is_zero(zero) => {
                vector.try_map(|expr| Ok(self.pool.scale(-1.0, expr)))?
            }
            (left, right) => self.apply(Operator::Subtract, &left, &right, span)?,
        };
        let is_vector = !matches!(difference, Value::Scalar(_));
        let components = difference
            .components()
            .iter()
            .enumerate()
            .filter(|&(_, &expr)| !self.pool.is_zero(expr));
        let residuals: Vec<_> =
            components.map(|(index, &expr)| (is_vector.then_some(index), expr)).collect();
        let idle = residuals.iter().find(|(_, expr)| !self.pool.has_field(*expr));
        let message = match idle {
            None if !residuals.is_empty() => return Ok(residuals),
            // Having no field at all is reported once, for the whole file.
            _ if self.fields.is_empty() => return Err(Reported),
            Some((Some(index), _)) => {
                format!("component {} of this condition says nothing about any field", index + 1)
            }
            _ => "this condition says nothing about any field".to_owned(),
        };
        let hint = "a field must appear in it and not cancel; a place goes after it, as in `boundary u = 0 at x = 1`";
        self.refuse(Code::NoField, span, message, hint)
    }
}
