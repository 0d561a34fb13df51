//! The size of the networks, their activations and the frequencies that they start with.

use std::f64::consts::PI;

use super::{Effort, scaling, tuning};
use crate::analysis::survey;
use crate::analysis::wavenumbers::Variation;
use crate::ansatz::Network;
use crate::problem::Problem;
use crate::problem::settings::Activation;
use crate::symbolic::Expr;

/// The `network` block with every default filled in.
#[derive(Clone, Debug)]
pub struct Architecture {
    pub hidden: Vec<usize>,
    pub first_activation: Activation,
    pub activation: Activation,
    /// For each variable. Without them, the first layer starts Glorot-normal like the others.
    pub frequencies: Option<Vec<f64>>,
    pub fourier: usize,
    pub harmonics: usize,
}

impl Architecture {
    pub fn choose(problem: &Problem, variations: &[Variation], effort: &Effort) -> Self {
        let settings = &problem.settings.network;
        let is_scaled = scaling::is_on(&problem.settings);
        let frequency = |variation: &Variation| {
            survey::round(variation.turning.max(tuning::LEAST_INPUT_FREQUENCY))
        };
        let frequencies = variations.iter().map(frequency).collect();
        let is_wavy = variations.iter().any(|variation| variation.turning > tuning::WAVY_FREQUENCY);
        let hidden = settings.hidden.clone().unwrap_or_else(|| default_widths(variations, is_wavy));
        let widened = |&width: &usize| (width as f64 * effort.widening()).round() as usize;
        let usual = if is_scaled && is_wavy { Activation::Sin } else { Activation::Tanh };
        let first = settings.first_activation.or(settings.activation).unwrap_or(usual);
        let other = if first == Activation::Sin { Activation::Tanh } else { Activation::Sin };
        Architecture {
            hidden: hidden.iter().map(widened).collect(),
            first_activation: if effort.swaps_activation() { other } else { first },
            activation: settings.activation.unwrap_or(Activation::Tanh),
            frequencies: settings.frequencies.clone().or(is_scaled.then_some(frequencies)),
            fourier: settings.fourier.unwrap_or(tuning::FOURIER_FEATURES),
            harmonics: settings.harmonics.unwrap_or(tuning::HARMONICS),
        }
    }

    /// A network whose outputs are constants needs no hidden layers.
    pub fn network(&self, features: Vec<Expr>, outputs: usize, is_constant: bool) -> Network {
        let layer = |(index, &width)| {
            (width, if index == 0 { self.first_activation } else { self.activation })
        };
        let hidden = self.hidden.iter().enumerate().filter(|_| !is_constant).map(layer).collect();
        Network { features, hidden, outputs }
    }
}

/// Three layers. For a wavy solution the first gets an extra neuron for each Fourier mode that it may have to find.
fn default_widths(variations: &[Variation], is_wavy: bool) -> Vec<usize> {
    let width = if variations.len() == 1 { tuning::WIDTH_FOR_ONE_VARIABLE } else { tuning::WIDTH };
    let modes: f64 = variations.iter().map(|variation| (variation.turning / PI).max(1.0)).product();
    let first =
        width + if is_wavy { (modes as usize).min(tuning::MOST_EXTRA_WIDTHS * width) } else { 0 };
    let is_wide = first > tuning::WIDE_FIRST_LAYER * width;
    let second =
        if is_wide { (tuning::NARROWED_SECOND_LAYER * width as f64) as usize } else { width };
    vec![first, second, width]
}
