//! What the known terms do in time: where they jump, and where they have pulses that a long slab would miss.

use faer::Mat;

use super::delays::echoes;
use super::evolution::Evolution;
use super::radau::Radau;
use super::tuning::{
    BREAK_SEARCH_INTERVALS, FEWEST_SAMPLES_OF_A_SLAB, LOUD_PARTS_OF_THE_SPAN, NUDGE_OF_TIME,
    PLACES_OF_A_SIGNAL, SAMPLES_OF_A_SIGNAL, UNSEEN_SHARE_OF_A_SIGNAL,
};
use crate::analysis::survey::{fixed_random, median};
use crate::cells::quadrature::sign_changes;
use crate::cells::tuning::{LOAD_SURVEY_POINTS, ROOT_SEARCH_INTERVALS, ROUNDING};
use crate::geometry::{Points, Sampler};
use crate::model::slabs::polynomials_of_time;
use crate::symbolic::{Expr, Node, Pool, Program, Site};

pub struct Timeline {
    /// The start, each time at which a known term jumps or kinks, and the end, in the order of the march.
    pub breaks: Vec<f64>,
    /// Times at which a known term is at its strongest somewhere in space.
    pub loud_times: Vec<f64>,
    pool: Pool,
    /// Known terms at a few places, as functions of time alone.
    signals: Program,
    axes: usize,
    /// Evenly spaced and rising. Each signal has a value at each, and a deviation that matters.
    times: Vec<f64>,
    samples: Vec<(Vec<f64>, f64)>,
}

fn at_times(times: &[f64], axes: usize) -> Points {
    Points::new(vec![times.to_vec(); axes + 1])
}

/// A change of time that rounding cannot undo.
pub fn nudge(time: f64) -> f64 {
    NUDGE_OF_TIME * time.abs()
}

impl Timeline {
    pub fn new(evolution: &Evolution) -> Self {
        let (problem, time) = (&evolution.problem, evolution.axes());
        let (mut pool, range) = (problem.pool.clone(), &problem.domain.variables[time]);
        let (mut signals, mut loud_times) = (Vec::new(), Vec::new());
        for condition in
            problem.conditions.iter().filter(|condition| !condition.place.is_interface())
        {
            let mut terms =
                Program::with_inputs(&pool, &[condition.residual], |part| !pool.has_field(part))
                    .inputs;
            terms.retain(|&term| !pool.has_field(term) && pool.depends_on(term, time));
            let (in_space, alone): (Vec<Expr>, Vec<Expr>) = terms
                .into_iter()
                .partition(|&term| (0..time).any(|axis| pool.depends_on(term, axis)));
            signals.extend(alone);
            if in_space.is_empty() {
                continue;
            }
            let survey = condition.place.sample(
                &problem.domain,
                &pool,
                LOAD_SURVEY_POINTS,
                Sampler::Sobol,
                &mut fixed_random(),
            );
            for term in in_space {
                let values = survey.evaluate(&pool, term);
                let usual = median(&values);
                let part = |index: usize| {
                    ((survey.coordinates[time][index] - range.low) / range.length()
                        * LOUD_PARTS_OF_THE_SPAN as f64) as usize
                };
                let loudness = |index: &usize| (values[*index].abs() - usual).abs();
                let loudest = |own: usize| {
                    (0..values.len())
                        .filter(|&index| part(index) == own)
                        .max_by(|a, b| loudness(a).total_cmp(&loudness(b)))
                };
                let loudest: Vec<usize> = (0..LOUD_PARTS_OF_THE_SPAN).filter_map(loudest).collect();
                loud_times.extend(loudest.iter().map(|&index| survey.coordinates[time][index]));
                for index in loudest.into_iter().chain(0..PLACES_OF_A_SIGNAL.min(values.len())) {
                    let site = (0..time).fold(Site::default(), |site, axis| {
                        site.and(&Site::at(axis, survey.coordinates[axis][index]))
                    });
                    let there = pool.pin(term, &site);
                    signals.push(pool.substitute(there, |pool, node| match *node {
                        Node::Normal(axis) => Some(pool.number(survey.normals[axis][index])),
                        _ => None,
                    }));
                }
            }
        }
        let times: Vec<f64> = (0..SAMPLES_OF_A_SIGNAL)
            .map(|index| range.at((index as f64 + 0.5) / SAMPLES_OF_A_SIGNAL as f64))
            .collect();
        let signals = Program::new(&pool, &signals);
        let columns = at_times(&times, time).run(&pool, &signals);
        let with_threshold = |values: Vec<f64>| {
            let (middle, radius) =
                crate::analysis::survey::spread(values.iter().copied()).unwrap_or_default();
            (values, 2.0 * UNSEEN_SHARE_OF_A_SIGNAL * radius + ROUNDING * middle.abs())
        };
        let samples = columns.into_iter().map(with_threshold).collect();
        Timeline {
            breaks: breaks(evolution, &mut pool),
            loud_times,
            pool,
            signals,
            axes: time,
            times,
            samples,
        }
    }

    /// The stages' times, kept just within the breaks on either side, which are those after `segment` of them.
    pub fn stage_times(&self, radau: &Radau, span: [f64; 2], segment: usize) -> Vec<f64> {
        let [a, b] = [self.breaks[segment], self.breaks[segment + 1]];
        let (low, high) = (a.min(b), a.max(b));
        radau
            .times(span)
            .into_iter()
            .map(|time| time.max(low + nudge(low)).min(high - nudge(high)))
            .collect()
    }

    /// Whether some known term does something within a span that its values at the stages' `times` do not show.
    pub fn hides_a_pulse(&self, radau: &Radau, span: [f64; 2], times: &[f64]) -> bool {
        let [first, last] = [span[0].min(span[1]), span[0].max(span[1])]
            .map(|end| self.times.partition_point(|&time| time < end));
        if self.samples.is_empty() || last - first < FEWEST_SAMPLES_OF_A_SLAB {
            return false;
        }
        let seen = at_times(times, self.axes).run(&self.pool, &self.signals);
        let series = Mat::from_fn(seen.len(), times.len(), |signal, stage| seen[signal][stage])
            * &radau.series_of_stages;
        let expected = &polynomials_of_time(span, &self.times[first..last], times.len() - 1, 0)[0]
            * series.transpose();
        self.samples.iter().enumerate().any(|(signal, (values, threshold))| {
            values[first..last]
                .iter()
                .zip(expected.col_as_slice(signal))
                .any(|(value, expected)| (value - expected).abs() > *threshold)
        })
    }
}

/// Inner switches come first, and each is sought between the breaks of those before it. So even a
/// very short pulse is found, as in `t - floor(t) < 1e-6`.
fn breaks(evolution: &Evolution, pool: &mut Pool) -> Vec<f64> {
    let (time, [from, to]) = (evolution.axes(), evolution.span);
    let stated = evolution
        .problem
        .conditions
        .iter()
        .flat_map(|condition| [Some(condition.residual), condition.place.filter]);
    let mut switches: Vec<Expr> = Vec::new();
    for switch in stated.flatten().flat_map(|expr| pool.switches(expr)) {
        if !switches.contains(&switch) {
            switches.push(switch);
        }
    }
    let is_of_time = |&switch: &Expr| {
        let is_known = |part: Expr| !matches!(pool[part], Node::Field(_) | Node::Normal(_));
        pool.reachable(&[switch]).into_iter().all(is_known)
            && (0..=time).all(|axis| pool.depends_on(switch, axis) == (axis == time))
    };
    let mut breaks = vec![from.min(to), from.max(to)];
    for switch in switches.into_iter().filter(is_of_time) {
        let program = Program::new(pool, &[switch]);
        let values = |times: &[f64]| at_times(times, time).run(pool, &program).swap_remove(0);
        let within = |ends: &[f64]| {
            let margin = 4.0 * nudge(ends[0].abs().max(ends[1].abs()));
            let intervals = ((ends[1] - ends[0]) / evolution.duration()
                * BREAK_SEARCH_INTERVALS as f64) as usize;
            sign_changes(
                &values,
                [ends[0] + margin, ends[1] - margin],
                intervals.max(ROOT_SEARCH_INTERVALS),
            )
        };
        let found: Vec<f64> = breaks.windows(2).flat_map(within).collect();
        breaks.extend(found);
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
    }
    let residuals =
        Vec::from_iter(evolution.problem.conditions.iter().map(|condition| condition.residual));
    let references = pool.field_refs(&residuals);
    breaks.extend(echoes(pool, &evolution.problem.domain, &references, &breaks));
    breaks.sort_by(f64::total_cmp);
    if to < from {
        breaks.reverse();
    }
    breaks
}
