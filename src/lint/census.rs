//! Along each variable, how many conditions the equations need and how many the file gives.
//!
//! What is needed is never overstated, and what is given never understated.

use super::context::LintContext;
use super::matching::pair_up;
use super::modes::{ModeCounter, Modes, Trials};
use super::tuning;
use crate::analysis::prescribed::on_patch;
use crate::geometry::{Patch, Points, Side};
use crate::problem::Kind;
use crate::symbolic::{FieldRef, Site};

/// A field, the order of its derivative along the variable, and the bits of the coordinate at which that is taken.
pub type Quantity = (usize, usize, u64);

/// One condition on one plane across the variable.
pub struct Row {
    pub condition: usize,
    pub quantities: Vec<Quantity>,
    /// The end of the range at which all of its quantities are taken, if there is one.
    pub side: Option<Side>,
    /// For each line, whether the condition holds where the line meets it.
    holds: Vec<bool>,
}

#[derive(Clone, Copy)]
pub struct Count {
    pub needed: usize,
    pub given: usize,
}

/// The counts on one line along the variable.
pub struct Line {
    pub ends: [Count; 2],
    pub total: Count,
    /// The equations' order, if it is the same all along the line.
    pub order: Option<usize>,
    /// The number of independent `boundary` conditions.
    pub on_boundary: usize,
}

/// The conditions and the counts along one variable.
pub struct Tally {
    pub variable: usize,
    pub rows: Vec<Row>,
    /// Whether a field decides the coefficient of a highest derivative.
    pub is_quasilinear: bool,
    /// One line through each of the first few sample points.
    pub lines: Vec<Line>,
}

#[derive(Default)]
pub struct Census {
    /// The end that time runs from, if all the conditions at fixed times are there.
    pub start: Option<Side>,
    /// One for each variable that is not periodic, or none if conditions cannot be counted. On a shape, only time has one.
    pub tallies: Vec<Tally>,
}

impl Census {
    pub fn take(context: &mut LintContext) -> Self {
        let domain = context.problem.domain.clone();
        let is_straight = |index: usize| domain.region.is_none() || domain.time() == Some(index);
        let bounded = (0..domain.dimension()).filter(|&index| {
            !domain.variables[index].periodic
                && is_straight(index)
                && !domain.parameters().contains(&index)
        });
        if !is_countable(context) {
            let kinds: Vec<Kind> =
                context.at_fixed_times().map(|condition| condition.kind).collect();
            let starts = !kinds.is_empty() && kinds.iter().all(|&kind| kind == Kind::Initial);
            return Census { start: starts.then_some(Side::Low), tallies: Vec::new() };
        }
        let rows = bounded.map(|variable| Some((variable, rows_across(context, variable)?)));
        let Some(rows) = rows.collect::<Option<Vec<_>>>() else { return Census::default() };
        let in_time = rows.last().filter(|(variable, _)| domain.time() == Some(*variable));
        let start = in_time.and_then(|(_, rows)| {
            rows.first()?.side.filter(|&side| rows.iter().all(|row| row.side == Some(side)))
        });
        let has_filter = context.problem.conditions.iter().any(|c| c.place.filter.is_some());
        let count = match domain.dimension() {
            1 => 1,
            _ if has_filter => usize::MAX,
            _ => tuning::FEW_LINES,
        };
        let through =
            context.interior.select(&Vec::from_iter(0..context.interior.count().min(count)));
        let tally = |(variable, rows)| tally(context, variable, start, rows, &through);
        Census { start, tallies: rows.into_iter().map(tally).collect() }
    }
}

/// Whether no condition but the equations holds all over a volume, and those hold point by point for fields that exist everywhere.
pub fn is_countable(context: &LintContext) -> bool {
    let is_plain = context.problem.view.homes.is_empty() && context.problem.start_powers.is_empty();
    is_plain
        && context.stated().all(|(index, condition)| match condition.kind {
            Kind::Equation => {
                let references = || context.linearisation[index].iter().map(|term| &term.reference);
                references().any(|own| own.site.is_empty())
                    && references()
                        .all(|own| !own.site.is_computed() || own.derivative.order() == 0)
            }
            _ => !condition.place.patches.contains(&Patch::default()),
        })
}

/// `None` if there are too many to count.
fn rows_across(context: &mut LintContext, variable: usize) -> Option<Vec<Row>> {
    let mut rows = Vec::new();
    for index in Vec::from_iter(context.stated().map(|(index, _)| index)) {
        let is_across = |site: &Site| site.pins().map(|(along, _)| along).eq([variable]);
        let patches = context.problem.conditions[index].place.patches.iter();
        for patch in patches.filter(|patch| is_across(&patch.site)).cloned().collect::<Vec<_>>() {
            let problem = &mut context.problem;
            let residual = problem.conditions[index].residual;
            let residual = on_patch(&mut problem.pool, &problem.domain, residual, &patch);
            let references = problem.pool.field_refs(&[residual]);
            let quantity = |(_, reference): &(_, FieldRef)| {
                let place = reference.site.value_of(variable)?.to_bits();
                Some((reference.field, reference.derivative.order_in(variable), place))
            };
            let quantities: Vec<Quantity> = references.iter().filter_map(quantity).collect();
            let range = &problem.domain.variables[variable];
            let side = Side::BOTH.into_iter().find(|&side| {
                quantities.iter().all(|&(.., place)| f64::from_bits(place) == range.end(side))
            });
            let condition = &context.problem.conditions[index];
            let holds = context.holds_at(condition, &context.points_on(&patch));
            rows.push(Row { condition: index, quantities, side, holds });
            if rows.len() > tuning::MOST_ROWS {
                return None;
            }
        }
    }
    Some(rows)
}

fn tally(
    context: &LintContext,
    variable: usize,
    start: Option<Side>,
    rows: Vec<Row>,
    through: &Points,
) -> Tally {
    let domain = &context.problem.domain;
    let (range, is_time) = (&domain.variables[variable], domain.time() == Some(variable));
    let mut counter = ModeCounter::new(context, Some(variable), start);
    let is_quasilinear = counter.is_quasilinear();
    // The modes at each end, and then at places between, on every line.
    let mut stations = Vec::from(Side::BOTH.map(|side| {
        let mut face = through.moved(&Site::at(variable, range.end(side)));
        face.normals[variable].fill(side.outward());
        counter.at_boundary(&face)
    }));
    for cut in 1..tuning::CUTS {
        let position = range.low + range.length() * cut as f64 / tuning::CUTS as f64;
        stations.push(counter.at(&through.moved(&Site::at(variable, position))));
    }
    let line = |index: usize| {
        let along: Vec<&Trials> = stations.iter().map(|station| &station[index]).collect();
        let least = |stations: &[&Trials], count: &dyn Fn(&Modes) -> usize| {
            stations.iter().copied().flatten().flatten().map(count).min().unwrap_or(0)
        };
        let order = is_regular(&along).then(|| least(&along, &|modes| modes.degree));
        let at_end = |side: Side| match is_time {
            true => 0,
            false => least(&[along[side as usize]], &|modes| modes.needed_at(side, is_quasilinear)),
        };
        let anywhere = |modes: &Modes| match (is_time, is_quasilinear) {
            (true, _) => modes.degree,
            (_, true) => modes.bounded,
            (_, false) => modes.degree - modes.decaying[0] - modes.decaying[1],
        };
        let rank = |admits: &dyn Fn(&Row) -> bool| {
            let present = rows.iter().filter(|row| row.holds[index] && admits(row));
            pair_up(&present.map(|row| &row.quantities[..]).collect::<Vec<_>>()).len()
        };
        let ends = Side::BOTH.map(|side| Count {
            needed: at_end(side),
            given: rank(&|row| row.side.is_none_or(|own| own == side)),
        });
        let free = if order.is_some() { least(&along, &anywhere) } else { 0 };
        Line {
            ends,
            total: Count { needed: ends[0].needed + ends[1].needed + free, given: rank(&|_| true) },
            order,
            on_boundary: rank(&|row| {
                context.problem.conditions[row.condition].kind == Kind::Boundary
            }),
        }
    };
    let lines = (0..through.count()).map(line).collect();
    Tally { variable, rows, is_quasilinear, lines }
}

/// Whether the equations keep their order, and the highest derivative its sign, all along a line.
///
/// Where it does not, a solution's mere smoothness may stand in for conditions.
fn is_regular(along: &[&Trials]) -> bool {
    let is_steady = |trial: usize| {
        let first = along.iter().find_map(|station| station[trial])?;
        let agrees = |modes: Modes| {
            (modes.degree, modes.leading.0) == (first.degree, first.leading.0)
                && (modes.leading.1 / first.leading.1).re > 0.0
        };
        Some(along.iter().all(|station| station[trial].is_some_and(agrees)))
    };
    (0..along[0].len()).filter_map(is_steady).reduce(|a, b| a && b).unwrap_or(false)
}
