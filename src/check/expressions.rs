//! Lowering operators and choices, with numbers, vectors and comparisons kept apart.

use super::checker::{Checker, Outcome, Value, gather};
use crate::diagnostic::{Code, Span};
use crate::problem::limits::DEEPEST_EXPANSION;
use crate::symbolic::{Binary, Expr, Node};
use crate::syntax::{Expression, Form, Operator, Relation};

impl<'a> Checker<'a> {
    pub fn value(&mut self, expression: &'a Expression) -> Outcome<Value> {
        let span = expression.span;
        self.spend(1, span)?;
        if self.depth == DEEPEST_EXPANSION {
            let message = format!("definitions are nested more than {DEEPEST_EXPANSION} deep here");
            return self.refuse(
                Code::TooLarge,
                span,
                message,
                "shorten the chain of names that depend on each other",
            );
        }
        self.depth += 1;
        let value = self.lower_form(&expression.form, span);
        self.depth -= 1;
        if let Ok(Value::Scalar(expr)) = value {
            // The latest spelling is likeliest to be in the statement at fault. A name only points to one.
            let origin = self.origins.entry(expr).or_insert(span);
            if expression.as_name().is_none() && !span.contains(*origin) {
                *origin = span;
            }
        }
        value
    }

    fn lower_form(&mut self, form: &'a Form, span: Span) -> Outcome<Value> {
        match form {
            Form::Number(number) => Ok(Value::Scalar(self.pool.number(*number))),
            Form::Name(name) => self.lookup(name, span),
            Form::Negate(inner) => {
                self.quantity(inner)?.try_map(|expr| Ok(self.pool.scale(-1.0, expr)))
            }
            Form::Not(inner) => {
                let (test, one) = (self.test(inner)?, self.pool.number(1.0));
                Ok(Value::Test(self.pool.sub(one, test)))
            }
            Form::Chain(first, rest) => self.chain(first, rest),
            Form::Compare(first, rest) => self.compare(first, rest),
            Form::Power(base, exponent) => {
                self.refuse_power_of_function(base, exponent, span)?;
                let (base, exponent) = (self.scalar(base), self.scalar(exponent));
                Ok(Value::Scalar(self.pool.binary(Binary::Pow, base?, exponent?)))
            }
            Form::If(branches, otherwise) => self.choice(branches, otherwise),
            Form::Primes(inner, order) => self.primes(inner, *order, span),
            Form::Call(callee, arguments) => self.call(callee, arguments, span),
            Form::Vector(items) => {
                gather(items.iter().map(|item| self.scalar(item))).map(Value::Vector)
            }
            Form::List(_) => {
                let hint = "group terms, and write vectors, with round brackets";
                self.refuse(Code::WrongType, span, "a list cannot be used here", hint)
            }
            Form::Range(..) => {
                let hint = "a range belongs in a sum: `sum(term, n = 1..50)`";
                self.refuse(Code::WrongType, span, "a range cannot be used here", hint)
            }
        }
    }

    pub fn wrong_type<T>(&mut self, wanted: &str, found: &Value, span: Span) -> Outcome<T> {
        let hint = match found {
            Value::Test(_) => "turn a comparison into a number with `if ... then 1 else 0`",
            _ if wanted == "a comparison" => "compare it with something, as in `x < 0.5`",
            Value::Vector(_) => "`dot(v, w)` and `div(v)` make a number of a vector",
            Value::Gradient(_) => "`dot(v, grad(w))` and `div(grad(w))` make a vector of it",
            Value::Scalar(_) => "write a vector as `(a, b)` or `grad(u)`",
        };
        self.refuse(
            Code::WrongType,
            span,
            format!("expected {wanted}, found {}", found.description()),
            hint,
        )
    }

    pub fn scalar(&mut self, expression: &'a Expression) -> Outcome<Expr> {
        match self.value(expression)? {
            Value::Scalar(expr) => Ok(expr),
            other => self.wrong_type("a number", &other, expression.span),
        }
    }

    pub fn test(&mut self, expression: &'a Expression) -> Outcome<Expr> {
        match self.value(expression)? {
            Value::Test(expr) => Ok(expr),
            other => self.wrong_type("a comparison", &other, expression.span),
        }
    }

    /// Anything but a comparison.
    pub fn quantity(&mut self, expression: &'a Expression) -> Outcome<Value> {
        match self.value(expression)? {
            test @ Value::Test(_) => self.wrong_type("a number", &test, expression.span),
            value => Ok(value),
        }
    }

    pub fn constant(&mut self, expression: &'a Expression) -> Outcome<f64> {
        let expr = self.scalar(expression)?;
        self.require_constant(expr, expression.span)
    }

    pub fn require_constant(&mut self, expr: Expr, span: Span) -> Outcome<f64> {
        match self.pool.as_number(expr) {
            Some(number) if number.is_finite() => Ok(number),
            Some(_) => {
                let hint = "look for a division by zero, an overflow, or a root or logarithm of a negative number";
                self.refuse(Code::NotFinite, span, "this is not a finite number", hint)
            }
            None => {
                let varies = |&part: &Expr| {
                    matches!(
                        self.pool[part],
                        Node::Variable(_) | Node::Normal(_) | Node::Unknown(..) | Node::Field(_)
                    )
                };
                let cause = self.pool.reachable(&[expr]).into_iter().find(varies).unwrap_or(expr);
                let message = format!(
                    "this must be a constant, but it depends on `{}`",
                    self.pool.display(cause, &self.names())
                );
                let hint =
                    "use only numbers and constants here; `let` names an expression that varies";
                self.refuse(Code::NotConstant, span, message, hint)
            }
        }
    }

    fn chain(
        &mut self,
        first: &'a Expression,
        rest: &'a [(Operator, Expression)],
    ) -> Outcome<Value> {
        let logical = matches!(rest.first(), Some((Operator::And | Operator::Or, _)));
        let operand = |checker: &mut Self, item| {
            if logical { checker.test(item).map(Value::Test) } else { checker.quantity(item) }
        };
        let mut total = operand(self, first);
        for (operator, item) in rest {
            let next = operand(self, item);
            total = total
                .and_then(|total| self.apply(*operator, &total, &next?, first.span.to(item.span)));
        }
        total
    }

    pub fn apply(
        &mut self,
        operator: Operator,
        left: &Value,
        right: &Value,
        span: Span,
    ) -> Outcome<Value> {
        self.spend(left.components().len().max(right.components().len()), span)?;
        let pool = &mut self.pool;
        let mut combine = |a, b| {
            Ok(match operator {
                Operator::Add => pool.add(a, b),
                Operator::Subtract => pool.sub(a, b),
                Operator::Multiply => pool.mul(a, b),
                Operator::Divide => pool.div(a, b),
                Operator::And => pool.binary(Binary::Min, a, b),
                Operator::Or => pool.binary(Binary::Max, a, b),
            })
        };
        let additive = matches!(operator, Operator::Add | Operator::Subtract);
        match (left, right) {
            (Value::Scalar(_) | Value::Test(_), Value::Scalar(b) | Value::Test(b)) => {
                left.try_map(|a| combine(a, *b))
            }
            (Value::Vector(_) | Value::Gradient(_), Value::Scalar(b)) if !additive => {
                left.try_map(|a| combine(a, *b))
            }
            (Value::Scalar(a), Value::Vector(_) | Value::Gradient(_))
                if operator == Operator::Multiply =>
            {
                right.try_map(|b| combine(*a, b))
            }
            (Value::Vector(a), Value::Vector(b)) | (Value::Gradient(a), Value::Gradient(b))
                if additive && a.len() == b.len() =>
            {
                let mut others = b.iter();
                left.try_map(|a| others.next().map_or(Ok(a), |&b| combine(a, b)))
            }
            _ => {
                let (a, b) = (left.description(), right.description());
                let (message, hint) = match operator {
                    Operator::Multiply => {
                        (format!("cannot multiply {a} by {b}"), "the scalar product is `dot(v, w)`")
                    }
                    Operator::Divide => {
                        (format!("cannot divide {a} by {b}"), "only a number can divide")
                    }
                    _ => (
                        format!("{a} does not match {b}"),
                        "both must be numbers, or vectors of one length",
                    ),
                };
                self.refuse(Code::WrongType, span, message, hint)
            }
        }
    }

    fn compare(
        &mut self,
        first: &'a Expression,
        rest: &'a [(Relation, Expression)],
    ) -> Outcome<Value> {
        let items = std::iter::once(first).chain(rest.iter().map(|(_, item)| item));
        let sides = gather(items.map(|item| self.scalar(item)))?;
        let mut all = None;
        for ((relation, _), pair) in rest.iter().zip(sides.windows(2)) {
            let holds = match relation {
                Relation::Less => self.pool.binary(Binary::Less, pair[0], pair[1]),
                Relation::LessEqual => self.pool.binary(Binary::LessEqual, pair[0], pair[1]),
                Relation::Greater => self.pool.binary(Binary::Less, pair[1], pair[0]),
                Relation::GreaterEqual => self.pool.binary(Binary::LessEqual, pair[1], pair[0]),
            };
            all = Some(all.map_or(holds, |all| self.pool.binary(Binary::Min, all, holds)));
        }
        Ok(Value::Test(all.unwrap_or_else(|| self.pool.number(1.0))))
    }

    fn choice(
        &mut self,
        branches: &'a [(Expression, Expression)],
        otherwise: &'a Expression,
    ) -> Outcome<Value> {
        let mut result = self.value(otherwise);
        for (test, branch) in branches.iter().rev() {
            let (test, value) = (self.test(test), self.value(branch));
            result = result.and_then(|result| self.select(test?, &value?, &result, branch.span));
        }
        result
    }

    fn select(
        &mut self,
        test: Expr,
        then: &Value,
        otherwise: &Value,
        span: Span,
    ) -> Outcome<Value> {
        let (a, b) = (then.description(), otherwise.description());
        if a != b {
            let message = format!("this branch is {a}, but the next is {b}");
            return self.refuse(Code::WrongType, span, message, "give every branch the same type");
        }
        let mut others = otherwise.components().iter();
        then.try_map(|expr| {
            Ok(others.next().map_or(expr, |&other| self.pool.select(test, expr, other)))
        })
    }
}
