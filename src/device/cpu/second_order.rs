//! tanh over the commonest jet: a value, first derivatives, and last a sum of unmixed second derivatives.
//!
//! Its chain rule is short enough to stay in registers, which the general one's tables do not.

use super::elementary::tanh;
use super::lanes::{Lanes, ROW_VECTORS, Row};
use crate::graph::ChainRule;

/// For each channel, the weight of its square in the last channel's chain rule. `None` if the rule
/// is not of the form that these kernels handle.
pub fn square_weights<const CHANNELS: usize>(rule: &ChainRule) -> Option<[f64; CHANNELS]> {
    let (last, others) = rule.forward.split_last()?;
    (rule.channels() == CHANNELS && others.iter().all(Vec::is_empty)).then_some(())?;
    let mut weights = [0.0; CHANNELS];
    for monomial in last {
        match monomial.factors[..] {
            [a, b] if a == b => weights[a] = monomial.coefficient,
            _ => return None,
        }
    }
    Some(weights)
}

pub fn activate<L: Lanes, const CHANNELS: usize>(
    lanes: L,
    weights: [f64; CHANNELS],
    before: &[Row<L>],
    after: &mut [Row<L>],
) {
    let (width, last) = (before.len() / CHANNELS, CHANNELS - 1);
    lanes.enter(
        #[inline(always)]
        || {
            let before = channels::<_, CHANNELS>(before, width);
            let after = channels_mut::<_, CHANNELS>(after, width);
            let ([one, minus_two], weights) = (splats(lanes, [1.0, -2.0]), splats(lanes, weights));
            for neuron in 0..width {
                after[0][neuron] = tanh(before[0][neuron]);
            }
            // In one loop with tanh, this would not fit in the registers.
            for neuron in 0..width {
                for vector in 0..ROW_VECTORS {
                    let value = after[0][neuron].vectors[vector];
                    let slope = lanes.sub(one, lanes.mul(value, value));
                    let bend = lanes.mul(minus_two, value);
                    let mut sum = before[last][neuron].vectors[vector];
                    for channel in 1..last {
                        let z = before[channel][neuron].vectors[vector];
                        after[channel][neuron].vectors[vector] = lanes.mul(slope, z);
                        sum =
                            lanes.mul_add(lanes.mul(lanes.mul(weights[channel], z), z), bend, sum);
                    }
                    after[last][neuron].vectors[vector] = lanes.mul(slope, sum);
                }
            }
        },
    );
}

/// The second and third derivatives of tanh are its slope times `-2·value` and `4 - 6·slope`.
pub fn activate_adjoint<L: Lanes, const CHANNELS: usize>(
    lanes: L,
    weights: [f64; CHANNELS],
    [before, after, adjoint]: [&[Row<L>]; 3],
    result: &mut [Row<L>],
) {
    let (width, last) = (before.len() / CHANNELS, CHANNELS - 1);
    lanes.enter(
        #[inline(always)]
        || {
            let (before, adjoint) =
                (channels::<_, CHANNELS>(before, width), channels::<_, CHANNELS>(adjoint, width));
            let (values, result) = (&after[..width], channels_mut::<_, CHANNELS>(result, width));
            let [one, minus_two, minus_six, four] = splats(lanes, [1.0, -2.0, -6.0, 4.0]);
            let weights = splats(lanes, weights);
            for neuron in 0..width {
                for vector in 0..ROW_VECTORS {
                    let value = values[neuron].vectors[vector];
                    let slope = lanes.sub(one, lanes.mul(value, value));
                    let bend = lanes.mul(minus_two, value);
                    let top = adjoint[last][neuron].vectors[vector];
                    result[last][neuron].vectors[vector] = lanes.mul(slope, top);
                    let pull = lanes.mul(lanes.add(bend, bend), top);
                    let twist = lanes.mul(top, lanes.mul_add(slope, minus_six, four));
                    let mut dot = lanes.mul(top, before[last][neuron].vectors[vector]);
                    let mut sum = adjoint[0][neuron].vectors[vector];
                    for channel in 1..last {
                        let z = before[channel][neuron].vectors[vector];
                        let a = adjoint[channel][neuron].vectors[vector];
                        let weighted = lanes.mul(weights[channel], z);
                        result[channel][neuron].vectors[vector] =
                            lanes.mul(slope, lanes.mul_add(weighted, pull, a));
                        dot = lanes.mul_add(a, z, dot);
                        sum = lanes.mul_add(lanes.mul(weighted, z), twist, sum);
                    }
                    result[0][neuron].vectors[vector] =
                        lanes.mul(slope, lanes.mul_add(bend, dot, sum));
                }
            }
        },
    );
}

#[inline(always)]
fn splats<L: Lanes, const COUNT: usize>(lanes: L, numbers: [f64; COUNT]) -> [L::Vector; COUNT] {
    let mut vectors = [lanes.splat(L::narrow(0.0)); COUNT];
    for (vector, number) in vectors.iter_mut().zip(numbers) {
        *vector = lanes.splat(L::narrow(number));
    }
    vectors
}

#[inline(always)]
fn channels<T, const CHANNELS: usize>(jet: &[T], width: usize) -> [&[T]; CHANNELS] {
    std::array::from_fn(|channel| &jet[channel * width..][..width])
}

#[inline(always)]
fn channels_mut<T, const CHANNELS: usize>(mut jet: &mut [T], width: usize) -> [&mut [T]; CHANNELS] {
    std::array::from_fn(|_| jet.split_off_mut(..width).expect("a jet has every channel"))
}
