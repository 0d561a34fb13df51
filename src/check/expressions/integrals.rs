//! The forms of `integral`, and Caputo's derivative, which is one too.

use super::normals::require_normals;
use crate::check::checker::Checker;
use crate::check::derive::{Summation, caputo_terms, refuse_delta};
use crate::check::sampling::face_of;
use crate::check::state::{OrReported, Reported, Value};
use crate::diagnostic::{Code, Span};
use crate::geometry::{Patch, Place};
use crate::symbolic::{Expr, Formula};
use crate::syntax::{Argument, Expression, Form, Name};

impl<'a> Checker<'a> {
    pub fn integral(&mut self, arguments: &'a [Argument], span: Span) -> OrReported<Value> {
        match arguments {
            [
                Argument {
                    name: None,
                    value: Expression { form: Form::Over(integrand, location), span: whole },
                },
            ] => {
                let (value, patches) =
                    (self.quantity(integrand), self.part_of_the_boundary(location, *whole));
                self.over_space(&value?, Some(patches?), span)
            }
            [Argument { name: None, value }] => {
                let value = self.quantity(value)?;
                self.over_space(&value, None, span)
            }
            [
                Argument { name: None, value: integrand },
                Argument {
                    name: Some(variable),
                    value: Expression { form: Form::Range(low, high), .. },
                },
            ] => self.between_limits(integrand, variable, [low, high], span),
            _ => {
                let hint = "write `integral(e)` over the region, `integral(e on wall)` over part of its boundary, or `integral(e, s = 0..t)`";
                self.sink.refuse(
                    Code::WrongArguments,
                    span,
                    "these arguments do not describe an integral",
                    hint,
                )
            }
        }
    }

    fn require_domain(&mut self, span: Span) -> OrReported<()> {
        if self.declared.ranges_known {
            return Ok(());
        } else if self.declared.domain.variables.is_empty() || self.sink.has_errors() {
            return Err(Reported);
        }
        let hint = "an integral is over the domain, so it cannot help to define it";
        self.sink.refuse(Code::Cycle, span, "this needs the domain, which is not known yet", hint)
    }

    /// Over the region, or `over` part of its boundary, as far as the integrand's fields exist.
    fn over_space(
        &mut self,
        value: &Value,
        over: Option<Vec<Patch>>,
        span: Span,
    ) -> OrReported<Value> {
        let count = self.declared.require_space(&mut self.sink, span)?.len();
        self.require_domain(span)?;
        let Checker { sink, pool, declared, derived, .. } = self;
        let metric = declared.metric(pool);
        let measure = match &over {
            None => metric.volume * declared.stretching(pool, None),
            Some(patches) => {
                let across = |patch: &Patch| face_of(&declared.domain, patch).map(|face| face.0);
                if !declared.stretches.is_empty()
                    && patches.iter().any(|patch| across(patch) != across(&patches[0]))
                {
                    let message = "with a moving end, an integral is over the faces of one variable at a time";
                    return sink.refuse(
                        Code::Incompatible,
                        span,
                        message,
                        "add up `integral(e at x = 0)` and its like",
                    );
                }
                metric.surface(pool, count).1 * declared.stretching(pool, across(&patches[0]))
            }
        };
        let measure = pool.build(measure);
        value.try_map(|integrand| {
            refuse_delta(sink, pool, integrand, span)?;
            if over.is_none() {
                require_normals(sink, pool, &declared.domain, integrand, &Place::interior(), span)?;
            }
            let dimension = declared.domain.dimension();
            if (dimension..dimension + declared.dummies.len())
                .any(|dummy| pool.mentions(integrand, dummy))
            {
                let message =
                    "an integral over space cannot hold the variable of an integral around it";
                return sink.refuse(
                    Code::Incompatible,
                    span,
                    message,
                    "name it with `let`, and take that at a place, as in `total(t = s)`",
                );
            }
            let pieces = derived.spikes.piecewise(pool, integrand);
            let mut weighted = pool.mul(pieces, measure);
            if let Some(exists) = declared.where_fields_exist(pool, pieces) {
                let exists = declared.domain.inwards(pool, exists, over.is_some());
                weighted = pool.build(exists.select(weighted, 0.0));
            }
            derived.integrals.integrate(sink, pool, declared, weighted, over.clone(), span)
        })
    }

    /// `integral(e, s = low..high)`. If `s` is one of the domain's variables, every field in `e` is taken along it.
    fn between_limits(
        &mut self,
        integrand: &'a Expression,
        variable: &'a Name,
        limits: [&'a Expression; 2],
        span: Span,
    ) -> OrReported<Value> {
        let [low, high] = limits.map(|limit| self.scalar(limit));
        let mut limits = [low?, high?];
        self.require_domain(span)?;
        let own = self.declared.domain.variables.iter().position(|own| own.name == variable.text);
        let own = own.filter(|_| self.scope.local(&variable.text).is_none());
        let dummy = self.declared.names().variables.len();
        self.declared.dummies.push(variable.text.clone());
        let value = match own {
            Some(own) => {
                limits = limits.map(|limit| self.declared.share_at(&mut self.pool, own, limit));
                self.along_a_variable(integrand, own, dummy, span)
            }
            None => {
                self.scope.push_local(&variable.text, Value::Scalar(self.pool.variable(dummy)));
                let value = self.quantity(integrand);
                self.scope.pop_local();
                value
            }
        };
        let sum = value.and_then(|value| {
            if limits.iter().any(|&limit| self.pool.site_at(dummy, limit).is_none()) {
                let message =
                    "the limits of an integral cannot depend on a field, an unknown or a table";
                return self.sink.refuse(
                    Code::MisplacedField,
                    span,
                    message,
                    "compute them from the variables and constants alone",
                );
            }
            value.try_map(|expr| self.summed(expr, dummy, limits, span))
        });
        self.declared.dummies.pop();
        sum
    }

    /// The integrand with the `dummy` in the place of a variable of the domain.
    fn along_a_variable(
        &mut self,
        integrand: &'a Expression,
        variable: usize,
        dummy: usize,
        span: Span,
    ) -> OrReported<Value> {
        let (value, dummy) = (self.quantity(integrand)?, self.pool.variable(dummy));
        let site = self.pool.site_at(variable, dummy).unwrap_or_default();
        let width = match self.declared.stretch(variable) {
            Some(stretch) => stretch.width(&mut self.pool),
            None => self.pool.number(1.0),
        };
        value.try_map(|expr| {
            let there = self.take_at(expr, &site, span)?;
            Ok(self.pool.mul(there, width))
        })
    }

    fn summed(
        &mut self,
        integrand: Expr,
        dummy: usize,
        limits: [Expr; 2],
        span: Span,
    ) -> OrReported<Expr> {
        let Checker { sink, pool, declared, derived, .. } = self;
        refuse_delta(sink, pool, integrand, span)?;
        derived.has_sums = true;
        let integrand = derived.spikes.piecewise(pool, integrand);
        let (start_powers, is_finer) = (&mut derived.start_powers, derived.wants_finer_sums);
        Summation { sink, pool, declared, start_powers, is_finer, dummy, span }
            .integrate(integrand, limits)
    }

    /// The derivative of an `order` between 0 and 1, from the first time.
    pub fn caputo(
        &mut self,
        value: &Value,
        variable: usize,
        order: f64,
        span: Span,
    ) -> OrReported<Value> {
        self.require_domain(span)?;
        if self.declared.domain.time() != Some(variable)
            || self.declared.domain.variables[variable].periodic
        {
            let hint =
                "it is Caputo's, from the first time; along anything else the order must be whole";
            return self.sink.refuse(
                Code::BadDerivative,
                span,
                "a derivative of fractional order is taken along time",
                hint,
            );
        } else if !self.declared.stretches.is_empty() {
            let message = "a derivative of fractional order cannot be taken where an end moves";
            return self.sink.refuse(
                Code::Incompatible,
                span,
                message,
                "fix the ends, or make the order whole",
            );
        }
        self.derived.has_sums = true;
        if value.components().iter().any(|&expr| self.pool.has_field(expr))
            && !self.derived.start_powers.contains(&order)
        {
            self.derived.start_powers.push(order);
        }
        let first = self.declared.domain.variables[variable].low;
        let elapsed = self.pool.build(Formula::Variable(variable) - first);
        value.try_map(|expr| {
            let rate = self.derivative(expr, &[variable], span)?;
            let mut terms = Vec::new();
            for term in caputo_terms(order, self.derived.wants_finer_sums) {
                let then = self.pool.build(first + term.share * elapsed);
                let site = self.pool.site_at(variable, then).unwrap_or_default();
                let taken = self
                    .derived
                    .spikes
                    .piecewise(&mut self.pool, if term.is_rate { rate } else { expr });
                let taken = self.pool.pin(taken, &site);
                terms.push(
                    self.pool
                        .build(term.weight * elapsed.pow(f64::from(term.is_rate) - order) * taken),
                );
            }
            let sum = self.pool.sum(terms);
            Ok(self.declared.restrict_fields(&mut self.pool, sum))
        })
    }
}
