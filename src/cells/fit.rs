//! Giving a cell the output weights that best match known values of the fields.

use faer::Mat;

use super::quadrature::Rule;
use super::tuning::FIT_DAMPING;
use crate::model::cells::{Basis, Frame, MOST_AXES};
use crate::optimize::staircase;

/// `values` has each field at the rule's points. A field whose values are not all finite rests at its offset.
pub fn fitted_weights(basis: &Basis, frame: &Frame, rule: &Rule, values: &[Vec<f64>]) -> Vec<f64> {
    let (count, measure) = (rule.points.len(), rule.measure());
    let layer = basis.layer(frame, &rule.points, [0; MOST_AXES]);
    let roots: Vec<f64> = rule.weights.iter().map(|weight| (weight / measure).sqrt()).collect();
    let mut weights = Vec::new();
    for (field, values) in values.iter().enumerate() {
        let neurons = basis.neurons(field).len();
        let mut matrix = Mat::zeros(count, neurons);
        layer.add_scaled(field, &[0; MOST_AXES], &roots, &mut matrix);
        matrix.resize_with(count + neurons, neurons, |row, column| {
            f64::from(row == count + column) * FIT_DAMPING
        });
        let starts: Vec<usize> =
            (0..count + neurons).map(|row| row.saturating_sub(count)).collect();
        let mut right: Vec<f64> = values
            .iter()
            .zip(&roots)
            .map(|(value, root)| (value - basis.design.offsets[field]) * root)
            .collect();
        if !right.iter().all(|value| value.is_finite()) {
            right.clear();
        }
        right.resize(count + neurons, 0.0);
        staircase::decompose(matrix.as_mut(), &starts).apply_transposed(&mut right);
        staircase::back_substitute(matrix.get(..neurons, ..), &mut right[..neurons]);
        weights.extend(&right[..neurons]);
    }
    weights
}
