//! Operators on expressions, so that a formula in the code reads as it does on paper.
//!
//! Arithmetic on [`Expr`], [`Formula`] and `f64` gives a `Formula`, which needs no pool until
//! [`Pool::build`] stores it:
//!
//! ```text
//! let bell = pool.build((-(x - centre).pow(2.0) / (4.0 * diffusivity * t)).exp());
//! ```

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Binary, Expr, Pool, Unary};

/// An expression that is not in a pool yet. Build a part that is used twice, and use its `Expr`.
///
/// Constant factors are folded as it is built, so `x / 3.0` and `x * (1.0 / 3.0)` can round differently, as numbers do.
///
/// Building recurses, so a long sum goes through [`Pool::sum`] and not through `+` in a loop.
#[derive(Clone, Debug)]
#[must_use = "a formula does nothing until a pool builds it"]
pub enum Formula {
    Stored(Expr),
    Number(f64),
    Variable(usize),
    Unary(Unary, Box<Formula>),
    Binary(Binary, Box<[Formula; 2]>),
    Select(Box<[Formula; 3]>),
}

impl Pool {
    /// Stores a formula, simplifying as it goes.
    pub fn build(&mut self, formula: impl Into<Formula>) -> Expr {
        self.store(formula.into())
    }

    fn store(&mut self, formula: Formula) -> Expr {
        match formula {
            Formula::Stored(expr) => expr,
            Formula::Number(value) => self.number(value),
            Formula::Variable(index) => self.variable(index),
            Formula::Unary(operation, a) => {
                let a = self.store(*a);
                self.unary(operation, a)
            }
            Formula::Binary(operation, operands) => {
                let [a, b] = operands.map(|operand| self.store(operand));
                self.binary(operation, a, b)
            }
            Formula::Select(operands) => {
                let [condition, then, otherwise] = operands.map(|operand| self.store(operand));
                self.select(condition, then, otherwise)
            }
        }
    }
}

impl From<Expr> for Formula {
    fn from(expr: Expr) -> Self {
        Formula::Stored(expr)
    }
}

impl From<f64> for Formula {
    fn from(value: f64) -> Self {
        Formula::Number(value)
    }
}

fn binary(operation: Binary, a: impl Into<Formula>, b: impl Into<Formula>) -> Formula {
    Formula::Binary(operation, Box::new([a.into(), b.into()]))
}

/// The pool has no subtraction or negation of its own: both are products with -1.
fn negated(a: impl Into<Formula>) -> Formula {
    binary(Binary::Mul, -1.0, a)
}

macro_rules! arithmetic {
    ($left:ty, $right:ty $(, $generic:ident)?) => {
        arithmetic!(@one Add add, $left, $right, |a, b| binary(Binary::Add, a, b) $(, $generic)?);
        arithmetic!(@one Sub sub, $left, $right, |a, b| binary(Binary::Add, a, negated(b)) $(, $generic)?);
        arithmetic!(@one Mul mul, $left, $right, |a, b| binary(Binary::Mul, a, b) $(, $generic)?);
        arithmetic!(@one Div div, $left, $right, |a, b| binary(Binary::Div, a, b) $(, $generic)?);
    };
    (@one $operator:ident $method:ident, $left:ty, $right:ty, $result:expr $(, $generic:ident)?) => {
        impl$(<$generic: Into<Formula>>)? $operator<$right> for $left {
            type Output = Formula;

            fn $method(self, other: $right) -> Formula {
                ($result)(self, other)
            }
        }
    };
}

arithmetic!(Formula, Other, Other);
arithmetic!(Expr, Other, Other);
arithmetic!(f64, Formula);
arithmetic!(f64, Expr);

macro_rules! functions {
    ($($operand:ty),*) => {$(
        impl Neg for $operand {
            type Output = Formula;

            fn neg(self) -> Formula {
                negated(self)
            }
        }

        // Both types have every function, whichever of them today's formulas call it on.
        #[allow(dead_code, clippy::wrong_self_convention)]
        impl $operand {
            functions!(@unary sin Sin, cos Cos, sinh Sinh, cosh Cosh, tanh Tanh, exp Exp, ln Log);
            functions!(@unary sqrt Sqrt, abs Abs, sign Sign, floor Floor, erf Erf);
            functions!(@binary pow Pow, atan2 Atan2, at_most Min, at_least Max, is_below Less);

            pub fn apply(self, operation: Unary) -> Formula {
                Formula::Unary(operation, Box::new(self.into()))
            }

            /// `then` where this is not zero, and `otherwise` where it is.
            pub fn select(self, then: impl Into<Formula>, otherwise: impl Into<Formula>) -> Formula {
                Formula::Select(Box::new([self.into(), then.into(), otherwise.into()]))
            }
        }
    )*};
    (@unary $($name:ident $operation:ident),*) => {$(
        pub fn $name(self) -> Formula {
            self.apply(Unary::$operation)
        }
    )*};
    (@binary $($name:ident $operation:ident),*) => {$(
        pub fn $name(self, other: impl Into<Formula>) -> Formula {
            binary(Binary::$operation, self, other)
        }
    )*};
}

functions!(Formula, Expr);
