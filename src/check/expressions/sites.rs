//! Sites, which fix some of the variables, and values taken at them, as in `u(x = 0)`.

use super::normals::{no_normal, normal_in};
use crate::check::checker::Checker;
use crate::check::sampling::face_of;
use crate::check::state::{OrReported, Value, gather};
use crate::check::tuning::{END_ROUNDING, END_ROUNDING_EPSILONS};
use crate::diagnostic::{Code, Span};
use crate::geometry::Patch;
use crate::symbolic::{Expr, Node, Site};
use crate::syntax::{Argument, Expression, Name};

impl<'a> Checker<'a> {
    /// The site of a list such as `x = 0, y = 1`.
    pub fn site(&mut self, pins: &[(&'a Name, &'a Expression)]) -> OrReported<Site> {
        let mut seen = std::collections::HashMap::new();
        for (name, _) in pins {
            if let Some(first) = seen.insert(&name.text, name.span) {
                let message = format!("`{}` cannot have two values at one place", name.text);
                let hint = "join several places with `or`, as in `at x = 0 or x = 1`";
                return self.sink.duplicate(message, name.span, first, hint);
            }
        }
        let sites = gather(pins.iter().map(|(name, value)| {
            self.scope
                .variable_named(&mut self.sink, &self.declared, name)
                .and_then(|variable| self.pin(variable, value))
        }))?;
        Ok(sites.iter().fold(Site::default(), |all, site| all.and(site)))
    }

    /// The site that fixes one variable. A value within rounding of an end of its range is that end.
    pub fn pin(&mut self, index: usize, expression: &'a Expression) -> OrReported<Site> {
        let value = self.constant(expression)?;
        if !self.declared.ranges_known {
            return Ok(Site::at(index, value));
        }
        let variable = &self.declared.domain.variables[index];
        let near = |end: &f64| {
            (value - end).abs()
                <= END_ROUNDING * variable.length()
                    + END_ROUNDING_EPSILONS * f64::EPSILON * end.abs()
        };
        let value = [variable.low, variable.high].into_iter().find(near).unwrap_or(value);
        if !(variable.low..=variable.high).contains(&value) {
            let message = format!("`{} = {value}` is outside the domain", variable.name);
            let hint =
                format!("`{}` runs from {} to {}", variable.name, variable.low, variable.high);
            return self.sink.refuse(Code::OutsideDomain, expression.span, message, hint);
        }
        Ok(Site::at(index, value))
    }

    /// The site of `u(x, t)`, `u(x, 0)` or `y(0)`. At most one argument may be a number, since with two
    /// nothing would show whether they are in the right order.
    pub fn positional_site(
        &mut self,
        value: &Value,
        arguments: &'a [Argument],
        span: Span,
    ) -> OrReported<Site> {
        let field = match value {
            Value::Scalar(expr) => match &self.pool[*expr] {
                Node::Field(reference)
                    if reference.field < self.derived.integrals.stated_fields(&self.declared) =>
                {
                    Some(self.declared.fields[reference.field].clone())
                }
                _ => None,
            },
            _ => None,
        };
        let Some(field) = field else {
            let hint = "write `*` before the bracket to multiply, or `(x = 0)` to take the value at a place";
            return self.sink.refuse(Code::MissingOperator, span, "this is not a function", hint);
        };
        self.declared.require_variables()?;
        let given = gather(arguments.iter().map(|argument| self.scalar(&argument.value)))?;
        let mut moved = (0..given.len()).filter(|&at| {
            field.variables.get(at).is_none_or(|&own| self.pool[given[at]] != Node::Variable(own))
        });
        let fits = given.len() == field.variables.len()
            && arguments.iter().all(|argument| argument.name.is_none());
        match (moved.next(), moved.next()) {
            (None, _) if fits => Ok(Site::default()),
            (Some(at), None) if fits && self.pool.as_number(given[at]).is_some() => {
                self.pin(field.variables[at], &arguments[at].value)
            }
            _ => {
                let (name, variable) =
                    (&field.name, &self.declared.domain.variables[field.variables[0]].name);
                let hint = format!(
                    "write `{name}({variable} = 0)` for its value at a place, or `{name}*(...)` to multiply"
                );
                self.sink.refuse(
                    Code::WrongArguments,
                    span,
                    format!("these arguments do not name a place for `{name}`"),
                    hint,
                )
            }
        }
    }

    /// The expression at a site. If the site is on a face, any normal in the expression becomes that face's.
    pub fn take_at(&mut self, mut expr: Expr, site: &Site, span: Span) -> OrReported<Expr> {
        if !site.is_empty() {
            expr = self.derived.spikes.piecewise(&mut self.pool, expr);
        }
        let has_normal = normal_in(&mut self.sink, &self.pool, expr, span)?.is_some();
        if has_normal
            && self.declared.ranges_known
            && site.pins().any(|(variable, _)| self.declared.domain.space().contains(&variable))
        {
            let Some((across, side)) = face_of(&self.declared.domain, &Patch::at(site.clone()))
            else {
                return no_normal(&mut self.sink, span);
            };
            expr = self.pool.substitute(expr, |pool, node| match *node {
                Node::Normal(variable) => {
                    Some(pool.number(if variable == across { side.outward() } else { 0.0 }))
                }
                _ => None,
            });
        }
        let pinned = self.pool.pin(expr, site);
        Ok(self.declared.restrict_fields(&mut self.pool, pinned))
    }
}
