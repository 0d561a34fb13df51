//! A bound on a field, as a stiff spring in its equation that acts only where the field reaches the bound.
//!
//! The force on the field is `max(0, λ/2 - K·gap)`. Here `λ` is the force that would hold it exactly on the bound, and `K` is
//! the stiffness. With half of `λ`, the field is right to first order in `1/K` wherever it is free, and is a little past the
//! bound wherever it is not. Results are cut off at the bound, which removes that part too.

use std::f64::consts::PI;

use crate::check::sampling::sample;
use crate::check::state::{Declarations, OrReported, Sink};
use crate::check::tuning::{
    ERROR_AT_A_FREE_BOUNDARY, FINITE_PROBES, OBSTACLE_STIFFNESS, OBSTACLE_STIFFNESS_IN_TIME,
    TRIAL_FIELD_MEAN,
};
use crate::diagnostic::{Code, Span};
use crate::problem::{Condition, Kind, Obstacle};
use crate::symbolic::{Expr, FieldRef, Formula, Node, Pool};

pub struct Bound {
    pub field: usize,
    /// A known function.
    pub limit: Expr,
    /// 1 if the field stays above the limit, and -1 if below.
    pub side: f64,
    pub filter: Option<Expr>,
    pub span: Span,
}

/// Changes the field's equations, and its entry among the `definitions` of the problem's view.
pub fn impose(
    sink: &mut Sink,
    pool: &mut Pool,
    declared: &Declarations,
    &Bound { field, limit, side, filter, span }: &Bound,
    conditions: &mut [Condition],
    definitions: &mut Vec<(usize, Expr)>,
) -> OrReported<Vec<Obstacle>> {
    let order_in = |pool: &Pool, equation: &Condition, only: Option<usize>| {
        let references = pool
            .field_refs(&[equation.residual])
            .into_iter()
            .filter(|(_, own)| only.is_none_or(|field| own.field == field));
        references.map(|(_, own)| own.derivative.order()).max().unwrap_or(0)
    };
    let mut equations =
        Vec::from_iter(conditions.iter_mut().filter(|condition| condition.kind == Kind::Equation));
    let highest =
        equations.iter().map(|equation| order_in(pool, equation, Some(field))).max().unwrap_or(0);
    equations.retain(|equation| {
        order_in(pool, equation, Some(field)) == highest
            && order_in(pool, equation, None) == highest
    });
    let is_shared = equations.iter().filter(|equation| equation.place.filter.is_none()).count() > 1;
    let (name, own) = (&declared.fields[field].name, pool.field(field));
    let stiffnesses =
        Vec::from_iter(equations.iter().map(|equation| stiffness(pool, declared, equation, field)));
    if is_shared
        || stiffnesses.is_empty()
        || !stiffnesses.iter().all(|stiffness| stiffness.is_normal())
    {
        let message =
            format!("it is not clear which equation gives way where `{name}` reaches this bound");
        let hint = format!(
            "one equation must hold the highest derivative of `{name}`, of an even order in space or along time"
        );
        return sink.refuse(Code::Incompatible, span, message, hint);
    }
    let (gap, where_it_holds) =
        (pool.build(side * (own - limit)), |inside: Formula, outside: Formula| match filter {
            Some(filter) => filter.select(inside, outside),
            None => inside,
        });
    let mut obstacles = Vec::new();
    for (equation, stiffness) in equations.into_iter().zip(stiffnesses) {
        let (sign, on_the_bound) =
            (side * stiffness.signum(), pool.define_field(equation.residual, field, limit));
        let allowed = pool.build(0.5 / stiffness.abs() * (sign * on_the_bound).at_least(0.0));
        let force = where_it_holds(stiffness.abs() * (allowed - gap).at_least(0.0), 0.0.into());
        equation.residual = pool.build(equation.residual - sign * force);
        let excess = where_it_holds((-gap - allowed).at_least(0.0), 0.0.into());
        let excess = pool.build(
            equation.place.filter.map_or(excess.clone(), |filter| filter.select(excess, 0.0)),
        );
        obstacles.push(Obstacle { field, excess, least_error: ERROR_AT_A_FREE_BOUNDARY });
    }
    let known = definitions.iter().position(|definition| definition.0 == field);
    let so_far = known.map_or(own, |known| definitions.remove(known).1);
    let cut_off = if side > 0.0 { so_far.at_least(limit) } else { so_far.at_most(limit) };
    definitions.push((field, pool.build(where_it_holds(cut_off, so_far.into()))));
    Ok(obstacles)
}

/// A large multiple of how much the residual rises with the field. It is negative if the residual falls.
fn stiffness(pool: &mut Pool, declared: &Declarations, equation: &Condition, field: usize) -> f64 {
    let (domain, points) =
        (&declared.domain, sample(pool, &declared.domain, &equation.place, FINITE_PROBES));
    let (mut in_space, mut in_time) = ((0, 0.0), (0, 0.0));
    for (leaf, FieldRef { derivative, .. }) in
        pool.field_refs(&[equation.residual]).into_iter().filter(|(_, own)| own.field == field)
    {
        let (order, Some(&along)) = (derivative.order(), derivative.variables().first()) else {
            continue;
        };
        let slope = pool.partial(equation.residual, leaf);
        let slope = pool.substitute(slope, |pool, node| match node {
            Node::Field(own) => {
                Some(pool.number(if own.derivative.order() == 0 { TRIAL_FIELD_MEAN } else { 0.0 }))
            }
            _ => None,
        });
        let mut values = points.evaluate(pool, slope);
        values.retain(|value| value.is_finite());
        values.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        let usual = values.get(values.len() / 2).copied().unwrap_or(0.0)
            / domain.variables[along].length().powi(order as i32);
        if derivative.order_in(along) < order {
            continue;
        } else if domain.time() == Some(along) && order > in_time.0 {
            in_time = (order, OBSTACLE_STIFFNESS_IN_TIME.powi(order as i32) * usual);
        } else if domain.time() != Some(along) && order % 2 == 0 {
            // `-u_xx` and `u_xxxx` are the ones that resist a bump.
            let own = -OBSTACLE_STIFFNESS * (-PI * PI).powi(order as i32 / 2 - 1) * usual;
            in_space = if (order, own.abs()) > (in_space.0, f64::abs(in_space.1)) {
                (order, own)
            } else {
                in_space
            };
        }
    }
    if in_space.0 == 0 {
        in_time.1
    } else {
        f64::abs(in_space.1).max(f64::abs(in_time.1)).copysign(in_space.1)
    }
}
