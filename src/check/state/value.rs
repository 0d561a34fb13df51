//! The types that an expression of the language can have.

use super::sink::{OrReported, Sink};
use crate::diagnostic::{Code, Span};
use crate::symbolic::{Expr, Pool};

pub const VECTOR_FIELD: &str = "a field is one number: for a vector, declare its components, `field u, v`, and join them with `let w = (u, v)`";

#[derive(Clone, Debug)]
pub enum Value {
    Scalar(Expr),
    Vector(Vec<Expr>),
    /// The gradient of a vector: for each space variable in turn, the slopes of all its components.
    Gradient(Vec<Expr>),
    /// 1 where a test holds and 0 elsewhere.
    Test(Expr),
    /// The real and the imaginary part, which are of one type.
    Complex(Box<[Value; 2]>),
}

impl Value {
    /// Those of a complex value are its real parts, and then its imaginary ones.
    pub fn components(&self) -> Vec<Expr> {
        match self {
            Value::Scalar(expr) | Value::Test(expr) => vec![*expr],
            Value::Vector(components) | Value::Gradient(components) => components.clone(),
            Value::Complex(parts) => parts.iter().flat_map(Value::components).collect(),
        }
    }

    pub fn complex(real: Value, imaginary: Value) -> Value {
        Value::Complex(Box::new([real, imaginary]))
    }

    pub fn is_complex(&self) -> bool {
        matches!(self, Value::Complex(_))
    }

    /// The real and the imaginary part, whether or not it is complex.
    pub fn parts(&self, pool: &mut Pool) -> [Value; 2] {
        match self {
            Value::Complex(parts) => (**parts).clone(),
            real => [real.clone(), real.map(|_| pool.number(0.0))],
        }
    }

    pub fn map(&self, mut change: impl FnMut(Expr) -> Expr) -> Value {
        self.changed(&mut |expr| Ok(change(expr))).unwrap_or_else(|_| self.clone())
    }

    /// A value of the same type with each component changed.
    pub fn try_map(&self, mut change: impl FnMut(Expr) -> OrReported<Expr>) -> OrReported<Value> {
        self.changed(&mut change)
    }

    fn changed(&self, change: &mut dyn FnMut(Expr) -> OrReported<Expr>) -> OrReported<Value> {
        Ok(match self {
            Value::Complex(parts) => {
                Value::complex(parts[0].changed(change)?, parts[1].changed(change)?)
            }
            Value::Scalar(expr) => Value::Scalar(change(*expr)?),
            Value::Test(expr) => Value::Test(change(*expr)?),
            Value::Vector(components) => {
                Value::Vector(components.iter().copied().map(change).collect::<OrReported<_>>()?)
            }
            Value::Gradient(slopes) => {
                Value::Gradient(slopes.iter().copied().map(change).collect::<OrReported<_>>()?)
            }
        })
    }

    pub fn description(&self) -> String {
        match self {
            Value::Scalar(_) => "a number".to_owned(),
            Value::Vector(components) => format!("a vector of {}", components.len()),
            Value::Gradient(slopes) => format!("a vector's gradient of {} slopes", slopes.len()),
            Value::Test(_) => "a comparison".to_owned(),
            Value::Complex(parts) => parts[0].description().replacen("a ", "a complex ", 1),
        }
    }
}

/// Fails for a value that is not of the `wanted` type.
pub fn wrong_type<T>(sink: &mut Sink, wanted: &str, found: &Value, span: Span) -> OrReported<T> {
    let hint = match found {
        Value::Test(_) => "turn a comparison into a number with `if ... then 1 else 0`",
        _ if wanted == "a comparison" => "compare it with something, as in `x < 0.5`",
        Value::Complex(_) => "`re`, `im`, `abs` and `arg` make a real number of a complex one",
        Value::Vector(_) => "`dot(v, w)` and `div(v)` make a number of a vector",
        Value::Gradient(_) => "`dot(v, grad(w))` and `div(grad(w))` make a vector of it",
        Value::Scalar(_) => {
            "write a vector as `(a, b)` or `grad(u)`; for a vector field, declare its components and join them with `let`"
        }
    };
    sink.refuse(
        Code::WrongType,
        span,
        format!("expected {wanted}, found {}", found.description()),
        hint,
    )
}
