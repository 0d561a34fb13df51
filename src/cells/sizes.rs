//! How large the fields, and changes of them, are over the whole region.

use rayon::prelude::*;

use super::mesh::{Mesh, MeshCell};
use super::scaling::{growth, strengths};
use super::system::Role;
use super::tuning::{LEAST_BALANCED_SIZE, LEAST_VARIATION};
use super::values::{Values, Weights};
use crate::model::cells::MOST_AXES;

/// Each field's mean and variance over the region, without its offset.
pub fn spreads(mesh: &Mesh, weights: &Weights) -> Vec<[f64; 2]> {
    let fields = 0..mesh.basis.design.axes.len();
    let of_cell = |(cell, weights): (&MeshCell, &Vec<f64>)| -> Vec<[f64; 2]> {
        let (layer, volume) = (
            mesh.basis.layer(&cell.frame, &cell.inside.points, [0; MOST_AXES]),
            cell.inside.measure(),
        );
        let of_field = |field: usize| {
            let values = layer.output(field, &[0; MOST_AXES], weights);
            let mean_of = |part: &dyn Fn(f64) -> f64| {
                values
                    .iter()
                    .zip(&cell.inside.weights)
                    .map(|(&value, weight)| part(value) * weight / volume)
                    .sum::<f64>()
            };
            let mean = mean_of(&|value| value);
            [mean, mean_of(&|value| (value - mean) * (value - mean))]
        };
        fields.clone().map(of_field).collect()
    };
    let cells: Vec<_> = mesh.cells.par_iter().zip(weights).map(of_cell).collect();
    let of_field = |field: usize| {
        let parts =
            || mesh.cells.iter().zip(&cells).map(|(cell, spreads)| (cell.share, spreads[field]));
        let mean: f64 = parts().map(|(share, [mean, _])| share * mean).sum();
        [
            mean,
            parts()
                .map(|(share, [own, variance])| share * (variance + (own - mean) * (own - mean)))
                .sum(),
        ]
    };
    fields.clone().map(of_field).collect()
}

/// The root mean square of a change of each field, over the field's size.
pub fn relative_changes(mesh: &Mesh, change: &Weights, sizes: &[f64]) -> Vec<f64> {
    spreads(mesh, change)
        .iter()
        .zip(sizes)
        .map(|([mean, variance], size)| (mean * mean + variance).sqrt() / size)
        .collect()
}

/// Each field's variation about its mean. A field that is nearly constant or zero is given a size at which
/// it would begin to matter, since its own would make rounding look like error.
pub fn measure(mesh: &Mesh, weights: &Weights, values: &Values, earlier: &[f64]) -> Vec<f64> {
    let design = &mesh.basis.design;
    let own = |(field, [mean, variance]): (usize, [f64; 2])| match design.axes[field].is_empty() {
        true => (mean + design.offsets[field]).abs().max(earlier[field]),
        false => variance.sqrt().max(LEAST_VARIATION * (mean + design.offsets[field]).abs()),
    };
    let own: Vec<f64> = spreads(mesh, weights).into_iter().enumerate().map(own).collect();
    let sizes = own.iter().zip(least_sizes(mesh, values, &own)).map(|(own, least)| own.max(least));
    sizes
        .zip(earlier)
        .map(|(size, &earlier)| if size.is_normal() { size } else { earlier })
        .collect()
}

/// For each field, the size at which it would begin to matter in an equation, if the others have their `own`.
pub fn least_sizes(mesh: &Mesh, values: &Values, own: &[f64]) -> Vec<f64> {
    // For each equation, the strength of each field in it, for ripples as long as the region.
    let mut equations: Vec<Vec<Vec<f64>>> =
        mesh.laws.iter().map(|law| vec![vec![0.0; own.len()]; law.quantities.len()]).collect();
    for block in mesh.blocks.iter().filter(|block| mesh.laws[block.law].role == Role::Equation) {
        for (sums, quantity) in
            equations[block.law].iter_mut().zip(&mesh.laws[block.law].quantities)
        {
            let squares = strengths(mesh, values, block, quantity, |orders| {
                growth(&mesh.whole, std::f64::consts::PI, orders)
            });
            sums.iter_mut()
                .zip(squares)
                .for_each(|(sum, square)| *sum += mesh.cells[block.cell].share * square.sqrt());
        }
    }
    let size = |field: usize| {
        let balanced = |strengths: &Vec<f64>| {
            let others: f64 = (0..own.len())
                .filter(|&other| other != field)
                .map(|other| strengths[other] * own[other])
                .sum();
            Some(others / strengths[field]).filter(|size| size.is_normal())
        };
        let least = equations.iter().flatten().filter_map(balanced).reduce(f64::min).unwrap_or(0.0);
        LEAST_BALANCED_SIZE * least
    };
    (0..own.len()).map(size).collect()
}
