//! Problem → every choice made: scales, networks, built-in conditions, channels, points and stages.
//!
//! A choice may depend on the equations, the conditions and the settings, and on nothing else.

mod architecture;
mod built_in;
mod channels;
mod groups;
mod model;
mod prescribed;
mod scales;
mod schedule;
mod spectrum;
mod survey;

use self::architecture::{Architecture, Feature};
use self::built_in::BuiltIn;
pub use self::channels::{Channel, Formulas, Probe};
pub use self::groups::{Group, Term};
pub use self::model::{Layer, Model, Network};
pub use self::scales::{FieldScale, Scales};
pub use self::schedule::{Adaptive, MOST_DENSE_PARAMETERS, Stage, Weighting};
use crate::geometry::{Random, Sampler};
use crate::problem::Problem;

/// What a later attempt changes about the defaults.
#[derive(Clone, Debug, Default)]
pub struct Effort {
    /// How many times the default network has been widened.
    pub growth: usize,
    /// Swaps the first layer's default between sine and tanh.
    pub other_activation: bool,
    /// The fields' ranges as an earlier attempt found them.
    pub measured: Option<Vec<FieldScale>>,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub model: Model,
    pub groups: Vec<Group>,
    pub stages: Vec<Stage>,
    pub sampler: Sampler,
    /// The estimates, which are applied unless the file says `scaling = none`.
    pub scales: Scales,
    architecture: Architecture,
    features: Vec<Vec<Feature>>,
    built_in: Vec<BuiltIn>,
}

impl Plan {
    pub fn new(problem: &Problem, effort: &Effort) -> Self {
        let problem = &mut problem.clone();
        let prescribed = prescribed::find(problem);
        let ranges = effort.measured.clone().unwrap_or_else(|| scales::from_values(problem, &prescribed));
        let paces = spectrum::paces(problem, &prescribed, &ranges);
        let scales = Scales::balance(problem, ranges, &paces);
        let applied = (problem.settings.train.scaling != Some(false)).then_some(&scales);
        let scale_of = |field: usize| applied.map_or(FieldScale { offset: 0.0, size: 1.0 }, |scales| scales.fields[field]);

        let build_in = |field| match problem.settings.train.built_in_conditions.or((crate::tune("hard", 1.0) == 0.0).then_some(false)) {
            Some(false) => BuiltIn::nothing(problem, scale_of(field).offset, None),
            _ => BuiltIn::new(problem, field, &prescribed, &scales, &paces),
        };
        let built_in: Vec<BuiltIn> = (0..scales.fields.len()).map(build_in).collect();

        let architecture = Architecture::choose(problem, &paces, effort);
        let families = families(problem);
        let mut fields = vec![problem.pool.number(0.0); built_in.len()];
        for (output, &field) in families.iter().flatten().enumerate() {
            let output = problem.pool.field(output);
            let sized = problem.pool.scale(scale_of(field).size, output);
            let free = problem.pool.mul(built_in[field].vanishing, sized);
            fields[field] = problem.pool.add(built_in[field].lift, free);
        }
        let features_of = |family: &Vec<usize>| {
            let variables = problem.fields[family[0]].variables.clone();
            architecture.features(problem, &variables)
        };
        let features: Vec<Vec<Feature>> = families.iter().map(features_of).collect();
        let mut model = Model {
            domain: problem.domain.clone(),
            field_names: problem.names().fields,
            fields,
            networks: features.iter().zip(&families).map(|(features, family)| architecture.network(features, family.len())).collect(),
            pool: problem.pool.clone(),
        };

        let groups = groups::groups(problem, &mut model, &built_in, applied);
        let stages = schedule::stages(problem, model.parameter_count());
        let sampler = problem.settings.sampler.unwrap_or(Sampler::Sobol);
        if crate::tune("v", 0.0) > 0.0 {
            eprintln!("{paces:.2?} {:?} {:?} {:?} n={} {:?}", scales.fields, architecture.first_activation, built_in.iter().map(|b| (b.met.len(), b.refusal)).collect::<Vec<_>>(), model.parameter_count(), groups.iter().map(|g| (g.points, g.formulas.probes[0].channels.len())).collect::<Vec<_>>());
        }
        Plan { model, groups, stages, sampler, scales, architecture, features, built_in }
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.groups.iter().flat_map(|group| &group.terms)
    }

    pub fn initial_parameters(&self, random: &mut Random) -> Vec<f64> {
        self.architecture.initial_parameters(&self.model, &self.features, random)
    }
}

/// The fields that share each network: those of the same variables.
fn families(problem: &Problem) -> Vec<Vec<usize>> {
    let mut families: Vec<Vec<usize>> = Vec::new();
    for (index, field) in problem.fields.iter().enumerate() {
        match families.iter_mut().find(|family| problem.fields[family[0]].variables == field.variables) {
            Some(family) => family.push(index),
            None => families.push(vec![index]),
        }
    }
    families
}
