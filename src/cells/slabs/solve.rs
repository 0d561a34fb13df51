//! March after march, each finer than the last.

use super::aim::Aim;
use super::attempt::Machines;
use super::comparison::difference;
use super::evolution::Evolution;
use super::march::{March, Pause};
use super::progress::Progress;
use super::schedule::next_aim;
use super::setup::Setup;
use super::shocks::{ShockWatch, extent, unbalanced, with_viscosity};
use super::state::{Kept, Shock, SlabState};
use super::timeline::Timeline;
use super::tuning::{
    CONVERGENCE_OF_A_SHOCK, ERROR_OF_A_LONE_MARCH, FURTHER_REACH, LEAST_COMPARED_REACH,
    LEAST_TOLERANCE, SATURATED_DIFFERENCE, SHARE_OF_A_GUESSED_SIZE, SMALLEST_REFINEMENTS,
    WORK_OF_A_SETUP,
};
use crate::analysis::{Analysis, Hindsight, Scales};
use crate::assess::ErrorEstimate;
use crate::cells::host::{Host, LevelReport};
use crate::cells::solve::{Ending, Limits};
use crate::model::slabs::SlabModel;
use crate::problem::Problem;

pub struct SlabSolver {
    evolution: Evolution,
    scales: Scales,
    timeline: Timeline,
}

pub struct SlabSolution {
    /// Its domain ends where the march did.
    pub model: SlabModel,
    /// The share of the span that is solved.
    pub reach: f64,
    /// With shocks it is in the L1 norm.
    pub estimate: ErrorEstimate,
    /// For each field, how much of its size it could change by without any residual.
    pub freedom: Vec<f64>,
    pub ending: Ending,
    pub shocks: Option<Shocks>,
}

/// What was done about shocks.
pub struct Shocks {
    /// When the first was seen.
    pub time: f64,
    pub viscosity: f64,
    /// The equations that are not written as balances.
    pub unbalanced: Vec<String>,
}

impl SlabSolver {
    /// The evolution must be that of the problem.
    pub fn new(problem: &Problem, evolution: Evolution) -> Self {
        SlabSolver::with_scales(
            evolution,
            Analysis::new(&mut problem.clone(), Hindsight::default()).scales,
        )
    }

    pub(super) fn with_scales(evolution: Evolution, scales: Scales) -> Self {
        SlabSolver { timeline: Timeline::new(&evolution), evolution, scales }
    }

    fn viscosity(&self, aim: &Aim, shock: Option<Shock>) -> Option<f64> {
        Some(aim.viscosity? * shock?.speed * extent(&self.evolution.problem))
    }

    fn setup(&self, aim: &Aim, shock: Option<Shock>) -> Setup {
        let viscous =
            self.viscosity(aim, shock).map(|viscosity| with_viscosity(&self.evolution, viscosity));
        Setup::new(viscous.as_ref().unwrap_or(&self.evolution), &self.scales, aim)
    }

    /// Goes on from a `state`. `None` if not even one slab was solved.
    pub fn solve(
        &self,
        mut state: SlabState,
        limits: Limits,
        host: &mut dyn Host<SlabState>,
    ) -> Option<SlabSolution> {
        let ending = loop {
            if let Err(ending) = self.next_march(&mut state, limits, host) {
                break ending;
            }
        };
        if let Some(unfinished) = state.under_way.take() {
            self.consider(&mut state, unfinished);
        }
        let Kept { march, estimate, .. } = state.kept?;
        let shocks =
            state.shock.zip(self.viscosity(&march.aim, state.shock)).map(|(shock, viscosity)| {
                Shocks {
                    time: shock.time,
                    viscosity,
                    unbalanced: unbalanced(&self.evolution, &self.scales),
                }
            });
        Some(SlabSolution {
            model: self.model(&march, state.shock),
            reach: march.reach(),
            estimate,
            freedom: march.freedom,
            ending,
            shocks,
        })
    }

    /// The error tells why there are to be no more.
    fn next_march(
        &self,
        state: &mut SlabState,
        limits: Limits,
        host: &mut dyn Host<SlabState>,
    ) -> Result<(), Ending> {
        let (axes, left) =
            (self.evolution.axes(), [0.0, f64::INFINITY].map(|error| host.work_left(error)));
        let aim = match (&state.under_way, &state.kept) {
            (Some(march), _) => march.aim,
            (None, Some(kept)) if kept.march.aim.viscosity.is_some() == state.shock.is_some() => {
                next_aim(kept, state.too_fine, axes, limits, left)?
            }
            _ => Aim::first(axes, state.shock.is_some(), left[1]),
        };
        let mut march = self.march(&aim, state.shock, limits);
        if state.under_way.is_none() {
            let expected = state
                .kept
                .as_ref()
                .filter(|kept| kept.march.reach() == 1.0)
                .map(|kept| kept.march.sizes());
            state.under_way = Some(self.begin(&march.setup, aim, expected).ok_or(Ending::Failed)?);
        }
        let pause = loop {
            if host.halts(state) {
                return Err(Ending::Halted);
            }
            let progress = state.under_way.as_mut().ok_or(Ending::Failed)?;

            match march.go_on(progress, state.kept.as_ref().map(|kept| &kept.march), &mut |work| {
                spend(host, work)
            }) {
                Pause::Resting => {}
                pause => break pause,
            }
        };
        let progress = state.under_way.take().ok_or(Ending::Failed)?;
        if let Pause::Shock(speed) = pause {
            host.note(
                "the solution is breaking into a shock; starting again with a small viscosity",
            );
            (state.shock, state.too_fine) = (Some(Shock { time: progress.time, speed }), None);
            return Ok(());
        }
        let (reached, earlier) =
            (progress.reach(), state.kept.as_ref().map(|kept| kept.march.reach()));
        let coarseness = progress.aim.coarseness();
        let is_kept = self.consider(state, progress);
        state.marches += 1;
        if let Some(kept) = state.kept.as_ref().filter(|_| is_kept) {
            let (cells, slabs) =
                (kept.march.grid.tree.cell_ids().len(), Some(kept.march.slabs.len()));
            let error = if reached == 1.0 { kept.estimate.largest() } else { f64::INFINITY };
            host.report(&LevelReport {
                level: state.marches,
                cells,
                slabs,
                error,
                multiple: 1.0,
                unknowns: self.evolution.unknowns.clone(),
            });
        }
        match pause {
            Pause::OutOfWork => Err(Ending::OutOfWork),
            Pause::OutOfMemory => Err(Ending::OutOfMemory),
            // Rounding, or a front that is sharp without limit, may stop a fine march and not one in between.
            Pause::Stuck if !is_kept && earlier == Some(1.0) => {
                state.too_fine = Some(coarseness);
                Ok(())
            }
            // A coarse march may have lost its way by its own error, so a finer one has a try.
            Pause::Stuck
                if !is_kept || earlier.is_some_and(|earlier| reached < earlier + FURTHER_REACH) =>
            {
                Err(Ending::Failed)
            }
            _ if !is_kept => Err(Ending::Stalled),
            _ => Ok(()),
        }
    }

    /// One march with no estimate of its error, or with a viscosity if it meets a shock. `None` unless it reaches the end.
    pub(super) fn march_once(
        &self,
        mut aim: Aim,
        limits: Limits,
        host: &mut dyn Host<SlabState>,
    ) -> Option<SlabModel> {
        let mut shock = None;
        loop {
            let mut march = self.march(&aim, shock, limits);
            let (mut progress, mut pause) = (self.begin(&march.setup, aim, None)?, Pause::Resting);
            host.spend(WORK_OF_A_SETUP);
            while pause == Pause::Resting {
                pause = march.go_on(&mut progress, None, &mut |work| spend(host, work));
            }
            let Pause::Shock(speed) = pause else {
                return (pause == Pause::Finished).then(|| self.model(&progress, shock));
            };
            (aim, shock) = (
                Aim::first(self.evolution.axes(), true, aim.allowance),
                Some(Shock { time: progress.time, speed }),
            );
        }
    }

    fn march(&self, aim: &Aim, shock: Option<Shock>, limits: Limits) -> March<'_> {
        let setup = self.setup(aim, shock);
        let sizes: Vec<f64> = setup.system.fields.iter().map(|field| field.scale.size).collect();
        let watch =
            shock.is_none().then(|| ShockWatch::new(&self.evolution, &setup, &sizes)).flatten();
        March {
            evolution: &self.evolution,
            timeline: &self.timeline,
            setup,
            watch,
            machines: Machines::default(),
            most_bytes: limits.most_bytes,
        }
    }

    /// `expected` has the fields' sizes, if a march has shown them.
    fn begin(&self, setup: &Setup, aim: Aim, expected: Option<Vec<f64>>) -> Option<Progress> {
        let guessed = || {
            setup
                .system
                .fields
                .iter()
                .map(|field| SHARE_OF_A_GUESSED_SIZE * field.scale.size)
                .collect()
        };
        let grid =
            setup.first_grid(&[&self.evolution.span[..1], &self.timeline.loud_times].concat())?;
        Some(Progress::new(&self.evolution, aim, grid, expected.unwrap_or_else(guessed)))
    }

    /// Keeps a march if it is the best so far, and tells whether it is.
    ///
    /// The difference from the last is about the error of that one, and the error falls as the slabs' own errors do.
    fn consider(&self, state: &mut SlabState, march: Progress) -> bool {
        let fields = self.evolution.problem.stated_fields().len();
        let Some(earlier) = state.kept.as_mut().filter(|kept| {
            kept.march.aim.viscosity.is_some() == march.aim.viscosity.is_some()
                && kept.march.reach() >= LEAST_COMPARED_REACH * march.reach()
        }) else {
            let is_further = march.reach() > 0.0
                && state.kept.as_ref().is_none_or(|kept| march.reach() >= kept.march.reach());
            if is_further {
                let error = march
                    .aim
                    .viscosity
                    .map_or(ERROR_OF_A_LONE_MARCH * march.local_error(), f64::sqrt);
                state.kept = Some(Kept {
                    estimate: ErrorEstimate::guessed(error, fields),
                    march,

                    exponent: None,
                });
            }
            return is_further;
        };
        if march.reach() < earlier.march.reach() * (1.0 - FURTHER_REACH)
            || march.reach() < 1.0 && earlier.march.reach() == 1.0
        {
            return false;
        }
        let mut models = [&earlier.march, &march].map(|march| self.model(march, state.shock));
        if march.reach() < earlier.march.reach() {
            models.reverse();
        }
        let refinement = march.aim.coarseness() / earlier.march.aim.coarseness();
        let (power, ratio) = match march.aim.viscosity {
            Some(_) => (1, refinement.powf(CONVERGENCE_OF_A_SHOCK)),
            None => (2, march.local_error() / earlier.march.local_error()),
        };
        let apart = difference(&models[0], &models[1], &march.sizes()[..fields], power);
        if ratio > SMALLEST_REFINEMENTS[1].sqrt() && march.reach() <= earlier.march.reach() {
            let share = apart.scaled(ratio.hypot(1.0).recip());
            if share.largest() > earlier.estimate.largest() {
                earlier.estimate = share;
            }
            return false;
        }
        // Once two chaotic solutions have parted, their difference no longer tells how early.
        let factor = if apart.largest() > SATURATED_DIFFERENCE || ratio > 0.5 {
            1.0
        } else {
            ratio / (1.0 - ratio)
        };
        let mut estimate = apart.scaled(factor);
        estimate.errors.iter_mut().for_each(|error| *error = error.max(LEAST_TOLERANCE));
        let exponent = (earlier.march.reach() == 1.0)
            .then(|| (earlier.march.work / march.work).ln() / refinement.ln());
        *earlier = Kept { march, estimate, exponent };
        true
    }

    fn model(&self, march: &Progress, shock: Option<Shock>) -> SlabModel {
        let (Setup { region, basis, radau, .. }, problem) =
            (self.setup(&march.aim, shock), &self.evolution.problem);
        let (mut domain, mut slabs) = (problem.domain.clone(), march.slabs.clone());
        slabs.sort_by(|a, b| a.span[0].total_cmp(&b.span[0]));
        let range = &mut domain.variables[self.evolution.axes()];
        (range.low, range.high) =
            (self.evolution.span[0].min(march.time), self.evolution.span[0].max(march.time));
        SlabModel {
            domain,
            field_names: problem.names().fields,
            unknowns: self.evolution.unknowns.clone(),
            tables: problem.tables.clone(),
            basis,
            degree: radau.stages(),
            surfaces: region.surfaces,
            slabs,
        }
    }
}

/// Tells whether any work is left.
fn spend(host: &mut dyn Host<SlabState>, work: f64) -> bool {
    host.spend(work);
    host.work_left(f64::INFINITY) > 0.0
}
