//! How an activation mixes channels (Faà di Bruno's rule), and the adjoint of that.

use std::collections::BTreeMap;

use crate::ansatz::Channel;
use crate::symbolic::Derivative;

/// `coefficient · σ⁽ᵒʳᵈᵉʳ⁾(z₀) · Π z[factor]`, where `z` holds the channels entering the activation.
#[derive(Clone, Debug, PartialEq)]
pub struct Monomial {
    pub coefficient: f64,
    pub order: usize,
    pub factors: Vec<usize>,
}

/// The nonlinear part of an activation's effect on each channel.
///
/// Channel 0 leaves as `σ(z₀)`, and any other channel `c` as `σ'·z[c] + Σ forward[c]`.
/// Given the adjoint `a` of the outputs, the adjoint of `z[c]` is
/// `σ'·a[c] + Σ a[d]·m` over `(d, m)` in `adjoint[c]`.
#[derive(Clone, Debug, PartialEq)]
pub struct ChainRule {
    pub forward: Vec<Vec<Monomial>>,
    pub adjoint: Vec<Vec<(usize, Monomial)>>,
    /// The highest derivative of `σ` in the forward rule. The adjoint needs one more.
    pub order: usize,
}

impl ChainRule {
    pub fn new(channels: &[Channel]) -> Self {
        let forward: Vec<_> = channels.iter().map(|channel| monomials(channel, channels)).collect();
        let mut adjoint = vec![Vec::new(); channels.len()];
        for (channel, monomials) in forward.iter().enumerate().skip(1) {
            adjoint[0]
                .push((channel, Monomial { coefficient: 1.0, order: 2, factors: vec![channel] }));
            for monomial in monomials {
                adjoint[0]
                    .push((channel, Monomial { order: monomial.order + 1, ..monomial.clone() }));
                let mut position = 0;
                for repeats in monomial.factors.chunk_by(|a, b| a == b) {
                    let mut slope = monomial.clone();
                    slope.coefficient *= repeats.len() as f64;
                    slope.factors.remove(position);
                    adjoint[repeats[0]].push((channel, slope));
                    position += repeats.len();
                }
            }
        }
        let derivatives = channels.iter().flat_map(|channel| &channel.0);
        let order = derivatives.map(|(_, derivative)| derivative.order()).max().unwrap_or(0);
        ChainRule { forward, adjoint, order }
    }

    pub fn channels(&self) -> usize {
        self.forward.len()
    }
}

/// One monomial for each way of splitting the channel's derivatives into two or more parts.
fn monomials(channel: &Channel, channels: &[Channel]) -> Vec<Monomial> {
    let mut sums: BTreeMap<Vec<usize>, f64> = BTreeMap::new();
    for (weight, derivative) in &channel.0 {
        for partition in partitions(derivative).iter().filter(|partition| partition.len() > 1) {
            let index = |part| {
                let found = channels.iter().position(|channel| channel.leader() == part);
                found.expect("a probe carries every part of its derivatives")
            };
            let mut factors: Vec<usize> = partition.iter().map(index).collect();
            factors.sort_unstable();
            *sums.entry(factors).or_default() += weight;
        }
    }
    let monomial = |(factors, coefficient): (Vec<usize>, f64)| Monomial {
        coefficient,
        order: factors.len(),
        factors,
    };
    sums.into_iter().map(monomial).collect()
}

fn partitions(derivative: &Derivative) -> Vec<Vec<Derivative>> {
    let mut partitions = vec![Vec::<Derivative>::new()];
    for &variable in derivative.variables() {
        let mut longer = Vec::new();
        for mut partition in partitions {
            partition.push(Derivative::default());
            for index in 0..partition.len() {
                let mut grown = partition.clone();
                grown[index] = grown[index].then(variable);
                grown.retain(|part| part.order() > 0);
                longer.push(grown);
            }
        }
        partitions = longer;
    }
    partitions
}
