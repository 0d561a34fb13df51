//! The range of values that a field takes.

use super::prescribed::Prescribed;
use super::{survey, tuning};
use crate::geometry::Place;
use crate::problem::Problem;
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
pub fn sources(Problem { pool, conditions, .. }: &mut Problem, ranges: &[FieldScale]) -> Vec<Expr> {
    let resting: Vec<Expr> = ranges.iter().map(|range| pool.number(range.offset)).collect();
    conditions.iter().map(|condition| pool.define_fields(condition.residual, &resting)).collect()
}
