//! What one slab's cells and its polynomials in time fail to hold.
//!
//! An error in a short slab counts for little if it soon dies away, as it does after a sudden start. Without
//! that allowance such a start would be refined without end.

use faer::Mat;
use rayon::prelude::*;

use super::projection::tail;
use super::space::Space;
use super::stages::Factored;
use super::tuning::{
    BRIEF_SHARE_OF_THE_SPAN, ERROR_OF_A_TAIL, ERROR_OF_THE_HIGHEST_DEGREE,
    LARGEST_ERROR_BY_THE_ROOT, LARGEST_ERROR_IN_A_CELL,
};
use crate::cells::scaling::{growth, strengths_by_channel};
use crate::cells::system::{Role, System};

/// Each is a root mean square over the region, relative to the fields' sizes.
pub struct SlabErrors {
    pub in_time: f64,
    pub in_space: f64,
    /// For each cell, its part of the square of the error in space, and the factor that made that from a mean square in it.
    pub parts: Vec<f64>,
    pub factors: Vec<f64>,
}

pub struct Judge<'a> {
    pub system: &'a System,
    pub space: &'a Space,
    pub factored: &'a Factored,
    pub sizes: &'a [f64],
    /// Of the slab, and of the whole span.
    pub durations: [f64; 2],
    pub tolerance: f64,
}

impl Judge<'_> {
    /// The factor on the square of an error that lasts for so long. At a slab's end the error is about the
    /// square of that inside it, and is passed on, so the allowance has a limit.
    fn discount(&self, lifetime: f64, power: i32) -> f64 {
        // Without space there is no sudden start, and slabs are cheap.
        if self.system.domain.dimension() == 0 && power == 1 {
            return 1.0;
        }
        let share = lifetime / (BRIEF_SHARE_OF_THE_SPAN * self.durations[1]);
        share.powi(power).max(self.tolerance / LARGEST_ERROR_BY_THE_ROOT.powi(2)).min(1.0)
    }

    /// `series` has orthonormal coefficients, with a column for each degree in time.
    pub fn errors(&self, series: &Mat<f64>) -> SlabErrors {
        let (mesh, degree) = (&self.space.mesh, series.ncols() - 1);
        let is_delicate = !self.system.is_linear && self.system.domain.dimension() == 1;
        let least_factor = f64::from(is_delicate)
            * (self.tolerance / LARGEST_ERROR_IN_A_CELL).min(1.0).powi(2)
            / mesh.cells.len() as f64;
        let of_cell = |index: usize| {
            let (cell, series) = (&mesh.cells[index], self.space.of_cell(series.as_ref(), index));
            let in_time = |(field, size): (usize, &f64)| {
                // A field without a derivative in time has no start to pass through, and answers at once to any jump.
                let is_slaved = usize::from(self.system.fields[field].time_order == 0);
                let highest =
                    series.get(mesh.basis.weights_of(field), degree - is_slaved).squared_norm_l2();
                highest / (size * size) * self.discount(self.durations[0], 1 + is_slaved as i32)
            };
            let in_time: f64 = self.sizes.iter().enumerate().map(in_time).sum();
            let in_space = ERROR_OF_A_TAIL.powi(2) * tail(&mesh.basis, series, self.sizes);
            let factor = cell.share * self.discount(self.durations[0].max(self.lifetime(index)), 1);
            let factor = factor.max(least_factor);
            (cell.share * in_time, (factor * in_space, factor))
        };
        let (in_time, (parts, factors)): (Vec<f64>, (Vec<f64>, Vec<f64>)) =
            (0..mesh.cells.len()).into_par_iter().map(of_cell).unzip();
        SlabErrors {
            in_time: ERROR_OF_THE_HIGHEST_DEGREE * in_time.iter().sum::<f64>().sqrt(),
            in_space: if self.system.domain.dimension() == 0 {
                0.0
            } else {
                parts.iter().sum::<f64>().sqrt()
            },
            parts,
            factors,
        }
    }

    /// How long diffusion takes to remove a wave as long as the cell. It is infinite if some field does not diffuse.
    fn lifetime(&self, cell: usize) -> f64 {
        let (mesh, values) = (&self.space.mesh, &self.factored.linearised.values);
        let (cell, mut longest) = (&mesh.cells[cell], 0.0f64);
        for block in cell
            .blocks
            .iter()
            .map(|&block| &mesh.blocks[block])
            .filter(|block| mesh.laws[block.law].role == Role::Equation)
        {
            let law = &mesh.laws[block.law];
            if law.rates.iter().any(|&rate| rate > 1) {
                return f64::INFINITY;
            }
            for quantity in &law.quantities {
                let strengths = |is_counted: &dyn Fn(usize, usize) -> bool| {
                    strengths_by_channel(mesh, values, block, quantity, |channel| {
                        let orders = &law.channels[channel].1;
                        f64::from(is_counted(law.rates[channel], orders.iter().sum()))
                            * growth(&cell.frame, std::f64::consts::TAU, orders)
                    })
                };
                let diffusions =
                    strengths(&|rate, order| rate == 0 && order > 0 && order.is_multiple_of(2));
                for (mass, diffusion) in strengths(&|rate, _| rate == 1)
                    .into_iter()
                    .zip(diffusions)
                    .filter(|pair| pair.0 > 0.0)
                {
                    longest = longest.max((mass / diffusion).sqrt() / self.factored.inertia.abs());
                }
            }
        }
        longest
    }
}
