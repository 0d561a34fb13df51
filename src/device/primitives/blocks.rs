//! A matrix kept in pieces, so that columns are copied together only when an operator needs that.

use std::ops::Range;

use super::matrix::Matrix;

/// Matrices side by side.
#[derive(Clone)]
pub struct Blocks<'e, 'g>(pub Vec<Matrix<'e, 'g>>);

impl<'e, 'g> From<Matrix<'e, 'g>> for Blocks<'e, 'g> {
    fn from(matrix: Matrix<'e, 'g>) -> Self {
        Blocks(vec![matrix])
    }
}

impl<'e, 'g> Blocks<'e, 'g> {
    pub fn columns(&self) -> usize {
        self.0.iter().map(|block| block.columns).sum()
    }

    pub fn slice(&self, columns: Range<usize>) -> Self {
        let mut kept = Vec::new();
        let mut first = 0;
        for block in &self.0 {
            let (start, end) = (columns.start.max(first), columns.end.min(first + block.columns));
            if start < end {
                kept.push(block.slice(start - first..end - first));
            }
            first += block.columns;
        }
        Blocks(kept)
    }

    pub fn part(&self, columns: Range<usize>) -> Matrix<'e, 'g> {
        self.slice(columns).joined()
    }

    /// One of `count` equally wide parts.
    pub fn share(&self, index: usize, count: usize) -> Matrix<'e, 'g> {
        let width = self.columns() / count;
        self.part(index * width..(index + 1) * width)
    }

    pub fn joined(&self) -> Matrix<'e, 'g> {
        join(&self.0)
    }

    /// The same, with `term` added to the columns from `first` on.
    pub fn plus(&self, first: usize, term: Matrix<'e, 'g>) -> Self {
        let end = first + term.columns;
        let old = self.part(first..end);
        let sum = if old.is_constant_zero() { term } else { old + term };
        Blocks([self.slice(0..first).0, vec![sum], self.slice(end..self.columns()).0].concat())
    }
}

/// By halves, so that an entry is copied a logarithmic number of times.
fn join<'e, 'g>(blocks: &[Matrix<'e, 'g>]) -> Matrix<'e, 'g> {
    if blocks.len() <= 1 {
        return *blocks.first().expect("no operator reads an empty matrix");
    }
    let (left, right) = blocks.split_at(blocks.len() / 2);
    join(left).beside(join(right))
}
