//! The symbol of the linearised equations: what they do to a wave `exp(λ₁·x₁ + λ₂·x₂ + …)`.
//!
//! With the coefficients frozen at a point, a derivative along `xⱼ` multiplies the wave by `λⱼ`. The
//! equations become a matrix with a row for each equation and a column for each field, and the waves
//! that solve them are the zeros of its determinant.

use faer::c64;

use super::LinearTerm;
use crate::symbolic::FieldRef;

pub struct Symbol<'a> {
    /// Each equation's index among the conditions, and those of its terms that take part.
    pub rows: Vec<(usize, Vec<&'a LinearTerm>)>,
}

/// What one term adds to the matrix. Its column is the reference's field.
pub struct Entry<'a> {
    pub row: usize,
    pub reference: &'a FieldRef,
    pub coefficient: f64,
    /// The coefficient times the factor that the reference's derivative gives the wave.
    pub value: c64,
}

impl<'a> Symbol<'a> {
    /// The symbol of these equations, with only the terms that `admits` accepts.
    pub fn new(
        equations: impl Iterator<Item = (usize, &'a [LinearTerm])>,
        admits: impl Fn(&LinearTerm) -> bool,
    ) -> Self {
        let row = |(equation, terms): (usize, &'a [LinearTerm])| {
            (equation, terms.iter().filter(|term| admits(term)).collect())
        };
        Symbol { rows: equations.map(row).collect() }
    }

    /// Every term, row by row, with its equation's index among the conditions.
    pub fn terms(&self) -> impl Iterator<Item = (usize, &'a LinearTerm)> {
        self.rows.iter().flat_map(|(equation, terms)| terms.iter().map(|&term| (*equation, term)))
    }

    /// Each row's terms, with the highest order of their derivatives along a variable.
    pub fn orders_in(&self, variable: usize) -> impl Iterator<Item = (&[&'a LinearTerm], usize)> {
        self.rows.iter().map(move |(_, terms)| {
            let orders = terms.iter().map(|term| term.reference.derivative.order_in(variable));
            (&terms[..], orders.max().unwrap_or(0))
        })
    }

    /// The matrix, given the value of the slope of each of the [`Symbol::terms`], and the wave's `λ` along each variable.
    pub fn entries(&self, coefficients: &[f64], wave: &[c64]) -> impl Iterator<Item = Entry<'a>> {
        let rows = self.rows.iter().enumerate();
        let terms = rows.flat_map(|(row, (_, terms))| terms.iter().map(move |&term| (row, term)));
        terms.zip(coefficients).map(|((row, LinearTerm { reference, .. }), &coefficient)| {
            let factor: c64 =
                reference.derivative.variables().iter().map(|&along| wave[along]).product();
            Entry { row, reference, coefficient, value: factor * coefficient }
        })
    }
}
