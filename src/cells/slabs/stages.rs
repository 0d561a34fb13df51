//! Solving one slab's equations at all of its stages, by the iteration that `radau` describes.
//!
//! An equation of higher order in time is a chain of *levels*: the fields, and their derivatives in time
//! below that order. Each level must be the slope of the one before it.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par, Scale};
use rayon::prelude::*;

use super::radau::Radau;
use super::space::{Space, StageResiduals};
use super::tuning::{
    DIVERGENCE, FIRMNESS, IDLE_ITERATIONS, MOST_ITERATIONS, REMEMBERED_ITERATIONS,
    USEFUL_CONTRACTION,
};
use crate::assess::size_of_error;
use crate::cells::laws::{Easing, Laws};
use crate::cells::linearised::Linearised;
use crate::cells::values::{Values, Weights};
use crate::device::Machine;
use crate::optimize::Anderson;

/// The factors for slabs of about one length.
pub struct Factored {
    pub linearised: Linearised,
    /// One over `γ·Δt`.
    pub inertia: f64,
    /// For each cell and each derivative in time, from the first: that part of its slopes.
    masses: Vec<Vec<Mat<f64>>>,
}

/// One slab's equations.
pub struct Stages<'a> {
    pub space: &'a Space,
    pub radau: &'a Radau,
    /// Negative if time runs backwards.
    pub length: f64,
    /// A column for each level.
    pub starts: MatRef<'a, f64>,
    /// What to leave of the residuals.
    pub excused: Option<&'a StageResiduals>,
    pub sizes: &'a [f64],
}

/// Where the iteration ended.
pub struct Iterated {
    /// The stages of each level in turn.
    pub levels: Mat<f64>,
    pub residuals: StageResiduals,
    /// The size of the first correction and of the last, over that of the fields.
    pub corrections: [f64; 2],
    /// Whether they had stopped shrinking.
    pub has_stalled: bool,
}

impl Stages<'_> {
    fn level<'b>(&self, levels: &'b Mat<f64>, level: usize) -> MatRef<'b, f64> {
        levels.subcols(level * self.radau.stages(), self.radau.stages())
    }

    /// The derivative in time of a level with these stages.
    pub fn slopes(&self, stages: MatRef<f64>, level: usize) -> Mat<f64> {
        let mut changes = stages.to_owned();
        changes.col_iter_mut().for_each(|mut column| column -= self.starts.col(level));
        let mut slopes = Mat::zeros(stages.nrows(), stages.ncols());
        matmul(
            &mut slopes,
            Accum::Replace,
            changes,
            &self.radau.slopes,
            self.length.recip(),
            Par::Seq,
        );
        slopes
    }

    /// With the slopes taken at one stage, whose time the space must have been given.
    pub fn factor(&self, laws: &mut Laws, levels: &Mat<f64>, stage: usize) -> Factored {
        let (mesh, count) = (&self.space.mesh, self.starts.ncols());
        let highest = self.slopes(self.level(levels, count - 1), count - 1);
        let at_stage = |rate: usize| -> Weights {
            let column = if rate < count {
                levels.col_as_slice(rate * self.radau.stages() + stage)
            } else {
                highest.col_as_slice(stage)
            };
            column.chunks(mesh.basis.weight_count()).map(<[f64]>::to_vec).collect()
        };
        let (rates, inertia) =
            (Vec::from_iter((0..=count).map(at_stage)), (self.radau.gamma * self.length).recip());
        laws.set_points(&mesh.points);
        let values = Values::new(
            mesh,
            &mut laws.machines,
            &Vec::from_iter(&rates),
            Easing { stiffening: 0.0, inertia },
        );
        let linearised = Linearised::new(mesh, values, self.sizes, FIRMNESS);
        let of_cell = |cell: usize| {
            (1..=count).map(|rate| linearised.slopes_of_rate(mesh, cell, rate)).collect()
        };
        Factored {
            masses: (0..mesh.cells.len()).into_par_iter().map(of_cell).collect(),
            linearised,
            inertia,
        }
    }

    /// Goes on until a correction is below `goal`, or they stop shrinking. Gives the best levels, and how many iterations it made.
    pub fn iterate(
        &self,
        machines: &mut [Machine],
        factored: &Factored,
        mut levels: Mat<f64>,
        goal: f64,
        most: usize,
    ) -> (Option<Iterated>, usize) {
        let (metric, stages) = (self.space.metric(self.sizes), self.radau.stages());
        let (mut anderson, mut best) = (Anderson::new(REMEMBERED_ITERATIONS), None::<Iterated>);
        let (mut iterations, mut milestone) = (0, (0, f64::INFINITY));
        while iterations < most.min(MOST_ITERATIONS) {
            iterations += 1;
            let (correction, residuals) = self.correction(machines, factored, &levels);
            let (gauged, mut measured) = (self.space.gauged(correction.clone()), Vec::new());
            for column in 0..gauged.ncols() {
                let factor =
                    factored.inertia.powi(-((column / stages) as i32)) / (stages as f64).sqrt();
                measured.extend(
                    gauged
                        .col_as_slice(column)
                        .iter()
                        .zip(&metric)
                        .map(|(entry, metric)| entry * metric * factor),
                );
            }
            let size = size_of_error(crate::optimize::dot(&measured, &measured)).sqrt();
            let first = best.as_ref().map_or(size, |best| best.corrections[0]);
            if !size.is_finite() || size > DIVERGENCE * first {
                break;
            }
            levels += correction;
            if best.as_ref().is_none_or(|best| size < best.corrections[1]) {
                best = Some(Iterated {
                    levels: levels.clone(),
                    residuals,
                    corrections: [first, size],
                    has_stalled: false,
                });
            }
            if size < USEFUL_CONTRACTION * milestone.1 {
                milestone = (iterations, size);
            }
            if size <= goal || iterations >= milestone.0 + IDLE_ITERATIONS {
                break;
            }
            anderson.accelerate(&mut levels, measured);
        }
        let has_stalled = iterations >= milestone.0 + IDLE_ITERATIONS;
        (best.map(|best| Iterated { has_stalled, ..best }), iterations)
    }

    fn correction(
        &self,
        machines: &mut [Machine],
        factored: &Factored,
        levels: &Mat<f64>,
    ) -> (Mat<f64>, StageResiduals) {
        let (Stages { space, radau, .. }, count) = (self, self.starts.ncols());
        let (mesh, stages, inertia) = (&space.mesh, radau.stages(), factored.inertia);
        let slopes: Vec<Mat<f64>> =
            (0..count).map(|level| self.slopes(self.level(levels, level), level)).collect();
        let rates: Vec<MatRef<f64>> = (0..count)
            .map(|level| self.level(levels, level))
            .chain([slopes[count - 1].as_ref()])
            .collect();
        let mut residuals = space.residuals(machines, &rates);
        for (ours, excused) in residuals
            .values
            .iter_mut()
            .flatten()
            .zip(self.excused.iter().flat_map(|excused| excused.values.iter().flatten()))
        {
            crate::optimize::add_scaled(ours, -1.0, excused);
        }
        let of_cell = |cell: usize| {
            factored.linearised.targets(mesh, cell, stages, &|block, quantity| {
                residuals.of(&mesh.blocks[block], quantity)
            }) * &radau.into_blocks
        };
        let targets: Vec<Mat<f64>> = (0..mesh.cells.len()).into_par_iter().map(of_cell).collect();
        // From here on each derivative in time is divided by the inertia.
        let defect = |level: usize| {
            (&slopes[level - 1] - rates[level])
                * (Scale(inertia.powi(-(level as i32))) * &radau.into_blocks)
        };
        let defects: Vec<Mat<f64>> = (1..count).map(defect).collect();

        // Gives a column for each level. `before` is the first of a pair, with their coupling.
        let solve = |column: usize, before: Option<(&Mat<f64>, f64)>| {
            // What each rate changes by, beyond the change of the fields.
            let mut extras = Mat::<f64>::zeros(levels.nrows(), count + 1);
            for rate in 1..=count {
                let (lower, mut own) = extras.two_cols_mut(rate - 1, rate);
                own.copy_from(lower);
                if let Some(defects) = defects.get(rate - 1) {
                    own += defects.col(column);
                }
                if let Some((before, coupling)) = before {
                    crate::optimize::add_scaled(
                        extras.col_as_slice_mut(rate),
                        -coupling,
                        before.col_as_slice(rate - 1),
                    );
                }
            }
            let change = factored
                .linearised
                .solve(mesh, &|cell| {
                    let mut targets = targets[cell].col_as_slice(column).to_vec();
                    for (rate, mass) in
                        (1..).zip(&factored.masses[cell]).filter(|_| before.is_some() || count > 1)
                    {
                        let extra = space.of_cell(extras.as_ref(), cell).subcols(rate, 1);
                        matmul(
                            faer::ColMut::from_slice_mut(&mut targets).as_mat_mut(),
                            Accum::Add,
                            mass,
                            extra,
                            -1.0,
                            Par::Seq,
                        );
                    }
                    targets
                })
                .concat();
            (0..count).for_each(|level| {
                crate::optimize::add_scaled(extras.col_as_slice_mut(level), 1.0, &change)
            });
            extras
        };
        let of_block = |&(column, coupling): &(usize, Option<f64>)| {
            let first = solve(column, None);
            let second = coupling.map(|coupling| solve(column + 1, Some((&first, coupling))));
            [first].into_iter().chain(second)
        };
        let changes: Vec<Mat<f64>> = radau.blocks.par_iter().flat_map_iter(of_block).collect();
        let (mut correction, mut in_blocks) =
            (Mat::zeros(levels.nrows(), levels.ncols()), Mat::zeros(levels.nrows(), stages));
        for level in 0..count {
            changes.iter().enumerate().for_each(|(column, change)| {
                in_blocks.col_mut(column).copy_from(change.col(level))
            });
            matmul(
                correction.subcols_mut(level * stages, stages),
                Accum::Replace,
                &in_blocks,
                &radau.out_of_blocks,
                inertia.powi(level as i32),
                Par::Seq,
            );
        }
        (correction, residuals)
    }
}
