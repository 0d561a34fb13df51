//! Integrals of a solution, by quadrature.

use std::collections::HashMap;

use super::{Evaluator, Solution};
use crate::geometry::{Points, QUADRATURE_POINTS, mean_points};
use crate::problem::{Mean, Quantities};

/// Enough for rounding to be the limit, along one variable.
const POINTS_ON_A_LINE: usize = 4096;

/// The mean of an expression over the region in space.
pub struct Averager<'a> {
    integrand: Evaluator<'a>,
    points: Points,
    /// The variable of time, if the mean changes with it.
    time: Option<usize>,
    /// By the bits of the time.
    known: HashMap<u64, f64>,
}

impl<'a> Averager<'a> {
    pub fn new(solution: &'a Solution, quantities: &'a Quantities, mean: Mean) -> Self {
        let domain = solution.domain();
        let count = if domain.space().len() == 1 { POINTS_ON_A_LINE } else { QUADRATURE_POINTS };
        Averager {
            integrand: Evaluator::with_integrals(solution, quantities, &[mean.integrand]),
            points: mean_points(&domain, &quantities.pool, count),
            time: domain.time().filter(|_| mean.follows_time),
            known: HashMap::new(),
        }
    }

    /// The mean at each point's time.
    pub fn at(&mut self, points: &Points) -> Vec<f64> {
        let at_point = |index: usize| {
            let now = self.time.map_or(0.0, |time| points.coordinates[time][index]);
            *self.known.entry(now.to_bits()).or_insert_with(|| {
                self.time.inspect(|&time| self.points.coordinates[time].fill(now));
                self.integrand.at(&self.points)[0].iter().sum::<f64>() / self.points.count() as f64
            })
        };
        (0..points.count()).map(at_point).collect()
    }
}
