//! What is computed at each kind of point: a statement's residuals, or the quantities that must not jump at a seam.

use std::sync::Arc;

use super::system::{Role, System};
use crate::device::Machine;
use crate::geometry::Points;
use crate::model::cells::{MOST_AXES, Orders, highest_orders, split_orders};
use crate::symbolic::{Derivative, Expr, FieldRef, Node, Pool, Site};

#[derive(Clone, Debug, PartialEq)]
pub enum LawKey {
    /// An index among the system's.
    Statement(usize),
    Seam(Seam),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Seam {
    /// The axis that it lies across, unless it is curved or slanting.
    pub across: Option<usize>,
    /// The kinks and the fluxes that apply on it, by their indices in the system.
    pub kinks: Vec<usize>,
    pub fluxes: Vec<usize>,
    /// The same for the matchings, each with whether its first shape is ahead.
    pub matchings: Vec<(usize, bool)>,
    /// The fields that do not exist on both sides.
    pub absent: Vec<usize>,
}

/// Two ways to make a nonlinear problem easier for a while. At zero they change nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Easing {
    /// The equations' highest derivatives count this many times more, as with a larger viscosity.
    pub stiffening: f64,
    /// One over the step of pseudo-time, in which the highest derivatives cross the region in a time of 1.
    /// It changes only the slopes, so a steady state is still a solution.
    /// In a slab it is the factor on the slopes for each derivative in time.
    pub inertia: f64,
}

/// Which moments of a quantity become rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tested {
    /// All but those of the so many highest degrees, with the lowest stressed.
    Fully { less: usize },
    /// Only the stressed ones.
    OnAverage,
    /// With all of them stressed. A constant has only one.
    Strictly { is_constant: bool },
}

#[derive(Clone, Copy, Debug)]
pub enum Slope {
    Constant(f64),
    /// This output of the law's machine.
    Output(usize),
}

#[derive(Debug)]
pub struct Quantity {
    pub tested: Tested,
    /// Its slope along each channel that it depends on.
    pub slopes: Vec<(usize, Slope)>,
    /// The highest order of its derivatives.
    pub order: usize,
}

#[derive(Debug)]
pub struct Law {
    pub role: Role,
    /// The machine's first outputs are their values.
    pub quantities: Vec<Quantity>,
    /// Each a field and a derivative of it. The machine takes their values, and then the easing.
    pub channels: Vec<(usize, Orders)>,
    /// For each channel, its further order in the time of a slab.
    pub rates: Vec<usize>,
    pub highest: Orders,
    /// Whether its known terms change with the time of a slab.
    pub is_timed: bool,
    /// The quantities, and the field reference of each channel.
    formulas: (Pool, Vec<Expr>, Vec<Expr>),
}

/// The laws that have been needed so far, each with its machine.
#[derive(Default)]
pub struct Laws {
    keys: Vec<LawKey>,
    pub list: Vec<Arc<Law>>,
    pub machines: Vec<Machine>,
}

impl Laws {
    pub fn index(&mut self, system: &System, key: LawKey) -> usize {
        self.keys.iter().position(|known| *known == key).unwrap_or_else(|| {
            let (law, machine) = Law::new(system, &key);
            self.list.push(Arc::new(law));
            self.machines.push(machine);
            self.keys.push(key);
            self.keys.len() - 1
        })
    }

    /// Each law's points, in order.
    pub fn set_points(&mut self, points: &[Points]) {
        self.machines
            .iter_mut()
            .zip(points)
            .for_each(|(machine, points)| machine.set_points(0, points));
    }
}

impl Law {
    /// A machine for the quantities alone, which takes only the channels.
    pub fn machine_of_values(&self) -> Machine {
        let (pool, values, leaves) = &self.formulas;
        Machine::pointwise(pool, values, leaves)
    }

    fn new(system: &System, key: &LawKey) -> (Law, Machine) {
        let pool = &mut system.pool.clone();
        let (role, values) = match key {
            LawKey::Statement(index) => {
                let statement = &system.statements[*index];
                let tested = |&residual| (residual, Tested::Fully { less: 0 });
                (statement.role, statement.residuals.iter().map(tested).collect())
            }
            LawKey::Seam(seam) => (Role::Seam, seam_quantities(system, pool, seam)),
        };
        let easing = [0, 1].map(|index| pool.field(system.fields.len() + index));
        let (mut leaves, mut outputs, mut varying, mut quantities) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for &(value, tested) in &values {
            let order = pool
                .field_refs(&[value])
                .iter()
                .map(|(_, r)| split_orders(&r.derivative, system.time).0.iter().sum())
                .max()
                .unwrap_or(0);
            let (value, terms) = match system.time {
                Some(time) => (value, slopes_in_a_slab(pool, value, time, easing[1])),
                None if role == Role::Equation && order >= 2 => {
                    eased(system, pool, value, order, easing)
                }
                None => (value, slopes(pool, value, value)),
            };
            let mut quantity = Quantity { tested, slopes: Vec::new(), order };
            for (leaf, slope) in terms {
                let slope = match pool.as_number(slope) {
                    Some(constant) => Slope::Constant(constant),
                    None => Slope::Output(values.len() + position_in(&mut varying, slope)),
                };
                quantity.slopes.push((position_in(&mut leaves, leaf), slope));
            }
            outputs.push(value);
            quantities.push(quantity);
        }
        let channel = |&leaf: &Expr| {
            let (_, reference) = &pool.field_refs(&[leaf])[0];
            let (orders, rate) = split_orders(&reference.derivative, system.time);
            ((reference.field, orders), rate)
        };
        let (channels, rates): (Vec<_>, Vec<_>) = leaves.iter().map(channel).unzip();
        let machine = Machine::pointwise(
            pool,
            &[&outputs[..], &varying].concat(),
            &[&leaves[..], &easing].concat(),
        );
        let is_timed = pool.reachable(&outputs).into_iter().any(|part| {
            system.time.is_some_and(|time| {
                pool[part] == Node::Variable(time) || matches!(pool[part], Node::Datum(_))
            })
        });
        let formulas = (std::mem::take(pool), outputs, leaves);
        (
            Law {
                role,
                quantities,
                highest: highest_orders(&channels),
                channels,
                rates,
                is_timed,
                formulas,
            },
            machine,
        )
    }
}

/// Adds the expression to the list if it is new.
fn position_in(list: &mut Vec<Expr>, expr: Expr) -> usize {
    list.iter().position(|&other| other == expr).unwrap_or_else(|| {
        list.push(expr);
        list.len() - 1
    })
}

/// The slope of `value` along each field reference of `original`.
fn slopes(pool: &mut Pool, value: Expr, original: Expr) -> Vec<(Expr, Expr)> {
    pool.field_refs(&[original])
        .into_iter()
        .map(|(leaf, _)| (leaf, pool.partial(value, leaf)))
        .collect()
}

/// The slopes if each derivative in time multiplies a change by `inertia`, as in an implicit step.
fn slopes_in_a_slab(pool: &mut Pool, value: Expr, time: usize, inertia: Expr) -> Vec<(Expr, Expr)> {
    let references = pool.field_refs(&[value]);
    let term = |(leaf, reference): (Expr, FieldRef)| {
        let slope = pool.partial(value, leaf);
        (leaf, pool.build(slope * inertia.pow(reference.derivative.order_in(time) as f64)))
    };
    references.into_iter().map(term).collect()
}

/// An equation and its slopes, with the terms that [`Easing`] describes.
fn eased(
    system: &System,
    pool: &mut Pool,
    residual: Expr,
    order: usize,
    [stiffening, inertia]: [Expr; 2],
) -> (Expr, Vec<(Expr, Expr)>) {
    let (mut principal, mut masses) = (Vec::new(), Vec::new());
    for (leaf, reference) in pool.field_refs(&[residual]) {
        let along = reference.derivative.variables();
        if along.len() == order {
            let slope = pool.partial(residual, leaf);
            principal.push(pool.build(slope * leaf));
            if order.is_multiple_of(2) && reference.derivative.order_in(along[0]) == order {
                // `u_t = u_xx` and `u_t = -u_xxxx` are the ones that settle.
                let sign = if order.is_multiple_of(4) { 1.0 } else { -1.0 };
                let rate = sign / system.domain.variables[along[0]].length().powi(order as i32);
                masses.push((pool.field(reference.field), pool.build(rate * inertia * slope)));
            }
        }
    }
    let principal = pool.sum(principal);
    let value = pool.build(residual + stiffening * principal);
    let mut terms = slopes(pool, value, residual);
    for (leaf, mass) in masses {
        match terms.iter_mut().find(|term| term.0 == leaf) {
            Some((_, slope)) => *slope = pool.build(*slope + mass),
            None => terms.push((leaf, mass)),
        }
    }
    (value, terms)
}

fn derivative(pool: &mut Pool, field: usize, orders: Orders) -> Expr {
    let along = (0..MOST_AXES).flat_map(|axis| vec![axis; orders[axis]]).collect();
    pool.field_ref(FieldRef { field, derivative: Derivative::new(along), site: Site::default() })
}

/// Each field and its derivatives across the seam, below the order of the equations or of a kink.
///
/// An equation's flux through the seam is made of its derivatives with one differentiation across the
/// seam taken off. Those that run along the seam, as in a stress, agree if the values do, but their
/// means get rows of their own. So whatever the flux is, its mean over the seam is conserved.
fn seam_quantities(
    system: &System,
    pool: &mut Pool,
    &Seam { across, ref kinks, ref fluxes, ref matchings, ref absent }: &Seam,
) -> Vec<(Expr, Tested)> {
    let mut quantities = Vec::new();
    let all_axes: Vec<usize> = (0..system.domain.dimension()).collect();
    let crossed = across.as_ref().map_or(&all_axes[..], std::slice::from_ref);
    for (index, field) in
        system.fields.iter().enumerate().filter(|(index, _)| !absent.contains(index))
    {
        let mut value = pool.field(index);
        if !crossed.iter().all(|axis| field.axes.contains(axis)) {
            quantities.push((value, Tested::Strictly { is_constant: field.axes.is_empty() }));
            continue;
        }
        let own_kinks =
            kinks.iter().map(|&kink| system.kinks[kink]).filter(|kink| kink.field == index);
        let kink = own_kinks.map(|kink| kink.order).min();
        let order = crossed.iter().map(|&axis| field.orders[axis]).max().unwrap_or(0);
        for less in 0..kink.unwrap_or(order) {
            quantities.push((value, Tested::Fully { less }));
            value = match across {
                Some(axis) => pool.diff(value, axis),
                None => {
                    let term = |&axis: &usize| {
                        let (normal, slope) = (pool.normal(axis), pool.diff(value, axis));
                        pool.build(normal * slope)
                    };
                    let terms: Vec<Expr> = all_axes.iter().map(term).collect();
                    pool.sum(terms)
                }
            };
        }
        let Some(axis) = across.filter(|_| kink.is_none()) else { continue };
        for &(_, mut orders) in system.derivatives.iter().filter(|(field, _)| *field == index) {
            if orders[axis] > 0 && orders[axis] < orders.iter().sum() {
                orders[axis] -= 1;
                quantities.push((derivative(pool, index, orders), Tested::OnAverage));
            }
        }
    }
    quantities
        .extend(fluxes.iter().map(|&flux| (system.fluxes[flux].0, Tested::Fully { less: 0 })));
    for &(matching, is_reversed) in matchings {
        let matching = &system.matchings[matching];
        quantities.push((
            if is_reversed { matching.reversed(pool) } else { matching.quantity },
            Tested::Fully { less: 0 },
        ));
    }
    quantities
}
