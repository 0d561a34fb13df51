//! An initial-value problem cut down to a span of time, starting where an earlier solution ends.

use crate::ansatz::Ansatz;
use crate::geometry::{Patch, Side, Support};
use crate::problem::{Condition, Kind, Problem};
use crate::symbolic::{Derivative, Site};

/// Whether the solution up to any time is settled by the conditions up to that time.
pub fn is_initial_value_problem(problem: &Problem) -> bool {
    let Problem { pool, domain, conditions, fields, unknowns, .. } = problem;
    let Some(time) = domain.time().filter(|&time| !domain.variables[time].periodic) else {
        return false;
    };
    let is_timeless = |site: &Site| !site.sets(time);
    let stands_still = |patch: &Patch| match &patch.support {
        Support::Interface(function) => !pool.depends_on(function[0], time),
        Support::Measured(_) => false,
        Support::Pinned | Support::Boundary(..) | Support::Between(..) => is_timeless(&patch.site),
    };
    let holds_throughout = |condition: &Condition| {
        condition.place.filter.is_none_or(|filter| !pool.depends_on(filter, time))
            && condition.place.patches.iter().all(stands_still)
            && pool
                .field_refs(&[condition.residual])
                .iter()
                .all(|(_, reference)| is_timeless(&reference.site))
    };
    let stays_at_start = |condition: &Condition| {
        let references = pool.field_refs(&[condition.residual]);
        references
            .iter()
            .all(|(_, r)| r.site.value_of(time).is_none_or(|at| at == domain.variables[time].low))
    };
    let (initial, others): (Vec<_>, Vec<_>) =
        conditions.iter().partition(|condition| condition.kind == Kind::Initial);
    !initial.is_empty()
        && unknowns.is_empty()
        && initial.into_iter().all(stays_at_start)
        && others.into_iter().all(holds_throughout)
        && fields.iter().all(|field| field.variables.contains(&time) && field.home.is_none())
}

/// The problem up to `end`, from its first time or from the last time of an earlier window.
///
/// The earlier network is written out as an expression, and gives the initial values of each field
/// and of its time derivatives below the equations' order.
pub fn window(problem: &Problem, earlier: Option<(&Ansatz, &[f64])>, end: f64) -> Problem {
    let mut window = problem.clone();
    let Problem { pool, domain, conditions, fields, .. } = &mut window;
    let time = domain.dimension() - 1;
    domain.variables[time].high = end;
    let Some((ansatz, parameters)) = earlier else { return window };
    domain.variables[time].low = ansatz.domain.variables[time].high;

    let span = conditions[0].span;
    conditions.retain(|condition| condition.kind != Kind::Initial);
    let equations = conditions.iter().filter(|condition| condition.kind == Kind::Equation);
    let references =
        pool.field_refs(&equations.map(|equation| equation.residual).collect::<Vec<_>>());
    let start = domain.face(time, Side::Low);
    for (field, solved) in ansatz.written_out(parameters, pool).into_iter().enumerate() {
        let orders = references
            .iter()
            .filter(|(_, r)| r.field == field)
            .map(|(_, r)| r.derivative.order_in(time));
        for order in 0..orders.max().unwrap_or(0) {
            let derivative = Derivative::new(vec![time; order]);
            let ours = pool.field(field);
            let [ours, theirs] = [ours, solved].map(|expr| pool.diff_by(expr, &derivative));
            let theirs = pool.pin(theirs, &start.site);
            let name = format!(
                "continuity of {}{}",
                fields[field].name,
                problem.names().suffix(&derivative)
            );
            conditions.push(Condition::new(
                Kind::Initial,
                name,
                pool.build(ours - theirs),
                start.clone().into(),
                span,
            ));
        }
    }
    window
}
