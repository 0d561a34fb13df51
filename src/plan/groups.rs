//! Loss terms, gathered by the place where they hold so that they share points and network passes.

use super::built_in::BuiltIn;
use super::{Effort, Weighting, scaling, tuning};
use crate::analysis::{
    ConditionGroup, PointBudget, Scales, condition_groups, leverage, scaled_residual,
};
use crate::ansatz::{Ansatz, Formulas};
use crate::geometry::{Domain, Patch, Place};
use crate::problem::{Kind, Problem};
use crate::symbolic::Expr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Physics,
    Data,
    /// The prior on a field that data must determine. It stands for no condition.
    Smoothness,
}

#[derive(Clone, Debug)]
pub struct Term {
    /// Its index among the problem's conditions, if it stands for one.
    pub condition: Option<usize>,
    pub role: Role,
    pub name: String,
    /// The typical size that its residual was divided by.
    pub scale: f64,
    /// The scaled residual, in terms of the networks' outputs.
    pub residual: Expr,
    pub weighting: Weighting,
}

#[derive(Clone, Debug)]
pub struct Group {
    pub kind: Kind,
    pub place: Place,
    pub points: usize,
    pub terms: Vec<Term>,
    /// Each term's scaled residual.
    pub formulas: Formulas,
}

impl Group {
    pub fn residual_count(&self) -> usize {
        self.points * self.terms.len()
    }

    /// Whether its points can be drawn afresh. Single points and measurements cannot.
    pub fn is_redrawn(&self, domain: &Domain) -> bool {
        self.place.dimension(domain) > 0
    }
}

/// The groups of the conditions that are not built in, and then that of any smoothness prior.
pub fn choose(
    problem: &Problem,
    ansatz: &mut Ansatz,
    built_in: &[BuiltIn],
    scales: &Scales,
    effort: &Effort,
) -> Vec<Group> {
    let applied = scaling::is_on(&problem.settings).then_some(scales);
    let mut groups = of_conditions(problem, ansatz, built_in, applied, effort);
    // The prior's weight is lowered each time training levels off, which needs a stage without a step count.
    if problem.settings.train.ends_openly() {
        groups.extend(smoothness(problem, ansatz, scales));
    }
    groups
}

/// `scales` is `None` to leave the residuals as they are written.
fn of_conditions(
    problem: &Problem,
    ansatz: &mut Ansatz,
    built_in: &[BuiltIn],
    scales: Option<&Scales>,
    effort: &Effort,
) -> Vec<Group> {
    let is_met = |condition: usize, patch: &Patch| {
        let mut met = built_in.iter().flat_map(|built| &built.met);
        met.any(|given| given.condition == condition && given.patch == *patch)
    };
    let budget = PointBudget {
        parameter_count: ansatz.parameter_count(),
        // The parameters grow with the square of the width.
        growth: effort.widening().powi(2),
    };
    let leverage = scales.and_then(|scales| leverage(problem, &mut ansatz.pool, scales));
    let mut groups = Vec::new();
    for ConditionGroup { kind, place, points, members } in condition_groups(problem, is_met, budget)
    {
        let mut terms = Vec::new();
        for index in members {
            let condition = &problem.conditions[index];
            let (scale, mut scaled) =
                scaled_residual(&mut ansatz.pool, &problem.domain, condition, scales);
            if let Some(leverage) = leverage.filter(|_| kind != Kind::Data) {
                scaled.expr = ansatz.pool.build(leverage * scaled.expr);
            }
            terms.push(Term {
                condition: Some(index),
                role: if condition.kind == Kind::Data { Role::Data } else { Role::Physics },
                name: condition.name.clone(),
                scale,
                residual: ansatz.define(scaled),
                weighting: Weighting::choose(condition, problem.settings.train.scheme),
            });
        }
        let formulas = Formulas::merged(ansatz, terms.iter().map(|term| term.residual).collect());
        groups.push(Group { kind, place, points, terms, formulas });
    }
    groups
}

/// The group that keeps smooth the fields that data must determine, if there are any.
fn smoothness(problem: &Problem, ansatz: &mut Ansatz, scales: &Scales) -> Option<Group> {
    let roughness = crate::analysis::roughness(problem, &mut ansatz.pool, scales);
    let term = |(name, roughness): (String, Expr)| {
        let residual = ansatz.pool.define_fields(roughness, &ansatz.fields);
        Term {
            condition: None,
            role: Role::Smoothness,
            name,
            scale: 1.0,
            residual,
            weighting: Weighting::Fixed(1.0),
        }
    };

    let terms: Vec<Term> = roughness.into_iter().map(term).collect();
    let formulas = Formulas::merged(ansatz, terms.iter().map(|term| term.residual).collect());
    (!terms.is_empty()).then(|| Group {
        kind: Kind::Data,
        place: Place::interior(),
        points: tuning::SMOOTHNESS_POINTS,
        terms,
        formulas,
    })
}
