//! The graphs of a min-max step: the weights ascend chunk by chunk, and then the parameters descend.

use super::Gpu;
use super::group::Group;
use super::routine::{Inputs, POINTS, Routine};
use crate::device::primitives::{Blocks, Length, Matrix};
use crate::graph::{Goal, SplitFormulas};
use crate::problem::settings::{Ascent, Mask};

/// How one term's self-adaptive weights are trained, by ascent of the loss.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AscentRule {
    pub mask: Mask,
    pub ascent: Ascent,
    pub cap: Option<f64>,
    pub betas: [f64; 2],
}

/// Takes the parameters, the columns, the gradient and the losses so far, and one over the number of
/// the group's points. Then for each term it takes its mask or, if it climbs, what [`Trained`] declares.
///
/// Gives the gradient and the losses with the chunk's added, then the new state of each term that
/// climbs. The losses are each term's sum of `mask · value²`, then each term's sum of `value²`.
pub fn ascent(
    gpu: Gpu,
    formulas: &SplitFormulas,
    parameter_count: usize,
    terms: &[Option<AscentRule>],
) -> Routine {
    Routine::new(gpu, |inputs| {
        let group = Group::new(inputs, formulas, parameter_count);
        let (gradient, losses) = (inputs.row(parameter_count), inputs.row(2 * terms.len()));
        let share = inputs.number(POINTS, 1);
        let (mut masks, mut climbers) = (Vec::new(), Vec::new());
        for (term, climb) in terms.iter().enumerate() {
            masks.push(match climb {
                None => inputs.matrix(POINTS, 1),
                Some(climb) => {
                    let weights = Trained::declare(inputs, POINTS, 1);
                    let (mask, slope) = mask_and_slope(climb.mask, weights.state[0]);
                    climbers.push((term, climb, weights, share * slope));
                    share * mask
                }
            });
        }
        let results = group.emit(Goal::Gradient, Blocks(masks));
        let values = results.values.joined();
        let mut outputs = vec![
            gradient + results.derivatives[0],
            losses + results.losses.beside((values * values).total()),
        ];
        for (term, climb, weights, slope) in climbers {
            let value = results.values.part(term..term + 1);
            outputs.extend(weights.climb(climb, slope * (value * value)));
        }
        outputs
    })
}

/// Takes the gradient and what [`Trained`] declares. Gives the new state, and then the sum of the
/// gradient, which is not finite if any entry is not.
pub fn descent(gpu: Gpu, parameter_count: usize, betas: [f64; 2]) -> Routine {
    Routine::new(gpu, |inputs| {
        let gradient = inputs.row(parameter_count);
        let state = Trained::declare(inputs, 1.into(), parameter_count).adam(betas, gradient);
        [&state[..], &[gradient.reshape(1).total()]].concat()
    })
}

/// `m(λ)` and `m'(λ)`.
fn mask_and_slope<'e, 'g>(mask: Mask, weight: Matrix<'e, 'g>) -> (Matrix<'e, 'g>, Matrix<'e, 'g>) {
    match mask {
        Mask::Polynomial { c, q: 1.0 } => (weight * c, weight.filled_with(c)),
        Mask::Polynomial { c, q: 2.0 } => (weight * weight * c, weight * (2.0 * c)),
        Mask::Polynomial { c, q } => {
            let clear_of_zero = weight.greater_number(weight.filled_with(Mask::LEAST_WEIGHT));
            (weight.raised_to(q) * c, clear_of_zero.raised_to(q - 1.0) * (c * q))
        }
        Mask::Logistic { steepness, center, height } => {
            // The complement has its own exponential, since `1 - fraction` would round to zero.
            let sigmoid = |slope: f64| (((weight + -center) * -slope).exp() + 1.0).recip();
            let (fraction, complement) = (sigmoid(steepness), sigmoid(-steepness));
            (fraction * height, fraction * complement * (height * steepness))
        }
    }
}

struct Trained<'e, 'g> {
    /// The values, and their first and second moments.
    state: [Matrix<'e, 'g>; 3],
    rate: Matrix<'e, 'g>,
    epsilon: Matrix<'e, 'g>,
}

impl<'e, 'g> Trained<'e, 'g> {
    /// Five inputs, in the order of the fields.
    fn declare(inputs: &Inputs<'e, 'g>, rows: Length, columns: usize) -> Self {
        let state = [(); 3].map(|()| inputs.matrix(rows, columns));
        Trained { state, rate: inputs.number(rows, columns), epsilon: inputs.number(rows, columns) }
    }

    fn adam(&self, [beta1, beta2]: [f64; 2], slope: Matrix<'e, 'g>) -> [Matrix<'e, 'g>; 3] {
        let [values, first, second] = self.state;
        let first = first * beta1 + slope * (1.0 - beta1);
        let second = second * beta2 + slope * (1.0 - beta2) * slope;
        [values + self.rate * first / (second.sqrt() + self.epsilon), first, second]
    }

    /// A mask never falls as its weight grows, so no weight falls below zero.
    fn climb(&self, climb: &AscentRule, slope: Matrix<'e, 'g>) -> [Matrix<'e, 'g>; 3] {
        let [weights, first, second] = match (climb.ascent, self.state) {
            (Ascent::Adam, _) => self.adam(climb.betas, slope),
            (Ascent::Gradient, [weights, first, second]) => {
                [weights + self.rate * slope, first, second]
            }
        };
        let capped = |cap: f64| -(-weights).greater_number(weights.filled_with(-cap));
        [climb.cap.map_or(weights, capped), first, second]
    }
}
