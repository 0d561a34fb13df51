//! Problem → every choice made: scales, networks, built-in conditions, channels, points and stages.
//!
//! A choice may depend on the equations, the conditions and the settings, and on nothing else.

mod architecture;
mod built_in;

mod corners;
mod explain;
mod groups;
mod inverse;

mod limits;

mod schedule;
mod singular;

#[cfg(test)]
pub mod tests;
mod time_window;
mod travelling;

use self::architecture::{Architecture, Feature};
use self::built_in::BuiltIn;

pub use self::groups::{Group, Role, Term};

pub use self::schedule::{Adaptive, MOST_DENSE_PARAMETERS, Stage, Weighting};

pub use self::time_window::{is_initial_value_problem, window};
use crate::analysis::thin_layers::{self, ThinLayer};
use crate::analysis::{Expectations, FieldScale, Scales, prescribed, scales, survey, wavenumbers};
use crate::ansatz::{Ansatz, Network};
use crate::diagnostic::Diagnostic;
use crate::geometry::{Place, Points, Random, Sampler};
use crate::problem::settings::{Ntk, Resample};
use crate::problem::{Kind, Problem};
use crate::symbolic::{Binary, Expr, Pool};

/// What a later attempt changes about the defaults.
#[derive(Clone, Debug, Default)]
pub struct Effort {
    /// How many times the default network has been widened.
    pub growth: usize,
    /// Which way of starting to try; 0 is the default one.
    pub variant: usize,
    /// The fields' ranges as an earlier attempt found them.
    pub measured: Option<Vec<FieldScale>>,
    /// Lower bounds on the fields' sizes, if there are any.
    pub least_sizes: Vec<f64>,
    /// The initial values come from an earlier window's network, which is too long to build in.
    pub continues: bool,
}

impl Effort {
    // The three periods differ, so that the restarts go through the combinations.
    pub fn skips_adam(&self) -> bool {
        self.variant % 2 == 1
    }

    fn keeps_conditions_soft(&self) -> bool {
        matches!(self.variant % 4, 1 | 2)
    }

    fn swaps_activation(&self) -> bool {
        self.variant % 6 >= 3
    }

    /// The factor on each hidden layer's width.
    fn widening(&self) -> f64 {
        1.25f64.powi(self.growth as i32)
    }
}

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
    /// The estimates, which are applied unless the file says `scaling = none`.
    pub scales: Scales,
    architecture: Architecture,
    features: Vec<Vec<Feature>>,
    built_in: Vec<BuiltIn>,
    layers: Vec<ThinLayer>,
    notes: Vec<String>,
}

impl Plan {
    pub fn new(problem: &Problem, effort: &Effort) -> Result<Self, Diagnostic> {
        limits::check_problem(problem)?;
        let problem = &mut problem.clone();
        let mut prescribed = prescribed::find(problem);
        let ranges =
            effort.measured.clone().unwrap_or_else(|| scales::from_values(problem, &prescribed));
        let variations = wavenumbers::variations(problem, &prescribed, &ranges);
        let mut scales = Scales::balance(problem, ranges, &variations);
        scales
            .fields
            .iter_mut()
            .zip(&effort.least_sizes)
            .for_each(|(field, &least)| field.size = field.size.max(least));
        if effort.continues {
            prescribed.retain(|given| problem.conditions[given.condition].kind != Kind::Initial);
        }

        let is_scaled = problem.settings.train.scaling != Some(false);
        let unscaled = FieldScale { offset: 0.0, size: 1.0 };
        let sizes: Vec<FieldScale> =
            scales.fields.iter().map(|&scale| if is_scaled { scale } else { unscaled }).collect();

        let builds_in = problem.settings.train.built_in_conditions != Some(false)
            && !effort.keeps_conditions_soft();
        let build_in = |(field, scale): (usize, &FieldScale)| match builds_in {
            true => BuiltIn::new(problem, field, scale.offset, &prescribed, &scales, &variations),
            false => BuiltIn::nothing(problem, scale.offset, None),
        };
        let mut built_in: Vec<BuiltIn> = sizes.iter().enumerate().map(build_in).collect();
        let (mut special, mut layers) = (Vec::new(), Vec::new());
        if is_scaled {
            let corners = BuiltIn::contradictions(&built_in, problem, &scales);
            scales.singularities = singular::find(problem, &prescribed, &corners, &scales);
            scales.singularities.extend(corners::reentrant(problem));
            special.extend(corners::holes(problem));
            special
                .extend(scales.singularities.iter().flat_map(|singularity| &singularity.features));
            special.extend(singular::creases(problem));
            layers = thin_layers::find(&problem.domain, &variations);
            special.extend(
                layers.iter().map(|layer| layer.feature(&mut problem.pool, &problem.domain)),
            );
            // There the field grows like the distance, and the vanishing factor like its square.
            for corner in corners.iter().filter(|corner| corner.order < 2) {
                let refusal = Some("its conditions contradict an equation at a corner");
                built_in[corner.field] =
                    BuiltIn::nothing(problem, sizes[corner.field].offset, refusal);
            }
        }

        let architecture = Architecture::choose(problem, &variations, effort);
        let families = families(problem);
        let mut fields = vec![problem.pool.number(0.0); built_in.len()];
        let mut outputs = 0;
        for &field in families.iter().flatten() {
            let output = with_kinks(problem, field, &mut outputs);
            let sized = problem.pool.scale(sizes[field].size, output);
            let free = problem.pool.mul(built_in[field].vanishing, sized);
            fields[field] = problem.pool.add(built_in[field].lift, free);
        }
        let features_of = |family: &Vec<usize>| {
            let variables = problem.fields[family[0]].variables.clone();
            architecture.features(problem, &variables, &special)
        };
        let features: Vec<Vec<Feature>> = families.iter().map(features_of).collect();
        let network = |(features, family): (&Vec<Feature>, &Vec<usize>)| {
            let kinks = problem.kinks.iter().filter(|kink| family.contains(&kink.field)).count();
            architecture.network(
                features,
                family.len() + kinks,
                problem.fields[family[0]].variables.is_empty(),
            )
        };
        let mut networks: Vec<Network> = features.iter().zip(&families).map(network).collect();
        let unknowns = inverse::definitions(problem, outputs, &scales);
        networks.extend((!unknowns.is_empty()).then(|| inverse::network(problem)));
        let (domain, field_names, tables) =
            (problem.domain.clone(), problem.names().fields, problem.tables.clone());
        let mut ansatz = Ansatz {
            domain,
            field_names,
            fields,
            unknowns,
            tables,
            networks,
            pool: problem.pool.clone(),
        };

        let mut groups =
            groups::groups(problem, &mut ansatz, &built_in, is_scaled.then_some(&scales), effort);
        // Only a stage that runs until it levels off can ease the smoothing.
        if problem.settings.train.ends_openly() {
            groups.extend(groups::smoothness(problem, &mut ansatz, &scales));
        }
        let (settings, parameters) = (&problem.settings, ansatz.parameter_count());
        let fits_f32 =
            scales.fit_f32(groups.iter().flat_map(|group| &group.terms).map(|term| term.scale));
        let residuals = groups.iter().map(Group::residual_count).sum();
        let stages = schedule::stages(settings, parameters, residuals, fits_f32);
        let (adam, retries) = (schedule::adam(settings, fits_f32), schedule::retries(settings));
        let mut notes = Vec::new();
        if settings.train.stages.is_empty() && parameters > MOST_DENSE_PARAMETERS {
            notes.push(format!("the network has {parameters} parameters, and above {MOST_DENSE_PARAMETERS} the second stage is L-BFGS, which gives fewer digits"));
        }
        let sampler = problem.settings.sampler.unwrap_or(Sampler::Sobol);
        let plan = Plan {
            ansatz,
            groups,
            stages,
            adam,
            retries,
            resample: settings.resample,
            ntk: settings.ntk.clone(),
            effort: effort.clone(),
            sampler,
            scales,
            architecture,
            features,
            built_in,
            layers,
            notes,
        };
        limits::check_plan(&plan).map(|()| plan)
    }

    /// What a user would not expect of this plan, a sentence each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub fn expectations(&self) -> Expectations<'_> {
        let Ansatz { domain, pool, .. } = &self.ansatz;
        Expectations { domain, pool, scales: &self.scales, thin_layers: &self.layers }
    }

    /// Parameters that give the same fields as those of a narrower ansatz: new neurons start unheard.
    pub fn widened_parameters(
        &self,
        narrow: &Ansatz,
        learnt: &[f64],
        random: &mut Random,
    ) -> Vec<f64> {
        let mut parameters = self.initial_parameters(random);
        for (wide, narrow) in
            self.ansatz.layers().iter().flatten().zip(narrow.layers().iter().flatten())
        {
            let rows = parameters[wide.weights()].chunks_mut(wide.inputs);
            for (row, learnt) in rows.zip(learnt[narrow.weights()].chunks(narrow.inputs)) {
                row.fill(0.0);
                row[..narrow.inputs].copy_from_slice(learnt);
            }
            parameters[wide.biases()][..narrow.outputs].copy_from_slice(&learnt[narrow.biases()]);
        }
        parameters
    }

    /// About `count` points of a place, spread evenly but for any thin layers.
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
        self.architecture.initial_parameters(&self.ansatz, &self.features, random)
    }
}

/// A field's output, plus one more for each of its kinks, which counts only on one side of that.
fn with_kinks(problem: &mut Problem, field: usize, outputs: &mut usize) -> Expr {
    let Problem { pool, domain, kinks, .. } = problem;
    let mut next_output = |pool: &mut Pool| {
        *outputs += 1;
        pool.field(*outputs - 1)
    };
    let (mut sum, zero) = (next_output(pool), pool.number(0.0));
    for kink in kinks.iter().filter(|kink| kink.field == field) {
        let levels = survey::points(pool, domain, &Place::interior()).evaluate(pool, kink.level);
        // The extra output takes the side where the level rises less, such as the inside of an inclusion.
        let (middle, half) = survey::spread(levels.into_iter().chain([0.0])).unwrap_or((0.0, 1.0));
        let reach = survey::round((half - middle.abs()).max(1e-2 * half));
        let depth = pool.scale(if middle > 0.0 { -1.0 } else { 1.0 } / reach, kink.level);
        let (is_past, ramp) =
            (pool.binary(Binary::Less, zero, depth), pool.power(depth, kink.order as f64));
        let (ramp, output) = (pool.select(is_past, ramp, zero), next_output(pool));
        let extra = pool.mul(ramp, output);
        sum = pool.add(sum, extra);
    }
    sum
}

/// The fields that share each network: those of the same variables.
fn families(problem: &Problem) -> Vec<Vec<usize>> {
    let mut families: Vec<Vec<usize>> = Vec::new();
    for (index, field) in problem.fields.iter().enumerate() {
        match families
            .iter_mut()
            .find(|family| problem.fields[family[0]].variables == field.variables)
        {
            Some(family) => family.push(index),
            None => families.push(vec![index]),
        }
    }
    families
}
