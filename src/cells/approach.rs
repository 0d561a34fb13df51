//! Which problems cells are for.

use super::slabs::Evolution;
use crate::model::cells::MOST_AXES;
use crate::problem::Problem;
use crate::problem::settings::{Approach, NetworkSettings};

/// The problem as slabs would march it, or why they cannot.
pub fn evolution(problem: &Problem) -> Result<Evolution, &'static str> {
    match problem.has_data() || !problem.unknowns.is_empty() {
        true => Err("it has unknowns or measurements"),
        false => Evolution::of(problem),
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
