//! The stages of training and each term's weights, with every default filled in.

use serde::{Deserialize, Serialize};

use crate::problem::settings::{
    Ascent, Decay, InitialWeight, Mask, Method, Precision, Scheme, Settings, StageSettings,
    WeightSettings,
};
use crate::problem::{Condition, Kind};

/// Above this many parameters the default is L-BFGS, since a dense method's step takes seconds.
pub const MOST_DENSE_PARAMETERS: usize = 5000;
/// With more entries in the Jacobian than this, the default is Broyden, which does not store it.
const LARGEST_JACOBIAN: usize = 100_000_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Stage {
    pub method: Method,
    /// Without it, the stage runs until the residual on fresh points stops improving.
    pub steps: Option<usize>,
    /// Steps between redraws of the points; 0 keeps them.
    pub redraw: usize,
    pub precision: Precision,
}

impl Stage {
    /// Whether the weights ascend.
    pub fn is_min_max(&self) -> bool {
        matches!(self.method, Method::Adam { .. })
    }

    pub fn name(&self) -> &'static str {
        match self.method {
            Method::Adam { .. } => "adam",
            Method::Lbfgs { .. } => "lbfgs",
            Method::Broyden => "broyden",
            Method::Levenberg => "levenberg",
        }
    }
}

fn default_adam() -> StageSettings {
    let method = Method::Adam { rate: 3e-3, decay: None, beta1: 0.9, beta2: 0.999 };
    StageSettings { method, steps: Some(1000), redraw: None }
}

impl Stage {
    fn complete(
        StageSettings { method, steps, redraw }: StageSettings,
        stated: Option<Precision>,
        fits_f32: bool,
    ) -> Self {
        let (usual_redraw, precision) = match method {
            Method::Adam { .. } => {
                (0, stated.unwrap_or(if fits_f32 { Precision::F32 } else { Precision::F64 }))
            }
            // With a step count it is the paper's stage, which keeps the points and their weights.
            Method::Lbfgs { .. } => {
                (if steps.is_some() { 0 } else { 1000 }, stated.unwrap_or(Precision::F64))
            }
            Method::Broyden => (500, Precision::F64),
            Method::Levenberg => (10, Precision::F64),
        };
        Stage { method, steps, redraw: redraw.unwrap_or(usual_redraw), precision }
    }
}

pub fn stages(
    settings: &Settings,
    parameters: usize,
    residuals: usize,
    fits_f32: bool,
) -> Vec<Stage> {
    let mut stages = settings.train.stages.clone();
    if stages.is_empty() {
        let method = if parameters > MOST_DENSE_PARAMETERS {
            Method::Lbfgs { history: 50 }
        } else if parameters * residuals > LARGEST_JACOBIAN {
            Method::Broyden
        } else {
            Method::Levenberg
        };
        stages = vec![default_adam(), StageSettings { method, steps: None, redraw: None }];
    }
    stages
        .into_iter()
        .map(|stage| Stage::complete(stage, settings.network.precision, fits_f32))
        .collect()
}

/// The first min-max stage, or the default one if there is none.
pub fn adam(settings: &Settings, fits_f32: bool) -> Stage {
    let stated =
        settings.train.stages.iter().find(|stage| matches!(stage.method, Method::Adam { .. }));
    Stage::complete(
        stated.cloned().unwrap_or_else(default_adam),
        settings.network.precision,
        fits_f32,
    )
}

/// A file that chooses its network or its stages gets just those, unless it asks for retries.
pub fn retries(settings: &Settings) -> usize {
    let is_stated = settings.network.hidden.is_some() || !settings.train.stages.is_empty();
    settings.train.retries.unwrap_or(if is_stated { 0 } else { 12 })
}

/// How the points of one term are weighted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Weighting {
    Fixed(f64),
    Adaptive(Adaptive),
    /// One factor for all of them, which evens out the traces of the terms' tangent kernels.
    Balanced,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Adaptive {
    pub init: InitialWeight,
    pub rate: f64,
    pub decay: Option<Decay>,
    pub mask: Mask,
    pub ascent: Ascent,
    pub cap: Option<f64>,
}

impl Weighting {
    pub fn choose(condition: &Condition, scheme: Option<Scheme>) -> Self {
        let settings = &condition.weights;
        // Weights that adapt would gather on the noisiest measurements.
        if condition.kind == Kind::Data && *settings == WeightSettings::default() {
            return Weighting::Fixed(1.0);
        }
        match (scheme.unwrap_or(Scheme::Adaptive), settings.fixed) {
            (Scheme::None, _) => Weighting::Fixed(1.0),
            (_, Some(factor)) => Weighting::Fixed(factor),
            (Scheme::Fixed, None) => Weighting::Fixed(settings.baseline.unwrap_or(1.0)),
            (Scheme::Ntk, None) => Weighting::Balanced,
            (Scheme::Adaptive, None) => Weighting::Adaptive(Adaptive {
                init: settings.init.unwrap_or(InitialWeight::Constant(1.0)),
                rate: settings.rate.unwrap_or(5e-3),
                decay: settings.decay,
                mask: settings.mask.unwrap_or(Mask::Polynomial { c: 1.0, q: 2.0 }),
                ascent: settings.ascent.unwrap_or(Ascent::Adam),
                cap: settings.cap,
            }),
        }
    }
}
