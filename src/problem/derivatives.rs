//! Derivatives, and the vector operators over the space variables.

use std::ops::Range;

use super::checker::{Checker, Outcome, Value};
use super::limits::HIGHEST_ORDER;
use crate::diagnostic::{Code, Span, counted};
use crate::symbolic::{Expr, FieldRef, Node, Site};
use crate::syntax::Expression;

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
            self.refuse_jumps(expr, variable, taken == 0, span)?;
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

    fn space(&mut self, span: Span) -> Outcome<Range<usize>> {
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
    fn vector(&mut self, expression: &'a Expression) -> Outcome<Vec<Expr>> {
        let value = self.value(expression)?;
        self.require_variables()?;
        match value {
            Value::Vector(components) => Ok(components),
            Value::Scalar(expr) if self.domain.space().len() == 1 => Ok(vec![expr]),
            other => self.wrong_type("a vector", &other, expression.span),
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
        let Value::Scalar(expr) = self.quantity(operand)? else {
            let hint = "take each component's, as in `(dot(v, grad(a)), dot(v, grad(b)))`";
            return self.refuse(
                Code::WrongType,
                operand.span,
                "`grad` takes a number, not a vector",
                hint,
            );
        };
        self.space(span)?
            .map(|variable| self.derivative(expr, &[variable], span))
            .collect::<Outcome<_>>()
            .map(spatial)
    }

    pub fn divergence(&mut self, operand: &'a Expression, span: Span) -> Outcome<Value> {
        let (space, components) = (self.space(span)?, self.vector(operand)?);
        if components.len() != space.len() {
            let message = format!(
                "this vector has {}, but space has {}",
                counted(components.len(), "component"),
                space.len()
            );
            return self.refuse(
                Code::WrongType,
                operand.span,
                message,
                "give one component for each variable of `domain`",
            );
        }
        let terms = space.map(|variable| self.derivative(components[variable], &[variable], span));
        let terms = terms.collect::<Outcome<Vec<_>>>()?;
        Ok(Value::Scalar(self.pool.sum(terms)))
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
        let (left, right) = (self.vector(left), self.vector(right));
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
        self.spend(left.len(), span)?;
        Ok(Value::Scalar(self.scalar_product(&left, &right)))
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
