mod charts;
mod physics;
mod runs;
mod tracing;

use rand::SeedableRng;

use super::{Findings, FinishedRun, files};
use crate::assess::{ErrorEstimate, Grade, Judgement, TermResidual};
use crate::check;
use crate::diagnostic::Source;
use crate::geometry::{Place, Points, Random, Sampler};
use crate::problem::{Problem, Reference};
use crate::solution::tests::untrained;
use crate::solution::{Content, Solution, score};
use crate::train::{Moment, Spectrum, Stop, TIME_BANDS, TermMoment, TermTrace, Trace, Weighted};

/// A run that never trained.
struct Run {
    source: String,
    problem: Problem,
    solution: Solution,
    references: Vec<Reference>,
    trace: Trace,
    residuals: Vec<TermResidual>,
    doubts: Vec<String>,
    estimate: ErrorEstimate,
    judgement: Judgement,
}

impl Run {
    fn new(text: &str, windows: usize) -> Self {
        let source =
            Source { name: "test.pde".into(), text: format!("{text}\nnetwork {{ hidden = [6] }}") };
        let checked = check::check(&source, std::path::Path::new("."), &[]);
        let problem = checked.problem.unwrap_or_else(|| panic!("{:?}", checked.diagnostics));
        let met = |name: &String| TermResidual {
            noise: None,
            name: name.clone(),
            rms: 1e-7,
            largest: 1e-6,
            built_in: false,
        };
        Run {
            source: source.text,
            solution: untrained(&problem, windows),
            references: checked.references,
            trace: Trace::default(),
            residuals: problem.conditions.iter().map(|condition| met(&condition.name)).collect(),
            doubts: Vec::new(),
            estimate: ErrorEstimate::default(),
            judgement: Judgement {
                grade: Grade::Good,
                explanation: "expect 6 correct digits".to_owned(),
            },
            problem,
        }
    }

    fn sample(&self, place: &Place, count: usize, sampler: Sampler) -> Points {
        place.sample(
            &self.problem.domain,
            &self.problem.pool,
            count,
            sampler,
            &mut Random::seed_from_u64(0),
        )
    }

    /// Adds a table of the first field that is a little off.
    fn with_table(mut self, count: usize, sampler: Sampler) -> Self {
        let points = self.sample(&Place::interior(), count, sampler);
        let ours = self.solution.fields_at(&points).swap_remove(0);
        let values = ours
            .iter()
            .zip(&points.coordinates[0])
            .map(|(u, x)| u + 1e-5 * (9.0 * x).sin())
            .collect();
        self.references.push(Reference::Table { field: 0, points, values });
        self
    }

    /// Adds a history, spectra, and weights at about so many points, for every condition.
    fn with_trace(mut self, count: usize) -> Self {
        let weighted = |points: Points| {
            let weight = |row| {
                1.0 + 30.0 * (-9.0 * points.point(row).iter().map(|x| x * x).sum::<f64>()).exp()
            };
            let weights: Vec<f64> = (0..points.count()).map(weight).collect();
            Weighted { points, masks: weights.clone(), weights }
        };
        for condition in &self.problem.conditions {
            let count = if condition.place == Place::interior() { count } else { 100 };
            let last = weighted(self.sample(&condition.place, count, Sampler::Uniform));
            let map = Some(weighted(self.sample(&condition.place, count.min(2500), Sampler::Grid)));
            self.trace.terms.push(TermTrace {
                name: condition.name.clone(),
                learnt: Some(last.clone()),
                last,
                map,
            });
        }
        let terms = || {
            self.trace
                .terms
                .iter()
                .zip(1..)
                .map(|(term, rank)| (term.name.clone(), f64::from(rank)))
        };
        let moment = |step: usize| {
            let (stage, age) =
                (if step % 200 < 120 { "adam" } else { "levenberg" }, (step % 200) as f64);
            let term = |(name, rank): (String, f64)| {
                let weight = 1.0 + age.min(119.0) / rank;
                let band_weights = (1..=TIME_BANDS).map(|band| weight / band as f64).collect();
                TermMoment {
                    name,
                    loss: (-1e-3 * age * age - 2.0 * rank).exp(),
                    weight: Some(weight),
                    band_weights,
                }
            };
            let (seconds, terms) = (step as f64 / 90.0, terms().map(term).collect());
            Moment {
                unknowns: Vec::new(),
                step,
                seconds,
                attempt: step / 200,
                stage: stage.into(),
                terms,
            }
        };
        self.trace.history = (0..400).map(moment).collect();
        let spectrum = |step: usize, (term, rank): (String, f64)| {
            let plain: Vec<f64> =
                (1..200).map(|index| f64::from(index).powf(-5.0 - rank) - 1e-17).collect();
            Spectrum {
                step,
                term,
                masked: plain.iter().map(|value| value * step as f64).collect(),
                plain,
            }
        };
        self.trace.spectra = [10, 1000]
            .iter()
            .flat_map(|&step| terms().map(move |term| spectrum(step, term)))
            .collect();
        self
    }

    fn finished(&self) -> FinishedRun<'_> {
        let Run {
            source,
            problem,
            solution,
            references,
            trace,
            residuals,
            doubts,
            estimate,
            judgement,
        } = self;
        let findings = Findings {
            stop: Stop::Converged,
            seed: 0,
            seconds: 1.0,
            steps: 400,
            residuals,
            scores: score(solution, problem, references),
            estimate,
            judgement,
            unknowns: vec![super::Estimate { name: "D", value: 0.3125, uncertainty: Some(1e-4) }],
            doubts,
            warnings: Vec::new(),
        };
        FinishedRun { solution, problem, references, trace, source, overrides: &[], findings }
    }

    fn report(&self) -> Files {
        Files(files(&self.finished()))
    }
}

struct Files(Vec<Content>);

impl Files {
    fn text(&self, path: &str) -> &str {
        str::from_utf8(&self.0.iter().find(|(name, _)| name == path).expect(path).1).unwrap()
    }

    fn plots(&self) -> Vec<&str> {
        self.0
            .iter()
            .filter_map(|(name, _)| name.strip_prefix("plots/")?.strip_suffix(".png"))
            .collect()
    }

    /// The words in a plot, in the order that they are drawn.
    fn labels(&self, plot: &str) -> Vec<&str> {
        let pieces = self.text(&format!("plots/{plot}.svg")).split("aria-label=\"").skip(1);
        pieces.map(|piece| piece.split_once('"').unwrap().0).collect()
    }

    #[track_caller]
    fn assert_shows(&self, plot: &str, wanted: &[&str]) {
        let labels = self.labels(plot);
        assert!(wanted.iter().all(|label| labels.contains(label)), "{plot}: {labels:?}");
    }
}
