//! One attempt with the whole network, trained and measured.

use std::sync::Arc;

use super::tuning::SCALE_TOLERANCE;
use crate::assess::Measurement;
use crate::geometry::Random;
use crate::model::{Loss, Model, NetworkModel};
use crate::plan::{Effort, MOST_DENSE_PARAMETERS, Plan};
use crate::problem::{Problem, Unknown};
use crate::train::{Aim, Context, Diverged, Fitted, train_stages};

/// A trained model, with all that it was made from.
pub struct Candidate {
    pub problem: Problem,
    pub plan: Plan,
    pub fitted: Fitted,
    pub measurement: Measurement,
}

impl Candidate {
    /// Trains a plan through its stages. Given a `narrower` candidate, it widens that one's network and
    /// runs only the last stage.
    pub fn train(
        problem: &Problem,
        plan: Plan,
        narrower: Option<&Candidate>,
        aim: Aim,
        context: &mut Context,
    ) -> Result<Self, Diverged> {
        // The min-max stage is for getting near the right minimum, and an earlier solution is there already.
        let starts_earlier = context.attempts == 0 && context.state.start.is_some();
        let skips_adam = plan.effort.skips_adam()
            || (starts_earlier && problem.settings.train.stages.is_empty());
        let first = if skips_adam || narrower.is_some() { plan.stages.len() - 1 } else { 0 };
        let begin = |Context { state, random, .. }: &mut Context| match (narrower, &state.start) {
            (Some(Candidate { plan: narrow, fitted, .. }), _) => {
                let parameters =
                    plan.widened_parameters(&narrow.ansatz, &fitted.parameters, random);
                Fitted { parameters, ..fitted.clone() }
            }
            (None, Some(start)) if starts_earlier => {
                Fitted::untrained(start.parameters(&plan, random))
            }
            (None, _) => Fitted::untrained(plan.initial_parameters(random)),
        };
        let fitted = train_stages(&plan, &plan.stages[first..], aim, context, begin)?;
        let model = Arc::new(NetworkModel::new(plan.ansatz.clone(), fitted.parameters.clone()));
        let built_in = |condition| plan.terms().all(|term| term.condition != Some(condition));
        let measurement =
            Measurement::new(problem, plan.expectations(), model, built_in, &mut context.random);
        Ok(Candidate { problem: problem.clone(), plan, fitted, measurement })
    }

    /// The same fields from a wider network, or from this one if a wider cannot be had.
    pub fn widened(&self, random: &mut Random) -> Arc<dyn Model> {
        let effort = Effort { growth: self.plan.effort.growth + 1, ..self.plan.effort.clone() };
        let is_wider = |plan: &Plan| {
            (self.fitted.parameters.len() + 1..=MOST_DENSE_PARAMETERS)
                .contains(&plan.ansatz.parameter_count())
        };
        match Plan::new(&self.problem, &effort).ok().filter(is_wider) {
            Some(plan) => {
                let parameters =
                    plan.widened_parameters(&self.plan.ansatz, &self.fitted.parameters, random);
                Arc::new(NetworkModel::new(plan.ansatz, parameters))
            }
            None => self.measurement.model.clone(),
        }
    }

    pub fn residual(&self) -> f64 {
        self.measurement.residual
    }

    pub fn is_poor(&self) -> bool {
        self.measurement.is_poor()
    }

    /// The model to keep: with its last loss, and without the fields that the compiler added.
    pub fn into_model(self) -> Arc<dyn Model> {
        let Candidate { problem, plan, fitted, .. } = self;
        let terms = plan.terms().zip(fitted.terms).map(|(term, trace)| trace.last.of_term(term));
        let loss = Loss { steps: fitted.steps, terms: terms.collect() };
        let mut ansatz = plan.ansatz;
        ansatz.fields.truncate(problem.stated_fields().len());
        ansatz.field_names.truncate(problem.stated_fields().len());
        Arc::new(NetworkModel { ansatz, parameters: fitted.parameters, loss })
    }

    /// Whether a field or an unknown has turned out far from the size that the plan was scaled for.
    pub fn outgrew_its_scales(&self) -> bool {
        let mut pairs = self.measurement.ranges.iter().zip(&self.plan.scales.fields);
        let has_moved = |(unknown, found): (&Unknown, &f64)| {
            unknown.guess != 0.0 && (found / unknown.guess).abs().ln().abs() > SCALE_TOLERANCE.ln()
        };
        pairs.any(|(found, expected)| found.size > SCALE_TOLERANCE * expected.size)
            || self.problem.unknowns.iter().zip(&self.measurement.unknowns).any(has_moved)
    }
}
