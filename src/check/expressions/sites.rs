//! Sites, which give some of the variables other values, and values taken at them, as in `u(x = 0)` or `y(t - 1)`.

use super::normals::{no_normal, normal_in};
use crate::check::checker::Checker;
use crate::check::derive::refuse_delta;
use crate::check::sampling::face_of;
use crate::check::state::{OrReported, Reported, Value, gather};
use crate::check::tuning::{END_ROUNDING, END_ROUNDING_EPSILONS};
use crate::diagnostic::{Code, Span};
use crate::geometry::Patch;
use crate::problem::Field;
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

    fn pin(&mut self, index: usize, expression: &'a Expression) -> OrReported<Site> {
        let position = self.scalar(expression)?;
        self.site_at(index, position, expression.span)
    }

    /// The site that gives one variable a value. A number within rounding of an end of its range is that end.
    pub fn site_at(&mut self, index: usize, position: Expr, span: Span) -> OrReported<Site> {
        let share = self.declared.share_at(&mut self.pool, index, position);
        if self.pool.as_number(share).is_none() {
            let hint = match self.declared.stretch(index) {
                Some(_) => {
                    "where an end is sought, only the ends themselves can be named; write them as in `domain`"
                }
                None => "compute a place from the variables and constants alone",
            };
            return match self.pool.site_at(index, share) {
                Some(site) => Ok(site),
                // It may be an end whose own fault was reported.
                None if !self.declared.ranges_known && self.sink.has_errors() => Err(Reported),
                None => self.sink.refuse(
                    Code::MisplacedField,
                    span,
                    "a place cannot depend on a field, an unknown or a table",
                    hint,
                ),
            };
        }
        let value = self.require_constant(share, span)?;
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
            return self.sink.refuse(Code::OutsideDomain, span, message, hint);
        }
        Ok(Site::at(index, value))
    }

    /// The site of `u(x, t)`, `u(x, 0)` or `y(t - 1)`. At most one argument may differ from its variable, since with two
    /// nothing would show whether they are in the right order.
    pub fn positional_site(
        &mut self,
        value: &Value,
        arguments: &'a [Argument],
        span: Span,
    ) -> OrReported<Site> {
        let field = match value.parts(&mut self.pool)[0] {
            Value::Scalar(expr) => self.called_field(expr),
            _ => None,
        };
        let Some(mut field) = field else {
            let hint = "write `*` before the bracket to multiply, or `(x = 0)` to take the value at a place";
            return self.sink.refuse(Code::MissingOperator, span, "this is not a function", hint);
        };
        self.declared.require_variables()?;
        let given = gather(arguments.iter().map(|argument| self.scalar(&argument.value)))?;
        if given.len() < field.variables.len() {
            field
                .variables
                .retain(|variable| !self.declared.domain.parameters().contains(variable));
        }
        let own = Vec::from_iter(
            field.variables.iter().map(|&own| self.declared.position(&mut self.pool, own)),
        );
        let mut moved = (0..given.len()).filter(|&at| own.get(at) != Some(&given[at]));
        let fits = given.len() == field.variables.len()
            && arguments.iter().all(|argument| argument.name.is_none());
        match (moved.next(), moved.next()) {
            (None, _) if fits => Ok(Site::default()),
            // `u(1 - u)` is a product that lacks its `*`.
            (Some(at), None)
                if fits
                    && (!self.pool.has_field(given[at])
                        || self.declared.stretch(field.variables[at]).is_some()) =>
            {
                self.site_at(field.variables[at], given[at], arguments[at].value.span)
            }
            _ => {
                let (name, variable) = (
                    &field.name,
                    &self.declared.domain.variables[field.variables.first().copied().unwrap_or(0)]
                        .name,
                );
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

    /// The stated field that an expression is a value or a derivative of.
    fn called_field(&self, expr: Expr) -> Option<Field> {
        let Node::Field(reference) = &self.pool[expr] else { return None };
        (reference.field < self.derived.integrals.stated_fields(&self.declared))
            .then(|| self.declared.fields[reference.field].clone())
    }

    /// The expression at a site. If the site is on a face, any normal in the expression becomes that face's.
    pub fn take_at(&mut self, mut expr: Expr, site: &Site, span: Span) -> OrReported<Expr> {
        if !site.is_empty() {
            refuse_delta(&mut self.sink, &self.pool, expr, span)?;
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
        let pinned = self.with_history(expr, site);
        Ok(self.declared.restrict_fields(&mut self.pool, pinned))
    }

    /// The expression at a site, with each field's history where a computed time is before the first.
    fn with_history(&mut self, expr: Expr, site: &Site) -> Expr {
        let Checker { pool, declared, .. } = self;
        let is_computed = |&time: &usize| site.sets(time) && site.value_of(time).is_none();
        let Some(time) =
            declared.domain.time().filter(is_computed).filter(|_| !declared.histories.is_empty())
        else {
            return pool.pin(expr, site);
        };
        let (then, first) = (pool.coordinate_at(site, time), declared.domain.variables[time].low);
        let (is_early, within) =
            (pool.build(then.is_below(first)), pool.build(then.at_least(first)));
        let within = pool
            .site_at(time, within)
            .unwrap_or_default()
            .and(&site.restricted(|variable| variable != time));
        pool.substitute(expr, |pool, node| {
let leaf = match node {
Node::Variable(variable) => pool.variable(*variable),
Node::Field(reference) => pool.field_ref(reference.clone()),
_ => return None,
};
let history = declared.histories.iter().find(|history| matches!(node, Node::Field(own) if own.field == history.0 && own.site.follows(time)));
let Some(&(field, history, _)) = history else { return Some(pool.pin(leaf, site)) };
let before = pool.define_field(leaf, field, history);
let (before, after) = (pool.pin(before, site), pool.pin(leaf, &within));
Some(pool.select(is_early, before, after))
})
    }
}
