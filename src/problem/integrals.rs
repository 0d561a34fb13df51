//! `integral(e)`, written as conditions that hold point by point.
//!
//! If `laplacian(ψ) = e - m` with no flux of `ψ` through the boundary, then `m` is the mean of `e`, by
//! the divergence theorem. So an integral is two more fields. It needs no quadrature, is as accurate as
//! any other condition, and works on any shape, at every time and inside any equation.

use rand::SeedableRng;

use super::checker::{Checker, Outcome, Reported, Value};
use super::{Condition, Field, Integral, Kind};
use crate::diagnostic::{Code, Span};
use crate::geometry::{Patch, Place, Points, Random, Sampler};
use crate::symbolic::{Derivative, Expr, Site};
use crate::syntax::Expression;

/// For an integrand that is known.
const QUADRATURE_POINTS: usize = 1 << 16;

impl<'a> Checker<'a> {
    pub fn integral(&mut self, operand: &'a Expression, span: Span) -> Outcome<Value> {
        let integrand = self.scalar(operand)?;
        self.space(span)?;
        self.require_normals(integrand, &Place::interior(), span)?;
        if !self.ranges_known {
            let hint = "an integral is over the domain, so it cannot help to define it";
            return match self.domain.variables.is_empty()
                || self.diagnostics.iter().any(|fault| fault.is_error())
            {
                true => Err(Reported),
                false => self.refuse(
                    Code::Cycle,
                    span,
                    "this needs the domain, which is not known yet",
                    hint,
                ),
            };
        }
        let integrand = self.piecewise(integrand);
        let volume = *self.volume.get_or_insert_with(|| self.domain.volume());
        let evolves = self.domain.time().filter(|&time| self.pool.depends_on(integrand, time));
        let mean = if !self.pool.has_field(integrand)
            && !self.pool.has_unknown(integrand)
            && evolves.is_none()
        {
            let cost = self.parts(integrand, span)?.len();
            self.spend(cost * QUADRATURE_POINTS / 256, span)?;
            let mean = self.known_mean(integrand);
            self.pool.number(mean)
        } else {
            let known = self.integrals.iter().find(|(integral, _)| integral.integrand == integrand);
            let mean = known.map_or(self.fields.len(), |(integral, _)| integral.mean);
            if known.is_none() {
                let number = self.integrals.len() + 1;
                let variables = self.domain.space().chain(evolves).collect();
                self.fields.push(Field {
                    name: format!("mean#{number}"),
                    variables: evolves.into_iter().collect(),
                });
                self.fields.push(Field { name: format!("ψ#{number}"), variables });
                self.integrals.push((Integral { integrand, mean }, span));
            }
            self.pool.field(mean)
        };
        Ok(Value::Scalar(self.pool.scale(volume, mean)))
    }

    /// By Gauss's two-point rule on a grid in a box of few variables, and otherwise at Sobol points.
    fn known_mean(&self, integrand: Expr) -> f64 {
        let space = self.domain.space();
        let is_plain = self.domain.region.is_none() && space.len() <= 3;
        let place =
            Patch::at(self.domain.time().map_or_else(Site::default, |time| {
                Site::at(time, self.domain.variables[time].low)
            }));
        let side = 2 * ((QUADRATURE_POINTS as f64).powf(1.0 / space.len() as f64) as usize / 2);
        let (count, sampler) = if is_plain {
            (side.pow(space.len() as u32), Sampler::Grid)
        } else {
            (QUADRATURE_POINTS, Sampler::Sobol)
        };
        let mut points: Points = Place::from(place).sample(
            &self.domain,
            &self.pool,
            count,
            sampler,
            &mut Random::seed_from_u64(0),
        );
        for (variable, column) in
            self.domain.variables[space].iter().zip(&mut points.coordinates).filter(|_| is_plain)
        {
            // The centres of each pair of cells move apart, to Gauss's points of the pair.
            let width = variable.length() / side as f64;
            for coordinate in column {
                let is_upper = ((*coordinate - variable.low) / width) as usize % 2 == 1;
                *coordinate += if is_upper { width } else { -width } * (3f64.sqrt().recip() - 0.5);
            }
        }
        points.evaluate(&self.pool, integrand).iter().sum::<f64>() / points.count() as f64
    }

    /// The conditions that define each integral's two fields.
    pub fn integral_conditions(&mut self) -> Vec<Condition> {
        let mut conditions = Vec::new();
        for (index, (Integral { integrand, mean }, span)) in
            self.integrals.clone().into_iter().enumerate()
        {
            let name = if self.integrals.len() == 1 {
                "integral".to_owned()
            } else {
                format!("integral {}", index + 1)
            };
            let (potential, mean) = (self.pool.field(mean + 1), self.pool.field(mean));
            let (mut curvatures, mut slopes) =
                (vec![mean, self.pool.scale(-1.0, integrand)], Vec::new());
            for variable in self.domain.space() {
                curvatures.push(self.pool.diff_by(potential, &Derivative::new(vec![variable; 2])));
                let (slope, normal) =
                    (self.pool.diff(potential, variable), self.pool.normal(variable));
                slopes.push(self.pool.mul(slope, normal));
            }
            let (equation, flux) = (self.pool.sum(curvatures), self.pool.sum(slopes));
            let boundary = Place { patches: self.all_boundaries(), filter: None };
            let anchor = self.somewhere();
            conditions.push(Condition::derived(
                Kind::Equation,
                name.clone(),
                equation,
                Place::interior(),
                span,
            ));
            if !boundary.patches.is_empty() {
                conditions.push(Condition::derived(
                    Kind::Boundary,
                    format!("{name}, boundary"),
                    flux,
                    boundary,
                    span,
                ));
            }
            conditions.push(Condition::derived(
                Kind::Constraint,
                format!("{name}, anchor"),
                potential,
                Patch::at(anchor).into(),
                span,
            ));
        }
        conditions
    }
}
