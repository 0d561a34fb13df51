use crate::device::{Backend, InstructionSet};
use crate::model::NetworkModel;
use crate::plan::tests::planned;
use crate::strategy::solve::{Solved, solve};
use crate::train::{Observer, Options, Progress, Stop, TrainingState};

/// Stores a checkpoint before every so many steps, as a file would hold it.
#[derive(Default)]
pub struct Archive {
    /// The default is the cpu.
    pub backend: Option<Backend>,
    pub every: usize,
    pub stops_at: Option<usize>,
    pub steps: usize,
    pub checkpoints: Vec<Vec<u8>>,
    pub notes: Vec<String>,
}

impl Observer for Archive {
    fn progress(&mut self, _: &Progress) {
        self.steps += 1;
    }

    fn note(&mut self, message: &str) {
        self.notes.push(message.to_owned());
    }

    fn should_stop(&mut self) -> bool {
        self.stops_at.is_some_and(|step| self.steps >= step)
    }

    fn wants_checkpoint(&mut self) -> bool {
        self.every > 0 && self.steps.is_multiple_of(self.every)
    }

    fn checkpoint(&mut self, state: &TrainingState) {
        self.checkpoints.push(rmp_serde::to_vec_named(state).unwrap());
    }
}

pub fn trained(source: &str, checkpoint: Option<&Vec<u8>>, archive: &mut Archive) -> Solved {
    let (problem, plan) = planned(source);
    let backend = archive.backend.unwrap_or(Backend::Cpu(InstructionSet::widest()));
    let options = Options { seed: 3, time_limit: None, backend, ranks: None, earlier: None };
    let mut state = checkpoint
        .map_or_else(TrainingState::default, |bytes| rmp_serde::from_slice(bytes).unwrap());
    solve(&problem, &plan, &options, &mut state, archive).unwrap()
}

/// Everything but the clock's readings.
pub fn bits(mut trained: Solved) -> Vec<u8> {
    trained.trace.history.iter_mut().for_each(|moment| moment.seconds = 0.0);
    let report = (trained.report.steps, trained.report.verdict.residual, trained.report.rollbacks);
    let windows: Vec<_> =
        trained.windows.iter().map(|window| NetworkModel::of(&**window)).collect();
    rmp_serde::to_vec(&(windows, trained.trace, report)).unwrap()
}

/// Gives the unbroken run's notes.
fn assert_resumes_exactly(source: &str, every: usize) -> Vec<String> {
    let mut archive = Archive { every, ..Archive::default() };
    let unbroken = bits(trained(source, None, &mut archive));
    assert!(archive.checkpoints.len() >= 3);
    for (index, checkpoint) in archive.checkpoints.iter().enumerate() {
        let mut resumed = Archive::default();
        assert!(
            bits(trained(source, Some(checkpoint), &mut resumed)) == unbroken,
            "checkpoint {index}"
        );
        assert!(
            resumed.steps <= archive.steps - index / 2 * every,
            "checkpoint {index} was not used"
        );
    }
    let mut stopped = Archive { stops_at: Some(archive.steps / 2), ..Archive::default() };
    assert_eq!(trained(source, None, &mut stopped).report.stop, Stop::Interrupted);
    assert!(bits(trained(source, stopped.checkpoints.last(), &mut Archive::default())) == unbroken);
    archive.notes
}

#[test]
fn every_stage_resumes_on_the_same_bits() {
    assert_resumes_exactly(
        "domain x in [0, 1]\nfield u\nequation u'' = u^2\nboundary dn(u) = 1 - u\nnetwork { hidden = [5, 4] }\npoints { equation = 40 }\n\
         resample { every = 7 }\nntk { at = [10, 33]; points = 5 }\n\
         train { adam(steps = 20); lbfgs(steps = 12); broyden(steps = 12, redraw = 5); levenberg(steps = 14) }",
        5,
    );
}

#[test]
fn later_attempts_and_windows_resume_on_the_same_bits() {
    let notes = assert_resumes_exactly(
        "time t in [0, 9]\nfield y\nequation y' = cos(t)*y\ninitial y = 1\nnetwork { hidden = [4] }\npoints { equation = 32 }\n\
         train { retries = 2; levenberg(steps = 30) }",
        70,
    );
    assert!(notes.iter().any(|note| note.contains("windows of time")), "{notes:?}");
}

/// Adam's first step, of 1 in every parameter, takes `u` below zero.
pub const RASH: &str = "domain x in [0, 1]\nfield u\nequation root: u' = -sqrt(u)\nboundary u = 1 at x = 0\nnetwork { hidden = [12] }\n";

#[test]
fn a_loss_that_is_not_finite_rolls_back_and_names_the_term_and_the_point() {
    let source = format!("{RASH}train {{ adam(steps = 60, rate = 0.5); levenberg(steps = 25) }}");
    let notes = assert_resumes_exactly(&source, 20);
    assert!(notes[0].starts_with("the residual of `root` is not finite at x = "), "{notes:?}");
    let report = trained(&source, None, &mut Archive::default()).report;
    assert!(report.verdict.residual < 1e-4 && report.rollbacks == notes);
}

#[test]
fn a_stage_that_keeps_failing_ends_at_its_last_good_state() {
    let trained = trained(
        &format!("{RASH}train {{ adam(steps = 60, rate = 1e3) }}"),
        None,
        &mut Archive::default(),
    );
    assert_eq!((trained.report.stop, trained.report.rollbacks.len()), (Stop::NotFinite, 4));
    assert!(trained.report.verdict.residual.is_finite());
}

#[test]
fn a_checkpoint_of_other_defaults_is_set_aside_with_a_note() {
    let source =
        |width: usize| RASH.replace("12", &width.to_string()) + "train { adam(steps = 6) }";
    let (mut first, mut second) =
        (Archive { stops_at: Some(3), ..Archive::default() }, Archive::default());
    trained(&source(5), None, &mut first);
    let resumed = bits(trained(&source(6), first.checkpoints.last(), &mut second));
    assert!(resumed == bits(trained(&source(6), None, &mut Archive::default())));
    assert!(second.notes[0].contains("starts afresh"));
}
