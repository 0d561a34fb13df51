//! Everything written with brackets after it: built-in functions, the file's own, and `u(x = 0)`.

use super::checker::{Checker, Outcome, Reported, Symbol, Value, gather};
use crate::diagnostic::{Code, Span, counted};
use crate::problem::limits::{HIGHEST_ORDER, LONGEST_SUM};
use crate::symbolic::{Binary, Expr, Node, Site, Unary};
use crate::syntax::{Argument, Expression, Form, Operator};

const FUNCTIONS: [&str; 11] =
    ["atan2", "min", "max", "sum", "diff", "laplacian", "grad", "div", "dot", "dn", "integral"];
const VALUES: [&str; 3] = ["pi", "π", "normal"];

pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    Unary::ALL.iter().map(|operation| operation.name()).chain(FUNCTIONS).chain(VALUES)
}

pub fn is_built_in(name: &str) -> bool {
    built_in_names().any(|built_in| built_in == name)
}

impl<'a> Checker<'a> {
    pub fn call(
        &mut self,
        callee: &'a Expression,
        arguments: &'a [Argument],
        span: Span,
    ) -> Outcome<Value> {
        if let Some(name) = callee.as_name().filter(|name| self.local(name).is_none()) {
            match self.symbols.get(name) {
                None if is_built_in(name) && !VALUES.contains(&name) => {
                    return self.built_in(name, arguments, span);
                }
                Some(&(Symbol::Definition(index), _))
                    if !self.definitions[index].parameters.is_empty() =>
                {
                    return self.call_function(index, arguments, span);
                }
                Some(&(Symbol::Table(index), _))
                    if arguments.iter().all(|argument| argument.name.is_none()) =>
                {
                    let parameters: Vec<&str> = self.tables[index]
                        .signature
                        .parameters
                        .iter()
                        .map(|name| &*name.text)
                        .collect();
                    self.interpolant(index)?;
                    let given = self.scalars(
                        arguments,
                        parameters.len(),
                        &format!("{name}({})", parameters.join(", ")),
                        span,
                    )?;
                    return self.call_table(index, &given, span);
                }
                _ => {}
            }
        }
        let Ok(value) = self.value(callee) else {
            // Faults in the arguments are independent of the one in what is called.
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

    /// `sin^2(x)`, which the grammar reads as `sin^(2(x))`.
    pub fn refuse_power_of_function(
        &mut self,
        base: &Expression,
        exponent: &Expression,
        span: Span,
    ) -> Outcome<()> {
        let is_function = |name: &&str| {
            self.local(name).is_none() && Unary::ALL.iter().any(|unary| unary.name() == *name)
        };
        match (base.as_name().filter(is_function), &exponent.form) {
            (Some(name), Form::Call(..) | Form::Negate(_)) => self.refuse(
                Code::WrongType,
                span,
                format!("`{name}` is a function, and has no powers"),
                format!("put the power after the call, as in `{name}(x)^2`"),
            ),
            _ => Ok(()),
        }
    }

    /// The arguments of a call that takes as many as `usage` shows, none of them named.
    fn plain(
        &mut self,
        arguments: &'a [Argument],
        count: usize,
        usage: &str,
        span: Span,
    ) -> Outcome<Vec<&'a Expression>> {
        let name = usage.split('(').next().unwrap_or(usage);
        let hint = || format!("write `{usage}`");
        if let Some(named) = arguments.iter().find(|argument| argument.name.is_some()) {
            return self.refuse(
                Code::WrongArguments,
                named.span(),
                format!("the arguments of `{name}` have no names"),
                hint(),
            );
        }
        if arguments.len() != count {
            let message =
                format!("`{name}` takes {}, not {}", counted(count, "argument"), arguments.len());
            return self.refuse(Code::WrongArguments, span, message, hint());
        }
        Ok(arguments.iter().map(|argument| &argument.value).collect())
    }

    fn scalars(
        &mut self,
        arguments: &'a [Argument],
        count: usize,
        usage: &str,
        span: Span,
    ) -> Outcome<Vec<Expr>> {
        gather(self.plain(arguments, count, usage, span)?.into_iter().map(|item| self.scalar(item)))
    }

    fn call_function(
        &mut self,
        index: usize,
        arguments: &'a [Argument],
        span: Span,
    ) -> Outcome<Value> {
        let given = self.plain(
            arguments,
            self.definitions[index].parameters.len(),
            &self.signature_of(index),
            span,
        )?;
        let values = given.into_iter().map(|item| self.value(item)).collect();
        self.expand(index, values, span)
    }

    fn built_in(&mut self, name: &str, arguments: &'a [Argument], span: Span) -> Outcome<Value> {
        if let Some(&operation) = Unary::ALL.iter().find(|operation| operation.name() == name) {
            let operand = self.scalars(arguments, 1, &format!("{name}(x)"), span)?[0];
            return Ok(Value::Scalar(self.pool.unary(operation, operand)));
        }
        match name {
            "atan2" => {
                let operands = self.scalars(arguments, 2, "atan2(y, x)", span)?;
                Ok(Value::Scalar(self.pool.binary(Binary::Atan2, operands[0], operands[1])))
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
            "integral" if arguments.len() > 1 => self.refuse(
                Code::WrongArguments,
                span,
                "`integral` is over the whole region in space, and takes no variable or limits",
                "write `integral(e)`; for a part of the region, `integral(if x < 1 then e else 0)`",
            ),
            "dot" => {
                let given = self.plain(arguments, 2, "dot(v, w)", span)?;
                self.dot(given[0], given[1], span)
            }

            _ => {
                let operand = self.plain(arguments, 1, &format!("{name}(...)"), span)?[0];
                if matches!(name, "laplacian" | "div") {
                    self.first_divergence.get_or_insert(span);
                }
                match name {
                    "laplacian" => self.laplacian(operand, span),
                    "grad" => self.gradient(operand, span),
                    "integral" => self.integral(operand, span),
                    "div" => self.divergence(operand, span),
                    _ => self.normal_derivative(operand, span),
                }
            }
        }
    }

    fn explicit_derivative(&mut self, arguments: &'a [Argument], span: Span) -> Outcome<Value> {
        let is_variable = |argument: &Argument| {
            let name = argument.value.as_name().filter(|name| self.local(name).is_none());
            matches!(name.and_then(|name| self.symbols.get(name)), Some((Symbol::Variable(_), _)))
        };
        if arguments.get(2).is_some_and(is_variable) {
            let given = self.plain(arguments, arguments.len(), "diff(expression, x, y)", span)?;
            let value = self.quantity(given[0]);
            let variables = gather(given[1..].iter().map(|item| self.variable_argument(item)))?;
            return self.differentiate(&value?, &variables, span);
        }
        let given =
            self.plain(arguments, arguments.len().clamp(2, 3), "diff(expression, x, order)", span)?;
        let (value, variable) = (self.quantity(given[0]), self.variable_argument(given[1]));
        let order = given.get(2).map_or(Ok(1.0), |order| self.whole_number(order))?;
        if order < 0.0 {
            return self.refuse(
                Code::BadDerivative,
                given[2].span,
                "the order of a derivative cannot be negative",
                "use 0 or more",
            );
        }
        self.differentiate(&value?, &vec![variable?; (order as usize).min(HIGHEST_ORDER + 1)], span)
    }

    fn variable_argument(&mut self, expression: &'a Expression) -> Outcome<usize> {
        if let Some(name) = expression
            .as_name()
            .filter(|name| self.local(name).is_none() && !self.symbols.contains_key(name))
        {
            return self.no_such_variable(name, expression.span);
        }
        let expr = self.scalar(expression)?;
        match self.pool[expr] {
            Node::Variable(index) => Ok(index),
            _ => self.refuse(
                Code::BadDerivative,
                expression.span,
                "a derivative is taken along a variable",
                self.variables_hint(),
            ),
        }
    }

    fn whole_number(&mut self, expression: &'a Expression) -> Outcome<f64> {
        let number = self.constant(expression)?;
        if number.fract() != 0.0 {
            let message = format!("expected a whole number, found {number}");
            return self.refuse(
                Code::WrongArguments,
                expression.span,
                message,
                "`floor` rounds down",
            );
        }
        Ok(number)
    }

    fn series(&mut self, arguments: &'a [Argument], span: Span) -> Outcome<Value> {
        let [
            Argument { name: None, value: term },
            Argument {
                name: Some(index),
                value: range @ Expression { form: Form::Range(first, last), .. },
            },
        ] = arguments
        else {
            return self.refuse(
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
            return self.refuse(
                Code::TooLarge,
                range.span,
                message,
                "keep only the terms that matter",
            );
        }
        if count < 1.0 {
            return self.refuse(
                Code::EmptyRange,
                range.span,
                "this sum has no terms",
                "put the lower end first",
            );
        }
        let mut total: Option<Value> = None;
        for offset in 0..count as usize {
            let number = self.pool.number(first + offset as f64);
            self.locals.push((&index.text, Ok(Value::Scalar(number))));
            let value = self.quantity(term);
            self.locals.pop();
            total = Some(match total {
                Some(total) => self.apply(Operator::Add, &total, &value?, span)?,
                None => value?,
            });
        }
        self.series.extend(total.iter().flat_map(Value::components));
        total.ok_or(Reported)
    }

    /// Reads `u(x, t)`, `u(x, 0)` and `y(0)`. With two numbers, nothing would confirm their order.
    fn positional_site(
        &mut self,
        value: &Value,
        arguments: &'a [Argument],
        span: Span,
    ) -> Outcome<Site> {
        let field = match value {
            Value::Scalar(expr) => match &self.pool[*expr] {
                Node::Field(reference) if reference.field < self.stated_fields() => {
                    Some(self.fields[reference.field].clone())
                }
                _ => None,
            },
            _ => None,
        };
        let Some(field) = field else {
            let hint = "write `*` before the bracket to multiply, or `(x = 0)` to take the value at a place";
            return self.refuse(Code::MissingOperator, span, "this is not a function", hint);
        };
        self.require_variables()?;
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
                    (&field.name, &self.domain.variables[field.variables[0]].name);
                let hint = format!(
                    "write `{name}({variable} = 0)` for its value at a place, or `{name}*(...)` to multiply"
                );
                self.refuse(
                    Code::WrongArguments,
                    span,
                    format!("these arguments do not name a place for `{name}`"),
                    hint,
                )
            }
        }
    }
}
