//! Activations over jets, and their adjoints.

use super::blocks::Blocks;
use super::matrix::Matrix;
use crate::graph::{ChainRule, Monomial};
use crate::problem::settings::Activation;

pub fn forward<'e, 'g>(
    activation: Activation,
    rule: &ChainRule,
    before: &Blocks<'e, 'g>,
) -> Blocks<'e, 'g> {
    let jet = Jet::new(activation, rule, before);
    let mixed = rule.forward.iter().enumerate().skip(1).map(|(channel, monomials)| {
        let linear = jet.slope(1) * jet.channels[channel];
        monomials.iter().fold(linear, |sum, monomial| sum + jet.evaluate(monomial))
    });
    Blocks([jet.slope(0)].into_iter().chain(mixed).collect())
}

pub fn backward<'e, 'g>(
    activation: Activation,
    rule: &ChainRule,
    before: &Blocks<'e, 'g>,
    adjoint: &Blocks<'e, 'g>,
) -> Blocks<'e, 'g> {
    let jet = Jet::new(activation, rule, before);
    let adjoint_of = |channel| adjoint.share(channel, rule.channels());
    let mixed = rule.adjoint.iter().enumerate().map(|(channel, terms)| {
        terms.iter().fold(jet.slope(1) * adjoint_of(channel), |sum, (source, monomial)| {
            sum + jet.evaluate(monomial) * adjoint_of(*source)
        })
    });
    Blocks(mixed.collect())
}

/// What enters an activation. Asking twice for a slope costs nothing, since the emitter shares nodes.
struct Jet<'e, 'g> {
    activation: Activation,
    channels: Vec<Matrix<'e, 'g>>,
    value: Matrix<'e, 'g>,
}

impl<'e, 'g> Jet<'e, 'g> {
    fn new(activation: Activation, rule: &ChainRule, before: &Blocks<'e, 'g>) -> Self {
        let count = rule.channels();
        let channels: Vec<_> = (0..count).map(|channel| before.share(channel, count)).collect();
        let value = match activation {
            Activation::Tanh => channels[0].quick_tanh(),
            Activation::Sin => channels[0].sin(),
        };
        Jet { activation, channels, value }
    }

    /// The activation's derivative of this order.
    fn slope(&self, order: usize) -> Matrix<'e, 'g> {
        match (self.activation, order % 4) {
            _ if order == 0 => self.value,
            (Activation::Tanh, _) => self.value.polynomial(&tanh_derivative(order)),
            (Activation::Sin, 0) => self.value,
            (Activation::Sin, 1) => self.channels[0].cos(),
            (Activation::Sin, 2) => -self.value,
            (Activation::Sin, _) => -self.channels[0].cos(),
        }
    }

    fn evaluate(&self, monomial: &Monomial) -> Matrix<'e, 'g> {
        let factors = monomial.factors.iter().map(|&factor| self.channels[factor]);
        let product = factors.fold(self.slope(monomial.order), |product, factor| product * factor);
        if monomial.coefficient == 1.0 { product } else { product * monomial.coefficient }
    }
}

/// A derivative of tanh as a polynomial in `t = tanh`: the derivative of `tᵏ` is `k·(tᵏ⁻¹ - tᵏ⁺¹)`.
fn tanh_derivative(order: usize) -> Vec<f64> {
    (0..order).fold(vec![0.0, 1.0], |coefficients, _| {
        let mut next = vec![0.0; coefficients.len() + 1];
        for (power, coefficient) in coefficients.iter().enumerate().skip(1) {
            next[power - 1] += power as f64 * coefficient;
            next[power + 1] -= power as f64 * coefficient;
        }
        next
    })
}
