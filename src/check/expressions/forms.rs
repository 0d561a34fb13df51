//! Lowering each form of expression, with numbers, vectors and comparisons kept apart.

use super::arithmetic::{apply, select};
use crate::check::checker::Checker;
use crate::check::state::{OrReported, Value, gather, wrong_type};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::symbolic::{Binary, Expr, Node, Pool};
use crate::syntax::{Expression, Form, Operator, Relation};

impl<'a> Checker<'a> {
    /// Lowers an expression of any type.
    pub fn value(&mut self, expression: &'a Expression) -> OrReported<Value> {
        let span = expression.span;
        self.sink.spend(&self.pool, 1, span)?;
        self.scope.descend(&mut self.sink, span)?;
        let value = self.lower_form(&expression.form, span);
        self.scope.ascend();
        if let Ok(Value::Scalar(expr)) = value {
            self.sink.note_origin(expr, expression);
        }
        value
    }

    fn lower_form(&mut self, form: &'a Form, span: Span) -> OrReported<Value> {
        match form {
            Form::Number(number) => Ok(Value::Scalar(self.pool.number(*number))),
            Form::Imaginary(size) => self.imaginary(*size, span),
            Form::Name(name) => self.lookup(name, span),
            Form::Negate(inner) => self.quantity(inner)?.try_map(|expr| Ok(self.pool.build(-expr))),
            Form::Not(inner) => {
                let test = self.test(inner)?;
                Ok(Value::Test(self.pool.build(1.0 - test)))
            }
            Form::Chain(first, rest) => self.chain(first, rest),
            Form::Compare(first, rest) => self.compare(first, rest),
            Form::Power(base, exponent) => {
                self.refuse_power_of_function(base, exponent, span)?;
                self.raise(base, exponent)
            }
            Form::If(branches, otherwise) => self.choice(branches, otherwise, span),
            Form::Primes(inner, order) => self.primes(inner, *order, span),
            Form::Call(callee, arguments) => self.call(callee, arguments, span),
            Form::Vector(items) => self.vector_of(items),
            Form::Over(..) => {
                let hint =
                    "a place belongs after a condition, or in an integral: `integral(e on wall)`";
                self.sink.refuse(Code::WrongType, span, "`on` or `at` cannot be used here", hint)
            }
            Form::List(_) => {
                let hint = "group terms, and write vectors, with round brackets";
                self.sink.refuse(Code::WrongType, span, "a list cannot be used here", hint)
            }
            Form::Range(..) => {
                let hint = "a range belongs in a sum or an integral: `sum(term, n = 1..50)`";
                self.sink.refuse(Code::WrongType, span, "a range cannot be used here", hint)
            }
        }
    }

    fn vector_of(&mut self, items: &'a [Expression]) -> OrReported<Value> {
        let (mut is_complex, mut parts) = (false, [Vec::new(), Vec::new()]);
        gather(items.iter().map(|item| {
            let value = self.value(item)?;
            is_complex |= value.is_complex();
            for (all, part) in parts.iter_mut().zip(value.parts(&mut self.pool)) {
                all.push(self.as_scalar(part, item.span)?);
            }
            Ok(())
        }))?;
        let [real, imaginary] = parts.map(Value::Vector);
        Ok(if is_complex { Value::complex(real, imaginary) } else { real })
    }

    pub fn scalar(&mut self, expression: &'a Expression) -> OrReported<Expr> {
        let value = self.value(expression)?;
        self.as_scalar(value, expression.span)
    }

    pub fn as_scalar(&mut self, value: Value, span: Span) -> OrReported<Expr> {
        match (&value, &value.components()[..]) {
            (Value::Scalar(expr), _) => Ok(*expr),
            (Value::Complex(_), &[real, imaginary]) if self.pool.is_zero(imaginary) => Ok(real),
            (Value::Complex(_), _) => wrong_type(&mut self.sink, "a real number", &value, span),
            _ => wrong_type(&mut self.sink, "a number", &value, span),
        }
    }

    /// Lowers a comparison, to 1 where it holds and 0 elsewhere.
    pub fn test(&mut self, expression: &'a Expression) -> OrReported<Expr> {
        match self.value(expression)? {
            Value::Test(expr) => Ok(expr),
            other => wrong_type(&mut self.sink, "a comparison", &other, expression.span),
        }
    }

    /// Lowers anything but a comparison.
    pub fn quantity(&mut self, expression: &'a Expression) -> OrReported<Value> {
        match self.value(expression)? {
            test @ Value::Test(_) => wrong_type(&mut self.sink, "a number", &test, expression.span),
            value => Ok(value),
        }
    }

    pub fn constant(&mut self, expression: &'a Expression) -> OrReported<f64> {
        let expr = self.scalar(expression)?;
        self.require_constant(expr, expression.span)
    }

    pub fn require_constant(&mut self, expr: Expr, span: Span) -> OrReported<f64> {
        match self.pool.as_number(expr) {
            Some(number) if number.is_finite() => Ok(number),
            Some(_) => {
                let hint = "look for a division by zero, an overflow, or a root or logarithm of a negative number";
                self.sink.refuse(Code::NotFinite, span, "this is not a finite number", hint)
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
                    self.pool.display(cause, &self.declared.names())
                );
                let hint =
                    "use only numbers and constants here; `let` names an expression that varies";
                self.sink.refuse(Code::NotConstant, span, message, hint)
            }
        }
    }

    /// A run of operators of equal precedence, such as `a + b - c`.
    fn chain(
        &mut self,
        first: &'a Expression,
        rest: &'a [(Operator, Expression)],
    ) -> OrReported<Value> {
        let logical = matches!(rest.first(), Some((Operator::And | Operator::Or, _)));
        let operand = |checker: &mut Self, item| {
            if logical { checker.test(item).map(Value::Test) } else { checker.quantity(item) }
        };
        let mut total = operand(self, first);
        for (operator, item) in rest {
            let next = operand(self, item);
            total = total.and_then(|total| {
                apply(
                    &mut self.sink,
                    &mut self.pool,
                    *operator,
                    &total,
                    &next?,
                    first.span.to(item.span),
                )
            });
        }
        total
    }

    /// `a < b <= c`, which holds where each neighbouring pair does.
    fn compare(
        &mut self,
        first: &'a Expression,
        rest: &'a [(Relation, Expression)],
    ) -> OrReported<Value> {
        let items = std::iter::once(first).chain(rest.iter().map(|(_, item)| item));
        let sides = gather(items.map(|item| self.scalar(item)))?;
        let mut all = None;
        if let Some((_, last)) = rest.last().filter(|_| !self.scope.has_locals()) {
            let differences =
                sides.windows(2).map(|pair| self.pool.build(pair[0] - pair[1])).collect();
            self.sink.annotations.comparisons.push((differences, first.span.to(last.span)));
        }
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

    /// `if ... then ... else if ... else ...`.
    fn choice(
        &mut self,
        branches: &'a [(Expression, Expression)],
        otherwise: &'a Expression,
        span: Span,
    ) -> OrReported<Value> {
        let mut result = self.value(otherwise);
        let (last, mut others) = (result.clone(), Vec::new());
        for (test, branch) in branches.iter().rev() {
            let (test, value) = (self.test(test), self.value(branch));
            others.extend(value.iter().flat_map(Value::components));
            result = result.and_then(|result| {
                select(&mut self.sink, &mut self.pool, test?, &value?, &result, branch.span)
            });
        }
        // Brackets, round the `if` or round its last branch, show how far that is meant to reach.
        if let (Ok(last), Form::Chain(first, rest)) = (last, &otherwise.form)
            && (first.span.start, span.end) == (otherwise.span.start, otherwise.span.end)
        {
            self.warn_of_long_else(first, rest, &last.components(), &others);
        }
        result
    }

    /// Warns if the last branch, `first` and then `rest`, seems to have run on into the rest of its line: it starts with
    /// `0 +`, or `rest` has a higher derivative than any of the `others`.
    fn warn_of_long_else(
        &mut self,
        first: &'a Expression,
        rest: &[(Operator, Expression)],
        whole: &[Expr],
        others: &[Expr],
    ) {
        let order = |pool: &Pool, roots: &[Expr]| {
            let references = pool.field_refs(roots);
            references.iter().map(|(_, reference)| reference.derivative.order()).max().unwrap_or(0)
        };
        let is_sum = matches!(rest[0].0, Operator::Add | Operator::Subtract);
        let highest = order(&self.pool, whole);
        // `if x < 0 then 0 else 2*u_x` is a term that holds on one side.
        let is_suspect = is_sum && matches!(first.form, Form::Number(0.0))
            || highest > order(&self.pool, others)
                && (is_sum || !others.iter().all(|&other| self.pool.is_zero(other)))
                && self
                    .value(first)
                    .is_ok_and(|first| highest > order(&self.pool, &first.components()));
        if is_suspect {
            let span = rest[0].1.span.to(rest[rest.len() - 1].1.span);
            let message =
                "`else` reaches to the end of the line, so this is in the last branch only";
            let hint = "bracket the `if`, as in `(if x < 0 then a else b) + c`; or bracket the branch, if that is meant";
            self.sink.report(Diagnostic::warning(Code::LongElse, message).at(span, "").hint(hint));
        }
    }
}
