//! Derivatives, and the vector operators over the space variables.

use super::arithmetic::{apply, scalar_product, sum_of};
use crate::check::checker::Checker;
use crate::check::derive::{Operand, has_spike};
use crate::check::state::{OrReported, Sink, Value, wrong_type};
use crate::diagnostic::{Code, Span, counted};
use crate::problem::limits::HIGHEST_ORDER;
use crate::symbolic::{Expr, FieldRef, Node};
use crate::syntax::{Expression, Operator};

impl<'a> Checker<'a> {
    /// Differentiates each component along each of the variables in turn.
    pub fn differentiate(
        &mut self,
        value: &Value,
        variables: &[usize],
        span: Span,
    ) -> OrReported<Value> {
        if matches!(value, Value::Test(_)) {
            return wrong_type(&mut self.sink, "a number", value, span);
        }
        let derivative = value.try_map(|expr| self.derivative(expr, variables, span))?;
        self.derived.derivatives.extend(derivative.components());
        Ok(derivative)
    }

    fn derivative(&mut self, mut expr: Expr, variables: &[usize], span: Span) -> OrReported<Expr> {
        if variables.len() > HIGHEST_ORDER {
            return order_too_high(&mut self.sink, span);
        }
        for (taken, &variable) in variables.iter().enumerate() {
            if has_spike(
                &mut self.sink,
                &mut self.pool,
                &self.declared,
                &self.derived.spikes,
                Operand { expr, as_written: taken == 0 },
                variable,
                span,
            )? {
                expr = self.derived.spikes.differentiate(
                    &mut self.sink,
                    &mut self.pool,
                    &self.declared,
                    expr,
                    variable,
                    span,
                )?;
                continue;
            }
            expr = self.pool.diff(expr, variable);
            expr = self.declared.restrict_fields(&mut self.pool, expr);
        }
        self.sink.spend(&self.pool, 0, span)?;
        if self
            .pool
            .field_refs(&[expr])
            .iter()
            .any(|(_, reference)| reference.derivative.order() > HIGHEST_ORDER)
        {
            return order_too_high(&mut self.sink, span);
        }
        Ok(expr)
    }

    /// `y'` or `y''`. A prime is along the only variable there is, or the only one that the expression varies with.
    pub fn primes(&mut self, inner: &'a Expression, order: usize, span: Span) -> OrReported<Value> {
        let value = self.quantity(inner)?;
        self.declared.require_variables()?;
        let mut variables =
            if self.declared.domain.dimension() == 1 { vec![0] } else { Vec::new() };
        for part in self.pool.reachable(value.components()) {
            match &self.pool[part] {
                Node::Variable(index) => variables.push(*index),
                Node::Field(reference) => {
                    variables.extend(&self.declared.fields[reference.field].variables)
                }
                _ => {}
            }
        }
        variables.dedup();
        let [variable] = variables[..] else {
            let (name, variable) =
                (inner.as_name().unwrap_or("u"), &self.declared.domain.variables[0].name);
            let hint = format!(
                "name the variable, as in `{name}_{variable}` or `diff({name}, {variable})`"
            );
            return self.sink.refuse(
                Code::BadDerivative,
                span,
                "a prime does not say which variable is meant",
                hint,
            );
        };
        self.differentiate(&value, &vec![variable; order], span)
    }

    /// The components of a vector. With one space variable, a number is a vector too.
    fn vector(&mut self, value: Value, span: Span) -> OrReported<Vec<Expr>> {
        self.declared.require_variables()?;
        match value {
            Value::Vector(components) => Ok(components),
            Value::Scalar(expr) if self.declared.domain.space().len() == 1 => Ok(vec![expr]),
            other => wrong_type(&mut self.sink, "a vector", &other, span),
        }
    }

    /// The outward normal.
    pub fn normal(&mut self, span: Span) -> OrReported<Value> {
        let components: Vec<Expr> = self
            .declared
            .require_space(&mut self.sink, span)?
            .map(|variable| self.pool.normal(variable))
            .collect();
        // A fault about the normal should point into the condition being checked, so the latest use wins.
        self.sink.annotations.origins.extend(components.iter().map(|&component| (component, span)));
        Ok(spatial(components))
    }

    pub fn gradient(&mut self, operand: &'a Expression, span: Span) -> OrReported<Value> {
        let value = self.quantity(operand)?;
        if matches!(value, Value::Gradient(_)) {
            return wrong_type(&mut self.sink, "a number or a vector", &value, operand.span);
        }
        let mut slopes = Vec::new();
        for variable in self.declared.require_space(&mut self.sink, span)? {
            slopes.extend(self.differentiate(&value, &[variable], span)?.components());
        }
        Ok(if matches!(value, Value::Scalar(_)) {
            spatial(slopes)
        } else {
            Value::Gradient(slopes)
        })
    }

    /// A vector's components or a gradient's rows, which `div` and `dot` sum over.
    fn rows(&mut self, expression: &'a Expression) -> OrReported<Vec<Value>> {
        match self.value(expression)? {
            Value::Gradient(slopes) => {
                let rows = slopes.chunks(slopes.len() / self.declared.domain.space().len());
                Ok(rows.map(|row| Value::Vector(row.to_vec())).collect())
            }
            other => {
                Ok(self.vector(other, expression.span)?.into_iter().map(Value::Scalar).collect())
            }
        }
    }

    pub fn divergence(&mut self, operand: &'a Expression, span: Span) -> OrReported<Value> {
        let (space, rows) =
            (self.declared.require_space(&mut self.sink, span)?, self.rows(operand)?);
        if rows.len() != space.len() {
            let message = format!(
                "this vector has {}, but space has {}",
                counted(rows.len(), "component"),
                space.len()
            );
            return self.sink.refuse(
                Code::WrongType,
                operand.span,
                message,
                "give one component for each variable of `domain`",
            );
        }
        let terms = space.map(|variable| self.differentiate(&rows[variable], &[variable], span));
        let terms = terms.collect::<OrReported<_>>()?;
        sum_of(&mut self.sink, &mut self.pool, terms, span)
    }

    pub fn laplacian(&mut self, operand: &'a Expression, span: Span) -> OrReported<Value> {
        self.quantity(operand)?.try_map(|expr| {
            let terms = self
                .declared
                .require_space(&mut self.sink, span)?
                .map(|variable| self.derivative(expr, &[variable; 2], span));
            let terms = terms.collect::<OrReported<Vec<_>>>()?;
            Ok(self.pool.sum(terms))
        })
    }

    pub fn dot(
        &mut self,
        left: &'a Expression,
        right: &'a Expression,
        span: Span,
    ) -> OrReported<Value> {
        // Books differ on what `dot(grad(v), w)` means, so a gradient may only come second.
        let left = self.value(left).and_then(|value| self.vector(value, left.span));
        let right = self.rows(right);
        let (left, right) = (left?, right?);
        if left.len() != right.len() {
            let message =
                format!("these vectors have {} and {} components", left.len(), right.len());
            return self.sink.refuse(
                Code::WrongType,
                span,
                message,
                "`dot` takes two vectors of one length",
            );
        }
        let terms = left.iter().zip(&right).map(|(&factor, row)| {
            apply(
                &mut self.sink,
                &mut self.pool,
                Operator::Multiply,
                &Value::Scalar(factor),
                row,
                span,
            )
        });
        let terms = terms.collect::<OrReported<_>>()?;
        sum_of(&mut self.sink, &mut self.pool, terms, span)
    }

    /// `dn(e)`, the slope along the outward normal.
    pub fn normal_derivative(&mut self, operand: &'a Expression, span: Span) -> OrReported<Value> {
        let (value, space) =
            (self.quantity(operand)?, self.declared.require_space(&mut self.sink, span)?);
        let references = self.pool.field_refs(value.components());
        let fixed = |(_, reference): &(Expr, FieldRef)| {
            reference.site.pins().any(|(variable, _)| space.contains(&variable))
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
        let normal = self.normal(span)?;
        value.try_map(|expr| {
            let slopes = space.clone().map(|variable| self.derivative(expr, &[variable], span));
            let slopes = slopes.collect::<OrReported<Vec<_>>>()?;
            Ok(scalar_product(&mut self.pool, normal.components(), &slopes))
        })
    }
}

fn order_too_high(sink: &mut Sink, span: Span) -> OrReported<Expr> {
    let message = format!("this derivative's order is above {HIGHEST_ORDER}");
    sink.refuse(
        Code::TooLarge,
        span,
        message,
        "make a lower derivative a field of its own, with an equation that defines it",
    )
}

/// A vector in space, which is a plain number if there is one space variable.
fn spatial(components: Vec<Expr>) -> Value {
    match components[..] {
        [only] => Value::Scalar(only),
        _ => Value::Vector(components),
    }
}
