//! Comparisons and choices, from `LessThan` and `MaxReduce`. A *flag* is 1 or 0 at each entry.

use super::emitter::Primitive;
use super::matrix::{Matrix, Operand};

impl<'e, 'g> Matrix<'e, 'g> {
    pub fn below(self, other: impl Operand<'e, 'g>) -> Self {
        self.binary(Primitive::LessThan, other)
    }

    pub fn above(self, other: impl Operand<'e, 'g>) -> Self {
        other.shaped_like(self).below(self)
    }

    pub fn at_most(self, other: impl Operand<'e, 'g>) -> Self {
        self.is_number() * other.shaped_like(self).is_number() * self.above(other).negated_flag()
    }

    pub fn equals(self, other: impl Operand<'e, 'g>) -> Self {
        self.at_most(other) * self.below(other).negated_flag()
    }

    /// Only a NaN fails both comparisons.
    pub fn is_number(self) -> Self {
        self.below(1.0).or(self.above(0.0))
    }

    /// Like `below(0.0)`, but also true of -0.
    pub fn has_minus_sign(self) -> Self {
        (self + self.recip()).below(0.0)
    }

    pub fn negated_flag(self) -> Self {
        self.below(0.5)
    }

    pub fn or(self, flag: Self) -> Self {
        (self + flag).above(0.5)
    }

    /// -1 where this flag is set, and 1 elsewhere.
    pub fn as_sign(self) -> Self {
        self * -2.0 + 1.0
    }

    /// NaN where the flag is clear, since 0/0 is.
    pub fn only_where(self, flag: Self) -> Self {
        self * (flag * flag.recip())
    }

    /// `then` where this flag is set, whatever `otherwise` is there, and the other way round.
    ///
    /// A product with 0 would let a NaN or an infinity through. So the side not taken is made a NaN,
    /// which a maximum passes over, and a NaN on the side taken is put back afterwards.
    pub fn select(self, then: impl Operand<'e, 'g>, otherwise: impl Operand<'e, 'g>) -> Self {
        let then = then.shaped_like(self).only_where(self);
        let otherwise = otherwise.shaped_like(self).only_where(self.negated_flag());
        then.greater_number(otherwise).only_where(then.is_number() + otherwise.is_number())
    }
}
