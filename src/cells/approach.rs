//! Which problems cells are for.

use crate::model::cells::MOST_AXES;
use crate::problem::Problem;
use crate::problem::settings::{Approach, NetworkSettings};

/// The method that will be used. `Auto` is left only where cells may take over: in a steady problem of
/// few variables, whose file states neither a network nor how to train one.
pub fn approach(problem: &Problem) -> Approach {
    let settings = &problem.settings;
    let is_about_the_network = settings.network != NetworkSettings::default()
        || !settings.train.stages.is_empty()
        || settings.ntk.is_some();
    match settings.train.approach.unwrap_or(Approach::Auto) {
        _ if problem.domain.dimension() > MOST_AXES => Approach::Network,
        Approach::Auto if is_about_the_network || problem.domain.has_time => Approach::Network,
        stated => stated,
    }
}
