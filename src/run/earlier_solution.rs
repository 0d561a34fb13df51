//! Sampling the solution that `--init-from` names, for training to start from.

use rand::SeedableRng;

use super::tuning::START_POINTS;
use super::{Compiled, RunError};
use crate::analysis::FieldScale;
use crate::diagnostic::listed;
use crate::geometry::{Place, Random, Sampler};
use crate::model::NetworkModel;
use crate::solution::{Evaluator, Solution};
use crate::symbolic::Pool;
use crate::train::Start;

/// Fails unless the earlier solution has this problem's variables and fields, and is finite on its domain.
pub fn start_from(
    earlier: &Solution,
    Compiled { problem, .. }: &Compiled,
) -> Result<Start, RunError> {
    let variables = earlier.domain().names();
    if variables != problem.domain.names() {
        return Err(RunError::Start(format!("its variables are {}", listed(&variables, "and"))));
    }
    let random = &mut Random::seed_from_u64(0);
    let mut samples = Place::interior().sample(
        &problem.domain,
        &problem.pool,
        START_POINTS,
        Sampler::Sobol,
        random,
    );
    let mut pool = Pool::default();
    let fields = Vec::from_iter((0..earlier.field_names().len()).map(|field| pool.field(field)));
    let mut values = Evaluator::as_solved(earlier, &pool, &fields).at_solved_points(&samples);
    // A field needs some value even where it does not exist, and the middle of its range does least harm.
    for &(field, _) in earlier.view.homes.iter().filter(|home| home.0 < fields.len()) {
        let middle = FieldScale::spanning(values[field].iter().copied()).offset;
        values[field].iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = middle);
    }
    for field in problem.stated_fields() {
        let index = earlier.field_names().iter().position(|name| *name == field.name);
        let index =
            index.ok_or_else(|| RunError::Start(format!("it has no field `{}`", field.name)))?;
        if !values[index].iter().all(|value| value.is_finite()) {
            return Err(RunError::Start(format!(
                "its `{}` is not finite all over this domain",
                field.name
            )));
        }
        samples.data.push(values[index].clone());
    }
    let network = NetworkModel::of(&*earlier.windows[0]);
    let window = network
        .map(|network| NetworkModel::new(network.ansatz.clone(), network.parameters.clone()));
    Ok(Start { samples, window })
}
