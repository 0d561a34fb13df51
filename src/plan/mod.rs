//! Problem → every choice made for the whole network: built-in conditions, inputs, layers, loss terms, points and stages.
//!
//! A choice may depend on the equations, the conditions and the settings, and on nothing else.

mod architecture;
mod built_in;
mod effort;
mod explain;
mod fields;
mod groups;
mod initial_parameters;
mod inputs;
mod inverse;
mod limits;
mod matrices;
mod scaling;
mod schedule;
#[cfg(test)]
pub mod tests;
mod time_window;
mod tuning;
mod weighting;

use self::architecture::Architecture;
use self::built_in::BuiltIn;
pub use self::effort::Effort;
pub use self::groups::{Group, Role, Term};
use self::inputs::Feature;
pub use self::matrices::fits_in_memory;
use self::schedule::Schedule;
pub use self::schedule::Stage;
pub use self::time_window::{is_initial_value_problem, window};
pub use self::tuning::MOST_DENSE_PARAMETERS;
pub use self::weighting::{Adaptive, Weighting};
use crate::analysis::thin_layers::ThinLayer;
use crate::analysis::{Analysis, Expectations, Scales, leverage};
use crate::ansatz::Ansatz;
use crate::diagnostic::Diagnostic;
use crate::geometry::{Place, Points, Random, Sampler};
use crate::problem::settings::{Ntk, Resample};
use crate::problem::{Kind, Problem};
use crate::symbolic::Expr;

#[derive(Clone, Debug)]
pub struct Plan {
    pub ansatz: Ansatz,
    pub groups: Vec<Group>,
    pub stages: Vec<Stage>,
    /// The stage that a benchmark times.
    pub adam: Stage,
    /// How many more attempts may follow this one.
    pub retries: usize,
    pub resample: Option<Resample>,
    pub ntk: Option<Ntk>,
    pub effort: Effort,
    pub sampler: Sampler,
    /// Whether an unknown scales something that is measured.
    pub has_leverage: bool,
    /// The estimates, which are applied unless the file says `scaling = none`.
    pub scales: Scales,
    architecture: Architecture,
    /// The inputs of each network of fields.
    features: Vec<Vec<Feature>>,
    /// One for each field.
    built_in: Vec<BuiltIn>,
    thin_layers: Vec<ThinLayer>,
    notes: Vec<String>,
}

impl Plan {
    pub fn new(problem: &Problem, effort: &Effort) -> Result<Self, Diagnostic> {
        limits::check_conditions(problem)?;
        // Every step adds expressions to this copy's pool.
        let problem = &mut problem.clone();
        let mut analysis = analyse(problem, effort);
        let mut built_in = built_in::choose(problem, &analysis, effort);
        let extra_inputs = follow_singularities(problem, &mut analysis, &mut built_in);
        let Analysis { variations, scales, thin_layers, .. } = analysis;
        let architecture = Architecture::choose(problem, &variations, effort);
        let (mut ansatz, features) =
            fields::ansatz(problem, &architecture, &built_in, &scales, &extra_inputs);
        let groups = groups::choose(problem, &mut ansatz, &built_in, &scales, effort);
        let has_leverage = leverage(problem, &mut ansatz.pool, &scales).is_some();
        let (settings, parameters) = (&problem.settings, ansatz.parameter_count());
        let Schedule { stages, adam, retries, notes } =
            Schedule::choose(settings, parameters, &groups, &scales);
        limits::check_size(parameters, &groups, &stages)?;
        Ok(Plan {
            ansatz,
            groups,
            stages,
            adam,
            retries,
            resample: settings.resample,
            ntk: settings.ntk.clone(),
            effort: effort.clone(),
            sampler: settings.sampler.unwrap_or(tuning::SAMPLER),
            has_leverage,
            scales,
            architecture,
            features,
            built_in,
            thin_layers,
            notes,
        })
    }

    /// What a user would not expect of this plan, a sentence each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub fn expectations(&self) -> Expectations<'_> {
        let Ansatz { domain, pool, .. } = &self.ansatz;
        Expectations { domain, pool, scales: &self.scales, thin_layers: &self.thin_layers }
    }

    /// Parameters that give the same fields as the `learnt` ones of a narrower ansatz.
    pub fn widened_parameters(
        &self,
        narrow: &Ansatz,
        learnt: &[f64],
        random: &mut Random,
    ) -> Vec<f64> {
        let mut parameters = self.initial_parameters(random);
        initial_parameters::embed(narrow, learnt, &self.ansatz, &mut parameters);
        parameters
    }

    /// About `count` points of a place, spread evenly except that thin layers get their share.
    pub fn draw(
        &self,
        place: &Place,
        count: usize,
        sampler: Sampler,
        random: &mut Random,
    ) -> Points {
        self.expectations().draw(place, count, sampler, random)
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.groups.iter().flat_map(|group| &group.terms)
    }

    pub fn initial_parameters(&self, random: &mut Random) -> Vec<f64> {
        initial_parameters::draw(&self.architecture, &self.ansatz, &self.features, random)
    }
}

/// The analysis, without the findings that this plan must not act on.
fn analyse(problem: &mut Problem, effort: &Effort) -> Analysis {
    let mut analysis = Analysis::new(problem, effort.hindsight());
    if effort.continues {
        analysis
            .prescribed
            .retain(|given| problem.conditions[given.condition].kind != Kind::Initial);
    }
    if !scaling::is_on(&problem.settings) {
        analysis.thin_layers.clear();
    }
    analysis
}

/// Returns the extra inputs that let a smooth network follow what is not smooth in the solution.
///
/// Records the singular points in the scales, and gives up built-in conditions that could not follow them.
fn follow_singularities(
    problem: &mut Problem,
    analysis: &mut Analysis,
    built_in: &mut [BuiltIn],
) -> Vec<Expr> {
    if !scaling::is_on(&problem.settings) {
        return Vec::new();
    }
    let contradictions = built_in::contradictions(built_in, problem, &analysis.scales);
    analysis.scales.singularities = inputs::singularities(problem, analysis, &contradictions);
    let extra_inputs = inputs::extra(problem, analysis);
    built_in::withdraw(built_in, &mut problem.pool, &analysis.scales, &contradictions);
    extra_inputs
}
