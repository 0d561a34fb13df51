//! What training tells its caller while it runs.

use super::TrainingState;
use crate::model::NetworkModel;

#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// Counted from 1. Each retry, wider network or window of time is another.
    pub attempt: usize,
    pub stage: &'static str,
    pub step: usize,
    /// How much of the stage is done, or of the budget if the stage has no stated length.
    pub fraction: f64,
    /// The sum of each term's mean square, without the weights, which rise by design.
    pub loss: f64,
    pub seconds: f64,
}

pub trait Observer {
    fn progress(&mut self, progress: &Progress);
    /// Each unknown as it stands, every few steps.
    fn unknowns(&mut self, _: &[(String, f64)]) {}
    /// Something that training decided, in a sentence.
    fn note(&mut self, message: &str);
    /// Asked before each step.
    fn should_stop(&mut self) -> bool {
        false
    }
    /// Asked before each step too. A checkpoint is also made when training is told to stop.
    fn wants_checkpoint(&mut self) -> bool {
        false
    }
    fn checkpoint(&mut self, _: &TrainingState) {}
    /// An attempt has ended with this model, and is about to be judged.
    fn trained(&mut self, _: &TrainingState, _: NetworkModel) {}
}
