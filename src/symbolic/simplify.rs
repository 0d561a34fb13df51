//! Constructors that simplify as they build.
//!
//! A constant factor is always moved to the front of a product, so two expressions that differ by
//! one are seen to be proportional. Negation and subtraction are products with -1.

use std::sync::Arc;

use super::{Binary, Expr, Interpolant, MOST_ARGUMENTS, Node, Pool, Tabulated, Unary};

impl Pool {
    pub fn unary(&mut self, operation: Unary, a: Expr) -> Expr {
        match self.as_number(a) {
            Some(value) => self.number(operation.apply(value)),
            None => self.intern(Node::Unary(operation, a)),
        }
    }

    pub fn binary(&mut self, operation: Binary, a: Expr, b: Expr) -> Expr {
        if let (Some(a), Some(b)) = (self.as_number(a), self.as_number(b)) {
            return self.number(operation.apply(a, b));
        }
        match operation {
            Binary::Add => self.simplified_sum(a, b),
            Binary::Mul => self.simplified_product(a, b),
            Binary::Div => self.simplified_quotient(a, b),
            Binary::Pow if self.is_zero(b) => self.number(1.0),
            Binary::Pow if self.as_number(b) == Some(1.0) => a,
            Binary::Min | Binary::Max if a == b => a,
            _ => self.intern(Node::Binary(operation, a, b)),
        }
    }

    pub fn select(&mut self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        match self.as_number(condition) {
            Some(0.0) => otherwise,
            Some(_) => then,
            None if then == otherwise => then,
            None => self.intern(Node::Select(condition, then, otherwise)),
        }
    }

    pub fn tabulated(&mut self, interpolant: Arc<Interpolant>, arguments: &[Expr]) -> Expr {
        let zero = self.number(0.0);
        let arguments = std::array::from_fn(|index| arguments.get(index).copied().unwrap_or(zero));
        self.table(Tabulated { interpolant, orders: [0; MOST_ARGUMENTS] }, arguments)
    }

    pub(super) fn table(&mut self, table: Tabulated, arguments: [Expr; MOST_ARGUMENTS]) -> Expr {
        match arguments.map(|argument| self.as_number(argument)) {
            [Some(a), Some(b), Some(c)] => {
                self.number(table.interpolant.at([a, b, c], table.orders))
            }
            _ => self.intern(Node::Table(table, arguments)),
        }
    }

    pub fn add(&mut self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Add, a, b)
    }

    pub fn sub(&mut self, a: Expr, b: Expr) -> Expr {
        let negated = self.scale(-1.0, b);
        self.add(a, negated)
    }

    pub fn mul(&mut self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Mul, a, b)
    }

    pub fn div(&mut self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Div, a, b)
    }

    pub fn scale(&mut self, factor: f64, a: Expr) -> Expr {
        let factor = self.number(factor);
        self.mul(factor, a)
    }

    pub fn shift(&mut self, a: Expr, offset: f64) -> Expr {
        let offset = self.number(offset);
        self.add(a, offset)
    }

    pub fn power(&mut self, a: Expr, exponent: f64) -> Expr {
        let exponent = self.number(exponent);
        self.binary(Binary::Pow, a, exponent)
    }

    pub fn sum(&mut self, terms: impl IntoIterator<Item = Expr>) -> Expr {
        let zero = self.number(0.0);
        terms.into_iter().fold(zero, |total, term| self.add(total, term))
    }

    /// Splits an expression into a constant factor and the rest; a number has no rest.
    pub fn split_factor(&self, expr: Expr) -> (f64, Option<Expr>) {
        match self[expr] {
            Node::Number(number) => (number.get(), None),
            Node::Binary(Binary::Mul, a, rest) => match self.as_number(a) {
                Some(factor) => (factor, Some(rest)),
                None => (1.0, Some(expr)),
            },
            _ => (1.0, Some(expr)),
        }
    }

    fn with_factor(&mut self, factor: f64, rest: Option<Expr>) -> Expr {
        match rest {
            Some(rest) if factor == 1.0 => rest,
            Some(rest) if factor != 0.0 => {
                let factor = self.number(factor);
                self.intern(Node::Binary(Binary::Mul, factor, rest))
            }
            _ => self.number(factor),
        }
    }

    fn simplified_sum(&mut self, a: Expr, b: Expr) -> Expr {
        let ((factor_a, rest_a), (factor_b, rest_b)) = (self.split_factor(a), self.split_factor(b));
        if factor_a == 0.0 {
            b
        } else if factor_b == 0.0 {
            a
        } else if rest_a == rest_b {
            self.with_factor(factor_a + factor_b, rest_a)
        } else {
            self.intern(Node::Binary(Binary::Add, a, b))
        }
    }

    fn simplified_product(&mut self, a: Expr, b: Expr) -> Expr {
        let ((factor_a, rest_a), (factor_b, rest_b)) = (self.split_factor(a), self.split_factor(b));
        let rest = match (rest_a, rest_b) {
            (Some(a), Some(b)) => Some(self.intern(Node::Binary(Binary::Mul, a.min(b), a.max(b)))),
            _ => rest_a.or(rest_b),
        };
        self.with_factor(factor_a * factor_b, rest)
    }

    fn simplified_quotient(&mut self, a: Expr, b: Expr) -> Expr {
        let ((factor_a, rest_a), (factor_b, rest_b)) = (self.split_factor(a), self.split_factor(b));
        let rest = match rest_b {
            Some(denominator) => {
                let numerator = rest_a.unwrap_or_else(|| self.number(1.0));
                Some(self.intern(Node::Binary(Binary::Div, numerator, denominator)))
            }
            None => rest_a,
        };
        self.with_factor(factor_a / factor_b, rest)
    }
}
