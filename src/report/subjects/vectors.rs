//! Finding the fields that make a velocity or a displacement, from the form of the equations alone.

use std::collections::BTreeSet;

use crate::geometry::{Metric, Points};
use crate::problem::{Kind, Problem};
use crate::report::tuning::{GENERIC_FRACTION, MOST_EQUATIONS_READ};
use crate::symbolic::{Expr, FieldRef, Pool, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Velocity,
    Displacement,
}

/// Each vector's fields, one for each variable of space. No field is in two.
pub fn vectors(problem: &Problem) -> Vec<(Motion, Vec<usize>)> {
    let axes = problem.domain.space().len();
    if !(2..=3).contains(&axes) {
        return Vec::new();
    }
    let equations = problem
        .conditions
        .iter()
        .filter(|condition| condition.kind == Kind::Equation && !condition.is_derived);
    let read = |residual| Equation { residual, references: problem.pool.field_refs(&[residual]) };
    let equations: Vec<Equation> =
        equations.take(MOST_EQUATIONS_READ).map(|equation| read(equation.residual)).collect();
    let mut reader = Reader { problem, pool: problem.pool.clone(), axes };

    let advecting: Vec<_> =
        equations.iter().filter_map(|equation| reader.advecting(equation)).collect();
    let mut divergences: Vec<(Vec<usize>, &Equation)> = equations
        .iter()
        .filter_map(|equation| Some((reader.diverging(equation)?, equation)))
        .collect();
    let stress = stress_tensor(&divergences, axes);
    divergences.retain(|(fields, _)| stress.as_ref().is_none_or(|rows| !rows.contains(fields)));
    let strained = stress.and_then(|stress| displacement_of(&stress, &equations));
    let (free, sourced): (Vec<_>, Vec<_>) =
        divergences.into_iter().partition(|(fields, equation)| {
            equation.references.iter().all(|(_, reference)| fields.contains(&reference.field))
        });
    let flows =
        |list: Vec<(Vec<usize>, _)>| list.into_iter().map(|(fields, _)| (Motion::Velocity, fields));

    // A viscous stress has a symmetric gradient too, so the sure signs of a flow come first.
    let advecting = advecting.into_iter().map(|fields| (Motion::Velocity, fields));
    let displaced = strained
        .into_iter()
        .chain(equations.iter().filter_map(|equation| reader.coupled_by_strain(equation)));
    let displaced = displaced.map(|fields| (Motion::Displacement, fields));
    let mut found: Vec<_> =
        advecting.chain(flows(free)).chain(displaced).chain(flows(sourced)).collect();
    let mut taken = BTreeSet::new();
    found.retain(|(_, fields)| {
        let is_free =
            |field: &usize| *field < problem.stated_fields().len() && !taken.contains(field);
        let is_new = fields.iter().all(is_free) && BTreeSet::from_iter(fields).len() == axes;
        taken.extend(fields.iter().copied().filter(|_| is_new));
        is_new
    });
    found
}

struct Equation {
    residual: Expr,
    references: Vec<(Expr, FieldRef)>,
}

impl Equation {
    /// Its references to one derivative of any field, each with that field. The variables are in order.
    fn with<'a>(&'a self, variables: &'a [usize]) -> impl Iterator<Item = (Expr, usize)> + 'a {
        let matching = self.references.iter().filter(move |(_, reference)| {
            reference.site.is_empty() && reference.derivative.variables() == variables
        });
        matching.map(|(expr, reference)| (*expr, reference.field))
    }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

struct Reader<'a> {
    problem: &'a Problem,
    pool: Pool,
    axes: usize,
}

impl Reader<'_> {
    /// The `a` of `a·grad(g)`: each slope of one field has a factor with a field that the others lack.
    fn advecting(&mut self, equation: &Equation) -> Option<Vec<usize>> {
        equation.with(&[0]).find_map(|(_, carried)| {
            let in_factor = |axis: usize| {
                let (slope, _) = equation.with(&[axis]).find(|&(_, field)| field == carried)?;
                let factor = self.pool.partial(equation.residual, slope);
                let plain =
                    self.pool.field_refs(&[factor]).into_iter().map(|(_, reference)| reference);
                Some(
                    plain
                        .filter(|reference| reference.derivative.order() == 0)
                        .map(|reference| reference.field)
                        .collect(),
                )
            };
            let factors: Vec<Vec<usize>> = (0..self.axes).map(in_factor).collect::<Option<_>>()?;
            let is_alone =
                |field: &usize| factors.iter().filter(|factor| factor.contains(field)).count() == 1;
            factors.iter().map(|factor| only(factor.iter().copied().filter(is_alone))).collect()
        })
    }

    /// The `a` of `div(a)`: one field has a slope along each variable, and their factors have one sign,
    /// which those of a curl do not.
    fn diverging(&mut self, equation: &Equation) -> Option<Vec<usize>> {
        let slopes: Vec<(Expr, usize)> =
            (0..self.axes).map(|axis| only(equation.with(&[axis]))).collect::<Option<_>>()?;
        let factors: Vec<Expr> =
            slopes.iter().map(|&(slope, _)| self.pool.partial(equation.residual, slope)).collect();
        let factors = self.sizes(&factors);
        let has_one_sign = factors.iter().all(|factor| factor.signum() == factors[0].signum());
        has_one_sign.then(|| slopes.into_iter().map(|(_, field)| field).collect())
    }

    /// The `a` of `div(grad(a) + grad(a)ᵀ)`, from the equation of its first component. That has each
    /// other component's mixed derivative, and is stiffer along the first variable than across it.
    fn coupled_by_strain(&mut self, equation: &Equation) -> Option<Vec<usize>> {
        let component = |axis: usize| Some(only(equation.with(&[0, axis]))?.1);
        let fields: Vec<usize> = (0..self.axes).map(component).collect::<Option<_>>()?;
        let place: Vec<Expr> = (0..self.axes).map(|axis| self.pool.variable(axis)).collect();
        let Metric { lengths, .. } =
            Metric::new(&mut self.pool, self.problem.domain.coordinates, &place);
        let stiffness = |axis: usize| {
            let (bend, _) = equation.with(&[axis, axis]).find(|&(_, field)| field == fields[0])?;
            let factor = self.pool.partial(equation.residual, bend);
            Some(self.pool.build(factor * lengths[axis] * lengths[axis]))
        };
        let stiffnesses: Vec<Expr> = (0..self.axes).map(stiffness).collect::<Option<_>>()?;
        let stiffnesses = self.sizes(&stiffnesses);
        stiffnesses[1..].iter().all(|across| stiffnesses[0] / across > 1.0).then_some(fields)
    }

    /// The values of some factors at a point, and for values of the fields, that are in no way special.
    fn sizes(&self, factors: &[Expr]) -> Vec<f64> {
        let variables = self.problem.domain.variables.iter();
        let point =
            Points::new(variables.map(|variable| vec![variable.at(GENERIC_FRACTION)]).collect());
        point
            .run_with(&self.pool, &Program::new(&self.pool, factors), |_| &[GENERIC_FRACTION])
            .concat()
    }
}

/// The rows of a symmetric tensor of fields, if the equations take the divergence of each.
fn stress_tensor(divergences: &[(Vec<usize>, &Equation)], axes: usize) -> Option<Vec<Vec<usize>>> {
    let rows = || divergences.iter().map(|(fields, _)| fields);
    rows().find_map(|first| {
        let row = |axis: usize| {
            rows().find(|row| row[0] == first[axis] && (axis == 0 || *row != first)).cloned()
        };
        (0..axes).map(row).collect()
    })
}

/// The `a` whose symmetric gradient gives a stress: the shear `s_ij` is set by `∂a_i/∂x_j + ∂a_j/∂x_i`.
fn displacement_of(stress: &[Vec<usize>], equations: &[Equation]) -> Option<Vec<usize>> {
    let component = |axis: usize| {
        let other = (axis + 1) % stress.len();
        let sets_shear = |equation: &&Equation| {
            equation.with(&[]).any(|(_, field)| field == stress[axis][other])
        };
        equations
            .iter()
            .filter(sets_shear)
            .find_map(|equation| Some(only(equation.with(&[other]))?.1))
    };
    (0..stress.len()).map(component).collect()
}
