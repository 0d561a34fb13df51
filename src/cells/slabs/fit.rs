//! Unknown numbers from a time series, by marching with trial values.
//!
//! Over a long span a slightly wrong rate puts the solution out of step with the measurements, and the misfit then has
//! a minimum for every beat. So the first fit is to the earliest measurements alone, and the horizon doubles from there.

use faer::Mat;

use super::aim::Aim;
use super::evolution::Evolution;
use super::fitted::{FitState, series_of};
use super::solve::SlabSolver;
use super::state::SlabState;
use super::tuning::{
    FIRST_DAMPING_OF_A_FIT, FIT_SHARE_OF_THE_WORK, FIT_STEP_GOALS, FIT_TOLERANCES,
    LARGEST_FIT_STEPS, LEAST_UNKNOWN_SHARE, MOST_FIT_STEPS, MOST_REFUSED_FIT_STEPS,
    SPARE_MEASUREMENTS,
};
use crate::analysis::scales::size_of_unknown;
use crate::analysis::{Analysis, DEVIATIONS, Hindsight, Scales};
use crate::assess::variances;
use crate::cells::host::Host;
use crate::cells::solve::Limits;
use crate::geometry::Points;
use crate::model::Model;
use crate::optimize::{dot, staircase};
use crate::problem::{Kind, Problem};
use crate::symbolic::format_number;

struct Fitter<'a> {
    problem: &'a Problem,
    whole: Evolution,
    scales: Scales,
    /// Of the unknowns, as they were guessed.
    sizes: Vec<f64>,
    limits: Limits,
}

/// Fits the unknowns, and leaves them in the state. `None` if that does not reach the last measurement.
pub fn fit_unknowns(
    problem: &Problem,
    state: &mut SlabState,
    limits: Limits,
    host: &mut dyn Host<SlabState>,
) -> Option<FitState> {
    let mut analysed = problem.clone();
    let scales = Analysis::new(&mut analysed, Hindsight::default()).scales;
    let sizes = (0..problem.unknowns.len())
        .map(|index| size_of_unknown(&mut analysed, index, &scales))
        .collect();
    let fitter = Fitter { problem, whole: Evolution::of(problem).ok()?, scales, sizes, limits };
    let mut shares: Vec<f64> = fitter
        .measured(1.0)
        .flat_map(|(_, points)| fitter.shares(&points))
        .filter(|&share| share > 0.0)
        .collect();
    shares.sort_by(f64::total_cmp);
    let guesses = problem.unknowns.iter().map(|unknown| unknown.guess).collect();
    let mut fit = state.fit.clone().unwrap_or(FitState { values: guesses, ..FitState::default() });
    let (last, reserve) =
        (*shares.last()?, (1.0 - FIT_SHARE_OF_THE_WORK) * host.work_left(f64::INFINITY));
    while fit.horizon < last {
        (!host.halts(state) && host.work_left(f64::INFINITY) > reserve).then_some(())?;
        let fitted = shares.partition_point(|&share| share <= fit.horizon);
        let fewest =
            shares[(fitted + problem.unknowns.len() + SPARE_MEASUREMENTS).min(shares.len()) - 1];
        let horizon = (2.0 * fit.horizon).clamp(fewest, last);
        fit = fitter.fit_up_to(fit.values, horizon, horizon == last, reserve, host)?;
        let values = problem
            .unknowns
            .iter()
            .zip(&fit.values)
            .map(|(unknown, value)| format!("{} = {value:.6e}", unknown.name));
        let time = &problem.domain.variables[fitter.whole.axes()].name;
        host.note(&format!(
            "the measurements as far as {time} = {} give {}",
            format_number(fitter.time_at(horizon)),
            Vec::from_iter(values).join(", ")
        ));
        state.fit = Some(fit.clone());
    }
    Some(fit)
}

impl Fitter<'_> {
    fn shares(&self, points: &Points) -> Vec<f64> {
        points.coordinates[self.whole.axes()]
            .iter()
            .map(|&time| self.whole.share_at(time))
            .collect()
    }

    fn time_at(&self, share: f64) -> f64 {
        self.whole.span[1] - (1.0 - share) * (self.whole.span[1] - self.whole.span[0])
    }

    /// The index of each set of measurements, with its points up to a horizon.
    fn measured(&self, horizon: f64) -> impl Iterator<Item = (usize, Points)> {
        let data = self
            .problem
            .conditions
            .iter()
            .enumerate()
            .filter(|(_, condition)| condition.kind == Kind::Data);
        data.filter_map(move |(index, condition)| {
            let points = condition.place.measured()?;
            let within =
                self.shares(points).into_iter().enumerate().filter(|&(_, share)| share <= horizon);
            Some((index, points.select(&Vec::from_iter(within.map(|(row, _)| row)))))
        })
    }

    /// For each set of measurements, over any stated deviations. `None` if no march reaches the horizon with these values.
    fn residuals(
        &self,
        values: &[f64],
        horizon: f64,
        host: &mut dyn Host<SlabState>,
    ) -> Option<Vec<Vec<f64>>> {
        let mut problem = self.problem.clone();
        problem.set_guesses(values);
        let mut evolution = Evolution::of(&problem).ok()?;
        evolution.end_at(self.time_at(horizon));
        let aim = Aim {
            tolerance: FIT_TOLERANCES[evolution.axes()],
            viscosity: None,
            allowance: host.work_left(f64::INFINITY),
        };
        let model = SlabSolver::with_scales(evolution, self.scales.clone()).march_once(
            aim,
            self.limits,
            host,
        )?;
        let of_set = |(index, points): (usize, Points)| {
            let mut compiled = (&model as &dyn Model)
                .compile_plain(&problem.pool, &[problem.conditions[index].residual]);
            compiled.set_points(0, &points);
            let mut misfits = compiled.evaluate().values.swap_remove(0);
            misfits
                .iter_mut()
                .zip(points.data.get(DEVIATIONS).into_iter().flatten())
                .for_each(|(misfit, deviation)| *misfit /= deviation);
            misfits
        };
        Some(self.measured(horizon).map(of_set).collect::<Vec<_>>())
            .filter(|sets| sets.iter().flatten().all(|value| value.is_finite()))
    }

    fn within_bounds(&self, index: usize, value: f64) -> f64 {
        self.problem.unknowns[index].bounds.map_or(value, |(low, high)| value.clamp(low, high))
    }

    /// Levenberg's method, with each set of measurements divided by its noise. Until the horizon `is_last`, the
    /// unknowns are also held to within about their own size of the `start`, since few measurements may not determine them all.
    fn fit_up_to(
        &self,
        start: Vec<f64>,
        horizon: f64,
        is_last: bool,
        reserve: f64,
        host: &mut dyn Host<SlabState>,
    ) -> Option<FitState> {
        let (count, tolerance) = (start.len(), FIT_TOLERANCES[self.whole.axes()]);
        let (mut values, mut damping, mut triangle) =
            (start.clone(), FIRST_DAMPING_OF_A_FIT, Vec::new());
        let mut sets = self.residuals(&values, horizon, host)?;
        let size =
            |index: usize, value: f64| value.abs().max(LEAST_UNKNOWN_SHARE * self.sizes[index]);
        let pull = |index: usize| f64::from(!is_last) / size(index, start[index]);
        'steps: for _ in 0..MOST_FIT_STEPS[usize::from(is_last)] {
            let series = self
                .measured(horizon)
                .zip(&sets)
                .map(|((_, points), set)| series_of(&points, mean_square(set)));
            let noises: Vec<f64> = variances(&Vec::from_iter(series))
                .into_iter()
                .map(|variance| variance.max(f64::MIN_POSITIVE).sqrt())
                .collect();
            let weighted = |sets: &[Vec<f64>], values: &[f64]| -> Vec<f64> {
                let misfits = sets
                    .iter()
                    .zip(&noises)
                    .flat_map(|(set, noise)| set.iter().map(move |residual| residual / noise));
                misfits
                    .chain((0..count).map(|index| pull(index) * (values[index] - start[index])))
                    .collect()
            };
            let (here, sizes) = (
                weighted(&sets, &values),
                Vec::from_iter((0..count).map(|index| size(index, values[index]))),
            );
            // The slopes are along changes relative to the sizes, and the residuals are a last column.
            let mut matrix = Mat::from_fn(here.len().max(count + 1), count + 1, |row, _| {
                here.get(row).copied().unwrap_or(0.0)
            });
            for index in 0..count {
                let (mut moved, forward) =
                    (values.clone(), values[index] + tolerance.sqrt() * sizes[index]);
                moved[index] = if self.within_bounds(index, forward) == forward {
                    forward
                } else {
                    2.0 * values[index] - forward
                };
                let (there, step) = (
                    weighted(&self.residuals(&moved, horizon, host)?, &moved),
                    (moved[index] - values[index]) / sizes[index],
                );
                matrix
                    .col_as_slice_mut(index)
                    .iter_mut()
                    .zip(there)
                    .for_each(|(slope, there)| *slope = (there - *slope) / step);
            }
            let starts = vec![0; matrix.nrows()];
            staircase::decompose(matrix.as_mut(), &starts);
            triangle = (0..count * count)
                .map(|entry| matrix[(entry / count, entry % count)] / sizes[entry % count])
                .collect();
            // This is the length of the undamped step, in standard errors.
            if matrix.get(..count, count).norm_l2() < FIT_STEP_GOALS[usize::from(is_last)]
                || host.work_left(f64::INFINITY) < reserve
            {
                break;
            }
            for _ in 0..MOST_REFUSED_FIT_STEPS {
                let step = damped_step(&matrix, damping);
                let excess = |index: usize| {
                    step[index].abs()
                        / LARGEST_FIT_STEPS[usize::from(step[index] * values[index] >= 0.0)]
                };
                let length = (0..count).map(excess).fold(1.0, f64::max).recip();
                let trial: Vec<f64> = (0..count)
                    .map(|index| {
                        self.within_bounds(
                            index,
                            values[index] + length * step[index] * sizes[index],
                        )
                    })
                    .collect();
                if (0..count)
                    .all(|index| (trial[index] - values[index]).abs() < tolerance * sizes[index])
                {
                    break 'steps;
                }
                let is_better = |sets: &Vec<Vec<f64>>| {
                    weighted(sets, &trial).iter().map(|value| value * value).sum::<f64>()
                        < dot(&here, &here)
                };
                if let Some(better) = self.residuals(&trial, horizon, host).filter(is_better) {
                    (values, sets, damping) = (trial, better, damping / 10.0);
                    continue 'steps;
                }
                damping = (10.0 * damping).max(FIRST_DAMPING_OF_A_FIT);
            }
            break;
        }
        Some(FitState {
            values,
            horizon,
            triangle,
            mean_squares: sets.iter().map(|set| mean_square(set)).collect(),
        })
    }
}

fn mean_square(values: &[f64]) -> f64 {
    dot(values, values) / values.len().max(1) as f64
}

/// From the triangle of the slopes with the residuals beside them. The `damping` is relative to the largest slope.
fn damped_step(triangle: &Mat<f64>, damping: f64) -> Vec<f64> {
    let count = triangle.ncols() - 1;
    let shift = damping * triangle.get(..count, ..count).norm_max();
    let mut matrix = Mat::from_fn(2 * count, count + 1, |row, column| {
        if row < count { triangle[(row, column)] } else { f64::from(row == count + column) * shift }
    });
    staircase::decompose(matrix.as_mut(), &vec![0; 2 * count]);
    let mut step: Vec<f64> =
        matrix.col_as_slice(count)[..count].iter().map(|entry| -entry).collect();
    staircase::back_substitute(matrix.get(..count, ..count), &mut step);
    step
}
