//! What a checkpoint holds of one seed's training.
//!
//! All that happens between attempts follows from their results and the random stream. So a resumed
//! run simply starts again, takes the result of each finished attempt from here, and picks up the last.

use serde::{Deserialize, Serialize};

use super::data_weights::DataWeights;
use super::points::Sample;
use super::start::Start;
use super::stop::{Diverged, Stop};
use super::trace::{Block, Moment, Spectrum, TermTrace};
use super::validation::Validation;
use crate::optimize::OptimizerState;
use crate::plan::{Plan, Stage};

/// One seed's training so far.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct TrainingState {
    pub start: Option<Start>,
    pub finished: Vec<Entry<Result<Fitted, Diverged>>>,
    pub paused: Option<Entry<Paused>>,
    pub history: Vec<Moment>,
    /// A sentence for each return to an earlier state.
    pub rollbacks: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Entry<T> {
    pub shape: Shape,
    pub state: T,
    pub random_position: u64,
    pub work: f64,
    pub seconds: f64,
    pub steps: usize,
}

/// What must be the same for an attempt's numbers to fit a plan.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Shape {
    pub layers: Vec<[usize; 2]>,
    pub groups: Vec<Vec<String>>,
    pub stages: Vec<String>,
}

impl Shape {
    pub fn of(plan: &Plan, stages: &[Stage]) -> Self {
        let layers = plan.ansatz.layers().concat();
        let names =
            |group: &crate::plan::Group| group.terms.iter().map(|term| term.name.clone()).collect();
        Shape {
            layers: layers.iter().map(|layer| [layer.inputs, layer.outputs]).collect(),
            groups: plan.groups.iter().map(names).collect(),
            stages: stages.iter().map(|stage| stage.name().to_owned()).collect(),
        }
    }
}

impl TrainingState {
    pub fn starting_from(start: Option<Start>) -> Self {
        TrainingState { start, ..TrainingState::default() }
    }

    /// A blank state with the same start, for another seed.
    pub fn restarted(&self) -> Self {
        TrainingState::starting_from(self.start.clone())
    }
}

/// What an attempt starts from, and what it makes of that.
#[derive(Clone, Serialize, Deserialize)]
pub struct Fitted {
    pub parameters: Vec<f64>,
    pub stop: Stop,
    /// Through all the stages that led to these parameters.
    pub steps: usize,
    #[serde(rename = "trust")]
    pub data_weights: DataWeights,
    /// In the order of the plan's terms, once a stage has ended.
    pub terms: Vec<TermTrace>,
    pub spectra: Vec<Spectrum>,
    pub blocks: Vec<Block>,
}

impl Fitted {
    pub fn untrained(parameters: Vec<f64>) -> Self {
        let (data_weights, terms, spectra, blocks) = Default::default();
        Fitted { parameters, stop: Stop::Steps, steps: 0, data_weights, terms, spectra, blocks }
    }
}

/// A state to go back to if the loss stops being finite.
#[derive(Clone, Serialize, Deserialize)]
pub struct Sound {
    pub parameters: Vec<f64>,
    pub sample: Sample,
    pub loss: f64,
}

/// An attempt between two steps.
#[derive(Clone, Serialize, Deserialize)]
pub struct Paused {
    pub fitted: Fitted,
    pub sample: Sample,
    pub sound: Option<Sound>,
    pub course: Course,
    pub optimizer: OptimizerState,
}

/// How far a stage has come.
#[derive(Clone, Serialize, Deserialize)]
pub struct Course {
    /// Its index in the attempt.
    pub stage: usize,
    pub step: usize,
    /// The fraction of the budget that was gone when it began, and the stages that share the rest.
    pub share: (f64, f64),
    /// Each term's, from the last step.
    pub losses: Vec<f64>,
    pub was_stuck: bool,
    pub rollbacks: i32,
    #[serde(rename = "record")]
    pub validation: Option<Validation>,
}
