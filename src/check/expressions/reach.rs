//! Finding a field that is taken at a place outside the domain.

use super::finite::{first_failure, probes};
use crate::check::state::{Declarations, OrReported, Sink};
use crate::diagnostic::{Code, Span};
use crate::geometry::Points;
use crate::symbolic::{Expr, Formula, Node, Pool, format_number};

/// Fails if, at one of the points, a field is needed beyond the range of a variable. A branch of an `if` counts only where it is taken.
pub fn require_within_reach(
    sink: &mut Sink,
    pool: &mut Pool,
    declared: &Declarations,
    root: Expr,
    points: &Points,
    span: Span,
) -> OrReported<()> {
    // Each field gets a term that is undefined where its place is outside, and zero elsewhere.
    let mut guards = Vec::new();
    let guarded = pool.substitute(root, |pool, node| {
        let Node::Field(reference) = node else { return None };
        let mut sum = pool.field_ref(reference.clone());
        for (variable, coordinate) in pool.coordinates(&reference.site) {
            let range = declared.domain.variables.get(variable).filter(|range| !range.periodic)?;
            let beyond = (coordinate - range.at(0.5)).abs() - 0.5 * range.length();
            let guard =
                pool.build(Formula::from(range.hair()).is_below(beyond).select(f64::NAN, 0.0));
            guards.push((guard, reference.field, variable, coordinate));
            sum = pool.add(sum, guard);
        }
        Some(sum)
    });
    let points = probes(points);
    let Some((part, index)) = first_failure(pool, guarded, &points).filter(|_| guarded != root)
    else {
        return Ok(());
    };
    let Some(&(_, field, variable, coordinate)) = guards.iter().find(|guard| guard.0 == part)
    else {
        return Ok(());
    };
    let (name, range) = (&declared.fields[field].name, &declared.domain.variables[variable]);
    let at = points.evaluate(pool, coordinate)[index];
    let hint = match declared.domain.time() == Some(variable) && at < range.low {
        true => format!("give its values before the first time, as in `history {name} = 1`"),
        false => format!(
            "keep the place within the range of `{}`, or say with `if` what holds beyond it",
            range.name
        ),
    };
    let message = format!(
        "`{name}` is needed at {} = {}, which is outside the domain",
        range.name,
        format_number(at)
    );
    sink.refuse(Code::OutsideDomain, span, message, hint)
}
