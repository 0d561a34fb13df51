//! What a run ends with, and how wrong that is.

use std::sync::Arc;

use super::candidate::Candidate;
use super::cells::SolvedWithCells;
use super::tuning::SHARE_OF_A_PLAIN_ESTIMATE;
use crate::assess::{Verdict, estimate_by_correction, work_of_judging};
use crate::cells;
use crate::model::Model;
use crate::train::{Context, Stop};

pub struct Answer {
    /// The whole network's last attempt in each window of time. There is none if it was never tried.
    pub networks: Vec<Candidate>,
    /// The solution, if it is not that of the networks.
    pub cells: Option<Arc<dyn Model>>,
    pub verdict: Verdict,
    pub stop: Stop,
}

impl Answer {
    pub fn of_cells(
        SolvedWithCells { model, verdict, stop, .. }: SolvedWithCells,
        networks: Vec<Candidate>,
    ) -> Self {
        Answer { networks, cells: Some(model), verdict, stop }
    }

    pub fn of_networks(windows: Vec<Candidate>, sufficient: f64, context: &mut Context) -> Self {
        let measured: Vec<_> = windows.iter().map(|window| &window.measurement).collect();
        // Ordinary equations with their whole start have one solution, however sensitive it is.
        let is_determined =
            cells::evolution(&windows[0].problem).is_ok_and(|evolution| evolution.axes() == 0);
        // Under a time limit the estimate of the error comes first, and the uncertainties only if there is time for both.
        let work: f64 = windows.iter().map(|window| work_of_judging(&window.plan)).sum();
        let has_time_for = |share: f64| context.budget.has_time_for(share * work);
        let (is_ample, is_enough) = (has_time_for(1.0), has_time_for(SHARE_OF_A_PLAIN_ESTIMATE));
        // The run's own stream is left as it is, so that later attempts do not depend on the estimate.
        let random = &mut context.random.clone();
        let models: Vec<Arc<dyn Model>> =
            windows
                .iter()
                .map(|window| {
                    if is_ample { window.widened(random) } else { window.measurement.model.clone() }
                })
                .collect();
        let pairs: Vec<_> = measured.iter().copied().zip(models.iter().map(Arc::as_ref)).collect();
        let estimate = is_enough.then(|| estimate_by_correction(&pairs, random)).flatten();
        let verdict = if is_ample {
            Verdict::new(&measured, &mut context.random)
        } else {
            context.note("the time limit leaves no time to estimate the uncertainties");
            Verdict::without_uncertainties(&measured)
        };
        let verdict = verdict.with_estimate(estimate, &windows[0].problem, is_determined);
        Answer { stop: overall_stop(&windows, sufficient), networks: windows, cells: None, verdict }
    }

    /// How wrong the fields may be, up to 1. A poor residual may be that of another solution altogether.
    pub fn doubt(&self) -> f64 {
        match self.verdict.obstacle.is_some()
            || self.networks.iter().any(|network| network.measurement.is_unsolved())
        {
            true => 1.0,
            false => self.verdict.estimate.largest().min(1.0),
        }
    }
}

/// Why the run ended: the first reason that kept a window from converging. Running out of the default
/// budget, or a failed step, does not count against a window whose residual is good enough anyway.
fn overall_stop(windows: &[Candidate], sufficient: f64) -> Stop {
    let short = windows.iter().filter(|window| match window.fitted.stop {
        Stop::Budget => window.residual() > sufficient,
        Stop::NotFinite => window.is_poor(),
        _ => true,
    });
    let cut_short = short.map(|window| window.fitted.stop).find(|&stop| stop != Stop::Converged);
    cut_short.unwrap_or(if windows.iter().any(|window| window.measurement.is_unsolved()) {
        Stop::Stalled
    } else {
        Stop::Converged
    })
}
