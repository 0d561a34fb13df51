//! One try at one slab, on the present grid. The rows and their factors are kept for as long as they serve.

use faer::{Mat, MatRef};

use super::delays::recall;
use super::progress::Progress;
use super::setup::Setup;
use super::space::{Space, StageResiduals};
use super::stages::{Factored, Iterated, Stages};
use super::tuning::{
    HOPEFUL_CONTRACTION, ITERATION_GOAL, LARGEST_NOISE, MOST_CHANGE_OF_A_SIZE,
    MOST_CHANGE_OF_LENGTH, NEWTON_ROUNDS, STRESSED_DEGREE, WORK_OF_A_CELL, WORK_OF_A_KNOWN_POINT,
};
use super::yardstick::{Yardstick, spread};
use crate::cells::laws::Laws;
use crate::cells::mesh::Mesh;
use crate::cells::sizes::least_sizes;
use crate::device::Machine;
use crate::geometry::Points;
use crate::model::slabs::polynomials_of_time;

/// The compiled laws, which serve every grid.
#[derive(Default)]
pub struct Machines {
    laws: Laws,
    of_values: Vec<Machine>,
}

pub struct Bench {
    pub space: Space,
    factors: Option<Factors>,
    /// Done since it was last taken.
    pub work: f64,
}

struct Factors {
    factored: Factored,
    sizes: Vec<f64>,
    /// How many iterations they took when they were new, and how many more they have taken in all since.
    iterations: usize,
    wasted: usize,
}

/// A slab whose equations are met.
pub struct Solved {
    /// A column for each degree in time, as weights and as orthonormal coefficients.
    pub series: Mat<f64>,
    pub gauged: Mat<f64>,
    /// A column for each level at the slab's end.
    pub ends: Mat<f64>,

    /// What rounding leaves of the iteration's error, if that kept it from its goal.
    pub noise: f64,
    pub iterations: usize,
    /// With this slab seen.
    pub yardsticks: Vec<Yardstick>,
    pub least_sizes: Vec<f64>,
}

pub fn sizes_of(yardsticks: &[Yardstick], least: &[f64]) -> Vec<f64> {
    yardsticks.iter().zip(least).map(|(yardstick, least)| yardstick.size().max(*least)).collect()
}

impl Bench {
    pub fn new(setup: &Setup, machines: &mut Machines, progress: &Progress) -> Option<Self> {
        let tree = &progress.grid.tree;
        let mesh = Mesh::new(
            &setup.system,
            &setup.region,
            &setup.basis,
            tree,
            &mut machines.laws,
            STRESSED_DEGREE,
        )?;
        let work = mesh.work_of_building() + WORK_OF_A_CELL * mesh.cells.len() as f64;
        Some(Bench { space: Space::new(mesh, tree), factors: None, work })
    }

    /// Those of the latest attempt, if it succeeded.
    pub fn factored(&self) -> &Factored {
        &self.factors.as_ref().expect("a solved slab has its factors").factored
    }

    pub fn work_of_factoring(&self) -> f64 {
        self.space.mesh.work_of_factoring() + WORK_OF_A_CELL * self.space.mesh.cells.len() as f64
    }

    fn shares(&self) -> Vec<f64> {
        self.space.mesh.cells.iter().map(|cell| cell.share).collect()
    }

    /// From the fields at the start.
    pub fn first_yardsticks(&self, setup: &Setup, progress: &Progress) -> Vec<Yardstick> {
        let start = self.space.gauged(
            progress.grid.weights(&setup.basis).subcols(setup.start_column(), 1).to_owned(),
        );
        let of_field = |(field, &expected): (usize, &f64)| {
            Yardstick::new(spread(&setup.basis, &self.shares(), start.col(0), field), expected)
        };
        progress.expected.iter().enumerate().map(of_field).collect()
    }

    /// `times` are those of the stages. `None` if the iteration does not converge.
    pub fn attempt(
        &mut self,
        setup: &Setup,
        machines: &mut Machines,
        progress: &Progress,
        span: [f64; 2],
        times: &[f64],
        tolerance: f64,
    ) -> Option<Solved> {
        let (radau, count) = (&setup.radau, setup.radau.stages());
        let (carried, sizes) = (
            progress.grid.weights(&setup.basis),
            sizes_of(&progress.yardsticks, &progress.least_sizes),
        );
        let past = setup.past(&progress.slabs);
        let recall = &|points: &mut Points| recall(past.as_ref(), &setup.system.recalled, points);
        self.work += WORK_OF_A_KNOWN_POINT
            * self.space.set_times(&mut machines.of_values, times, recall) as f64;
        self.space.set_time_of_slopes(times[count / 2], recall);
        let (length, iteration) = (span[1] - span[0], self.space.work_of_an_iteration(count));
        let (factoring, goal) = (self.work_of_factoring(), ITERATION_GOAL * tolerance);
        let worth = (factoring / iteration) as usize;
        let is_near = |a: f64, b: f64, most: f64| (a / b).ln().abs() < most.ln();
        self.factors.take_if(|old| {
            old.wasted > worth
                || !is_near(old.factored.inertia * radau.gamma * length, 1.0, MOST_CHANGE_OF_LENGTH)
                || old
                    .sizes
                    .iter()
                    .zip(&sizes)
                    .any(|(&a, &b)| !is_near(a, b, MOST_CHANGE_OF_A_SIZE))
        });

        let excused = progress.ramp.map(|ramp| {
            self.excused(
                setup,
                machines,
                carried.subcols(setup.origin_column(), 1),
                ramp,
                &radau.times(span),
            )
        });
        let starts = carried.subcols(setup.start_column(), setup.levels);
        let stages = Stages {
            space: &self.space,
            radau,
            length,
            starts,
            excused: excused.as_ref(),
            sizes: &sizes,
        };
        let mut levels = first_guess(&stages, carried.subcols(0, count + 1), progress.guide, span);
        // A shorter slab is no nearer to a field without a derivative in time, so after a jump that needs Newton's method proper.
        let is_far =
            progress.is_sudden && setup.system.fields.iter().any(|field| field.time_order == 0);
        let mut rounds = NEWTON_ROUNDS[usize::from(is_far)];
        let (Iterated { levels, corrections, .. }, iterations) = loop {
            let is_new = self.factors.is_none();
            let factors = self.factors.get_or_insert_with(|| {
                self.work += factoring;
                Factors {
                    factored: stages.factor(&mut machines.laws, &levels, count / 2),
                    sizes: sizes.clone(),
                    iterations: 0,
                    wasted: 0,
                }
            });
            let most = if is_new { usize::MAX } else { 2 * factors.iterations + worth };
            let (best, iterations) = stages.iterate(
                &mut machines.of_values,
                &factors.factored,
                levels.clone(),
                goal,
                most,
            );
            self.work += iteration * iterations as f64;
            if is_new {
                (factors.iterations, rounds) = (iterations, rounds - 1);
            }
            factors.wasted += iterations.saturating_sub(factors.iterations);
            let enough = if is_new && best.as_ref().is_some_and(|best| best.has_stalled) {
                LARGEST_NOISE.max(goal)
            } else {
                goal
            };
            let is_hopeful = |best: &Iterated| {
                is_far || best.corrections[1] < HOPEFUL_CONTRACTION * best.corrections[0]
            };
            match best {
                Some(best) if best.corrections[1] <= enough => break (best, iterations),
                Some(best) if rounds > 0 && is_hopeful(&best) => levels = best.levels,
                _ if is_new => rounds = 0,
                _ => {}
            }
            self.factors = None;
            (rounds > 0).then_some(())?;
        };

        let values = levels.subcols(0, count);
        let (series, seen) = (series(setup, starts, values), self.space.gauged(values.to_owned()));
        let shares = self.shares();
        let widened = |(field, yardstick): (usize, &Yardstick)| {
            yardstick.widened(&setup.basis, &shares, seen.as_ref(), field)
        };
        let yardsticks: Vec<Yardstick> =
            progress.yardsticks.iter().enumerate().map(widened).collect();
        let variations: Vec<f64> = yardsticks.iter().map(Yardstick::variation).collect();
        Some(Solved {
            gauged: self.space.gauged(series.clone()),
            series,
            ends: Mat::from_fn(levels.nrows(), setup.levels, |row, level| {
                levels[(row, (level + 1) * count - 1)]
            }),
            noise: if corrections[1] > goal { corrections[1] } else { 0.0 },
            iterations,
            least_sizes: least_sizes(
                &self.space.mesh,
                &self.factored().linearised.values,
                &variations,
            ),
            yardsticks,
        })
    }

    /// What the `origin` leaves of each row without a derivative in time, fading to nothing over the `ramp`.
    fn excused(
        &self,
        setup: &Setup,
        machines: &mut Machines,
        origin: MatRef<f64>,
        [from, to]: [f64; 2],
        times: &[f64],
    ) -> StageResiduals {
        let mesh = &self.space.mesh;
        let (still, zero) = (
            Mat::from_fn(origin.nrows(), times.len(), |row, _| origin[(row, 0)]),
            Mat::zeros(origin.nrows(), times.len()),
        );
        let rates: Vec<MatRef<f64>> = (0..=setup.levels)
            .map(|rate| if rate == 0 { still.as_ref() } else { zero.as_ref() })
            .collect();
        let mut residuals = self.space.residuals(&mut machines.of_values, &rates);
        for block in &mesh.blocks {
            let law = &mesh.laws[block.law];
            for (index, quantity) in law.quantities.iter().enumerate() {
                let is_instant =
                    quantity.slopes.iter().all(|&(channel, _)| law.rates[channel] == 0);
                for (column, time) in residuals.of_mut(block, index).col_iter_mut().zip(times) {
                    column.iter_mut().for_each(|value| {
                        *value = if is_instant { *value * (to - time) / (to - from) } else { 0.0 }
                    });
                }
            }
        }
        residuals
    }
}

/// The stages of each level, from a `series` over the span of its `guide`. Without one everything stays as it is.
fn first_guess(
    stages: &Stages,
    series: MatRef<f64>,
    guide: Option<[f64; 2]>,
    span: [f64; 2],
) -> Mat<f64> {
    let (starts, count) = (stages.starts, stages.radau.stages());
    let mut levels = Mat::from_fn(starts.nrows(), starts.ncols() * count, |row, column| {
        starts[(row, column / count)]
    });
    let Some(guide) = guide else { return levels };
    let times = [&span[..1], &stages.radau.times(span)].concat();
    let table = polynomials_of_time(guide, &times, count, 0).swap_remove(0);
    // Beyond its span a series diverges, so it is cut off at its smallest terms.
    let (gauged, metric) =
        (stages.space.gauged(series.to_owned()), stages.space.metric(stages.sizes));
    let term = |degree: usize| {
        let squares = gauged
            .col_as_slice(degree)
            .iter()
            .zip(&metric)
            .map(|(entry, metric)| (entry * metric).powi(2));
        squares.sum::<f64>().sqrt() * table[(count, degree)].abs().max(1.0)
    };
    let terms: Vec<f64> = (0..=count).map(term).collect();
    let last = (2..=count)
        .min_by(|&a, &b| (terms[a - 1] + terms[a]).total_cmp(&(terms[b - 1] + terms[b])))
        .unwrap_or(1);
    let changes = Mat::from_fn(last, count, |degree, stage| {
        table[(stage + 1, degree + 1)] - table[(0, degree + 1)]
    });
    let mut values = levels.subcols_mut(0, count);
    values += series.subcols(1, last) * changes;
    for level in 1..starts.ncols() {
        let slopes = stages.slopes(levels.subcols((level - 1) * count, count), level - 1);
        levels.subcols_mut(level * count, count).copy_from(slopes);
    }
    levels
}

/// The polynomial through the start and the stages. A field without a derivative in time may have jumped from its start.
fn series(
    Setup { system, basis, radau, .. }: &Setup,
    starts: MatRef<f64>,
    stages: MatRef<f64>,
) -> Mat<f64> {
    let count = radau.stages();
    let changes =
        Mat::from_fn(stages.nrows(), count, |row, stage| stages[(row, stage)] - starts[(row, 0)]);
    let mut series = &changes * radau.series.get(1.., ..);
    for field in (0..system.fields.len()).filter(|&field| system.fields[field].time_order == 0) {
        for first in (0..stages.nrows()).step_by(basis.weight_count()) {
            let (first, rows) = (first + basis.weights_of(field).start, basis.neurons(field).len());
            series
                .submatrix_mut(first, 0, rows, count)
                .copy_from(changes.subrows(first, rows) * &radau.series_of_stages);
            series.submatrix_mut(first, count, rows, 1).fill(0.0);
        }
    }
    series.col_mut(0).iter_mut().zip(starts.col(0).iter()).for_each(|(mean, start)| *mean += start);
    series
}
