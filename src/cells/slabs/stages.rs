//! Solving one slab's equations at all of its stages, by the iteration that `radau` describes.
//!
//! An equation of higher order in time is a chain of *levels*: the fields, and their derivatives in time
//! below that order. Each level must be the slope of the one before it.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par, Scale};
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
use crate::optimize::{Anderson, add_scaled, dot};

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
            (1..=count).map(|rate| trimmed(linearised.slopes_of_rate(mesh, cell, rate))).collect()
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
            let correction = self.correction(machines, factored, &levels);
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
            let size = size_of_error(dot(&measured, &measured)).sqrt();
            let first = best.as_ref().map_or(size, |best| best.corrections[0]);
            if !size.is_finite() || size > DIVERGENCE * first {
                break;
            }
            levels += correction;
            if best.as_ref().is_none_or(|best| size < best.corrections[1]) {
                best = Some(Iterated {
                    levels: levels.clone(),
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
    ) -> Mat<f64> {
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
            add_scaled(ours, -1.0, excused);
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

        // What each rate changes by: at first beyond the change of the fields, and in the end with it.
        let (mut changes, weights) =
            (vec![Mat::<f64>::zeros(levels.nrows(), stages); count + 1], mesh.basis.weight_count());
        let firsts = stages - radau.couplings.len();
        for columns in [0..firsts, firsts..stages] {
            for (rate, column) in
                (1..=count).flat_map(|rate| columns.clone().map(move |column| (rate, column)))
            {
                let [lower, own] =
                    changes.get_disjoint_mut([rate - 1, rate]).expect("they are two");
                let own = own.col_as_slice_mut(column);
                own.copy_from_slice(lower.col_as_slice(column));
                if let Some(defects) = defects.get(rate - 1) {
                    add_scaled(own, 1.0, defects.col_as_slice(column));
                }
                if let Some(first) = column.checked_sub(firsts) {
                    add_scaled(own, -radau.couplings[first], lower.col_as_slice(first));
                }
            }
            let solved = factored.linearised.solve(mesh, columns.len(), &|cell| {
                let mut own = Vec::with_capacity(targets[cell].nrows() * columns.len());
                columns.clone().for_each(|column| own.extend(targets[cell].col_as_slice(column)));
                for (mass, change) in factored.masses[cell]
                    .iter()
                    .zip(&changes[1..])
                    .filter(|_| columns.start > 0 || count > 1)
                {
                    let change = space.of_cell(change.as_ref(), cell).get(.., columns.clone());
                    let rows = MatMut::from_column_major_slice_mut(
                        &mut own,
                        targets[cell].nrows(),
                        columns.len(),
                    )
                    .subrows_mut(0, mass.nrows());
                    matmul(rows, Accum::Add, mass, change, -1.0, Par::Seq);
                }
                own
            });
            for (cell, solved) in solved.iter().enumerate() {
                for (column, solved) in columns.clone().zip(solved.chunks(weights)) {
                    changes[..count].iter_mut().for_each(|change| {
                        add_scaled(
                            &mut change.col_as_slice_mut(column)[cell * weights..],
                            1.0,
                            solved,
                        )
                    });
                }
            }
        }
        let mut correction = Mat::zeros(levels.nrows(), levels.ncols());
        for (level, change) in changes[..count].iter().enumerate() {
            matmul(
                correction.subcols_mut(level * stages, stages),
                Accum::Replace,
                change,
                &radau.out_of_blocks,
                inertia.powi(level as i32),
                Par::Seq,
            );
        }
        correction
    }
}

/// Without its last rows that are zero, which are nearly always those of the seams.
fn trimmed(matrix: Mat<f64>) -> Mat<f64> {
    let used = |column: usize| {
        matrix
            .col_as_slice(column)
            .iter()
            .rposition(|&entry| entry != 0.0)
            .map_or(0, |last| last + 1)
    };
    matrix.subrows(0, (0..matrix.ncols()).map(used).max().unwrap_or(0)).to_owned()
}
