//! Reading the points and their weights, for the history, the reports and the messages.

use rand::SeedableRng;

use super::collocation::Collocation;
use super::gaussian_process::Regression;
use super::weights::TermWeights;
use crate::assess::size_of_error;
use crate::geometry::{Points, Random, Sampler};
use crate::graph::Goal;
use crate::model::FittedTerm;
use crate::plan::{Group, Term};
use crate::symbolic::format_number;
use crate::train::trace::{TermMoment, TermTrace, Weighted};
use crate::train::tuning::{MAP_POINTS, TIME_BANDS};

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

impl Collocation<'_> {
    fn each_term(&self) -> impl Iterator<Item = (&Group, &Term, &Points, &TermWeights)> {
        let groups = self.plan.groups.iter().zip(&self.sample.points);
        let terms = groups
            .flat_map(|(group, points)| group.terms.iter().map(move |term| (group, term, points)));
        terms
            .zip(&self.sample.weights)
            .map(|((group, term, points), weights)| (group, term, points, weights))
    }

    pub fn terms(&self) -> Vec<FittedTerm> {
        self.each_term()
            .map(|(_, term, points, weights)| weights.at(points).of_term(term))
            .collect()
    }

    /// Each term's entry in a row of the history.
    pub fn history_entries(&self, losses: &[f64]) -> Vec<TermMoment> {
        let domain = &self.plan.ansatz.domain;
        let moment = |((group, term, points, weights), &loss): (
            (&Group, &Term, &Points, &TermWeights),
            _,
        )| {
            let weights = &weights.weights;
            let is_spanned = |&time: &usize| {
                !weights.is_empty()
                    && group.place.patches.iter().any(|patch| patch.site.value_of(time).is_none())
            };
            let mut bands = Vec::new();
            if let Some(time) = domain.time().filter(is_spanned) {
                let range = &domain.variables[time];
                bands = vec![(0.0, 0.0); TIME_BANDS];
                for (weight, at) in weights.iter().zip(&points.coordinates[time]) {
                    let band = ((at - range.low) / range.length() * TIME_BANDS as f64) as usize;
                    let (sum, count) = &mut bands[band.min(TIME_BANDS - 1)];
                    (*sum, *count) = (*sum + weight, *count + 1.0);
                }
            }
            TermMoment {
                name: term.name.clone(),
                loss,
                weight: (!weights.is_empty()).then(|| mean(weights.iter().copied())),
                band_weights: bands.iter().map(|(sum, count)| sum / count).collect(),
            }
        };
        self.each_term().zip(losses).map(moment).collect()
    }

    /// Each term's points and weights at the end of a stage. If the weights did not ascend in this
    /// stage, the learnt ones are taken from the `earlier` trace.
    pub fn trace(&self, have_ascended: bool, earlier: &[TermTrace]) -> Vec<TermTrace> {
        let of_term = |(group, term, points, weights): (&Group, &Term, &Points, &TermWeights)| {
            let last = weights.at(points);
            let (learnt, map) = match earlier.iter().find(|earlier| earlier.name == term.name) {
                _ if weights.weights.is_empty() => (None, None),
                _ if have_ascended => (Some(last.clone()), self.weight_map(group, points, weights)),
                Some(earlier) => (earlier.learnt.clone(), earlier.map.clone()),
                None => (None, None),
            };
            TermTrace { name: term.name.clone(), last, learnt, map }
        };
        self.each_term().map(of_term).collect()
    }

    /// The weights carried onto an even grid by the Gaussian process, if the plan has one.
    fn weight_map(
        &self,
        group: &Group,
        points: &Points,
        weights: &TermWeights,
    ) -> Option<Weighted> {
        let (process, ansatz) = (self.plan.resample?.process?, &self.plan.ansatz);
        group.is_redrawn(&ansatz.domain).then_some(())?;
        let count = group.place.patches.len()
            * MAP_POINTS[usize::from(group.place.dimension(&ansatz.domain) > 1)];
        let grid = group.place.sample(
            &ansatz.domain,
            &ansatz.pool,
            count,
            Sampler::Grid,
            &mut Random::seed_from_u64(0),
        );
        let mut mapped = weights.clone();
        mapped.replace(
            Regression::new(process, &ansatz.domain, points, &weights.weights)
                .at(&ansatz.domain, &grid),
        );
        Some(mapped.at(&grid))
    }

    /// The `what` and the `place` of a `Diverged`: the first term and point whose residual is not
    /// finite or, if all are finite, the largest.
    pub fn describe_non_finite(&mut self, parameters: &[f64]) -> (String, String) {
        let residuals = self.machine.run(Goal::Values, parameters).values;
        let mut worst: Option<(f64, &Term, &Points, usize)> = None;
        for ((_, term, points, _), residuals) in self.each_term().zip(residuals) {
            for (index, size) in residuals.into_iter().map(size_of_error).enumerate() {
                if worst.is_none_or(|(largest, ..)| size > largest) {
                    worst = Some((size, term, points, index));
                }
            }
        }
        let Some((size, term, points, index)) = worst else {
            return ("the loss".to_owned(), String::new());
        };
        let pin = |(name, value): (String, f64)| format!("{name} = {}", format_number(value));
        let pins: Vec<String> =
            self.plan.ansatz.domain.names().into_iter().zip(points.point(index)).map(pin).collect();
        let (residual, pins) = (format!("the residual of `{}`", term.name), pins.join(", "));
        match size.is_finite() {
            false => (residual, format!(" at {pins},")),
            true => (
                "the loss or its gradient".to_owned(),
                format!(", with {residual} largest at {pins},"),
            ),
        }
    }
}
