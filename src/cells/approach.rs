//! Which problems cells are for.

use super::faces::Face;
use super::meetings::are_separable;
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

fn is_shaped_by_parameters(Problem { domain, conditions, .. }: &Problem) -> bool {
    let mut places = conditions.iter().map(|condition| &condition.place.patches[..]);
    places.any(|patches| !domain.parameters_shaping(Some(patches)).is_empty())
}

/// Why neither slabs nor one tree of cells can take a problem, if they cannot.
pub fn beyond_cells(problem: &Problem) -> Option<String> {
    let not_marched = evolution(problem).err()?;
    let cause = match problem.domain.dimension() {
        _ if !are_separable(problem) => {
            "cells need each `interface` condition to be a sum of a part for each side"
        }
        _ if is_shaped_by_parameters(problem) => "cells need shapes that no parameter changes",
        _ if Face::slanting(&problem.domain).is_none() => "cells need a mesh with few flat faces",
        _ if problem.has_computed_sites() => {
            "cells can take a field at a computed place only if that is a delay in time"
        }
        count if count <= MOST_AXES => return None,
        _ if problem.domain.has_time => {
            return Some(format!(
                "with so many variables cells need slabs of time, but {not_marched}"
            ));
        }
        _ => "cells are for at most three variables, counting parameters",
    };
    Some(cause.to_owned())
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
        _ if !is_marched && beyond_cells(problem).is_some() => Approach::Network,
        Approach::Auto if is_about_the_network || problem.domain.has_time && !is_marched => {
            Approach::Network
        }
        // A network cannot follow the sharp turn at which a field leaves its bound.
        Approach::Auto if !problem.obstacles.is_empty() => Approach::Cells,
        stated => stated,
    }
}
