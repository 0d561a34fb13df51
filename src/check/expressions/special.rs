//! `mod`, `gamma` and Bessel's functions. Their names are not reserved: whatever a file declares by one of them wins.

use crate::check::checker::Checker;
use crate::check::state::{OrReported, Value};
use crate::diagnostic::{Code, Span};
use crate::symbolic::{Bessel, Expr, HIGHEST_BESSEL_ORDER};
use crate::syntax::Argument;

impl<'a> Checker<'a> {
    /// The name must be that of a special function, and not be declared.
    pub fn special_function(
        &mut self,
        name: &str,
        arguments: &'a [Argument],
        span: Span,
    ) -> OrReported<Value> {
        Ok(Value::Scalar(match Bessel::ALL.into_iter().find(|kind| kind.name() == name) {
            Some(kind) => {
                let operands = self.scalars(arguments, 2, &format!("{name}(order, x)"), span)?;
                let order = self.bessel_order(name, operands[0], arguments[0].value.span)?;
                self.pool.bessel(kind, order, operands[1])
            }
            None if name == "gamma" => {
                let operands = self.scalars(arguments, 1, "gamma(x)", span)?;
                self.pool.gamma(operands[0])
            }
            None => {
                let operands = self.scalars(arguments, 2, "mod(a, b)", span)?;
                self.pool.modulo(operands[0], operands[1])
            }
        }))
    }

    fn bessel_order(&mut self, name: &str, order: Expr, span: Span) -> OrReported<i16> {
        let (code, message, hint) = match self.pool.as_number(order) {
            None => (
                Code::NotConstant,
                format!("the order of `{name}` must be a constant"),
                format!("the order comes first, as in `{name}(0, x)`"),
            ),
            Some(order) if order.fract() != 0.0 => (
                Code::WrongArguments,
                format!("the order of `{name}` must be a whole number, not {order}"),
                "the order comes first; those of order 1/2, 3/2 and so on can be written with `sin`, `cos` or `exp`".to_owned(),
            ),
            Some(order) if order.abs() > f64::from(HIGHEST_BESSEL_ORDER) => (
                Code::TooLarge,
                format!("the order of `{name}` may be {HIGHEST_BESSEL_ORDER} at most"),
                format!("the order comes first, as in `{name}(0, x)`"),
            ),
            Some(order) => return Ok(order as i16),
        };
        self.sink.refuse(code, span, message, hint)
    }
}
