//! The choice of method, and the cells that a run would begin with, in words.

use super::approach::{approach, beyond_cells, evolution};
use super::start::{Beginning, Solver};
use crate::diagnostic::counted;
use crate::model::cells::MOST_AXES;
use crate::problem::Problem;
use crate::problem::settings::Approach;

/// Comment lines that say which method applies, and why.
pub fn explain_method(problem: &Problem) -> String {
    let approach = approach(problem);
    format!("#\n# Method: {}\n#   {}\n", approach.name(), reason(problem, approach))
}

/// Comment lines on the first tree, if cells may be used. Building it is slow for a complicated shape.
pub fn explain_first_cells(problem: &Problem) -> String {
    match approach(problem) {
        Approach::Network => String::new(),
_ if evolution(problem).is_ok() => "#   the cells go through time in slabs, each with its own tree, whose lengths follow the error\n".to_owned(),
        _ => first_cells(problem).iter().map(|line| format!("#   {line}\n")).collect(),
    }
}

fn reason(problem: &Problem, approach: Approach) -> String {
    let alone = |cause: &str| format!("the whole network alone, because {cause}");
    match approach {
        Approach::Auto => {
            "the whole network goes first, and cells take over if it is slow to converge".to_owned()
        }
        Approach::Cells if problem.settings.train.approach != Some(Approach::Cells) => {
            "cells alone, because a field has a bound".to_owned()
        }
        Approach::Cells => "cells alone, because that was asked for".to_owned(),
        _ if problem.domain.space().len() > MOST_AXES => {
            alone(&format!("cells are for at most {MOST_AXES} variables of space"))
        }
        _ if problem.settings.train.approach == Some(Approach::Network) => {
            alone("that was asked for")
        }
        _ => match evolution(problem) {
            Err(cause) if problem.domain.has_time => {
                alone(&format!("the problem cannot be solved in slabs of time: {cause}"))
            }
            _ => alone(
                &beyond_cells(problem)
                    .unwrap_or_else(|| "the file states a network, stages or `ntk`".to_owned()),
            ),
        },
    }
}

fn first_cells(problem: &Problem) -> Vec<String> {
    let solver = Solver::new(problem, Beginning::default());
    let mut lines = vec![format!(
        "the first tree has {} of order {}, with {} each",
        counted(solver.cell_count(), "cell"),
        solver.design().order,
        counted(solver.basis.weight_count(), "weight")
    )];
    for (stated, field) in problem.stated_fields().iter().zip(&solver.system.fields) {
        let matched = match field.orders.into_iter().max() {
            None | Some(0) => continue,
            Some(1) => "its value".to_owned(),
            Some(2) => "its value and its slope".to_owned(),
            Some(count) => format!("its value and its derivatives up to order {}", count - 1),
        };
        lines.push(format!("matched across seams, for {}: {matched}", stated.name));
    }
    if !solver.system.fluxes.is_empty() {
        lines.push(
            "where a coefficient steps, the flux is matched in place of a derivative that jumps"
                .to_owned(),
        );
    }
    lines
}
