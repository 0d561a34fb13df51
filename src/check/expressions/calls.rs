//! Everything written with brackets after it: built-in functions, the file's own, tables, and `u(x = 0)`.

use super::arithmetic::apply;

use crate::check::checker::Checker;
use crate::check::derive::refuse_delta;
use crate::check::state::{
    Binding, OrReported, Reported, Sink, Value, gather, is_built_in_function, is_special_function,
};
use crate::diagnostic::{Code, Span, counted};

use crate::problem::limits::{HIGHEST_ORDER, LONGEST_SUM};
use crate::symbolic::{Binary, Expr, Unary};
use crate::syntax::{Argument, Expression, Form, Operator};

impl<'a> Checker<'a> {
    pub fn call(
        &mut self,
        callee: &'a Expression,
        arguments: &'a [Argument],
        span: Span,
    ) -> OrReported<Value> {
        if let Some(name) = callee.as_name().filter(|name| self.scope.local(name).is_none()) {
            match self.scope.binding(name) {
                None if matches!(name, "re" | "im" | "conj" | "arg" | "delta") => {
                    let usage = if name == "delta" {
                        "delta(x - a)*delta(y - b)".to_owned()
                    } else {
                        format!("{name}(z)")
                    };
                    let operand = unnamed_arguments(&mut self.sink, arguments, 1, &usage, span)?[0];
                    return if name == "delta" {
                        self.delta(operand, span)
                    } else {
                        self.part_of(name, operand)
                    };
                }
                None if is_special_function(name) => {
                    return self.special_function(name, arguments, span);
                }
                None if is_built_in_function(name) => {
                    return self.built_in(name, arguments, span);
                }
                Some(Binding::Definition(index))
                    if !self.scope.definitions[index].parameters.is_empty() =>
                {
                    return self.call_function(index, arguments, span);
                }
                Some(Binding::Table(index))
                    if arguments.iter().all(|argument| argument.name.is_none()) =>
                {
                    return self.call_table(index, arguments, span);
                }
                _ => {}
            }
        }
        let Ok(value) = self.value(callee) else {
            // The arguments may have faults of their own, which are worth reporting too.
            let mut plain = arguments
                .iter()
                .filter(|_| arguments.iter().all(|argument| argument.name.is_none()));
            return plain
                .try_for_each(|argument| self.value(&argument.value).map(drop))
                .and(Err(Reported));
        };
        let pins: Option<Vec<_>> = arguments
            .iter()
            .map(|argument| Some((argument.name.as_ref()?, &argument.value)))
            .collect();
        let site = match pins {
            Some(pins) if !pins.is_empty() => self.site(&pins)?,
            _ => self.positional_site(&value, arguments, span)?,
        };
        value.try_map(|expr| self.take_at(expr, &site, span))
    }

    /// Fails for `sin^2(x)`, which the grammar reads as `sin^(2(x))`.
    pub fn refuse_power_of_function(
        &mut self,
        base: &Expression,
        exponent: &Expression,
        span: Span,
    ) -> OrReported<()> {
        let is_function = |name: &&str| {
            self.scope.local(name).is_none() && Unary::ALL.iter().any(|unary| unary.name() == *name)
        };
        match (base.as_name().filter(is_function), &exponent.form) {
            (Some(name), Form::Call(..) | Form::Negate(_)) => self.sink.refuse(
                Code::WrongType,
                span,
                format!("`{name}` is a function, and has no powers"),
                format!("put the power after the call, as in `{name}(x)^2`"),
            ),
            _ => Ok(()),
        }
    }

    /// Lowers `count` unnamed arguments, each a number.
    pub fn scalars(
        &mut self,
        arguments: &'a [Argument],
        count: usize,
        usage: &str,
        span: Span,
    ) -> OrReported<Vec<Expr>> {
        gather(
            unnamed_arguments(&mut self.sink, arguments, count, usage, span)?
                .into_iter()
                .map(|item| self.scalar(item)),
        )
    }

    fn call_function(
        &mut self,
        index: usize,
        arguments: &'a [Argument],
        span: Span,
    ) -> OrReported<Value> {
        let definition = &self.scope.definitions[index];
        let given = unnamed_arguments(
            &mut self.sink,
            arguments,
            definition.parameters.len(),
            &definition.signature(),
            span,
        )?;
        let values = given.into_iter().map(|item| self.value(item)).collect();
        self.expand(index, values, span)
    }

    fn built_in(&mut self, name: &str, arguments: &'a [Argument], span: Span) -> OrReported<Value> {
        if let Some(&operation) = Unary::ALL.iter().find(|operation| operation.name() == name) {
            let written =
                unnamed_arguments(&mut self.sink, arguments, 1, &format!("{name}(x)"), span)?[0];
            let operand = match self.value(written)? {
                complex @ Value::Complex(_) => {
                    return self.complex_function(operation, &complex, written.span);
                }
                real => self.as_scalar(real, written.span)?,
            };
            // A sum's index passes through multiples of 15 by chance.
            let is_indexed = self.scope.has_locals() && self.pool.as_number(operand).is_some();
            if matches!(operation, Unary::Sin | Unary::Cos | Unary::Tan) && !is_indexed {
                self.sink.note_angle(operand, span);
            }
            return Ok(Value::Scalar(self.pool.unary(operation, operand)));
        }
        match name {
            "atan2" => {
                let operands = self.scalars(arguments, 2, "atan2(y, x)", span)?;
                Ok(Value::Scalar(self.pool.build(operands[0].atan2(operands[1]))))
            }
            "min" | "max" => {
                let operation = if name == "min" { Binary::Min } else { Binary::Max };
                let operands = self.scalars(
                    arguments,
                    arguments.len().max(2),
                    &format!("{name}(a, b)"),
                    span,
                )?;
                Ok(Value::Scalar(
                    operands[1..]
                        .iter()
                        .fold(operands[0], |a, &b| self.pool.binary(operation, a, b)),
                ))
            }
            "sum" => self.series(arguments, span),
            "diff" => self.explicit_derivative(arguments, span),
            "integral" => self.integral(arguments, span),
            "dot" => {
                let given = unnamed_arguments(&mut self.sink, arguments, 2, "dot(v, w)", span)?;
                self.dot(given[0], given[1], span)
            }
            _ => {
                let operand =
                    unnamed_arguments(&mut self.sink, arguments, 1, &format!("{name}(...)"), span)?
                        [0];
                if matches!(name, "laplacian" | "div") {
                    self.sink.annotations.divergence.get_or_insert(span);
                }
                let value = self.quantity(operand)?;
                self.by_parts(value, &mut |checker, part| match name {
                    "laplacian" => checker.laplacian(part, operand.span, span),
                    "grad" => checker.gradient(part, operand.span, span),
                    "div" => checker.divergence(part, operand.span, span),
                    _ => checker.normal_derivative(part, span),
                })
            }
        }
    }

    fn delta(&mut self, operand: &'a Expression, span: Span) -> OrReported<Value> {
        let level = self.scalar(operand)?;
        refuse_delta(&mut self.sink, &self.pool, level, span)?;
        self.derived.deltas.marker(&mut self.sink, &mut self.pool, level, span).map(Value::Scalar)
    }

    /// `diff(e, x)`, `diff(e, x, order)` or `diff(e, x, y, ...)`.
    fn explicit_derivative(&mut self, arguments: &'a [Argument], span: Span) -> OrReported<Value> {
        let is_variable = |argument: &Argument| {
            let name = argument.value.as_name().filter(|name| self.scope.local(name).is_none());
            matches!(name.and_then(|name| self.scope.binding(name)), Some(Binding::Variable(_)))
        };
        if arguments.get(2).is_some_and(is_variable) {
            let given = unnamed_arguments(
                &mut self.sink,
                arguments,
                arguments.len(),
                "diff(expression, x, y)",
                span,
            )?;
            let value = self.quantity(given[0]);
            let variables = gather(given[1..].iter().map(|item| self.variable_argument(item)))?;
            let domain = &self.declared.domain;
            if let [first, second] = variables[..]
                && domain.time() == Some(first)
                && domain.parameters().contains(&second)
            {
                let [time, parameter] =
                    [first, second].map(|variable| &domain.variables[variable].name);
                let hint = format!(
                    "an order must be a constant; for the mixed derivative, write `diff(e, {parameter}, {time})`"
                );
                return self.sink.refuse(
                    Code::Incompatible,
                    span,
                    "a parameter cannot be the order of a derivative",
                    hint,
                );
            }
            return self.differentiate(&value?, &variables, span);
        }
        let given = unnamed_arguments(
            &mut self.sink,
            arguments,
            arguments.len().clamp(2, 3),
            "diff(expression, x, order)",
            span,
        )?;
        let (value, variable) = (self.quantity(given[0]), self.variable_argument(given[1]));
        let order = given.get(2).map_or(Ok(1.0), |order| self.constant(order))?;
        if order < 0.0 {
            return self.sink.refuse(
                Code::BadDerivative,
                given[2].span,
                "the order of a derivative cannot be negative",
                "use 0 or more",
            );
        }
        let (value, variable) = (value?, variable?);
        let whole = self.differentiate(
            &value,
            &vec![variable; (order as usize).min(HIGHEST_ORDER + 1)],
            span,
        )?;
        match order.fract() {
            0.0 => Ok(whole),
            fraction => self.caputo(&whole, variable, fraction, span),
        }
    }

    fn variable_argument(&mut self, expression: &'a Expression) -> OrReported<usize> {
        if let Some(name) = expression
            .as_name()
            .filter(|name| self.scope.local(name).is_none() && self.scope.binding(name).is_none())
        {
            return self.scope.no_such_variable(
                &mut self.sink,
                &self.declared,
                name,
                expression.span,
            );
        }
        let expr = self.scalar(expression)?;
        let mut variables = 0..self.declared.names().variables.len();
        match variables.find(|&variable| self.declared.position(&mut self.pool, variable) == expr) {
            Some(index) => Ok(index),
            None => self.sink.refuse(
                Code::BadDerivative,
                expression.span,
                "a derivative is taken along a variable",
                self.declared.variables_hint(),
            ),
        }
    }

    fn whole_number(&mut self, expression: &'a Expression) -> OrReported<f64> {
        let number = self.constant(expression)?;
        if number.fract() != 0.0 {
            let message = format!("expected a whole number, found {number}");
            return self.sink.refuse(
                Code::WrongArguments,
                expression.span,
                message,
                "`floor` rounds down",
            );
        }
        Ok(number)
    }

    /// `sum(term, n = first..last)`, written out term by term.
    fn series(&mut self, arguments: &'a [Argument], span: Span) -> OrReported<Value> {
        let [
            Argument { name: None, value: term },
            Argument {
                name: Some(index),
                value: range @ Expression { form: Form::Range(first, last), .. },
            },
        ] = arguments
        else {
            return self.sink.refuse(
                Code::WrongArguments,
                span,
                "`sum` takes a term and a range",
                "write `sum(term, n = 1..50)`",
            );
        };
        let (first, last) = (self.whole_number(first), self.whole_number(last));
        let (first, count) = (first?, last? - first? + 1.0);
        if count > LONGEST_SUM as f64 {
            let message = format!("this sum has more than {LONGEST_SUM} terms");
            return self.sink.refuse(
                Code::TooLarge,
                range.span,
                message,
                "keep only the terms that matter",
            );
        }
        if count < 1.0 {
            return self.sink.refuse(
                Code::EmptyRange,
                range.span,
                "this sum has no terms",
                "put the lower end first",
            );
        }
        let mut total: Option<Value> = None;
        for offset in 0..count as usize {
            let number = self.pool.number(first + offset as f64);
            self.scope.push_local(&index.text, Value::Scalar(number));
            let value = self.quantity(term);
            self.scope.pop_local();
            total = Some(match total {
                Some(total) => {
                    apply(&mut self.sink, &mut self.pool, Operator::Add, &total, &value?, span)?
                }
                None => value?,
            });
        }
        self.sink.annotations.series.extend(total.iter().flat_map(Value::components));
        total.ok_or(Reported)
    }
}

/// The arguments of a call that takes `count` of them, none named. `usage` shows a correct call.
fn unnamed_arguments<'a>(
    sink: &mut Sink,
    arguments: &'a [Argument],
    count: usize,
    usage: &str,
    span: Span,
) -> OrReported<Vec<&'a Expression>> {
    let name = usage.split('(').next().unwrap_or(usage);
    let hint = || format!("write `{usage}`");
    if let Some(named) = arguments.iter().find(|argument| argument.name.is_some()) {
        return sink.refuse(
            Code::WrongArguments,
            named.span(),
            format!("the arguments of `{name}` have no names"),
            hint(),
        );
    }
    if arguments.len() != count {
        let message =
            format!("`{name}` takes {}, not {}", counted(count, "argument"), arguments.len());
        return sink.refuse(Code::WrongArguments, span, message, hint());
    }
    Ok(arguments.iter().map(|argument| &argument.value).collect())
}
