//! Conditions on the faces of the box, built into the fields so that they hold exactly.
//!
//! A field becomes `lift + vanishing · network`. The lift meets the conditions and the other factor
//! vanishes to their order. That is safe only for smooth data that agree wherever faces meet: the
//! field would keep any kink of the lift for ever.

mod contradictions;
mod lift;
mod soundness;

pub use self::contradictions::{Contradiction, contradictions, withdraw};
pub use self::lift::BuiltIn;
use super::{Effort, scaling, tuning};
use crate::analysis::Analysis;
use crate::analysis::prescribed::Prescribed;
use crate::problem::Problem;

/// For each field, all the conditions that can be built in, or none.
pub fn choose(problem: &mut Problem, analysis: &Analysis, effort: &Effort) -> Vec<BuiltIn> {
    let is_wanted = problem.settings.train.built_in_conditions != Some(false)
        && !effort.keeps_conditions_soft();
    let fields = 0..problem.fields.len();
    let of_field = |field: usize| {
        let offset = scaling::of_field(&problem.settings, &analysis.scales, field).offset;
        let has_every_variable =
            problem.fields[field].variables.len() == problem.domain.dimension();
        if !is_wanted || !has_every_variable {
            return BuiltIn::nothing(&mut problem.pool, offset, None);
        }
        attempt(problem, analysis, field, offset)
            .unwrap_or_else(|refusal| BuiltIn::nothing(&mut problem.pool, offset, Some(refusal)))
    };
    fields.map(of_field).collect()
}

/// Builds a field's conditions in, or says why that is not safe.
fn attempt(
    problem: &mut Problem,
    analysis: &Analysis,
    field: usize,
    offset: f64,
) -> Result<BuiltIn, &'static str> {
    let Analysis { prescribed, scales, .. } = analysis;
    let is_long = |given: &Prescribed| {
        given.field == field
            && problem.pool.reachable(&[given.value]).len() > tuning::LONGEST_BUILT_IN_DATA
    };
    if problem.domain.space().len() > tuning::MOST_BUILT_IN_VARIABLES
        || prescribed.iter().any(is_long)
    {
        return Err("the formula would be too long");
    }
    let built = BuiltIn::interpolating(problem, analysis, field, offset);
    let Problem { pool, domain, .. } = problem;
    if !built.met.iter().all(|given| soundness::is_smooth(pool, domain, given, scales)) {
        return Err("its data are a table, or have a kink, a jump or a singular point");
    }
    if !built.met.iter().all(|given| soundness::meets(pool, domain, built.lift, given, scales))
        || soundness::clashes(problem, &built, field, scales)
    {
        return Err("its conditions disagree at a corner");
    }
    Ok(built)
}
