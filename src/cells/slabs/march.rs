//! Slab after slab: each is shortened or refined until its error is within the tolerance.

use std::sync::Arc;

use super::attempt::{Bench, Machines, Solved, sizes_of};
use super::errors::{Judge, SlabErrors};
use super::evolution::Evolution;
use super::grid::Blame;
use super::progress::Progress;
use super::setup::Setup;
use super::shocks::ShockWatch;
use super::timeline::{Timeline, nudge};
use super::tuning::{
    DEEPEST_CUT, FACTORINGS_BETWEEN_RESTS, FAILURES_BEFORE_A_RAMP, FEWEST_SLABS, FIRST_SLABS,
    LENIENCE, LENIENCE_AT_A_BREAK, MERGED_SHARE_OF_A_PART, MOST_GROWTH, MOST_OVERFLOW,
    MOST_STORED_NUMBERS, NEGLIGIBLE_WEIGHT, NOISE_IN_AN_ERROR, RAMP_BY_TOLERANCE, RATE_AT_A_BREAK,
    SAFETY, SHARE_AFTER_A_BREAK, SHORTEST_BY_CHOICE, SHORTEST_SHARE_OF_THE_SPAN,
    SHRINKAGE_AFTER_A_FAILURE, SLABS_IN_A_RAMP, SLOWEST_RATE, STRAINED_ITERATIONS,
    STRETCH_OF_A_SLAB, WORK_BETWEEN_RESTS, WORTHWHILE_GROWTH, WORTHWHILE_MERGING,
};
use crate::cells::estimate::freedom;
use crate::cells::solve::Limits;
use crate::model::slabs::Slab;

/// Why a march has paused.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pause {
    /// It can go on, and would do the same after a checkpoint.
    Resting,
    Finished,
    /// No slab, however short, could be solved.
    Stuck,
    /// The solution is breaking into a shock, whose waves have about this speed.
    Shock(f64),
    OutOfWork,
    OutOfMemory,
}

pub struct March<'a> {
    pub evolution: &'a Evolution,
    pub timeline: &'a Timeline,
    pub setup: Setup,
    pub watch: Option<ShockWatch>,
    pub machines: Machines,
    pub limits: Limits,
}

/// What has gone wrong so far with the next slab.
#[derive(Default)]
struct Setbacks {
    failures: usize,
    /// The length and the error of the last try that was too long.
    too_long: Option<[f64; 2]>,
}

impl March<'_> {
    /// Solves some slabs. `spend` is told of the work as it is done, and gives what is left.
    pub fn go_on(
        &mut self,
        progress: &mut Progress,
        earlier: Option<&Progress>,
        spend: &mut dyn FnMut(f64) -> f64,
    ) -> Pause {
        let (mut bench, mut setbacks, began) = (None::<Bench>, Setbacks::default(), progress.work);
        loop {
            let [from, to] = [0, 1].map(|end| self.timeline.breaks[progress.segment + end]);
            self.setup.region.now = Some(from.midpoint(to));
            let Some(span) = self.next_span(progress) else { return Pause::Stuck };
            let mut current = match bench
                .take()
                .or_else(|| Bench::new(&self.setup, &mut self.machines, progress))
            {
                Some(bench) if bench.space.mesh.dissection.bytes > self.limits.most_bytes => {
                    return Pause::OutOfMemory;
                }
                Some(bench) => bench,
                None => return Pause::Stuck,
            };
            if current.work_of_factoring() > spend(0.0).max(0.0) + self.limits.overrun {
                return Pause::OutOfWork;
            }
            if progress.slabs.is_empty() {
                progress.yardsticks = current.first_yardsticks(&self.setup, progress);
            }
            let (tolerance, slabs) = (progress.affordable_tolerance(earlier), progress.slabs.len());
            let times = self.timeline.stage_times(&self.setup.radau, span, progress.segment);
            let solved =
                current.attempt(&self.setup, &mut self.machines, progress, span, &times, tolerance);
            let work = std::mem::take(&mut current.work);
            progress.work += work;
            let can_go_on = spend(work) > 0.0;
            let shock = self
                .watch
                .zip(solved.as_ref())
                .and_then(|(watch, solved)| watch.speed_of_a_shock(&self.setup, &current, solved));
            let keeps_its_rows = match (solved, shock) {
                (_, Some(speed)) => return Pause::Shock(speed),
                (Some(solved), _) => {
                    self.judge(progress, &current, solved, span, tolerance, &mut setbacks)
                }
                (None, _) => self.back_off(progress, span, &mut setbacks),
            };
            if progress.time == self.evolution.span[1] {
                let sizes = sizes_of(&progress.yardsticks, &progress.least_sizes);
                progress.freedom =
                    freedom(&current.space.mesh, &current.factored().linearised, &sizes);
                return Pause::Finished;
            } else if !can_go_on {
                return Pause::OutOfWork;
            } else if progress.stored as f64 > MOST_OVERFLOW * MOST_STORED_NUMBERS {
                return Pause::OutOfMemory;
            } else if progress.slabs.len() > slabs {
                setbacks = Setbacks::default();
                if progress.work - began
                    > WORK_BETWEEN_RESTS.max(FACTORINGS_BETWEEN_RESTS * current.work_of_factoring())
                {
                    return Pause::Resting;
                }
            }
            bench = keeps_its_rows.then_some(current);
        }
    }

    fn shortest_length(&self, time: f64) -> f64 {
        nudge(time).max(SHORTEST_SHARE_OF_THE_SPAN * self.evolution.duration())
    }

    /// What is left before the next break is shared evenly, so that no sliver remains.
    fn next_span(&self, progress: &mut Progress) -> Option<[f64; 2]> {
        let (time, end) = (
            progress.time,
            progress.ramp.map_or(self.timeline.breaks[progress.segment + 1], |ramp| ramp[1]),
        );
        progress.length =
            progress.length.min(self.evolution.shortest_delay / (1.0 + STRETCH_OF_A_SLAB));
        while progress.length >= self.shortest_length(time) {
            let count = ((end - time).abs() / progress.length - STRETCH_OF_A_SLAB).ceil().max(1.0);
            let span = [time, if count == 1.0 { end } else { time + (end - time) / count }];
            if !self.timeline.hides_a_pulse(
                &self.setup.radau,
                span,
                &self.timeline.stage_times(&self.setup.radau, span, progress.segment),
            ) {
                return Some(span);
            }
            progress.length = 0.5 * (span[1] - span[0]).abs();
        }
        None
    }

    /// After a slab whose iteration failed. True, since the grid stays.
    fn back_off(&self, progress: &mut Progress, span: [f64; 2], setbacks: &mut Setbacks) -> bool {
        setbacks.failures += 1;
        progress.length =
            SHRINKAGE_AFTER_A_FAILURE * progress.length.min((span[1] - span[0]).abs());
        progress.guide.take_if(|_| setbacks.failures > 1);
        // A start that disagrees with its conditions looks the same at every scale, so a shorter slab is no easier.
        if progress.is_sudden
            && progress.ramp.is_none()
            && setbacks.failures == FAILURES_BEFORE_A_RAMP
        {
            let room = self.timeline.breaks[progress.segment + 1] - span[0];
            let length = (RAMP_BY_TOLERANCE * progress.aim.tolerance * self.evolution.duration())
                .max(SLABS_IN_A_RAMP * self.shortest_length(span[0]));
            progress.ramp = Some([span[0], span[0] + length.min(0.5 * room.abs()).copysign(room)]);
            progress.length = progress.length.min(length / FIRST_SLABS);
        }
        true
    }

    /// Takes a solved slab, or prepares another try at it. Tells whether the rows on the bench still serve.
    fn judge(
        &self,
        progress: &mut Progress,
        bench: &Bench,
        solved: Solved,
        span: [f64; 2],
        tolerance: f64,
        setbacks: &mut Setbacks,
    ) -> bool {
        let (setup, length) = (&self.setup, (span[1] - span[0]).abs());
        let (sizes, tolerance) = (
            sizes_of(&solved.yardsticks, &solved.least_sizes),
            tolerance.max(NOISE_IN_AN_ERROR * solved.noise),
        );
        let judge = Judge {
            system: &setup.system,
            space: &bench.space,
            factored: bench.factored(),
            sizes: &sizes,
            durations: [length, self.evolution.duration()],
            tolerance,
        };
        let errors = judge.errors(&solved.gauged);
        let mut carried = progress.grid.weights(&setup.basis);
        carried.subcols_mut(0, setup.start_column()).copy_from(&solved.series);
        progress.guide = Some(span);

        // What the cells cannot hold shows as a jump in time, however short the slab is.
        let (allowed, degree) = (tolerance.max(errors.in_space), setup.radau.stages() as f64);
        let can_shorten = length > SHORTEST_BY_CHOICE * self.shortest_length(span[0]);
        let lenience = if progress.is_sudden && self.evolution.axes() > 0 {
            LENIENCE_AT_A_BREAK
        } else {
            LENIENCE
        };
        if errors.in_time > lenience * allowed && can_shorten {
            // After a sudden start the error falls far more slowly than the degree promises.
            let first_rate = if progress.is_sudden { RATE_AT_A_BREAK } else { degree };
            let rate = setbacks.too_long.map_or(first_rate, |[longer, error]| {
                ((error / errors.in_time).ln() / (longer / length).ln())
                    .max(SLOWEST_RATE)
                    .min(degree)
            });
            progress.length = (length
                * (SAFETY * lenience / LENIENCE * allowed / errors.in_time)
                    .powf(rate.recip())
                    .max(DEEPEST_CUT))
            .max(2.0 * self.shortest_length(span[0]));
            setbacks.too_long = Some([length, errors.in_time]);
            progress.grid.set_weights(&setup.basis, &carried);
            return true;
        }
        let (blames, even_part) =
            (blames(progress, bench, &errors), tolerance * tolerance / errors.parts.len() as f64);
        let coarse = self.too_coarse(progress, bench, &blames, even_part, solved.iterations);
        if errors.in_space > LENIENCE * tolerance {
            progress.grid.set_weights(&setup.basis, &carried);
            if progress.grid.refine(&setup.refiner(&sizes), &coarse) {
                if progress.slabs.is_empty() {
                    setup.fit_start(&mut progress.grid);
                }
                setbacks.too_long = None;
                return false;
            }
        }

        let growth = (SAFETY * allowed / errors.in_time).powf(degree.recip()).min(MOST_GROWTH);
        let is_strained = setbacks.failures > 0 || solved.iterations > STRAINED_ITERATIONS;
        // The factors serve again only if the length stays, which is worth a little growth.
        progress.length = if growth < 1.0 || growth > WORTHWHILE_GROWTH && !is_strained {
            growth * length
        } else {
            length
        }
        .max(2.0 * self.shortest_length(span[1]));
        if span[1] == self.timeline.breaks[progress.segment + 1] {
            progress.length = progress.length.max(self.evolution.duration() * SHARE_AFTER_A_BREAK);
        }
        self.take(progress, carried, solved, span, &errors, tolerance);
        let is_refined =
            errors.in_space > tolerance && progress.grid.refine(&setup.refiner(&sizes), &coarse);
        let merged = progress.ramp.is_none().then(|| {
            progress.grid.merged(
                &setup.refiner(&sizes),
                blames,
                setup.start_column(),
                MERGED_SHARE_OF_A_PART * even_part,
            )
        });
        let is_worthwhile = |&(_, count): &(_, usize)| {
            is_refined || count as f64 > WORTHWHILE_MERGING * errors.parts.len() as f64
        };
        match merged.flatten().filter(is_worthwhile) {
            Some((grid, _)) => progress.grid = grid,
            // A `where` may hold on other points after a break.
            None => return !is_refined && !progress.is_sudden,
        }
        false
    }

    /// The leaves with more than an even part of the error, or the worst of them if there is no room for all.
    fn too_coarse(
        &self,
        progress: &Progress,
        bench: &Bench,
        blames: &[Blame],
        even_part: f64,
        iterations: usize,
    ) -> Vec<usize> {
        let mesh = &bench.space.mesh;
        let work = bench.work_of_factoring()
            + iterations as f64 * bench.space.work_of_an_iteration(self.setup.radau.stages());
        let room = (progress.aim.allowance / (FEWEST_SLABS * work))
            .min(self.limits.most_bytes as f64 / (2.0 * mesh.dissection.bytes as f64));
        let mut leaves: Vec<usize> =
            (0..blames.len()).filter(|&leaf| blames[leaf].part > even_part).collect();
        leaves.sort_by(|&a, &b| blames[b].part.total_cmp(&blames[a].part));
        leaves.truncate(
            ((room.sqrt() - 1.0) * mesh.cells.len() as f64
                / ((1 << self.evolution.axes()) - 1).max(1) as f64) as usize,
        );
        leaves
    }

    /// Stores a slab, and moves to its end. `carried` has its series already.
    fn take(
        &self,
        progress: &mut Progress,
        mut carried: faer::Mat<f64>,
        solved: Solved,
        span: [f64; 2],
        errors: &SlabErrors,
        tolerance: f64,
    ) {
        let (setup, count) = (&self.setup, self.setup.basis.weight_count());
        let direction = (span[1] - span[0]).signum();
        let of_cell = |first: usize| -> Vec<f64> {
            let of_degree = |degree: usize| {
                solved.series.col_as_slice(degree)[first..][..count]
                    .iter()
                    .map(move |weight| weight * direction.powi(degree as i32))
            };
            (0..solved.series.ncols()).flat_map(of_degree).collect()
        };
        let weights: Vec<Vec<f64>> =
            (0..solved.series.nrows()).step_by(count).map(of_cell).collect();
        let negligible: Vec<f64> = solved
            .yardsticks
            .iter()
            .map(|yardstick| NEGLIGIBLE_WEIGHT * tolerance * yardstick.variation())
            .collect();
        let slab = Slab::new(
            [span[0].min(span[1]), span[0].max(span[1])],
            &progress.grid.tree,
            &setup.basis,
            &weights,
            &negligible,
        );
        progress.stored += slab.size();
        progress.slabs.push(Arc::new(slab));
        let shares = span.map(|time| self.evolution.share_at(time));
        progress.costs.push([shares[1], progress.work]);
        progress.squares +=
            (shares[1] - shares[0]) * (errors.in_time.powi(2) + errors.in_space.powi(2));

        carried.subcols_mut(setup.start_column(), setup.levels).copy_from(&solved.ends);
        (progress.time, progress.yardsticks, progress.least_sizes) =
            (span[1], solved.yardsticks, solved.least_sizes);
        progress.ramp.take_if(|ramp| ramp[1] == span[1]);
        progress.is_sudden = span[1] == self.timeline.breaks[progress.segment + 1];
        if progress.is_sudden {
            carried.col_mut(setup.origin_column()).copy_from(solved.ends.col(0));
            (progress.segment, progress.guide) = (progress.segment + 1, None);
        }
        progress.grid.set_weights(&setup.basis, &carried);
        progress.grid.clock += 1;
    }
}

/// One for each box.
fn blames(progress: &Progress, bench: &Bench, errors: &SlabErrors) -> Vec<Blame> {
    let mut blames = vec![Blame::default(); progress.grid.tree.boxes.len()];
    for ((cell, part), factor) in
        bench.space.mesh.cells.iter().zip(&errors.parts).zip(&errors.factors)
    {
        blames[cell.id.0].part += part;
        blames[cell.id.0].factor += factor;
    }
    blames
}
