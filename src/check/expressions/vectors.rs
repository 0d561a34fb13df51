//! The vector operators over the space variables, in Cartesian or curvilinear coordinates.
//!
//! A vector's components are lengths along unit directions. In curvilinear coordinates those turn from place to
//! place, which adds the terms with `bends`. A vector's gradient then also holds its stretching along each
//! direction that symmetry hides.

use super::arithmetic::{apply, scalar_product, sum_of};
use crate::check::checker::Checker;
use crate::check::state::{Binding, OrReported, Value, wrong_type};
use crate::diagnostic::{Code, Span, counted};
use crate::geometry::Metric;
use crate::symbolic::{Expr, FieldRef};
use crate::syntax::{Expression, Operator};

impl<'a> Checker<'a> {
    /// The components of a vector. With one space variable, a number is a vector too.
    fn vector(&mut self, value: Value, span: Span) -> OrReported<Vec<Expr>> {
        self.declared.require_variables()?;
        match value {
            Value::Vector(components) => Ok(components),
            Value::Scalar(expr) if self.declared.domain.space().len() == 1 => Ok(vec![expr]),
            other => wrong_type(&mut self.sink, "a vector", &other, span),
        }
    }

    /// The metric, and the number of space variables.
    fn metric(&mut self, span: Span) -> OrReported<(Metric, usize)> {
        let count = self.declared.require_space(&mut self.sink, span)?.len();
        Ok((self.declared.metric(&mut self.pool), count))
    }

    fn require_components(&mut self, count: usize, span: Span) -> OrReported<()> {
        let wanted = self.declared.domain.space().len();
        if count == wanted {
            return Ok(());
        }
        let message =
            format!("this vector has {}, but space has {wanted}", counted(count, "component"));
        self.sink.refuse(
            Code::WrongType,
            span,
            message,
            "give one component for each variable of `domain`",
        )
    }

    /// The outward normal.
    pub fn normal(&mut self, span: Span) -> OrReported<Value> {
        let (metric, count) = self.metric(span)?;
        let plain = Vec::from_iter((0..count).map(|variable| self.pool.normal(variable)));
        // A fault about the normal should point into the condition being checked, so the latest use wins.
        self.sink.annotations.origins.extend(plain.iter().map(|&component| (component, span)));
        // The faces of the box are square to the coordinates, whatever those are.
        let has_shapes =
            self.scope.bindings().any(|(_, binding, _)| matches!(binding, Binding::Shape));
        let is_slanted = has_shapes || self.declared.domain.region.is_some();
        Ok(spatial(if is_slanted { metric.surface(&mut self.pool, count).0 } else { plain }))
    }

    /// The derivative along a variable, per length.
    fn slope_along(
        &mut self,
        value: &Value,
        metric: &Metric,
        variable: usize,
        span: Span,
    ) -> OrReported<Value> {
        let slope = self.differentiate(value, &[variable], span)?;
        Ok(slope.map(|expr| self.pool.div(expr, metric.lengths[variable])))
    }

    /// `written` is where the operand is.
    pub fn gradient(&mut self, value: Value, written: Span, span: Span) -> OrReported<Value> {
        if matches!(value, Value::Gradient(_)) {
            return wrong_type(&mut self.sink, "a number or a vector", &value, written);
        }
        let ((metric, count), mut slopes) = (self.metric(span)?, Vec::new());
        for variable in 0..count {
            slopes.extend(self.slope_along(&value, &metric, variable, span)?.components());
        }
        let Value::Vector(vector) = value else { return Ok(spatial(slopes)) };
        if self.declared.domain.coordinates.is_some() {
            self.require_components(vector.len(), written)?;
            for (along, bends) in metric.bends.iter().enumerate() {
                let stretching = scalar_product(&mut self.pool, &vector, bends);
                if along >= count {
                    slopes.push(stretching);
                    continue;
                }
                for (component, &bend) in bends.iter().enumerate() {
                    let slope = &mut slopes[along * count + component];
                    *slope = self.pool.build(if component == along {
                        *slope + stretching
                    } else {
                        *slope - vector[along] * bend
                    });
                }
            }
        }
        Ok(Value::Gradient(slopes))
    }

    /// A vector's components or a gradient's rows, which `div` and `dot` sum over.
    fn rows(&mut self, value: Value, span: Span) -> OrReported<Vec<Value>> {
        let Value::Gradient(slopes) = value else {
            return Ok(self.vector(value, span)?.into_iter().map(Value::Scalar).collect());
        };
        let count = self.declared.domain.space().len();
        let width =
            if self.declared.domain.coordinates.is_some() { count } else { slopes.len() / count };
        Ok(slopes.chunks(width).take(count).map(|row| Value::Vector(row.to_vec())).collect())
    }

    pub fn divergence(&mut self, value: Value, written: Span, span: Span) -> OrReported<Value> {
        let ((metric, count), rows) = (self.metric(span)?, self.rows(value.clone(), written)?);
        self.require_components(rows.len(), written)?;
        let mut terms = Vec::new();
        for (variable, row) in rows.iter().enumerate() {
            let spreading = metric.spreading(&mut self.pool, variable);
            terms.push(self.slope_along(row, &metric, variable, span)?);
            terms.push(row.map(|expr| self.pool.mul(spreading, expr)));
        }
        if let (Value::Gradient(slopes), Some(_)) = (value, self.declared.domain.coordinates) {
            let diagonal = |along: usize| {
                slopes[if along < count {
                    along * count + along
                } else {
                    count * count + along - count
                }]
            };
            let turning = |component: usize| {
                let own = scalar_product(
                    &mut self.pool,
                    &slopes[component * count..][..count],
                    &metric.bends[component],
                );
                let (stretchings, bends): (Vec<Expr>, Vec<Expr>) = metric
                    .bends
                    .iter()
                    .enumerate()
                    .map(|(along, bends)| (diagonal(along), bends[component]))
                    .unzip();
                let others = scalar_product(&mut self.pool, &stretchings, &bends);
                self.pool.sub(own, others)
            };
            terms.push(Value::Vector((0..count).map(turning).collect()));
        }
        sum_of(&mut self.sink, &mut self.pool, terms, span)
    }

    pub fn laplacian(&mut self, value: Value, written: Span, span: Span) -> OrReported<Value> {
        let (metric, count) = self.metric(span)?;
        let is_curved = self.declared.domain.coordinates.is_some();
        if is_curved && !matches!(value, Value::Scalar(_)) {
            let gradient = self.gradient(value, written, span)?;
            return self.divergence(gradient, written, span);
        }
        value.try_map(|expr| {
            let mut terms = Vec::new();
            for (variable, &length) in metric.lengths[..count].iter().enumerate() {
                let (curvature, spreading) = (
                    self.derivative(expr, &[variable; 2], span)?,
                    metric.spreading(&mut self.pool, variable),
                );
                terms.push(self.pool.build(curvature / length.pow(2.0)));
                if !self.pool.is_zero(spreading) {
                    let slope = self.derivative(expr, &[variable], span)?;
                    terms.push(self.pool.build(spreading * slope / length));
                }
            }
            Ok(self.pool.sum(terms))
        })
    }

    pub fn dot(
        &mut self,
        left: &'a Expression,
        right: &'a Expression,
        span: Span,
    ) -> OrReported<Value> {
        let (first, second) = (self.value(left), self.value(right));
        self.bilinear([first?, second?], span, &mut |checker, first, second| {
            // Books differ on what `dot(grad(v), w)` means, so a gradient may only come second.
            let (factors, rows) =
                (checker.vector(first, left.span), checker.rows(second, right.span));
            let (factors, rows, Checker { sink, pool, .. }) = (factors?, rows?, checker);
            if factors.len() != rows.len() {
                let message =
                    format!("these vectors have {} and {} components", factors.len(), rows.len());
                return sink.refuse(
                    Code::WrongType,
                    span,
                    message,
                    "`dot` takes two vectors of one length",
                );
            }
            let terms = factors.iter().zip(&rows).map(|(&factor, row)| {
                apply(sink, pool, Operator::Multiply, &Value::Scalar(factor), row, span)
            });
            let terms = terms.collect::<OrReported<_>>()?;
            sum_of(sink, pool, terms, span)
        })
    }

    /// `dn(e)`, the slope along the outward normal.
    pub fn normal_derivative(&mut self, value: Value, span: Span) -> OrReported<Value> {
        let (metric, count) = self.metric(span)?;
        let references = self.pool.field_refs(&value.components());
        let fixed = |(_, reference): &(Expr, FieldRef)| {
            reference.site.pins().any(|(variable, _)| variable < count)
        };
        if !references.is_empty() && references.iter().all(fixed) {
            let hint = "take the derivative first and the place after it: `dn(u)(x = 1)`";
            return self.sink.refuse(
                Code::BadDerivative,
                span,
                "a value at a fixed place has no slope across it",
                hint,
            );
        }
        let normal = self.normal(span)?.components();
        if let (Value::Vector(_), Some(_)) = (&value, self.declared.domain.coordinates) {
            let gradient = self.gradient(value, span, span)?;
            let rows = self.rows(gradient, span)?;
            let terms = rows
                .iter()
                .zip(normal)
                .map(|(row, factor)| row.map(|expr| self.pool.mul(factor, expr)))
                .collect();
            return sum_of(&mut self.sink, &mut self.pool, terms, span);
        }
        value.try_map(|expr| {
            let slope = |variable: usize| {
                let slope = self.derivative(expr, &[variable], span)?;
                Ok(self.pool.div(slope, metric.lengths[variable]))
            };
            let slopes = (0..count).map(slope).collect::<OrReported<Vec<_>>>()?;
            Ok(scalar_product(&mut self.pool, &normal, &slopes))
        })
    }
}

/// A vector in space, which is a plain number if there is one space variable.
fn spatial(components: Vec<Expr>) -> Value {
    match components[..] {
        [only] => Value::Scalar(only),
        _ => Value::Vector(components),
    }
}
