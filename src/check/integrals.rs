//! `integral(e)`, written as conditions that hold point by point.
//!
//! If `laplacian(ψ) = e - m` with no flux of `ψ` through the boundary, then `m` is the mean of `e`, by
//! the divergence theorem. So an integral is two more fields. It needs no quadrature, is as accurate as
//! any other condition, and works on any shape, at every time and inside any equation. Only an
//! integrand that is known and steady is summed over points instead.

use super::checker::{Checker, Outcome, Reported, Value};
use crate::diagnostic::{Code, Span};
use crate::geometry::{Patch, Place, QUADRATURE_POINTS, mean_points};
use crate::problem::{Condition, Field, Integral, Kind};
use crate::symbolic::{Derivative, Expr};
use crate::syntax::Expression;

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
            let points = mean_points(&self.domain, &self.pool, QUADRATURE_POINTS);
            let sum: f64 = points.evaluate(&self.pool, integrand).iter().sum();
            self.pool.number(sum / points.count() as f64)
        } else {
            let known = self.integrals.iter().find(|(integral, _)| integral.integrand == integrand);
            let mean = known.map_or(self.fields.len(), |(integral, _)| integral.mean);
            if known.is_none() {
                self.integrals.push((Integral { integrand, mean }, span));
                self.add_integral_fields(evolves.into_iter().collect());
            }
            self.pool.field(mean)
        };
        Ok(Value::Scalar(self.pool.scale(volume, mean)))
    }

    /// The mean and the potential of the latest integral.
    fn add_integral_fields(&mut self, time: Vec<usize>) {
        let (number, variables) =
            (self.integrals.len(), self.domain.space().chain(time.clone()).collect());
        self.fields.push(Field { name: format!("mean#{number}"), variables: time });
        self.fields.push(Field { name: format!("ψ#{number}"), variables });
    }

    /// Forgets the integrals that are only in a `let` that no condition uses, and renumbers the others' fields.
    pub fn drop_unused_integrals(&mut self, conditions: &mut [Condition]) {
        if self.integrals.is_empty() {
            return;
        }
        let mut roots: Vec<Expr> = conditions.iter().map(|condition| condition.residual).collect();
        let (stated, mut kept) = (self.stated_fields(), Vec::new());
        // An integrand holds only earlier integrals.
        for (integral, span) in std::mem::take(&mut self.integrals).into_iter().rev() {
            if self.pool.field_refs(&roots).iter().any(|(_, r)| r.field == integral.mean) {
                roots.push(integral.integrand);
                kept.insert(0, (integral, span));
            }
        }
        let mut renamed: Vec<Expr> =
            (0..self.fields.len()).map(|field| self.pool.field(field)).collect();
        let (earlier, mut has_moved) = (self.fields.split_off(stated), false);
        for (Integral { integrand, mean }, span) in kept {
            has_moved |= mean != self.fields.len();
            renamed[mean] = self.pool.field(self.fields.len());
            let integrand =
                if has_moved { self.pool.define_fields(integrand, &renamed) } else { integrand };
            self.integrals.push((Integral { integrand, mean: self.fields.len() }, span));
            self.add_integral_fields(earlier[mean - stated].variables.clone());
        }
        for condition in conditions.iter_mut().filter(|_| has_moved) {
            condition.residual = self.pool.define_fields(condition.residual, &renamed);
        }
    }

    /// How many of the fields are the file's own.
    pub fn stated_fields(&self) -> usize {
        self.fields.len() - 2 * self.integrals.len()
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
                format!("{name}, interior"),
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
