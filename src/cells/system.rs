//! A problem rewritten so that every residual needs only the fields at its own point.
//!
//! An unknown becomes a field of no variables, and a value at a fixed place, such as `u(x = 0)`, a field
//! of the other variables. Seams keep such a field constant along the axes that it lacks.
//!
//! For slabs of time the system is that of space alone. Its expressions still hold the time, and
//! derivatives along it.

use super::meetings::Matching;
use crate::analysis::scales::size_of_unknown;
use crate::analysis::{FieldScale, Scales, roughness, sought_fields, unknown_value};
use crate::geometry::{Domain, Patch, Place};
use crate::model::cells::{MOST_AXES, Orders, split_orders};
use crate::problem::{Kind, Kink, Problem};
use crate::symbolic::{Expr, FieldRef, Node, Pool};

/// What rows are for, which decides their weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It holds throughout some part of the region.
    Equation,
    /// It holds on a surface, a line or a point.
    Condition,
    Data,
    /// The prior on a field that data must determine.
    Smoothness,
    Seam,
}

/// Residuals that hold at the same place.
pub struct Statement {
    pub role: Role,
    pub place: Place,
    pub residuals: Vec<Expr>,
}

pub struct Field {
    pub axes: Vec<usize>,
    /// What is expected before any solve.
    pub scale: FieldScale,
    /// What it is in terms of the problem's fields, to start it from another solution.
    pub meaning: Option<Expr>,
    /// Along each axis, how many of its derivatives across a seam must agree, counting the value.
    pub orders: Orders,
    /// 1 where it exists, unless that is everywhere. Elsewhere it is held at its offset.
    pub home: Option<Expr>,
    /// For slabs, its highest derivative in time.
    pub time_order: usize,
}

pub struct System {
    pub domain: Domain,
    /// For slabs, the variable of time. It comes after those of the domain.
    pub time: Option<usize>,
    /// For slabs, the known functions of space that the fields start from.
    pub starts: Vec<Expr>,
    pub pool: Pool,
    /// The problem's own come first.
    pub fields: Vec<Field>,
    /// Each in terms of the fields.
    pub unknowns: Vec<(String, Expr)>,
    pub statements: Vec<Statement>,
    /// What must not jump at a step in a coefficient, each with the `where` of its equation.
    pub fluxes: Vec<(Expr, Option<Expr>)>,
    pub kinks: Vec<Kink>,
    pub matchings: Vec<Matching>,
    /// For slabs, the values at earlier times. Each is a column of the points' data.
    pub recalled: Vec<FieldRef>,
    /// Each field and derivative that is in an equation.
    pub derivatives: Vec<(usize, Orders)>,
    pub is_linear: bool,

    pub has_data: bool,
}

impl System {
    /// `scales` may refer to expressions of another pool: only its numbers are read.
    pub fn new(problem: &Problem, scales: &Scales) -> Self {
        let mut system = System::stated(problem, scales);
        system.read_structure();
        system
    }

    /// For a problem in time, none of whose conditions is at a fixed time.
    pub fn in_space(problem: &Problem, scales: &Scales, starts: Vec<Expr>) -> Self {
        let mut system =
            System { time: problem.domain.time(), starts, ..System::stated(problem, scales) };
        system.domain.variables.pop();
        system.domain.has_time = false;
        system
            .fields
            .iter_mut()
            .for_each(|field| field.axes.retain(|&axis| Some(axis) != system.time));
        system.read_structure();
        system
    }

    fn stated(problem: &Problem, scales: &Scales) -> Self {
        let mut problem = problem.clone();
        let scales = &Scales { singularities: Vec::new(), ..scales.clone() };
        let mut fields = Vec::new();
        for (index, (field, &scale)) in problem.fields.iter().zip(&scales.fields).enumerate() {
            let (axes, meaning) = (field.variables.clone(), Some(problem.pool.field(index)));
            let home = field.home.as_ref().map(|home| home.test);
            fields.push(Field {
                axes,
                scale,
                meaning,
                home,
                orders: [0; MOST_AXES],
                time_order: 0,
            });
        }
        let mut unknowns = Vec::new();
        for (index, unknown) in problem.unknowns.clone().into_iter().enumerate() {
            let (size, output) =
                (size_of_unknown(&mut problem, index, scales), problem.pool.field(fields.len()));
            // A Newton step can cross orders of magnitude by itself, so only bounds call for a curve.
            let value = match unknown.bounds {
                Some(_) => unknown_value(&unknown, size, output.into()),
                None => unknown.guess + size * output,
            };
            let value = problem.pool.build(value);
            unknowns.push((unknown.name, value));
            let scale = FieldScale { offset: 0.0, size: 1.0 };
            fields.push(Field {
                axes: Vec::new(),
                scale,
                meaning: None,
                home: None,
                orders: [0; MOST_AXES],
                time_order: 0,
            });
        }
        for field in sought_fields(&problem) {
            // Their curvature is what the prior holds down, so their slopes must not jump.
            fields[field].orders = [2; MOST_AXES];
        }
        let mut system = System {
            domain: problem.domain.clone(),
            time: None,
            starts: Vec::new(),
            pool: std::mem::take(&mut problem.pool),
            fields,
            unknowns,
            statements: Vec::new(),
            fluxes: Vec::new(),
            kinks: problem.kinks.clone(),
            matchings: Vec::new(),
            recalled: Vec::new(),
            derivatives: Vec::new(),
            is_linear: true,
            has_data: problem.has_data(),
        };
        for condition in &problem.conditions {
            let residual = system.localised(condition.residual, &condition.place, scales);
            if let Some(meeting) = &condition.meeting {
                let resting = Vec::from_iter(
                    system.fields.iter().map(|field| field.scale.offset + field.scale.size),
                );
                system.matchings.push(Matching::new(
                    &mut system.pool,
                    residual,
                    meeting,
                    condition.place.filter,
                    &resting,
                ));
                continue;
            }
            match condition.kind {
                _ if condition.place.is_interface() => {
                    system.fluxes.push((residual, condition.place.filter))
                }
                Kind::Data => system.state(Role::Data, &condition.place, residual),
                _ if condition.place.dimension(&problem.domain) == problem.domain.dimension() => {
                    system.state(Role::Equation, &condition.place, residual)
                }
                _ => system.state(Role::Condition, &condition.place, residual),
            }
        }
        for (index, home) in problem
            .fields
            .iter()
            .enumerate()
            .filter_map(|(index, field)| Some((index, field.home.as_ref()?)))
        {
            let (elsewhere, value) = (system.pool.build(1.0 - home.test), system.pool.field(index));
            let at_rest = system.pool.shift(value, -system.fields[index].scale.offset);
            system.state(
                Role::Equation,
                &Place { filter: Some(elsewhere), ..Place::interior() },
                at_rest,
            );
        }
        problem.pool = system.pool.clone();
        for (_, curvature) in roughness(&problem, &mut system.pool, scales) {
            system.state(Role::Smoothness, &Place::interior(), curvature);
        }
        system
    }

    fn state(&mut self, role: Role, place: &Place, residual: Expr) {
        let is_alike = |other: &&mut Statement| other.role == role && other.place == *place;
        match self.statements.iter_mut().find(is_alike) {
            Some(statement) => statement.residuals.push(residual),
            None => self.statements.push(Statement {
                role,
                place: place.clone(),
                residuals: vec![residual],
            }),
        }
    }

    /// The residual without unknowns, and without values at any place but its own.
    fn localised(&mut self, residual: Expr, place: &Place, scales: &Scales) -> Expr {
        let mut stand_ins = Vec::new();
        for (leaf, reference) in self.pool.field_refs(&[residual]) {
            let here = FieldRef { site: Default::default(), ..reference.clone() };
            let here = self.pool.field_ref(here);
            let is_at_site = |patch: &Patch| {
                reference.site.pins().all(|(axis, at)| patch.site.value_of(axis) == Some(at))
            };
            let stand_in = match place.patches.iter().all(is_at_site) {
                _ if reference.site.is_computed() => {
                    if !self.recalled.contains(&reference) {
                        self.recalled.push(reference.clone());
                    }
                    self.pool.datum(
                        self.recalled.iter().position(|known| *known == reference).unwrap_or(0),
                    )
                }
                true => here,
                false => self.field_at_site(leaf, &reference, here, scales),
            };
            stand_ins.push((reference, stand_in));
        }
        let unknowns = &self.unknowns;
        self.pool.substitute(residual, |_, node| match node {
            Node::Field(reference) => {
                stand_ins.iter().find(|(other, _)| other == reference).map(|found| found.1)
            }
            Node::Unknown(index, _) => Some(unknowns[*index].1),
            _ => None,
        })
    }

    /// The field that equals `here` at the reference's site, and is constant along the site's axes.
    fn field_at_site(
        &mut self,
        leaf: Expr,
        reference: &FieldRef,
        here: Expr,
        scales: &Scales,
    ) -> Expr {
        if let Some(known) = self.fields.iter().position(|field| field.meaning == Some(leaf)) {
            return self.pool.field(known);
        }
        let mut axes = self.fields[reference.field].axes.clone();
        axes.retain(|&axis| reference.site.value_of(axis).is_none());
        let (offset, size) = scales.trial_range(reference);
        let stand_in = self.pool.field(self.fields.len());
        self.fields.push(Field {
            axes,
            scale: FieldScale { offset, size },
            meaning: Some(leaf),
            home: None,
            orders: [0; MOST_AXES],
            time_order: 0,
        });
        let definition = self.pool.build(stand_in - here);
        self.state(Role::Condition, &Patch::at(reference.site.clone()).into(), definition);
        stand_in
    }

    fn read_structure(&mut self) {
        let System { pool, statements, fields, derivatives, fluxes, matchings, time, .. } = self;
        let at_seams = fluxes
            .iter()
            .map(|flux| flux.0)
            .chain(matchings.iter().map(|matching| matching.quantity));
        let stated = statements.iter().flat_map(|statement| {
            statement.residuals.iter().map(|&residual| (statement.role, residual))
        });
        for (role, residual) in stated.chain(at_seams.map(|quantity| (Role::Seam, quantity))) {
            let switches = pool.switches(residual);
            self.is_linear &= !switches.into_iter().any(|switch| pool.has_field(switch));
            for (leaf, reference) in pool.field_refs(&[residual]) {
                let slope = pool.partial(residual, leaf);
                self.is_linear &= !pool.has_field(slope);
                let ((orders, rate), field) =
                    (split_orders(&reference.derivative, *time), &mut fields[reference.field]);
                field.time_order = field.time_order.max(rate);
                if role == Role::Equation && !derivatives.contains(&(reference.field, orders)) {
                    derivatives.push((reference.field, orders));
                    field.orders = std::array::from_fn(|axis| field.orders[axis].max(orders[axis]));
                }
            }
        }
    }

    /// The highest order of any equation.
    pub fn order(&self) -> usize {
        self.derivatives.iter().map(|(_, orders)| orders.iter().sum()).max().unwrap_or(0)
    }
}
