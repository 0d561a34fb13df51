//! Differentiation, along a variable or with respect to one field reference.

use std::f64::consts::{FRAC_2_SQRT_PI, LN_10};

use super::{Binary, Derivative, Expr, FieldRef, Map, Node, Pool, Unary};

impl Pool {
    /// The total derivative along a variable. Steps count as flat: see [`Pool::switches`].
    pub fn diff(&mut self, expr: Expr, variable: usize) -> Expr {
        let order = self.reachable(&[expr]);
        self.chain_rule(expr, &order, |pool, leaf| match pool[leaf].clone() {
            Node::Variable(index) if index == variable => pool.number(1.0),
            Node::Field(reference) if reference.site.value_of(variable).is_none() => {
                let derivative = reference.derivative.then(variable);
                pool.field_ref(FieldRef { derivative, ..reference })
            }
            _ => pool.number(0.0),
        })
    }

    pub fn diff_by(&mut self, expr: Expr, derivative: &Derivative) -> Expr {
        derivative.variables().iter().fold(expr, |expr, &variable| self.diff(expr, variable))
    }

    /// The derivative with respect to one field reference, with all the others held fixed.
    pub fn partial(&mut self, expr: Expr, reference: Expr) -> Expr {
        let mut order = self.reachable_until(&[expr], |part| !self.has_field(part));
        order.retain(|&part| self.has_field(part));
        self.chain_rule(expr, &order, |pool, leaf| pool.number(f64::from(leaf == reference)))
    }

    /// The derivative with respect to any one leaf.
    pub fn slope_by(&mut self, expr: Expr, leaf: Expr) -> Expr {
        let order = self.reachable(&[expr]);
        self.chain_rule(expr, &order, |pool, other| pool.number(f64::from(other == leaf)))
    }

    /// Expressions whose change of sign marks a kink or a jump in `expr`.
    pub fn switches(&mut self, expr: Expr) -> Vec<Expr> {
        let parts = self.reachable(&[expr]);
        self.switches_of(parts)
    }

    /// Those that may mark a jump.
    pub fn steps(&mut self, expr: Expr) -> Vec<Expr> {
        let mut parts = self.reachable(&[expr]);
        parts.retain(|&part| self[part].is_step());
        self.switches_of(parts)
    }

    fn switches_of(&mut self, parts: Vec<Expr>) -> Vec<Expr> {
        let mut switches = Vec::new();
        for part in parts {
            match self[part] {
                Node::Unary(Unary::Abs | Unary::Sign, a) => switches.push(a),
                Node::Unary(Unary::Floor, a) => {
                    let angle = self.scale(std::f64::consts::PI, a);
                    switches.push(self.unary(Unary::Sin, angle));
                }
                Node::Binary(
                    Binary::Min | Binary::Max | Binary::Less | Binary::LessEqual,
                    a,
                    b,
                ) => {
                    switches.push(self.sub(a, b));
                }
                _ => {}
            }
        }
        switches
    }

    /// Pushes the slopes of the leaves through `order`. Parts left out of it have slope zero.
    fn chain_rule(
        &mut self,
        root: Expr,
        order: &[Expr],
        leaf_slope: impl Fn(&mut Pool, Expr) -> Expr,
    ) -> Expr {
        let zero = self.number(0.0);
        let mut slopes: Map<Expr, Expr> = Map::default();
        for &part in order {
            let of = |operand| slopes.get(&operand).copied().unwrap_or(zero);
            let node = &self[part];
            let slope = match *node {
                Node::Number(_)
                | Node::Variable(_)
                | Node::Normal(_)
                | Node::Datum(_)
                | Node::Unknown(..)
                | Node::Field(_) => leaf_slope(self, part),
                _ if node.operands().all(|operand| of(operand) == zero) => zero,
                Node::Unary(operation, a) => {
                    let outer = self.unary_slope(operation, a, part);
                    self.mul(outer, of(a))
                }
                Node::Binary(operation, a, b) => {
                    self.binary_slope(operation, [a, b], [of(a), of(b)], part)
                }
                Node::Select(condition, a, b) => self.select(condition, of(a), of(b)),
                Node::Table(ref table, arguments) => {
                    let (table, mut terms) = (table.clone(), Vec::new());
                    for (index, inner) in arguments
                        .map(of)
                        .into_iter()
                        .enumerate()
                        .filter(|&(_, inner)| inner != zero)
                    {
                        let mut slope = table.clone();
                        slope.orders[index] = slope.orders[index].saturating_add(1);
                        let outer = self.table(slope, arguments);
                        terms.push(self.mul(outer, inner));
                    }
                    self.sum(terms)
                }
            };
            slopes.insert(part, slope);
        }
        slopes.get(&root).copied().unwrap_or(zero)
    }

    /// The slope of `value = operation(a)` with respect to `a`.
    fn unary_slope(&mut self, operation: Unary, a: Expr, value: Expr) -> Expr {
        let one_plus_square = |pool: &mut Pool, sign: f64, of: Expr| {
            let square = pool.power(of, 2.0);
            let signed = pool.scale(sign, square);
            pool.shift(signed, 1.0)
        };
        let (factor, rest) = match operation {
            Unary::Sin => (1.0, self.unary(Unary::Cos, a)),
            Unary::Cos => (-1.0, self.unary(Unary::Sin, a)),
            Unary::Tan => (1.0, one_plus_square(self, 1.0, value)),
            Unary::Asin | Unary::Acos => {
                let inside = one_plus_square(self, -1.0, a);
                (if operation == Unary::Asin { 1.0 } else { -1.0 }, self.power(inside, -0.5))
            }
            Unary::Atan => {
                let inside = one_plus_square(self, 1.0, a);
                (1.0, self.power(inside, -1.0))
            }
            Unary::Sinh => (1.0, self.unary(Unary::Cosh, a)),
            Unary::Cosh => (1.0, self.unary(Unary::Sinh, a)),
            Unary::Tanh => (1.0, one_plus_square(self, -1.0, value)),
            Unary::Sech => {
                let tanh = self.unary(Unary::Tanh, a);
                (-1.0, self.mul(value, tanh))
            }
            Unary::Exp => (1.0, value),
            Unary::Log => (1.0, self.power(a, -1.0)),
            Unary::Log10 => (1.0 / LN_10, self.power(a, -1.0)),
            Unary::Sqrt => (0.5, self.power(value, -1.0)),
            Unary::Abs => (1.0, self.unary(Unary::Sign, a)),
            Unary::Sign | Unary::Floor => (0.0, a),
            Unary::Erf | Unary::Erfc => {
                let sign = if operation == Unary::Erf { 1.0 } else { -1.0 };
                let square = self.power(a, 2.0);
                let exponent = self.scale(-1.0, square);
                (sign * FRAC_2_SQRT_PI, self.unary(Unary::Exp, exponent))
            }
        };
        self.scale(factor, rest)
    }

    fn binary_slope(
        &mut self,
        operation: Binary,
        [a, b]: [Expr; 2],
        [da, db]: [Expr; 2],
        value: Expr,
    ) -> Expr {
        match operation {
            Binary::Add => self.add(da, db),
            Binary::Mul => {
                let terms = [self.mul(da, b), self.mul(a, db)];
                self.sum(terms)
            }
            Binary::Div => {
                let drift = self.mul(value, db);
                let numerator = self.sub(da, drift);
                self.div(numerator, b)
            }
            Binary::Pow => {
                let lowered = self.shift(b, -1.0);
                let power = self.binary(Binary::Pow, a, lowered);
                let by_base = self.mul(b, power);
                let log = self.unary(Unary::Log, a);
                // A constant exponent must not bring in the logarithm of a negative base.
                let by_exponent = if self.is_zero(db) { db } else { self.mul(value, log) };
                let terms = [self.mul(by_base, da), self.mul(by_exponent, db)];
                self.sum(terms)
            }
            Binary::Less | Binary::LessEqual => self.number(0.0),
            Binary::Atan2 => {
                let (rising, falling) = (self.mul(b, da), self.mul(a, db));
                let squares = [self.power(a, 2.0), self.power(b, 2.0)];
                let (numerator, denominator) = (self.sub(rising, falling), self.sum(squares));
                self.div(numerator, denominator)
            }
            Binary::Min | Binary::Max => {
                let (low, high) = if operation == Binary::Min { (a, b) } else { (b, a) };
                let takes_a = self.binary(Binary::Less, low, high);
                self.select(takes_a, da, db)
            }
        }
    }
}
