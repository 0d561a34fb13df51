//! Derivatives along the variables.

use crate::check::checker::Checker;
use crate::check::derive::{Operand, has_spike, refuse_delta};
use crate::check::state::{OrReported, Sink, Value, wrong_type};
use crate::diagnostic::{Code, Span};
use crate::problem::limits::HIGHEST_ORDER;
use crate::symbolic::{Expr, Node};
use crate::syntax::Expression;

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

    pub fn derivative(
        &mut self,
        mut expr: Expr,
        variables: &[usize],
        span: Span,
    ) -> OrReported<Expr> {
        if variables.len() > HIGHEST_ORDER {
            return order_too_high(&mut self.sink, span);
        }
        refuse_delta(&mut self.sink, &self.pool, expr, span)?;
        for (taken, &variable) in variables.iter().enumerate() {
            let operand = Operand { expr, as_written: taken == 0 };
            expr = self.slope(operand, variable, span)?;
            // At a fixed position, the share of the way between moving ends changes.
            for stretch in self.declared.stretches.clone() {
                let (position, width) =
                    (stretch.position(&mut self.pool), stretch.width(&mut self.pool));
                let speed = self.pool.diff(position, variable);
                let speed = self.declared.restrict_fields(&mut self.pool, speed);
                if stretch.variable == variable {
                    expr = self.pool.div(expr, width);
                } else if !self.pool.is_zero(speed) {
                    let across = self.slope(operand, stretch.variable, span)?;
                    expr = self.pool.build(expr - speed / width * across);
                }
            }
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

    /// Along one of the variables that are solved on, with the others fixed.
    fn slope(&mut self, operand: Operand, variable: usize, span: Span) -> OrReported<Expr> {
        let Checker { sink, pool, declared, derived, .. } = self;
        if has_spike(sink, pool, declared, &derived.spikes, operand, variable, span)? {
            return derived.spikes.differentiate(
                sink,
                pool,
                declared,
                operand.expr,
                variable,
                span,
            );
        }
        let slope = pool.diff(operand.expr, variable);
        Ok(declared.restrict_fields(pool, slope))
    }

    /// `y'` or `y''`. A prime is along the only variable there is, or the only one that the expression varies with.
    pub fn primes(&mut self, inner: &'a Expression, order: usize, span: Span) -> OrReported<Value> {
        let value = self.quantity(inner)?;
        self.declared.require_variables()?;
        let parameters = self.declared.domain.parameters();
        let mut variables = Vec::from_iter(
            (0..self.declared.domain.dimension()).filter(|variable| !parameters.contains(variable)),
        );
        if variables.len() > 1 {
            variables.clear();
        }
        for part in self.pool.reachable(&value.components()) {
            match &self.pool[part] {
                Node::Variable(index) => variables.push(*index),
                Node::Field(reference) => {
                    variables.extend(&self.declared.fields[reference.field].variables)
                }
                _ => {}
            }
        }
        variables.retain(|variable| !parameters.contains(variable));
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
