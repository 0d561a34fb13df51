//! Giving a cell the output weights that best match known values of the fields.

use faer::Mat;

use super::quadrature::Rule;
use super::tuning::FIT_DAMPING;
use crate::model::cells::{Basis, Frame, MOST_AXES};
use crate::optimize::staircase::{self, Reflections};

/// The least-squares fit of one field's neurons at a rule's points.
pub struct Fit {
    roots: Vec<f64>,
    reflections: Reflections,
    /// Turns weights into the coefficients of functions that are orthonormal under the rule.
    pub triangle: Mat<f64>,
}

impl Fit {
    pub fn new(basis: &Basis, field: usize, frame: &Frame, rule: &Rule) -> Self {
        let (count, measure, neurons) =
            (rule.points.len(), rule.measure(), basis.neurons(field).len());
        let roots: Vec<f64> = rule.weights.iter().map(|weight| (weight / measure).sqrt()).collect();
        let (layer, mut matrix) =
            (basis.layer(frame, &rule.points, [0; MOST_AXES]), Mat::zeros(count, neurons));
        layer.add_scaled(field, &[0; MOST_AXES], &roots, &mut matrix);
        matrix.resize_with(count + neurons, neurons, |row, column| {
            f64::from(row == count + column) * FIT_DAMPING
        });
        let starts: Vec<usize> =
            (0..count + neurons).map(|row| row.saturating_sub(count)).collect();
        let reflections = staircase::decompose(matrix.as_mut(), &starts);
        Fit { roots, reflections, triangle: matrix.get(..neurons, ..).to_owned() }
    }

    /// The values' orthonormal coefficients, followed by numbers that hold what no neuron can fit.
    pub fn spectrum(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut spectrum: Vec<f64> =
            values.zip(&self.roots).map(|(value, root)| value * root).collect();
        spectrum.resize(self.roots.len() + self.triangle.ncols(), 0.0);
        self.reflections.apply_transposed(&mut spectrum);
        spectrum
    }

    pub fn weights(&self, spectrum: &[f64]) -> Vec<f64> {
        let mut weights = spectrum[..self.triangle.ncols()].to_vec();
        staircase::back_substitute(self.triangle.as_ref(), &mut weights);
        weights
    }
}

/// `values` has each field at the rule's points. A field whose values are not all finite rests at its offset.
pub fn fitted_weights(basis: &Basis, frame: &Frame, rule: &Rule, values: &[Vec<f64>]) -> Vec<f64> {
    let of_field = |(field, values): (usize, &Vec<f64>)| {
        let fit = Fit::new(basis, field, frame, rule);
        let known = if values.iter().all(|value| value.is_finite()) { &values[..] } else { &[] };
        fit.weights(&fit.spectrum(known.iter().map(|value| value - basis.design.offsets[field])))
    };
    values.iter().enumerate().flat_map(of_field).collect()
}
