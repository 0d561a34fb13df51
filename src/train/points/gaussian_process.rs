//! Gaussian-process regression, which carries a term's weights from old points to new ones.
//!
//! The prior mean is the weights' own mean. With a mean of zero every redraw would shrink them.

use std::f64::consts::TAU;

use faer::linalg::solvers::{Llt, Solve};
use faer::{Col, Mat, Side};

use crate::geometry::{Domain, Points};
use crate::problem::settings::GaussianProcess;
use crate::train::tuning::{
    CELL_MARGIN, CELL_OVERLAP, CELL_POINTS, FIRST_STRIDE, HYPERPARAMETER_BOUNDS, JITTER_GROWTH,
    LARGEST_EXPONENT, LAST_STRIDE, LEAST_JITTER, LEAST_LIKELIHOOD_GAIN, MOST_EXACT_POINTS,
    MOST_FITTED_POINTS, STRIDE_POWERS,
};

/// A point with each variable's range brought to 1, and a periodic variable bent into a circle.
type Position = Vec<f64>;

/// An old point and its weight.
#[derive(Clone, Copy)]
struct Known<'a> {
    position: &'a Position,
    value: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Hyperparameters {
    pub length: f64,
    pub noise: f64,
}

pub struct Regression {
    positions: Vec<Position>,
    values: Vec<f64>,
    pub hyperparameters: Hyperparameters,
}

impl Regression {
    pub fn new(process: GaussianProcess, domain: &Domain, points: &Points, values: &[f64]) -> Self {
        let hyperparameters = Hyperparameters {
            length: process.length.unwrap_or(GaussianProcess::LENGTH),
            noise: process.noise.unwrap_or(GaussianProcess::NOISE),
        };
        let positions = positions(domain, points);
        let mut regression = Regression { positions, values: values.to_vec(), hyperparameters };
        regression.fit([process.length.is_none(), process.noise.is_none()]);
        regression
    }

    fn known(&self) -> impl Iterator<Item = Known<'_>> {
        self.positions.iter().zip(&self.values).map(|(position, &value)| Known { position, value })
    }

    /// The posterior mean, kept within the known values' range, so that no weight turns negative.
    pub fn at(&self, domain: &Domain, points: &Points) -> Vec<f64> {
        let targets = positions(domain, points);
        let mut targets: Vec<(usize, &Position)> = targets.iter().enumerate().collect();
        let known: Vec<Known> = self.known().collect();
        let found = if known.len() <= MOST_EXACT_POINTS {
            self.hyperparameters.predict(&known, &targets)
        } else {
            self.hyperparameters.predict_in_cells(known, &mut targets)
        };
        let (low, high) = span(self.values.iter().copied());
        let mut values = vec![0.0; found.len()];
        for (&(index, _), value) in targets.iter().zip(found) {
            values[index] = value.max(low).min(high);
        }
        values
    }

    /// Maximises the marginal likelihood by a compass search in the logarithms of the length and the
    /// noise, as far as each `is_free`.
    fn fit(&mut self, is_free: [bool; 2]) {
        let (low, high) = span(self.values.iter().copied());
        if is_free == [false; 2] || low >= high {
            return;
        }
        let known: Vec<Known> =
            self.known().step_by(self.values.len().div_ceil(MOST_FITTED_POINTS)).collect();
        let cost = |[length, noise]: [f64; 2]| {
            Hyperparameters { length, noise }.negative_log_likelihood(&known)
        };
        let mut best = [self.hyperparameters.length, self.hyperparameters.noise];
        let (mut least, mut stride) = (cost(best), FIRST_STRIDE);
        while stride > LAST_STRIDE {
            let before = least;
            for axis in (0..2).filter(|&axis| is_free[axis]) {
                for factor in [stride, stride.recip()] {
                    let mut trial = best;
                    let moved = trial[axis] * factor.powi(STRIDE_POWERS[axis]);
                    let (lowest, highest) = HYPERPARAMETER_BOUNDS[axis];
                    trial[axis] = moved.clamp(lowest, highest);
                    let found = cost(trial);
                    if found < least {
                        (best, least) = (trial, found);
                        break;
                    }
                }
            }
            if least > before - LEAST_LIKELIHOOD_GAIN || !least.is_finite() {
                stride = stride.sqrt();
            }
        }
        self.hyperparameters = Hyperparameters { length: best[0], noise: best[1] };
    }
}

impl Hyperparameters {
    fn covariance(self, a: &Position, b: &Position) -> f64 {
        let squares: f64 = a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum();
        let exponent = 0.5 * squares / (self.length * self.length);
        if exponent < LARGEST_EXPONENT { (-exponent).exp() } else { 0.0 }
    }

    /// Cholesky's factor of the covariance, with as much jitter as rounding calls for.
    fn factor(self, known: &[Known]) -> Llt<f64> {
        let entry = |row: usize, column: usize| match row >= column {
            true => self.covariance(known[row].position, known[column].position),
            false => 0.0,
        };
        let mut matrix = Mat::from_fn(known.len(), known.len(), entry);
        let mut jitter = self.noise.max(LEAST_JITTER);
        loop {
            matrix.diagonal_mut().fill(1.0 + jitter);
            match matrix.llt(Side::Lower) {
                Ok(factor) => return factor,
                Err(_) => jitter *= JITTER_GROWTH,
            }
        }
    }

    /// The negative logarithm of the marginal likelihood at the best signal variance, up to a constant.
    fn negative_log_likelihood(self, known: &[Known]) -> f64 {
        let (factor, (_, centred)) = (self.factor(known), centred(known));
        let misfit: f64 = centred.transpose() * factor.solve(&centred);
        let volume: f64 =
            factor.L().diagonal().column_vector().iter().map(|entry| entry.ln()).sum();
        0.5 * known.len() as f64 * misfit.ln() + volume
    }

    fn predict(self, known: &[Known], targets: &[(usize, &Position)]) -> Vec<f64> {
        let (mean, centred) = centred(known);
        let amounts = self.factor(known).solve(&centred);
        let at = |&(_, target): &(usize, &Position)| {
            let part =
                |(known, amount): (&Known, &f64)| amount * self.covariance(known.position, target);
            mean + known.iter().zip(amounts.iter()).map(part).sum::<f64>()
        };
        targets.iter().map(at).collect()
    }

    /// Splits the targets in two along their widest axis, and predicts each half from the known points
    /// nearest to it. The targets are reordered, and the results are in their new order.
    fn predict_in_cells(self, known: Vec<Known>, targets: &mut [(usize, &Position)]) -> Vec<f64> {
        if targets.is_empty() {
            return Vec::new();
        } else if known.len() <= CELL_POINTS {
            return self.predict(&known, targets);
        }
        let widths: Vec<f64> = bounds(targets).iter().map(|(low, high)| high - low).collect();
        let axis = (0..widths.len()).max_by(|&a, &b| widths[a].total_cmp(&widths[b])).unwrap_or(0);
        let middle = targets.len() / 2;
        targets.select_nth_unstable_by(middle, |a, b| a.1[axis].total_cmp(&b.1[axis]));
        let half = |targets: &mut [(usize, &Position)]| {
            let (numerator, denominator) = CELL_OVERLAP;
            let kept = known.len() * numerator / denominator + CELL_MARGIN;
            self.predict_in_cells(nearest(&known, &bounds(targets), kept), targets)
        };
        let (lower, upper) = targets.split_at_mut(middle);
        let (lower, upper) = rayon::join(|| half(lower), || half(upper));
        [lower, upper].concat()
    }
}

fn positions(domain: &Domain, points: &Points) -> Vec<Position> {
    let position = |index: usize| {
        let mut position = Vec::new();
        for (variable, column) in domain.variables.iter().zip(&points.coordinates) {
            let fraction = (column[index] - variable.low) / variable.length();
            match variable.periodic {
                true => {
                    position.extend([f64::sin, f64::cos].map(|wave| wave(TAU * fraction) / TAU))
                }
                false => position.push(fraction),
            }
        }
        position
    };
    (0..points.count()).map(position).collect()
}

fn span(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    })
}

fn centred(known: &[Known]) -> (f64, Col<f64>) {
    let mean = known.iter().map(|known| known.value).sum::<f64>() / known.len() as f64;
    (mean, Col::from_fn(known.len(), |index| known[index].value - mean))
}

fn bounds(targets: &[(usize, &Position)]) -> Vec<(f64, f64)> {
    let axes = 0..targets.first().map_or(0, |(_, position)| position.len());
    axes.map(|axis| span(targets.iter().map(|(_, position)| position[axis]))).collect()
}

/// The known points nearest to a box.
fn nearest<'a>(known: &[Known<'a>], bounds: &[(f64, f64)], count: usize) -> Vec<Known<'a>> {
    let gap = |(value, (low, high)): (&f64, &(f64, f64))| {
        (low - value).max(value - high).max(0.0).powi(2)
    };
    let ranked = |&known: &Known<'a>| (known.position.iter().zip(bounds).map(gap).sum(), known);
    let mut ranked: Vec<(f64, Known)> = known.iter().map(ranked).collect();
    ranked.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0));
    ranked[..count].iter().map(|&(_, known)| known).collect()
}
