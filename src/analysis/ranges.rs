//! The range of values that a field takes.

use super::prescribed::Prescribed;
use super::{survey, tuning};
use crate::geometry::{Place, Points};
use crate::problem::{Condition, Kind, Problem};
use crate::symbolic::Expr;

/// A field is expected to stay within about `size` of `offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FieldScale {
    pub offset: f64,
    pub size: f64,
}

impl FieldScale {
    /// The range of the finite values. Its size is zero if they are all equal.
    pub fn spanning(values: impl IntoIterator<Item = f64>) -> Self {
        let (offset, size) = survey::spread(values).unwrap_or_default();
        let varies = size > tuning::LEAST_SIZE_BESIDE_OFFSET * offset.abs();
        FieldScale { offset, size: if varies { size } else { 0.0 } }
    }
}

/// For each field, the range of the values that its Dirichlet and initial conditions give it.
pub fn of_prescribed_values(problem: &Problem, prescribed: &[Prescribed]) -> Vec<FieldScale> {
    let values_of = |given: &Prescribed| {
        let filter = problem.conditions[given.condition].place.filter;
        let place = Place { patches: vec![given.patch.clone()], filter };
        survey::points(&problem.pool, &problem.domain, &place).evaluate(&problem.pool, given.value)
    };
    let of_field = |field: usize| {
        let values =
            prescribed.iter().filter(|given| given.field == field && given.derivative.order() == 0);
        FieldScale::spanning(values.flat_map(values_of))
    };
    (0..problem.fields.len()).map(of_field).collect()
}

/// Each condition's source: what is left of its residual when every field is constant at its offset.
///
/// A constant vector is singular on an axis, and what that leaves is no source. Such an equation is taken with its fields at zero.
pub fn sources(
    Problem { pool, domain, conditions, .. }: &mut Problem,
    ranges: &[FieldScale],
) -> Vec<Expr> {
    let resting: Vec<Expr> = ranges.iter().map(|range| pool.number(range.offset)).collect();
    let zeros = vec![pool.number(0.0); resting.len()];
    let on_axes = Vec::from_iter(
        domain.axes().into_iter().map(|axis| survey::points(pool, domain, &axis.into())),
    );
    let source = |condition: &Condition| {
        let source = pool.define_fields(condition.residual, &resting);
        let is_singular =
            |axis: &Points| axis.evaluate(pool, source).iter().any(|value| !value.is_finite());
        match condition.kind == Kind::Equation && on_axes.iter().any(is_singular) {
            true => pool.define_fields(condition.residual, &zeros),
            false => source,
        }
    };
    conditions.iter().map(source).collect()
}
