//! The parameters that training starts from.

use std::f64::consts::{PI, TAU};

use rand::RngExt;
use rand_distr::StandardNormal;

use super::architecture::Architecture;
use super::inputs::Feature;
use super::tuning;
use crate::ansatz::{Ansatz, Layer};
use crate::geometry::Random;
use crate::problem::settings::Activation;

/// Glorot-normal weights and zero biases, except in a first layer that has frequencies to follow.
pub fn draw(
    architecture: &Architecture,
    ansatz: &Ansatz,
    features: &[Vec<Feature>],
    random: &mut Random,
) -> Vec<f64> {
    let mut parameters = vec![0.0; ansatz.parameter_count()];
    for (layers, features) in ansatz.layers().iter().zip(features) {
        for layer in layers {
            let mut deviation = (2.0 / (layer.inputs + layer.outputs) as f64).sqrt();
            if architecture.frequencies.is_some() && layer.activation.is_none() {
                deviation *= tuning::OUTPUT_LAYER_GAIN;
            }
            parameters[layer.weights()]
                .fill_with(|| deviation * random.sample::<f64, _>(StandardNormal));
        }
        if architecture.frequencies.is_some() && layers[0].activation.is_some() {
            spread_first_layer(&layers[0], features, &mut parameters, random);
        }
    }
    parameters
}

/// Sine neurons get frequencies up to the expected ones and any phase. Tanh neurons get slopes to match,
/// and a bias that puts their steep part somewhere inside the domain.
fn spread_first_layer(
    layer: &Layer,
    features: &[Feature],
    parameters: &mut [f64],
    random: &mut Random,
) {
    let is_sine = layer.activation == Some(Activation::Sin);
    for neuron in 0..layer.outputs {
        let reach = if !is_sine {
            tuning::TANH_REACH
        } else if neuron % 2 == 0 {
            tuning::FAST_SINE_REACH
        } else {
            tuning::SLOW_SINE_REACH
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

/// Copies a narrower ansatz's parameters into those of a wider one, so that both give the same fields.
///
/// The weights from the new neurons into the old ones are zero. The new neurons keep their random incoming
/// weights, so that those zeros have a gradient.
pub fn embed(narrow: &Ansatz, learnt: &[f64], wide: &Ansatz, parameters: &mut [f64]) {
    for (wide, narrow) in wide.layers().iter().flatten().zip(narrow.layers().iter().flatten()) {
        let rows = parameters[wide.weights()].chunks_mut(wide.inputs);
        for (row, learnt) in rows.zip(learnt[narrow.weights()].chunks(narrow.inputs)) {
            row.fill(0.0);
            row[..narrow.inputs].copy_from_slice(learnt);
        }
        parameters[wide.biases()][..narrow.outputs].copy_from_slice(&learnt[narrow.biases()]);
    }
}
