//! How fast the solution is likely to vary along each variable, judged from the data and equations.

use super::data_wavenumbers::{self, DataWavenumbers};
use super::dispersion::Dispersion;
use super::prescribed::Prescribed;
use super::{FieldScale, Linearisation, survey, tuning};
use crate::geometry::Side;
use crate::problem::{Kind, Problem};

/// How the solution is expected to vary along one variable.
#[derive(Clone, Copy, Debug)]
pub struct Variation {
    /// How sharply it bends: its curvature over its slope, in radians over half of the variable's range.
    pub frequency: f64,
    /// How often it turns, in the same units. For a sine the two are equal; for one narrow pulse this is lower.
    pub turning: f64,
    /// How fast the equations' modes die away from the low and from the high end, in e-folds over half of the range.
    pub decay: [f64; 2],
}

impl Variation {
    /// The rate of decay from an end, if it makes a layer much thinner than anything else in the solution.
    pub fn thin_layer_decay(&self, side: Side) -> Option<f64> {
        let least =
            tuning::LEAST_THIN_LAYER_DECAY.max(tuning::THIN_LAYER_CONTRAST * self.frequency);
        Some(survey::round(self.decay[side as usize])).filter(|&decay| decay > least)
    }
}

/// Starts from the wavenumbers of the data, and lets the equations add their own and carry them between variables.
pub(super) fn variations(
    problem: &mut Problem,
    linearisation: &Linearisation,
    prescribed: &[Prescribed],
    ranges: &[FieldScale],
) -> Vec<Variation> {
    let dispersion = Dispersion::new(problem, linearisation, ranges);
    let DataWavenumbers { mut bending, mut turning } =
        data_wavenumbers::find(problem, prescribed, ranges);
    let domain = &problem.domain;
    let has_start = problem.conditions.iter().any(|condition| condition.kind == Kind::Initial);
    // Time comes last, so it sees the wavenumbers that the equations gave to space.
    let variation = |variable: usize| {
        let (frequency, [from_low, from_high]) =
            dispersion.propagate(domain, variable, &mut bending);
        let decay = match domain.time() {
            // Where a field evolves, its thin layers need not stay at the ends.
            Some(time) if time != variable => [0.0; 2],
            Some(_) if has_start => [from_low, 0.0],
            _ => [from_low, from_high],
        };
        Variation {
            frequency,
            turning: dispersion.propagate(domain, variable, &mut turning).0,
            decay,
        }
    };
    (0..domain.dimension()).map(variation).collect()
}
