//! Matrices whose arithmetic emits primitives.

use std::ops::{Add, Div, Mul, Neg, Range, Rem, Sub};

use luminal::prelude::NodeIndex;

use super::emitter::{Emitter, Length, Movement, Primitive, View};

/// The result of a node, stored row after row.
#[derive(Clone, Copy)]
pub struct Matrix<'e, 'g> {
    emitter: &'e Emitter<'g>,
    node: NodeIndex,
    pub rows: Length,
    pub columns: usize,
    /// The node holds a single number, which stands for every entry.
    uniform: bool,
}

/// A matrix, or a number to be taken at every entry of one.
pub trait Operand<'e, 'g>: Copy {
    fn shaped_like(self, other: Matrix<'e, 'g>) -> Matrix<'e, 'g>;
}

impl<'e, 'g> Operand<'e, 'g> for Matrix<'e, 'g> {
    fn shaped_like(self, other: Self) -> Self {
        assert_eq!((self.rows, self.columns), (other.rows, other.columns), "shapes differ");
        self
    }
}

impl<'e, 'g> Operand<'e, 'g> for f64 {
    fn shaped_like(self, other: Matrix<'e, 'g>) -> Matrix<'e, 'g> {
        other.filled_with(self)
    }
}

impl<'e, 'g> Matrix<'e, 'g> {
    pub fn new(emitter: &'e Emitter<'g>, node: NodeIndex, rows: Length, columns: usize) -> Self {
        Matrix { emitter, node, rows, columns, uniform: false }
    }

    pub fn constant(emitter: &'e Emitter<'g>, value: f64, rows: Length, columns: usize) -> Self {
        let node = emitter.primitive(Primitive::Constant((value as f32).to_bits()), Vec::new());
        Matrix::uniform(emitter, node, rows, columns)
    }

    /// The node's single number at every entry.
    pub fn uniform(
        emitter: &'e Emitter<'g>,
        node: NodeIndex,
        rows: Length,
        columns: usize,
    ) -> Self {
        Matrix { emitter, node, rows, columns, uniform: true }
    }

    pub fn filled_with(self, value: f64) -> Self {
        Matrix::constant(self.emitter, value, self.rows, self.columns)
    }

    pub fn is_constant_zero(self) -> bool {
        self.uniform && self.node == self.filled_with(0.0).node
    }

    /// A view in which every entry is stored, as products, padding and the host need.
    pub fn stored(self) -> View {
        self.in_full().view()
    }

    /// The node that holds every entry.
    pub fn node(self) -> NodeIndex {
        self.in_full().node
    }

    fn in_full(self) -> Self {
        if self.uniform {
            self.emit(Primitive::Contiguous, vec![self.view()], self.rows, self.columns)
        } else {
            self
        }
    }

    fn view(self) -> View {
        if self.uniform {
            View::new(self.node, &[])
                .then(Movement::Repeat(0, self.rows))
                .then(Movement::Repeat(1, self.columns.into()))
        } else {
            View::new(self.node, &[self.rows, self.columns.into()])
        }
    }

    fn emit(self, primitive: Primitive, operands: Vec<View>, rows: Length, columns: usize) -> Self {
        Matrix::new(self.emitter, self.emitter.primitive(primitive, operands), rows, columns)
    }

    pub fn unary(self, primitive: Primitive) -> Self {
        let view = if self.uniform { View::new(self.node, &[]) } else { self.view() };
        Matrix { node: self.emitter.primitive(primitive, vec![view]), ..self }
    }

    pub fn binary(self, primitive: Primitive, other: impl Operand<'e, 'g>) -> Self {
        let operands = vec![self.view(), other.shaped_like(self).view()];
        self.emit(primitive, operands, self.rows, self.columns)
    }

    pub fn recip(self) -> Self {
        self.unary(Primitive::Recip)
    }

    /// The polynomial with these coefficients, lowest power first, at each entry.
    pub fn polynomial(self, coefficients: &[f64]) -> Self {
        let (&highest, lower) = coefficients.split_last().expect("there is a coefficient");
        lower.iter().rfold(self.filled_with(highest), |sum, &coefficient| {
            if coefficient == 0.0 { sum * self } else { sum * self + coefficient }
        })
    }

    /// The same entries in the same order, in rows of another length.
    pub fn reshape(self, columns: usize) -> Self {
        let factor = self.rows.factor * self.columns / columns;
        Matrix { rows: Length { factor, ..self.rows }, columns, ..self }
    }

    pub fn slice(self, Range { start, end }: Range<usize>) -> Self {
        if self.uniform || end - start == self.columns {
            return Matrix { columns: end - start, ..self };
        }
        let view = self.view().then(Movement::SliceColumns { start, end });
        self.emit(Primitive::Contiguous, vec![view], self.rows, end - start)
    }

    /// This matrix's columns, then those of `other`.
    pub fn beside(self, other: Self) -> Self {
        let left = self.stored().then(Movement::PadColumns { before: 0, after: other.columns });
        let right = other.stored().then(Movement::PadColumns { before: self.columns, after: 0 });
        self.emit(Primitive::Add, vec![left, right], self.rows, self.columns + other.columns)
    }

    /// Adds a single row to the first columns of every row of this matrix.
    pub fn add_to_each_row(self, row: Self) -> Self {
        let repeated = View::new(row.node(), &[row.columns.into()])
            .then(Movement::PadColumns { before: 0, after: self.columns - row.columns })
            .then(Movement::Repeat(0, self.rows));
        self.emit(Primitive::Add, vec![self.view(), repeated], self.rows, self.columns)
    }

    /// The greater at each entry, passing over a NaN. Two NaNs give -∞.
    pub fn greater_number(self, other: Self) -> Self {
        let pairs = self.reshape(1).beside(other.reshape(1));
        self.emit(Primitive::MaxReduce(1), vec![pairs.view()], self.rows, self.columns)
    }

    /// `self · other`
    pub fn times(self, other: Self) -> Self {
        let views = [self.stored(), other.stored().then(Movement::SwapLastAxes)];
        let node = self.contract(views, &[self.rows, other.columns.into(), other.rows]);
        Matrix::new(self.emitter, node, self.rows, other.columns)
    }

    /// `self · otherᵀ`, where `other` has a fixed number of rows.
    pub fn times_transposed(self, other: Self) -> Self {
        let views = [self.stored(), other.stored()];
        let node = self.contract(views, &[self.rows, other.rows, self.columns.into()]);
        Matrix::new(self.emitter, node, self.rows, other.rows.factor)
    }

    /// `selfᵀ · other`
    pub fn transposed_times(self, other: Self) -> Self {
        let views = [self, other].map(|side| side.stored().then(Movement::SwapLastAxes));
        let node = self.contract(views, &[self.columns.into(), other.columns.into(), self.rows]);
        Matrix::new(self.emitter, node, self.columns.into(), other.columns)
    }

    /// The sum of the rows, as a product, because on a GPU each entry of a plain sum gets one thread.
    pub fn total(self) -> Self {
        Matrix::constant(self.emitter, 1.0, self.rows, 1).transposed_times(self)
    }

    /// For each row, `aᵀ · b` laid out as one row, where `a` and `b` are our row and theirs, each cut
    /// into `parts` rows.
    pub fn products_within_rows(self, other: Self, parts: usize) -> Self {
        let views = [self, other].map(|side| {
            let axes = [side.rows, parts.into(), (side.columns / parts).into()];
            View::new(side.node(), &axes).then(Movement::SwapLastAxes)
        });
        let (ours, theirs) = (self.columns / parts, other.columns / parts);
        let node = self.contract(views, &[self.rows, ours.into(), theirs.into(), parts.into()]);
        Matrix::new(self.emitter, node, self.rows, ours * theirs)
    }

    /// A product in the form that luminal's matmul passes look for. The last three axes are the left
    /// view's own, the right view's own, and the one to sum over.
    fn contract(self, [left, right]: [View; 2], axes: &[Length]) -> NodeIndex {
        let last = axes.len() - 1;
        let left = left.then(Movement::Repeat(last - 1, axes[last - 1]));
        let right = right.then(Movement::Repeat(last - 2, axes[last - 2]));
        let terms = self.emitter.primitive(Primitive::Mul, vec![left, right]);
        self.emitter.primitive(Primitive::SumReduce(last), vec![View::new(terms, axes)])
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident |$a:ident, $b:ident| $value:expr;)*) => {$(
        impl<'e, 'g, B: Operand<'e, 'g>> $operator<B> for Matrix<'e, 'g> {
            type Output = Self;

            fn $method(self, other: B) -> Self {
                let ($a, $b) = (self, other.shaped_like(self));
                $value
            }
        }

        impl<'e, 'g> $operator<Matrix<'e, 'g>> for f64 {
            type Output = Matrix<'e, 'g>;

            fn $method(self, other: Matrix<'e, 'g>) -> Self::Output {
                other.filled_with(self).$method(other)
            }
        }
    )*};
}

operators! {
    Add add |a, b| a.binary(Primitive::Add, b);
    Sub sub |a, b| a.binary(Primitive::Add, b.neg());
    Mul mul |a, b| a.binary(Primitive::Mul, b);
    Div div |a, b| a.binary(Primitive::Mul, b.recip());
    Rem rem |a, b| a.binary(Primitive::Mod, b);
}

impl Neg for Matrix<'_, '_> {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}
