//! Activations over jets, and their adjoints.

use super::elementary::{Slopes, sine_slopes, tanh, tanh_slopes};
use super::lanes::{Lanes, Row};
use super::second_order;
use crate::graph::{ChainRule, Monomial};
use crate::problem::settings::Activation;

/// If a [`second_order`] kernel fits the rule, runs it and returns from the calling function.
macro_rules! try_second_order {
    ($activation:expr, $rule:expr, |$weights:ident| $kernel:expr) => {
        if $activation == Activation::Tanh {
            try_second_order!($rule, $weights, $kernel, 2 3 4 5);
        }
    };
    ($rule:expr, $weights:ident, $kernel:expr, $($channels:literal)*) => {$(
        if let Some($weights) = second_order::square_weights::<$channels>($rule) {
            return $kernel;
        }
    )*};
}

pub fn activate<L: Lanes>(
    lanes: L,
    activation: Activation,
    rule: &ChainRule,
    before: &[Row<L>],
    after: &mut [Row<L>],
    slopes: &mut Slopes<L>,
) {
    try_second_order!(activation, rule, |weights| second_order::activate(
        lanes, weights, before, after
    ));
    let width = before.len() / rule.channels();
    let slopes = &mut slopes[..=rule.order];
    lanes.enter(
        #[inline(always)]
        || {
            for neuron in 0..width {
                match activation {
                    Activation::Tanh => tanh_slopes(tanh(before[neuron]), slopes),
                    Activation::Sin => sine_slopes(before[neuron], slopes),
                }
                after[neuron] = slopes[0];
                for (channel, monomials) in rule.forward.iter().enumerate().skip(1) {
                    let mut sum = slopes[1] * before[channel * width + neuron];
                    for monomial in monomials {
                        sum = slopes[monomial.order]
                            .mul_add(product(monomial, &before[neuron..], width), sum);
                    }
                    after[channel * width + neuron] = sum;
                }
            }
        },
    );
}

pub fn activate_adjoint<L: Lanes>(
    lanes: L,
    activation: Activation,
    rule: &ChainRule,
    [before, after, adjoint]: [&[Row<L>]; 3],
    result: &mut [Row<L>],
    slopes: &mut Slopes<L>,
) {
    let jets = [before, after, adjoint];
    try_second_order!(activation, rule, |weights| second_order::activate_adjoint(
        lanes, weights, jets, result
    ));
    let width = before.len() / rule.channels();
    let slopes = &mut slopes[..=rule.order + 1];
    lanes.enter(
        #[inline(always)]
        || {
            for neuron in 0..width {
                match activation {
                    Activation::Tanh => tanh_slopes(after[neuron], slopes),
                    Activation::Sin => sine_slopes(before[neuron], slopes),
                }
                for (channel, monomials) in rule.adjoint.iter().enumerate() {
                    let mut sum = slopes[1] * adjoint[channel * width + neuron];
                    for (source, monomial) in monomials {
                        let weighted = slopes[monomial.order] * adjoint[source * width + neuron];
                        sum = weighted.mul_add(product(monomial, &before[neuron..], width), sum);
                    }
                    result[channel * width + neuron] = sum;
                }
            }
        },
    );
}

/// A monomial without its derivative of the activation. The neuron's channels lie `width` apart in `jet`.
#[inline(always)]
fn product<L: Lanes>(monomial: &Monomial, jet: &[Row<L>], width: usize) -> Row<L> {
    let mut product = jet[monomial.factors[0] * width];
    for &factor in &monomial.factors[1..] {
        product = product * jet[factor * width];
    }
    if monomial.coefficient == 1.0 {
        product
    } else {
        product * product.lanes.row(monomial.coefficient)
    }
}
