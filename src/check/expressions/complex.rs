//! Complex values, as pairs of real ones.

use super::arithmetic::apply;
use crate::check::checker::Checker;
use crate::check::state::{OrReported, Value, wrong_type};
use crate::check::tuning::HIGHEST_MULTIPLIED_POWER;
use crate::diagnostic::{Code, Span};
use crate::symbolic::{Binary, Expr, Node, Pool, Unary};
use crate::syntax::{Expression, Operator};

/// A real and an imaginary part.
type Pair = [Expr; 2];

fn joined([real, imaginary]: Pair) -> Value {
    Value::complex(Value::Scalar(real), Value::Scalar(imaginary))
}

impl<'a> Checker<'a> {
    pub fn imaginary(&mut self, size: f64, span: Span) -> OrReported<Value> {
        if size != 1.0 && self.scope.local("i").is_some() {
            let message =
                format!("`{size}i` is an imaginary number, but here `i` also has a value");
            return self.sink.refuse(
                Code::MissingOperator,
                span,
                message,
                format!("write `{size}*i` for the product, or `{size}*1i`"),
            );
        }
        Ok(joined([0.0, size].map(|part| self.pool.number(part))))
    }

    /// An operator that is linear over the real numbers, applied to each part.
    pub fn by_parts(
        &mut self,
        value: Value,
        operator: &mut dyn FnMut(&mut Self, Value) -> OrReported<Value>,
    ) -> OrReported<Value> {
        let Value::Complex(parts) = value else { return operator(self, value) };
        let [real, imaginary] = *parts;
        Ok(Value::complex(operator(self, real)?, operator(self, imaginary)?))
    }

    /// A product that is linear in each factor, for factors that may be complex.
    pub fn bilinear(
        &mut self,
        [left, right]: [Value; 2],
        span: Span,
        product: &mut dyn FnMut(&mut Self, Value, Value) -> OrReported<Value>,
    ) -> OrReported<Value> {
        if !left.is_complex() && !right.is_complex() {
            return product(self, left, right);
        }
        let ([a, b], [c, d]) = (left.parts(&mut self.pool), right.parts(&mut self.pool));
        let (ac, bd) = (product(self, a.clone(), c.clone())?, product(self, b.clone(), d.clone())?);
        let (ad, bc) = (product(self, a, d)?, product(self, b, c)?);
        let real = apply(&mut self.sink, &mut self.pool, Operator::Subtract, &ac, &bd, span)?;
        Ok(Value::complex(
            real,
            apply(&mut self.sink, &mut self.pool, Operator::Add, &ad, &bc, span)?,
        ))
    }

    fn pair(&mut self, value: &Value, span: Span) -> OrReported<Pair> {
        match value.parts(&mut self.pool) {
            [Value::Scalar(real), Value::Scalar(imaginary)] => Ok([real, imaginary]),
            _ => wrong_type(&mut self.sink, "a number", &value.parts(&mut self.pool)[0], span),
        }
    }

    /// `re`, `im`, `conj` or `arg`.
    pub fn part_of(&mut self, name: &str, operand: &'a Expression) -> OrReported<Value> {
        let value = self.quantity(operand)?;
        let [real, imaginary] = value.parts(&mut self.pool);
        Ok(match name {
            "re" => real,
            "im" => imaginary,
            "conj" if value.is_complex() => {
                Value::complex(real, imaginary.map(|part| self.pool.build(-part)))
            }
            "conj" => real,
            _ => {
                let [real, imaginary] = self.pair(&value, operand.span)?;
                Value::Scalar(self.pool.build(imaginary.atan2(real)))
            }
        })
    }

    /// A function of a complex number. Roots and logarithms take their principal values.
    pub fn complex_function(
        &mut self,
        operation: Unary,
        operand: &Value,
        span: Span,
    ) -> OrReported<Value> {
        let (z, pool) = (self.pair(operand, span)?, &mut self.pool);
        Ok(joined(match operation {
            Unary::Abs => {
                let square = squared_modulus(pool, z);
                return Ok(Value::Scalar(pool.build(square.sqrt())));
            }
            Unary::Exp => exponential(pool, z),
            Unary::Log => logarithm(pool, z),
            Unary::Sqrt => {
                let half = [0.5, 0.0].map(|part| pool.number(part));
                power(pool, z, half)
            }
            Unary::Sin | Unary::Cos | Unary::Sinh | Unary::Cosh => wave(pool, operation, z),
            Unary::Tan | Unary::Tanh | Unary::Sech => {
                let (above, below) = match operation {
                    Unary::Tan => (wave(pool, Unary::Sin, z), Unary::Cos),
                    Unary::Tanh => (wave(pool, Unary::Sinh, z), Unary::Cosh),
                    _ => ([1.0, 0.0].map(|part| pool.number(part)), Unary::Cosh),
                };
                let below = wave(pool, below, z);
                let inverse = reciprocal(pool, below);
                product(pool, above, inverse)
            }
            _ if pool.is_zero(z[1]) => return Ok(Value::Scalar(pool.unary(operation, z[0]))),
            _ => return wrong_type(&mut self.sink, "a real number", operand, span),
        }))
    }

    /// `base^exponent`, of which either may be complex.
    pub fn raise(&mut self, base: &'a Expression, exponent: &'a Expression) -> OrReported<Value> {
        let (below, above) = (self.quantity(base), self.quantity(exponent));
        let (below, above) = (below?, above?);
        let (z, w) = (self.pair(&below, base.span), self.pair(&above, exponent.span));
        let (z, w, pool) = (z?, w?, &mut self.pool);
        if below.is_complex() || above.is_complex() {
            return Ok(joined(power(pool, z, w)));
        }
        // `abs(u)^2` is smooth, though the root in it has no slope at zero.
        let is_square = |part: Expr| match pool[part] {
            Node::Binary(Binary::Pow, _, two) => pool.as_number(two) == Some(2.0),
            _ => false,
        };
        Ok(Value::Scalar(match (&pool[z[0]], pool.as_number(w[0])) {
            (&Node::Unary(Unary::Sqrt, sum), Some(even))
                if even % 2.0 == 0.0
                    && matches!(pool[sum], Node::Binary(Binary::Add, a, b) if is_square(a) && is_square(b))
                    && pool.has_field(sum) =>
            {
                pool.power(sum, even / 2.0)
            }
            _ => pool.build(z[0].pow(w[0])),
        }))
    }
}

fn squared_modulus(pool: &mut Pool, [x, y]: Pair) -> Expr {
    pool.build(x.pow(2.0) + y.pow(2.0))
}

fn product(pool: &mut Pool, [a, b]: Pair, [c, d]: Pair) -> Pair {
    [a * c - b * d, a * d + b * c].map(|part| pool.build(part))
}

fn reciprocal(pool: &mut Pool, z @ [x, y]: Pair) -> Pair {
    let square = squared_modulus(pool, z);
    [x / square, -y / square].map(|part| pool.build(part))
}

fn exponential(pool: &mut Pool, [x, y]: Pair) -> Pair {
    [y.cos(), y.sin()].map(|part| pool.build(x.exp() * part))
}

fn logarithm(pool: &mut Pool, z @ [x, y]: Pair) -> Pair {
    let square = squared_modulus(pool, z);
    [0.5 * square.ln(), y.atan2(x)].map(|part| pool.build(part))
}

/// A sine or cosine, circular or hyperbolic.
fn wave(pool: &mut Pool, operation: Unary, [x, y]: Pair) -> Pair {
    let parts = match operation {
        Unary::Sin => [x.sin() * y.cosh(), x.cos() * y.sinh()],
        Unary::Cos => [x.cos() * y.cosh(), -(x.sin() * y.sinh())],
        Unary::Sinh => [x.sinh() * y.cos(), x.cosh() * y.sin()],
        _ => [x.cosh() * y.cos(), x.sinh() * y.sin()],
    };
    parts.map(|part| pool.build(part))
}

fn power(pool: &mut Pool, z: Pair, w: Pair) -> Pair {
    let real = pool.as_number(w[0]).filter(|_| pool.is_zero(w[1]));
    match real {
        Some(count) if count.fract() == 0.0 && count.abs() <= HIGHEST_MULTIPLIED_POWER => {
            let factor = if count < 0.0 { reciprocal(pool, z) } else { z };
            let one = [1.0, 0.0].map(|part| pool.number(part));
            (0..count.abs() as usize).fold(one, |all, _| product(pool, all, factor))
        }
        // Unlike the logarithm, this form has a value at zero.
        Some(exponent) => {
            let (square, angle) =
                (squared_modulus(pool, z), pool.build(exponent * z[1].atan2(z[0])));
            [angle.cos(), angle.sin()].map(|part| pool.build(square.pow(0.5 * exponent) * part))
        }
        None => {
            let logarithm = logarithm(pool, z);
            let scaled = product(pool, w, logarithm);
            exponential(pool, scaled)
        }
    }
}
