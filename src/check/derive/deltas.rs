//! `delta`: concentrated sources. A marker stands for each until its equation is whole.

use crate::check::state::{OrReported, Sink};
use crate::check::tuning::MOST_INTERFACES;
use crate::diagnostic::{Code, Span};
use crate::symbolic::{Expr, Node, Pool};

/// A marker is a [`Node::Datum`] from this index on, far above those of spikes and of measurements.
pub const FIRST_DELTA: usize = 1 << 30;

#[derive(Default)]
pub struct Deltas {
    /// Each one's argument.
    levels: Vec<Expr>,
}

/// A term of a residual: the factor times a delta of each level.
#[derive(Clone)]
pub struct Load {
    pub factor: Expr,
    pub levels: Vec<Expr>,
}

fn markers(pool: &Pool, expr: Expr) -> Vec<(Expr, usize)> {
    let marker = |part: Expr| match pool[part] {
        Node::Datum(index) => Some((part, index.checked_sub(FIRST_DELTA)?)),
        _ => None,
    };
    pool.reachable(&[expr]).into_iter().filter_map(marker).collect()
}

pub fn refuse_delta(sink: &mut Sink, pool: &Pool, expr: Expr, span: Span) -> OrReported<()> {
    let Some(&(marker, _)) = markers(pool, expr).first() else { return Ok(()) };
    let span = sink.origin(marker).filter(|&origin| span.contains(origin)).unwrap_or(span);
    let hint = "write `factor*delta(x - a)` there; give a small width to a load on the boundary or a release at the start, and make a moment of two opposite loads";
    sink.refuse(
        Code::BadDelta,
        span,
        "`delta` can only be a term of an `equation`, and has no derivative",
        hint,
    )
}

/// The expression away from its sources.
pub fn without_deltas(pool: &mut Pool, expr: Expr) -> Expr {
    if markers(pool, expr).is_empty() {
        return expr;
    }
    pool.substitute(expr, |pool, node| {
        matches!(node, Node::Datum(FIRST_DELTA..)).then(|| pool.number(0.0))
    })
}

impl Deltas {
    pub fn marker(
        &mut self,
        sink: &mut Sink,
        pool: &mut Pool,
        level: Expr,
        span: Span,
    ) -> OrReported<Expr> {
        let is_varying = |part: Expr| matches!(pool[part], Node::Variable(_));
        if pool.has_field(level) || !pool.reachable(&[level]).into_iter().any(is_varying) {
            let message = "the argument of `delta` must be a known function of the variables";
            return sink.refuse(
                Code::BadDelta,
                span,
                message,
                "it is zero where the source is, as in `delta(x - 0.5)`",
            );
        }
        let index =
            self.levels.iter().position(|&known| known == level).unwrap_or(self.levels.len());
        if index == MOST_INTERFACES {
            let message = format!("there are more than {MOST_INTERFACES} deltas");
            return sink.refuse(
                Code::TooLarge,
                span,
                message,
                "spread the smaller sources out as a density",
            );
        } else if index == self.levels.len() {
            self.levels.push(level);
        }
        Ok(pool.datum(FIRST_DELTA + index))
    }

    /// The terms of a residual that hold deltas. It must be linear in each.
    pub fn loads(
        &self,
        sink: &mut Sink,
        pool: &mut Pool,
        residual: Expr,
        span: Span,
    ) -> OrReported<Vec<Load>> {
        let (mut loads, mut pending) =
            (Vec::new(), vec![Load { factor: residual, levels: Vec::new() }]);
        while let Some(Load { mut factor, levels }) = pending.pop() {
            for (marker, index) in markers(pool, factor) {
                sink.parts(pool, factor, span)?;
                let slope = pool.slope_by(factor, marker);
                let decides = pool
                    .steps(factor)
                    .into_iter()
                    .chain([slope])
                    .any(|part| markers(pool, part).contains(&(marker, index)));
                if decides {
                    let message =
                        "this takes a power or a function of `delta`, which has no meaning";
                    return sink.refuse(
                        Code::BadDelta,
                        span,
                        message,
                        "only multiply it by a factor, or by deltas of other variables",
                    );
                }
                pending.push(Load {
                    factor: slope,
                    levels: [&levels[..], &[self.levels[index]]].concat(),
                });
                factor = pool.substitute(factor, |pool, node| {
                    (*node == Node::Datum(FIRST_DELTA + index)).then(|| pool.number(0.0))
                });
            }
            if !levels.is_empty() && !pool.is_zero(factor) {
                loads.push(Load { factor, levels });
            }
        }
        Ok(loads)
    }
}
