//! The stages of training, with every default filled in.

use super::matrices::fits_in_memory;
use super::{Group, tuning};
use crate::analysis::Scales;
use crate::problem::settings::{Method, Precision, Settings, StageSettings};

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
    /// Whether the points' weights ascend the loss while the parameters descend it.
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

    fn complete(
        StageSettings { method, steps, redraw }: StageSettings,
        stated: Option<Precision>,
        fits_f32: bool,
    ) -> Self {
        let (usual_redraw, precision) = match method {
            Method::Adam { .. } => {
                (0, stated.unwrap_or(if fits_f32 { Precision::F32 } else { Precision::F64 }))
            }
            // With a step count it is McClenny and Braga-Neto's second stage, which keeps the points and their weights.
            Method::Lbfgs { .. } => (
                if steps.is_some() { 0 } else { tuning::LBFGS_REDRAW },
                stated.unwrap_or(Precision::F64),
            ),
            Method::Broyden => (tuning::BROYDEN_REDRAW, Precision::F64),
            Method::Levenberg => (tuning::LEVENBERG_REDRAW, Precision::F64),
        };
        Stage { method, steps, redraw: redraw.unwrap_or(usual_redraw), precision }
    }
}

pub struct Schedule {
    pub stages: Vec<Stage>,
    /// The first min-max stage, or the default one if there is none.
    pub adam: Stage,
    pub retries: usize,
    /// What a user would not expect of it.
    pub notes: Vec<String>,
}

impl Schedule {
    pub fn choose(
        settings: &Settings,
        parameters: usize,
        groups: &[Group],
        scales: &Scales,
    ) -> Self {
        let (stated, fits_f32) = (&settings.train.stages, fits_f32(scales, groups));
        let complete =
            |stage: StageSettings| Stage::complete(stage, settings.network.precision, fits_f32);
        let (mut stages, mut notes) = (stated.clone(), Vec::new());
        if stages.is_empty() {
            let residuals = groups.iter().map(Group::residual_count).sum();
            let practical = practical_methods(parameters, residuals);
            let fits = |&method: &Method| fits_in_memory(method, parameters, residuals);
            let method = practical.iter().copied().find(fits).unwrap_or(LBFGS);
            if practical.first().is_some_and(|best| !fits(best)) {
                notes.push("the usual second stage would not fit in memory, so one that gives fewer digits takes its place".to_owned());
            } else if practical.is_empty() {
                notes.push(format!(
                    "the network has {parameters} parameters, and above {} the second stage is L-BFGS, which gives fewer digits",
                    tuning::MOST_DENSE_PARAMETERS
                ));
            }
            stages = vec![default_adam(), StageSettings { method, steps: None, redraw: None }];
        }
        let adam = stated.iter().find(|stage| matches!(stage.method, Method::Adam { .. }));
        // A file that chooses its network or its stages gets just those, unless it asks for retries.
        let is_stated = settings.network.hidden.is_some() || !stated.is_empty();
        Schedule {
            stages: stages.into_iter().map(complete).collect(),
            adam: complete(adam.cloned().unwrap_or_else(default_adam)),
            retries: settings.train.retries.unwrap_or(if is_stated { 0 } else { tuning::RETRIES }),
            notes,
        }
    }
}

fn default_adam() -> StageSettings {
    StageSettings { method: tuning::ADAM, steps: Some(tuning::ADAM_STEPS), redraw: None }
}

const LBFGS: Method = Method::Lbfgs { history: tuning::LBFGS_HISTORY };

/// The dense methods whose steps are quick enough, the most accurate first.
fn practical_methods(parameters: usize, residuals: usize) -> &'static [Method] {
    if parameters > tuning::MOST_DENSE_PARAMETERS {
        &[]
    } else if parameters * residuals > tuning::LARGEST_JACOBIAN {
        &[Method::Broyden]
    } else {
        &[Method::Levenberg, Method::Broyden]
    }
}

/// Whether single precision has the range and the digits for the fields and the terms of the residuals.
fn fits_f32(scales: &Scales, groups: &[Group]) -> bool {
    let of_fields = scales.fields.iter().map(|field| field.size);
    let of_terms = groups.iter().flat_map(|group| &group.terms).map(|term| term.scale);
    let mut sizes = of_fields.chain(scales.wavenumbers.iter().copied()).chain(of_terms);
    sizes.all(|size| tuning::F32_SIZES.contains(&size))
        && scales
            .fields
            .iter()
            .all(|field| field.offset.abs() < tuning::LARGEST_F32_OFFSET * field.size)
}
