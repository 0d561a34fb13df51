//! Operators on values that are already lowered, component by component.

use crate::check::state::{OrReported, Reported, Sink, VECTOR_FIELD, Value};
use crate::diagnostic::{Code, Span};
use crate::symbolic::{Expr, Pool};
use crate::syntax::Operator;

/// `left operator right`, if the operator takes values of those types.
pub fn apply(
    sink: &mut Sink,
    pool: &mut Pool,
    operator: Operator,
    left: &Value,
    right: &Value,
    span: Span,
) -> OrReported<Value> {
    if left.is_complex() || right.is_complex() {
        return apply_to_complex(sink, pool, operator, left, right, span);
    }
    sink.spend(pool, left.components().len().max(right.components().len()), span)?;
    let mut combine = |a: Expr, b: Expr| {
        Ok(pool.build(match operator {
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply => a * b,
            Operator::Divide => a / b,
            // A test is 1 or 0.
            Operator::And => a.at_most(b),
            Operator::Or => a.at_least(b),
        }))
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
            let is_field_beside_vector = [left, right]
                .iter()
                .any(|side| matches!(side, Value::Scalar(expr) if pool.has_field(*expr)));
            let (message, hint) = match operator {
                Operator::Multiply => {
                    (format!("cannot multiply {a} by {b}"), "the scalar product is `dot(v, w)`")
                }
                Operator::Divide => {
                    (format!("cannot divide {a} by {b}"), "only a number can divide")
                }
                _ if is_field_beside_vector => (format!("{a} does not match {b}"), VECTOR_FIELD),
                _ => (
                    format!("{a} does not match {b}"),
                    "both must be numbers, or vectors of one length",
                ),
            };
            sink.refuse(Code::WrongType, span, message, hint)
        }
    }
}

fn apply_to_complex(
    sink: &mut Sink,
    pool: &mut Pool,
    operator: Operator,
    left: &Value,
    right: &Value,
    span: Span,
) -> OrReported<Value> {
    use Operator::{Add, Divide, Multiply, Subtract};
    let ([a, b], [c, d]) = (left.parts(pool), right.parts(pool));
    let mut real =
        |operator, left: &Value, right: &Value| apply(sink, pool, operator, left, right, span);
    let mut sum_of_products = |sign, [a, c]: [&Value; 2], [b, d]: [&Value; 2]| {
        let (first, second) = (real(Multiply, a, c)?, real(Multiply, b, d)?);
        real(sign, &first, &second)
    };
    Ok(match operator {
        Multiply => Value::complex(
            sum_of_products(Subtract, [&a, &c], [&b, &d])?,
            sum_of_products(Add, [&a, &d], [&b, &c])?,
        ),
        Divide if right.is_complex() => {
            let square = sum_of_products(Add, [&c, &c], [&d, &d])?;
            let above = [
                sum_of_products(Add, [&a, &c], [&b, &d])?,
                sum_of_products(Subtract, [&b, &c], [&a, &d])?,
            ];
            Value::complex(real(Divide, &above[0], &square)?, real(Divide, &above[1], &square)?)
        }
        Divide => Value::complex(real(Divide, &a, &c)?, real(Divide, &b, &c)?),
        _ => Value::complex(real(operator, &a, &c)?, real(operator, &b, &d)?),
    })
}

/// `then` where the test holds and `otherwise` elsewhere. They must be of one type.
pub fn select(
    sink: &mut Sink,
    pool: &mut Pool,
    test: Expr,
    then: &Value,
    otherwise: &Value,
    span: Span,
) -> OrReported<Value> {
    if then.is_complex() != otherwise.is_complex() {
        let [then, otherwise] =
            [then, otherwise].map(|branch| Value::Complex(branch.parts(pool).into()));
        return select(sink, pool, test, &then, &otherwise, span);
    }
    let (a, b) = (then.description(), otherwise.description());
    if a != b {
        let message = format!("this branch is {a}, but the next is {b}");
        return sink.refuse(Code::WrongType, span, message, "give every branch the same type");
    }
    let mut others = otherwise.components().into_iter();
    then.try_map(|expr| Ok(others.next().map_or(expr, |other| pool.select(test, expr, other))))
}

/// The sum of values of one type.
pub fn sum_of(
    sink: &mut Sink,
    pool: &mut Pool,
    terms: Vec<Value>,
    span: Span,
) -> OrReported<Value> {
    let mut terms = terms.into_iter();
    let first = terms.next().ok_or(Reported)?;
    terms.try_fold(first, |total, term| apply(sink, pool, Operator::Add, &total, &term, span))
}

pub fn scalar_product(pool: &mut Pool, left: &[Expr], right: &[Expr]) -> Expr {
    let terms: Vec<Expr> = left.iter().zip(right).map(|(&a, &b)| pool.build(a * b)).collect();
    pool.sum(terms)
}
