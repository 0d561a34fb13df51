//! Between the user's coordinates and those that were solved on, which differ where an end moves.

use std::sync::Arc;

use rand::SeedableRng;

use super::tuning::POINTS_TO_FIND_A_REACH;
use super::{Evaluator, Solution};
use crate::geometry::{Place, Points, Random, Sampler, Side};
use crate::model::Model;
use crate::problem::View;
use crate::symbolic::Pool;

impl Solution {
    pub fn new(windows: Vec<Arc<dyn Model>>, view: Arc<View>) -> Self {
        let mut solution = Solution { windows, view, reaches: Vec::new() };
        if solution.view.stretches.is_empty() {
            return solution;
        }
        let (domain, random) = (solution.solved_domain(), &mut Random::seed_from_u64(0));
        let faces = domain
            .beyond_space()
            .flat_map(|variable| Side::BOTH.map(|side| domain.face(variable, side)));
        let mut place = Place::interior();
        place.patches.extend(faces);
        let ends = solution.ends_at(&place.sample(
            &domain,
            &Pool::default(),
            POINTS_TO_FIND_A_REACH,
            Sampler::Sobol,
            random,
        ));
        let reach = |ends: &[Vec<f64>]| {
            let finite = || ends.iter().flatten().copied().filter(|end| end.is_finite());
            let (low, high) = (
                finite().fold(f64::INFINITY, f64::min),
                finite().fold(f64::NEG_INFINITY, f64::max),
            );
            if low < high { [low, high] } else { [0.0, 1.0] }
        };
        solution.reaches = ends.chunks(2).map(reach).collect();
        solution
    }

    /// The low and the high end of each variable whose ends move.
    fn ends_at(&self, points: &Points) -> Vec<Vec<f64>> {
        Evaluator::of_ends(self).at_solved_points(points)
    }

    /// Points of the domain that was solved on, in the user's coordinates.
    pub fn positions(&self, points: &Points) -> Points {
        let mut positions = points.clone();
        if self.view.stretches.is_empty() || points.count() == 0 {
            return positions;
        }
        for (stretch, ends) in self.view.stretches.iter().zip(self.ends_at(points).chunks(2)) {
            let column =
                positions.coordinates[stretch.variable].iter_mut().zip(&ends[0]).zip(&ends[1]);
            column.for_each(|((at, low), high)| *at = low + *at * (high - low));
        }
        positions
    }
}
