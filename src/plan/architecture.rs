//! The networks: their inputs, their size and their first parameters.

use std::f64::consts::{PI, TAU};

use rand::RngExt;
use rand_distr::StandardNormal;

use super::Effort;
use crate::analysis::survey;
use crate::analysis::wavenumbers::Variation;
use crate::ansatz::{Ansatz, Layer, Network};
use crate::geometry::Random;
use crate::problem::Problem;
use crate::problem::settings::Activation;
use crate::symbolic::{Expr, Unary};

/// From this frequency on, about two periods in the range, the first layer is of sines.
const WAVY: f64 = 6.0;

/// The `network` block with every default filled in.
#[derive(Clone, Debug)]
pub struct Architecture {
    pub hidden: Vec<usize>,
    pub first_activation: Activation,
    pub activation: Activation,
    /// Without them, the first layer starts like any other.
    pub frequencies: Option<Vec<f64>>,
    pub fourier: usize,
    pub harmonics: usize,
}

/// One input of a network.
#[derive(Clone, Copy, Debug)]
pub struct Feature {
    pub expr: Expr,
    /// The typical size of the first layer's weights on it.
    pub gain: f64,
}

impl Architecture {
    pub fn choose(problem: &Problem, variations: &[Variation], effort: &Effort) -> Self {
        let settings = &problem.settings.network;
        let scaled = problem.settings.train.scaling != Some(false);
        let frequencies =
            variations.iter().map(|variation| survey::round(variation.turning.max(2.0))).collect();
        let waves = variations.iter().any(|variation| variation.turning > WAVY);
        let first = if scaled && waves { Activation::Sin } else { Activation::Tanh };
        let widened = |&width: &usize| (width as f64 * effort.widening()).round() as usize;
        let width = if problem.domain.dimension() == 1 { 12 } else { 16 };
        let hidden = settings.hidden.clone().unwrap_or_else(|| {
            // Sines are cheap, and the more frequencies there may be, the more of them it takes to hit the right ones.
            let modes: f64 =
                variations.iter().map(|variation| (variation.turning / PI).max(1.0)).product();
            let first = if waves { width + (modes as usize).min(3 * width) } else { width };
            vec![first, if first > 2 * width { width * 3 / 4 } else { width }, width]
        });
        let first = settings.first_activation.or(settings.activation).unwrap_or(first);
        let other = if first == Activation::Sin { Activation::Tanh } else { Activation::Sin };
        Architecture {
            hidden: hidden.iter().map(widened).collect(),
            first_activation: if effort.swaps_activation() { other } else { first },
            activation: settings.activation.unwrap_or(Activation::Tanh),
            frequencies: settings.frequencies.clone().or(scaled.then_some(frequencies)),
            fourier: settings.fourier.unwrap_or(0),
            harmonics: settings.harmonics.unwrap_or(1),
        }
    }

    /// The inputs of a network of these variables, with those of the `special` ones that need no others.
    pub fn features(
        &self,
        problem: &mut Problem,
        variables: &[usize],
        special: &[Expr],
    ) -> Vec<Feature> {
        let Problem { pool, domain, settings, .. } = problem;
        let frequency =
            |variable: usize| self.frequencies.as_ref().map_or(1.0, |all| all[variable]);
        let mut features = Vec::new();
        let mut angles = Vec::new();
        let mut centred = Vec::new();
        for &variable in variables {
            let range = &domain.variables[variable];
            let coordinate = pool.variable(variable);
            let from_middle = pool.shift(coordinate, -0.5 * (range.low + range.high));
            let unit = pool.scale(2.0 / range.length(), from_middle);
            centred.push((variable, unit));
            if range.periodic {
                for harmonic in (1..=self.harmonics).map(|harmonic| PI * harmonic as f64) {
                    angles.push((
                        pool.scale(harmonic, unit),
                        (frequency(variable) / harmonic).max(1.0) / self.harmonics as f64,
                    ));
                }
            } else {
                let expr = if settings.train.scaling == Some(false) { coordinate } else { unit };
                features.push(Feature { expr, gain: frequency(variable) });
            }
        }
        let mut random = survey::fixed_random();
        for _ in 0..self.fourier {
            let phase = |&(variable, unit): &(usize, Expr)| {
                let drawn = frequency(variable) * random.sample::<f64, _>(StandardNormal);
                pool.scale(
                    if domain.variables[variable].periodic {
                        PI * (drawn / PI).round()
                    } else {
                        drawn
                    },
                    unit,
                )
            };
            let phases: Vec<Expr> = centred.iter().map(phase).collect();
            angles.push((pool.sum(phases), (self.fourier as f64).sqrt().recip()));
        }
        if self.fourier > 0 {
            // The features carry the frequencies, so the first layer need not.
            features.iter_mut().for_each(|feature| feature.gain = 1.0);
        }
        for (angle, gain) in angles {
            features.extend(
                [Unary::Cos, Unary::Sin]
                    .map(|wave| Feature { expr: pool.unary(wave, angle), gain }),
            );
        }
        if variables.is_empty() {
            // A network needs an input, and with this one its outputs are constants.
            features.push(Feature { expr: pool.number(0.0), gain: 1.0 });
        }
        let is_ours = |feature: &&Expr| {
            (0..domain.dimension())
                .all(|v| variables.contains(&v) || !pool.depends_on(**feature, v))
        };
        features.extend(special.iter().filter(is_ours).map(|&expr| Feature { expr, gain: 1.0 }));
        features
    }

    pub fn network(&self, features: &[Feature], outputs: usize, is_constant: bool) -> Network {
        let activation = |index| if index == 0 { self.first_activation } else { self.activation };
        let hidden = self
            .hidden
            .iter()
            .enumerate()
            .filter(|_| !is_constant)
            .map(|(index, &width)| (width, activation(index)))
            .collect();
        Network { features: features.iter().map(|feature| feature.expr).collect(), hidden, outputs }
    }

    /// Glorot-normal weights and zero biases, but for a first layer that has frequencies to follow.
    pub fn initial_parameters(
        &self,
        ansatz: &Ansatz,
        features: &[Vec<Feature>],
        random: &mut Random,
    ) -> Vec<f64> {
        let mut parameters = vec![0.0; ansatz.parameter_count()];
        for (layers, features) in ansatz.layers().iter().zip(features) {
            for layer in layers {
                let mut deviation = (2.0 / (layer.inputs + layer.outputs) as f64).sqrt();
                if self.frequencies.is_some() && layer.activation.is_none() {
                    // Starting near the lift keeps the first residuals from being mostly noise.
                    deviation *= 0.1;
                }
                parameters[layer.weights()]
                    .fill_with(|| deviation * random.sample::<f64, _>(StandardNormal));
            }
            if self.frequencies.is_some() && layers[0].activation.is_some() {
                spread_first_layer(&layers[0], features, &mut parameters, random);
            }
        }
        parameters
    }
}

/// Sines get frequencies up to the expected ones and any phase. Steps get slopes to match, each
/// centred somewhere inside the domain.
fn spread_first_layer(
    layer: &Layer,
    features: &[Feature],
    parameters: &mut [f64],
    random: &mut Random,
) {
    let is_sine = layer.activation == Some(Activation::Sin);
    for neuron in 0..layer.outputs {
        // Every other sine is slow, for the solution's envelope.
        let reach = if !is_sine {
            0.6
        } else if neuron % 2 == 0 {
            1.1
        } else {
            0.35
        };
        let weights = &mut parameters[layer.weights()][neuron * layer.inputs..][..layer.inputs];
        let mut centre = 0.0;
        for (weight, feature) in weights.iter_mut().zip(features) {
            *weight = reach * feature.gain * random.random_range(-1.0..1.0);
            centre -= *weight * random.random_range(-1.0..1.0);
        }
        parameters[layer.biases()][neuron] =
            if is_sine { random.random_range(0.0..TAU) - PI } else { centre };
    }
}
