//! Bessel's functions, the gamma function and the remainder as expressions, and their slopes.

use super::{Bessel, Expr, Formula, Pool, Special, Unary};

impl Bessel {
    /// The function of any whole order. Only orders from zero up are stored.
    fn of(self, order: i32, a: Expr) -> Formula {
        let is_flipped = order < 0 && order % 2 != 0 && matches!(self, Bessel::J | Bessel::Y);
        let value = Special::Bessel(self, order.unsigned_abs() as u16).of(a);
        if is_flipped { -value } else { value }
    }
}

impl Special {
    fn of(self, a: Expr) -> Formula {
        a.apply(Unary::Special(self))
    }

    /// The slope of `value = self(a)` with respect to `a`. No Bessel function's divides by `a`, so all hold on an axis.
    pub(super) fn slope(self, a: Expr, value: Expr) -> Formula {
        match self {
            Special::Bessel(kind, order) => {
                let [below, above] = [-1, 1].map(|step| kind.of(i32::from(order) + step, a));
                match kind {
                    Bessel::J | Bessel::Y => 0.5 * (below - above),
                    Bessel::I => 0.5 * (below + above),
                    Bessel::K => -0.5 * (below + above),
                }
            }
            Special::Gamma => value * Special::Polygamma(0).of(a),
            Special::Polygamma(order) => Special::Polygamma(order.saturating_add(1)).of(a),
        }
    }
}

impl Pool {
    pub fn bessel(&mut self, kind: Bessel, order: i16, a: Expr) -> Expr {
        self.build(kind.of(order.into(), a))
    }

    /// Of a number, it is a number.
    pub fn gamma(&mut self, a: Expr) -> Expr {
        self.build(Special::Gamma.of(a))
    }

    /// The remainder with the sign of the divisor. It is written with `floor`, so its jumps are found like any others.
    pub fn modulo(&mut self, a: Expr, divisor: Expr) -> Expr {
        self.build(a - divisor * (a / divisor).floor())
    }
}
