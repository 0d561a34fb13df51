//! A region that depends on the parameters, seen at particular values of them.

use rand::SeedableRng;

use super::tuning::{MOST_PARAMETERS_AT_CORNERS, PARAMETER_TRIALS};
use super::{Domain, Patch, Points, Random, Sampler, Shape, Support};

impl Domain {
    /// The domain with each parameter's range narrowed to one value, and the region for those values.
    pub fn at_parameters(&self, values: &[f64]) -> Domain {
        let mut fixed = self.clone();
        for (variable, &value) in fixed.variables[self.parameters()].iter_mut().zip(values) {
            (variable.low, variable.high) = (value, value);
        }
        fixed.region = self.region.as_ref().map(|region| region.at(&fixed.lowest()));
        fixed
    }

    /// The point at which each variable is at its low end.
    pub(super) fn lowest(&self) -> Vec<f64> {
        self.variables.iter().map(|variable| variable.low).collect()
    }

    /// Points that differ only in these variables, at which to try what must hold for all their values. The
    /// middle of the box comes first, and then the corners, where sizes are usually at their extremes.
    pub fn trials_along(&self, varied: &[usize]) -> Vec<Vec<f64>> {
        let middle = Vec::from_iter(self.variables.iter().map(|variable| variable.at(0.5)));
        let mut trials = vec![middle.clone()];
        if varied.is_empty() {
            return trials;
        }
        let mut add = |value: &dyn Fn(usize) -> f64| {
            let mut point = middle.clone();
            varied.iter().enumerate().for_each(|(order, &variable)| point[variable] = value(order));
            trials.push(point);
        };
        for corner in 0..1usize << varied.len().min(MOST_PARAMETERS_AT_CORNERS) {
            add(&|order| {
                let variable = &self.variables[varied[order]];
                [variable.low, variable.high][corner >> (order % MOST_PARAMETERS_AT_CORNERS) & 1]
            });
        }
        let spread =
            Sampler::Sobol.unit_cube(varied.len(), PARAMETER_TRIALS, &mut Random::seed_from_u64(0));
        let spread = Points::new(spread);
        for fractions in (0..spread.count()).map(|trial| spread.point(trial)) {
            add(&|order| self.variables[varied[order]].at(fractions[order]));
        }
        trials
    }

    /// The same along the parameters that the region depends on.
    pub fn trials_of_region(&self) -> Vec<Vec<f64>> {
        self.trials_along(&self.parameters_shaping(None))
    }

    /// Those that the region depends on, or the shapes of some patches do.
    pub fn parameters_shaping(&self, patches: Option<&[Patch]>) -> Vec<usize> {
        let shapes = patches.unwrap_or_default().iter().flat_map(|patch| match &patch.support {
            Support::Boundary(_, shape) => std::slice::from_ref(&**shape),
            Support::Between(_, shapes) => &shapes[..],
            _ => &[],
        });
        let used = Vec::from_iter(shapes.chain(&self.region).flat_map(Shape::parameters));
        self.parameters().filter(|parameter| used.contains(parameter)).collect()
    }
}
