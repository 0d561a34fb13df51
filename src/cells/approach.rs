//! Which problems cells are for.

use super::slabs::Evolution;
use crate::analysis::sought_fields;
use crate::model::cells::MOST_AXES;
use crate::problem::Problem;
use crate::problem::settings::{Approach, NetworkSettings};

/// The problem as slabs would march it, or why they cannot.
pub fn evolution(problem: &Problem) -> Result<Evolution, &'static str> {
    match (problem.unknowns.is_empty(), problem.has_data()) {
        (false, false) => Err("it has unknowns, and no measurements to fit them to"),
        (true, true) => Err("it has measurements, and no unknown numbers for them to determine"),
        _ if !sought_fields(problem).is_empty() => Err("it seeks a field from measurements"),
        _ => Evolution::of(problem),
    }
}

/// The method that will be used. `Auto` is left only where cells may take over: in a steady problem or an
/// evolution of few variables, whose file states neither a network nor how to train one.
pub fn approach(problem: &Problem) -> Approach {
    let settings = &problem.settings;
    let is_about_the_network = settings.network != NetworkSettings::default()
        || !settings.train.stages.is_empty()
        || settings.ntk.is_some();
    let is_marched = evolution(problem).is_ok();
    match settings.train.approach.unwrap_or(Approach::Auto) {
        _ if problem.domain.dimension() > MOST_AXES && !is_marched => Approach::Network,
        Approach::Auto if is_about_the_network || problem.domain.has_time && !is_marched => {
            Approach::Network
        }
        stated => stated,
    }
}
