//! Where in the domain each equation is least well met.

use super::plot::{Plot, Topic, keep_first};
use super::slice::Slice;
use crate::problem::{Condition, Kind, Problem};
use crate::report::FinishedRun;
use crate::report::chart::{COLOURS, Figure, Line, Series, Shading, Spots, Style};
use crate::report::drawing::Label;
use crate::report::tuning::{MOST_PANELS, WORK_FOR_RESIDUALS};
use crate::solution::Evaluator;

pub fn plot(run: &FinishedRun) -> Option<Plot> {
    let mut problem = run.problem.clone();
    problem
        .set_guesses(&run.solution.unknowns().iter().map(|&(_, found)| found).collect::<Vec<_>>());
    let Problem { domain, conditions, pool, .. } = &problem;
    // A saved solution does not have the fields that stand for integrals.
    let is_stated = |condition: &Condition| {
        pool.field_refs(&[condition.residual])
            .iter()
            .all(|(_, r)| r.field < problem.stated_fields().len())
    };
    let mut equations: Vec<&Condition> = conditions
        .iter()
        .filter(|condition| condition.kind == Kind::Equation && is_stated(condition))
        .collect();
    if equations.is_empty() {
        return None;
    }
    let omitted = keep_first(&mut equations, MOST_PANELS, "equations");
    let mut slices = Slice::overview(domain, &(0..domain.dimension()).collect::<Vec<_>>());
    if slices.len() * equations.len() > MOST_PANELS {
        slices = vec![slices.swap_remove(slices.len() / 2)];
    }

    let mut pool = pool.clone();
    let blank = pool.number(f64::NAN);
    let where_it_holds = |equation: &&Condition| match equation.place.filter {
        Some(filter) => pool.select(filter, equation.residual, blank),
        None => equation.residual,
    };
    let residuals: Vec<_> = equations.iter().map(where_it_holds).collect();
    let evaluator = &mut Evaluator::as_solved(run.solution, &pool, &residuals);
    let side = slices[0].resolution(slices.len(), evaluator, WORK_FOR_RESIDUALS);
    let mut panels: Vec<Vec<_>> = equations.iter().map(|_| Vec::new()).collect();
    for slice in &slices {
        let (points, columns) = slice.sample(side, evaluator);
        for ((equation, values), panels) in equations.iter().zip(columns).zip(&mut panels) {
            let label = Label::plain("residual");
            panels.push(if slice.is_line() {
                let series =
                    Series::new(Style(COLOURS[0], Line::Solid), &points.coordinates[0], &values);
                slice.curves(&equation.name, label, vec![series])
            } else {
                let shading = Shading::of_deviations(label, &values);
                slice.map(&equation.name, Spots::Cells { width: side, values }, shading)
            });
        }
    }
    Some(Plot {
        name: "residuals".to_owned(),
        topic: Topic::Residuals,
        caption: format!(
            "Each equation's left side minus its right, in the problem's own units.{omitted}{}",
            slices[0].remark()
        ),
        figure: Figure::of(panels.into_iter().flatten().collect()),
    })
}
