//! Differentiation, along a variable or with respect to one field reference.

use std::f64::consts::{FRAC_2_SQRT_PI, LN_10, PI};

use super::{Binary, Derivative, Expr, FieldRef, Formula, Map, Node, Pool, Unary};

impl Pool {
    /// The total derivative along a variable. Steps count as flat: see [`Pool::switches`].
    pub fn diff(&mut self, expr: Expr, variable: usize) -> Expr {
        let order = self.reachable(&[expr]);
        self.chain_rule(expr, &order, |pool, leaf| match pool[leaf].clone() {
            Node::Variable(index) if index == variable => pool.number(1.0),
            Node::Field(reference) => pool.diff_at_site(&reference, variable),
            _ => pool.number(0.0),
        })
    }

    /// A field at a computed place changes as that place moves.
    fn diff_at_site(&mut self, reference: &FieldRef, variable: usize) -> Expr {
        let along = |pool: &mut Pool, along: usize| {
            let derivative = reference.derivative.then(along);
            pool.field_ref(FieldRef { derivative, ..reference.clone() })
        };
        let mut terms = Vec::new();
        if !reference.site.sets(variable) {
            terms.push(along(self, variable));
        }
        if reference.site.is_computed_from(variable) {
            for (moved, coordinate) in self.coordinates(&reference.site) {
                let (speed, slope) = (self.diff(coordinate, variable), along(self, moved));
                terms.push(self.mul(speed, slope));
            }
        }
        self.sum(terms)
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

    /// Those of the [`Pool::switches`] that may mark a jump, and not only a kink.
    pub fn steps(&mut self, expr: Expr) -> Vec<Expr> {
        let mut parts = self.reachable(&[expr]);
        parts.retain(|&part| self[part].is_step());
        self.switches_of(parts)
    }

    fn switches_of(&mut self, parts: Vec<Expr>) -> Vec<Expr> {
        let switch = |part: Expr| {
            let switch = match self[part] {
                Node::Unary(Unary::Abs | Unary::Sign, a) => a.into(),
                Node::Unary(Unary::Floor, a) => (PI * a).sin(),
                Node::Binary(
                    Binary::Min | Binary::Max | Binary::Less | Binary::LessEqual,
                    a,
                    b,
                ) => a - b,
                _ => return None,
            };
            Some(self.build(switch))
        };
        parts.into_iter().filter_map(switch).collect()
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
                Node::Unary(operation, a) => self.build(unary_slope(operation, a, part) * of(a)),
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
                        terms.push(self.build(outer * inner));
                    }
                    self.sum(terms)
                }
            };
            slopes.insert(part, slope);
        }
        slopes.get(&root).copied().unwrap_or(zero)
    }

    /// The slope of `value = operation(a, b)`, given the slopes of the operands.
    fn binary_slope(
        &mut self,
        operation: Binary,
        [a, b]: [Expr; 2],
        [da, db]: [Expr; 2],
        value: Expr,
    ) -> Expr {
        let slope = match operation {
            Binary::Add => da + db,
            Binary::Mul => da * b + a * db,
            Binary::Div => (da - value * db) / b,
            Binary::Pow => {
                let (by_base, log) = (self.build(b * a.pow(b - 1.0)), self.build(a.ln()));
                // A constant exponent must not bring in the logarithm of a negative base.
                let by_exponent = if self.is_zero(db) { db } else { self.build(value * log) };
                by_base * da + by_exponent * db
            }
            Binary::Less | Binary::LessEqual => 0.0.into(),
            Binary::Atan2 => (b * da - a * db) / (a.pow(2.0) + b.pow(2.0)),
            Binary::Min => a.is_below(b).select(da, db),
            Binary::Max => b.is_below(a).select(da, db),
        };
        self.build(slope)
    }
}

/// The slope of `value = operation(a)` with respect to `a`.
fn unary_slope(operation: Unary, a: Expr, value: Expr) -> Formula {
    match operation {
        Unary::Sin => a.cos(),
        Unary::Cos => -a.sin(),
        Unary::Tan => value.pow(2.0) + 1.0,
        Unary::Asin => (-a.pow(2.0) + 1.0).pow(-0.5),
        Unary::Acos => -(-a.pow(2.0) + 1.0).pow(-0.5),
        Unary::Atan => (a.pow(2.0) + 1.0).pow(-1.0),
        Unary::Sinh => a.cosh(),
        Unary::Cosh => a.sinh(),
        Unary::Tanh => -value.pow(2.0) + 1.0,
        Unary::Sech => -(value * a.tanh()),
        Unary::Exp => value.into(),
        Unary::Log => a.pow(-1.0),
        Unary::Log10 => 1.0 / LN_10 * a.pow(-1.0),
        Unary::Sqrt => 0.5 * value.pow(-1.0),
        Unary::Abs => a.sign(),
        Unary::Sign | Unary::Floor => 0.0.into(),
        Unary::Erf => FRAC_2_SQRT_PI * (-a.pow(2.0)).exp(),
        Unary::Erfc => -FRAC_2_SQRT_PI * (-a.pow(2.0)).exp(),
        Unary::Special(function) => function.slope(a, value),
    }
}
