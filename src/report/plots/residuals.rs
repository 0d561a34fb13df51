//! Where in the domain each equation is least well met.

use super::painter::coloured;
use super::plot::{Plot, Topic, keep_first};
use crate::problem::{Condition, Kind, Problem};
use crate::report::chart::{COLOURS, Figure, Line, Series, Shading, Style};
use crate::report::drawing::Label;
use crate::report::tuning::{MOST_PANELS, RESIDUAL_POINTS, WORK_FOR_RESIDUALS};
use crate::report::views::{Plane, Slice};
use crate::solution::{Evaluator, Solution};

pub fn plot(solution: &Solution, problem: &Problem) -> Option<Plot> {
    let Problem { domain, conditions, pool, .. } = problem;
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
    let evaluator = &mut Evaluator::as_solved(solution, &pool, &residuals);
    let count = slices[0].resolution(slices.len(), evaluator, WORK_FOR_RESIDUALS, RESIDUAL_POINTS);
    let mut panels: Vec<Vec<_>> = equations.iter().map(|_| Vec::new()).collect();
    let label = || Label::plain("residual");
    for slice in &slices {
        let rows = equations.iter().map(|equation| &equation.name).zip(&mut panels);
        if slice.is_line() {
            let (points, columns) = slice.sample(count, evaluator);
            for ((name, panels), values) in rows.zip(columns) {
                let series =
                    Series::new(Style(COLOURS[0], Line::Solid), &points.coordinates[0], &values);
                panels.push(slice.curves(name, label(), vec![series]));
            }
        } else {
            let plane = Plane::new(slice);
            for ((name, panels), sheet) in rows.zip(plane.sheets(count, evaluator)) {
                let shading = Shading::of_deviations(label(), &sheet.raster.values);
                panels.push(plane.panel(name, coloured(&sheet, &shading)));
            }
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
