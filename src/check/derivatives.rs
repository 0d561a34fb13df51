//! Derivatives, and the vector operators over the space variables.

use std::ops::Range;

use super::checker::{Checker, Outcome, Reported, Value};
use crate::diagnostic::{Code, Span, counted};
use crate::problem::limits::HIGHEST_ORDER;
use crate::symbolic::{Expr, FieldRef, Node, Site};
use crate::syntax::{Expression, Operator};

impl<'a> Checker<'a> {
    pub fn differentiate(
        &mut self,
        value: &Value,
        variables: &[usize],
        span: Span,
    ) -> Outcome<Value> {
        if matches!(value, Value::Test(_)) {
            return self.wrong_type("a number", value, span);
        }
        value.try_map(|expr| self.derivative(expr, variables, span))
    }

    fn derivative(&mut self, mut expr: Expr, variables: &[usize], span: Span) -> Outcome<Expr> {
        if variables.len() > HIGHEST_ORDER {
            return self.order_too_high(span);
        }
        for (taken, &variable) in variables.iter().enumerate() {
            if self.has_spike(expr, variable, taken == 0, span)? {
                expr = self.spiked_derivative(expr, variable, span)?;
                continue;
            }
            expr = self.pool.diff(expr, variable);
            expr = self.restrict_fields(expr);
        }
        self.spend(0, span)?;
        if self
            .pool
            .field_refs(&[expr])
            .iter()
            .any(|(_, reference)| reference.derivative.order() > HIGHEST_ORDER)
        {
            return self.order_too_high(span);
        }
        Ok(expr)
    }

    fn order_too_high(&mut self, span: Span) -> Outcome<Expr> {
        let message = format!("this derivative's order is above {HIGHEST_ORDER}");
        self.refuse(
            Code::TooLarge,
            span,
            message,
            "make a lower derivative a field of its own, with an equation that defines it",
        )
    }

    /// Applies the fact that `field q(x)` is constant along every other variable.
    pub fn restrict_fields(&mut self, expr: Expr) -> Expr {
        let fields = &self.fields;
        if fields.iter().all(|field| field.variables.len() == self.domain.dimension()) {
            return expr;
        }
        self.pool.substitute(expr, |pool, node| {
            let Node::Field(reference) = node else { return None };
            let own = |variable: &usize| fields[reference.field].variables.contains(variable);
            if !reference.derivative.variables().iter().all(own) {
                return Some(pool.number(0.0));
            }
            let pins = reference.site.pins().filter(|(variable, _)| own(variable));
            let site = pins.fold(Site::default(), |site, (variable, value)| {
                site.and(&Site::at(variable, value))
            });
            Some(pool.field_ref(FieldRef { site, ..reference.clone() }))
        })
    }

    /// A prime is along the only variable there is, or the only one that the expression varies with.
    pub fn primes(&mut self, inner: &'a Expression, order: usize, span: Span) -> Outcome<Value> {
        let value = self.quantity(inner)?;
        self.require_variables()?;
        let mut variables = if self.domain.dimension() == 1 { vec![0] } else { Vec::new() };
        for part in self.pool.reachable(value.components()) {
            match &self.pool[part] {
                Node::Variable(index) => variables.push(*index),
                Node::Field(reference) => variables.extend(&self.fields[reference.field].variables),
                _ => {}
            }
        }
        variables.dedup();
        let [variable] = variables[..] else {
            let (name, variable) = (inner.as_name().unwrap_or("u"), &self.domain.variables[0].name);
            let hint = format!(
                "name the variable, as in `{name}_{variable}` or `diff({name}, {variable})`"
            );
            return self.refuse(
                Code::BadDerivative,
                span,
                "a prime does not say which variable is meant",
                hint,
            );
        };
        self.differentiate(&value, &vec![variable; order], span)
    }

    pub fn space(&mut self, span: Span) -> Outcome<Range<usize>> {
        self.require_variables()?;
        if self.domain.space().is_empty() {
            let hint = "declare them with `domain`; time is not one of them";
            return self.refuse(
                Code::BadDerivative,
                span,
                "this needs space variables, and there are none",
                hint,
            );
        }
        Ok(self.domain.space())
    }

    /// The components of a vector. With one space variable, a number is a vector too.
    fn vector(&mut self, value: Value, span: Span) -> Outcome<Vec<Expr>> {
        self.require_variables()?;
        match value {
            Value::Vector(components) => Ok(components),
            Value::Scalar(expr) if self.domain.space().len() == 1 => Ok(vec![expr]),
            other => self.wrong_type("a vector", &other, span),
        }
    }

    pub fn normal(&mut self, span: Span) -> Outcome<Value> {
        let components: Vec<Expr> =
            self.space(span)?.map(|variable| self.pool.normal(variable)).collect();
        // The latest use is the one in the condition being checked, if it has any.
        self.origins.extend(components.iter().map(|&component| (component, span)));
        Ok(spatial(components))
    }

    pub fn gradient(&mut self, operand: &'a Expression, span: Span) -> Outcome<Value> {
        let value = self.quantity(operand)?;
        if matches!(value, Value::Gradient(_)) {
            return self.wrong_type("a number or a vector", &value, operand.span);
        }
        let mut slopes = Vec::new();
        for variable in self.space(span)? {
            slopes.extend(self.differentiate(&value, &[variable], span)?.components());
        }
        Ok(if matches!(value, Value::Scalar(_)) {
            spatial(slopes)
        } else {
            Value::Gradient(slopes)
        })
    }

    /// A vector's components or a gradient's rows, which `div` and `dot` sum over.
    fn rows(&mut self, expression: &'a Expression) -> Outcome<Vec<Value>> {
        match self.value(expression)? {
            Value::Gradient(slopes) => {
                let rows = slopes.chunks(slopes.len() / self.domain.space().len());
                Ok(rows.map(|row| Value::Vector(row.to_vec())).collect())
            }
            other => {
                Ok(self.vector(other, expression.span)?.into_iter().map(Value::Scalar).collect())
            }
        }
    }

    fn total(&mut self, terms: Vec<Value>, span: Span) -> Outcome<Value> {
        let mut terms = terms.into_iter();
        let first = terms.next().ok_or(Reported)?;
        terms.try_fold(first, |total, term| self.apply(Operator::Add, &total, &term, span))
    }

    pub fn divergence(&mut self, operand: &'a Expression, span: Span) -> Outcome<Value> {
        let (space, rows) = (self.space(span)?, self.rows(operand)?);
        if rows.len() != space.len() {
            let message = format!(
                "this vector has {}, but space has {}",
                counted(rows.len(), "component"),
                space.len()
            );
            return self.refuse(
                Code::WrongType,
                operand.span,
                message,
                "give one component for each variable of `domain`",
            );
        }
        let terms = space.map(|variable| self.differentiate(&rows[variable], &[variable], span));
        let terms = terms.collect::<Outcome<_>>()?;
        self.total(terms, span)
    }

    pub fn laplacian(&mut self, operand: &'a Expression, span: Span) -> Outcome<Value> {
        self.quantity(operand)?.try_map(|expr| {
            let terms =
                self.space(span)?.map(|variable| self.derivative(expr, &[variable; 2], span));
            let terms = terms.collect::<Outcome<Vec<_>>>()?;
            Ok(self.pool.sum(terms))
        })
    }

    pub fn dot(
        &mut self,
        left: &'a Expression,
        right: &'a Expression,
        span: Span,
    ) -> Outcome<Value> {
        // Books differ on what `dot(grad(v), w)` means, so a gradient may only come second.
        let left = self.value(left).and_then(|value| self.vector(value, left.span));
        let right = self.rows(right);
        let (left, right) = (left?, right?);
        if left.len() != right.len() {
            let message =
                format!("these vectors have {} and {} components", left.len(), right.len());
            return self.refuse(
                Code::WrongType,
                span,
                message,
                "`dot` takes two vectors of one length",
            );
        }
        let terms = left.iter().zip(&right).map(|(&factor, row)| {
            self.apply(Operator::Multiply, &Value::Scalar(factor), row, span)
        });
        let terms = terms.collect::<Outcome<_>>()?;
        self.total(terms, span)
    }

    fn scalar_product(&mut self, left: &[Expr], right: &[Expr]) -> Expr {
        let terms: Vec<Expr> = left.iter().zip(right).map(|(&a, &b)| self.pool.mul(a, b)).collect();
        self.pool.sum(terms)
    }

    pub fn normal_derivative(&mut self, operand: &'a Expression, span: Span) -> Outcome<Value> {
        let (value, space) = (self.quantity(operand)?, self.space(span)?);
        let references = self.pool.field_refs(value.components());
        let fixed = |(_, reference): &(Expr, FieldRef)| {
            reference.site.pins().any(|(variable, _)| space.contains(&variable))
        };
        if !references.is_empty() && references.iter().all(fixed) {
            let hint = "take the derivative first and the place after it: `dn(u)(x = 1)`";
            return self.refuse(
                Code::BadDerivative,
                span,
                "a value at a fixed place has no slope across it",
                hint,
            );
        }
        let normal = self.normal(span)?;
        value.try_map(|expr| {
            let slopes = space.clone().map(|variable| self.derivative(expr, &[variable], span));
            let slopes = slopes.collect::<Outcome<Vec<_>>>()?;
            Ok(self.scalar_product(normal.components(), &slopes))
        })
    }
}

fn spatial(components: Vec<Expr>) -> Value {
    match components[..] {
        [only] => Value::Scalar(only),
        _ => Value::Vector(components),
    }
}
