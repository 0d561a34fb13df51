//! Derivatives of fluxes whose coefficients have steps.
//!
//! The derivative of such a flux is its derivative piece by piece, plus a *spike* (a Dirac delta) at
//! the step in proportion to the jump of the flux. A *marker* stands for each spike in an expression
//! until the equation is whole and `interfaces` turns the spikes into conditions. A marker is a
//! [`Node::Datum`] whose index is that of its spike.

use super::deltas::FIRST_DELTA;
use crate::check::state::{Declarations, OrReported, Sink};
use crate::diagnostic::{Code, Span};
use crate::symbolic::{Expr, Node, Pool};

/// What a marker stands for.
#[derive(Clone)]
pub struct Spike {
    /// What was differentiated. It may hold markers itself.
    pub flux: Expr,
    /// The variable that it was differentiated along.
    pub variable: usize,
    /// The derivative piece by piece.
    pub regular: Expr,
}

#[derive(Default)]
pub struct Spikes {
    list: Vec<Spike>,
}

impl Spikes {
    /// The expression without its spikes, which is its value anywhere but at a step.
    pub fn piecewise(&self, pool: &mut Pool, expr: Expr) -> Expr {
        if self.list.is_empty() {
            return expr;
        }
        pool.substitute(expr, |pool, node| {
            matches!(node, Node::Datum(..FIRST_DELTA)).then(|| pool.number(0.0))
        })
    }

    /// The markers in an expression, each with its spike.
    pub fn markers(&self, pool: &Pool, expr: Expr) -> Vec<(Expr, Spike)> {
        let spike = |part: Expr| match pool[part] {
            Node::Datum(index) => Some((part, self.list.get(index)?.clone())),
            _ => None,
        };
        if self.list.is_empty() {
            Vec::new()
        } else {
            pool.reachable(&[expr]).into_iter().filter_map(spike).collect()
        }
    }

    /// Differentiates a flux that has a step or a marker: the derivative piece by piece, plus a new marker.
    pub fn differentiate(
        &mut self,
        sink: &mut Sink,
        pool: &mut Pool,
        declared: &Declarations,
        flux: Expr,
        variable: usize,
        span: Span,
    ) -> OrReported<Expr> {
        let inner = self.markers(pool, flux);
        if !inner.is_empty()
            && (declared.domain.space().len() > 1
                || inner.iter().any(|(_, spike)| spike.variable != variable))
        {
            let message = "the conditions at a step can be derived for a second derivative of its flux only along a line";
            let hint =
                "make the inner derivative a field of its own, with an equation that defines it";
            return sink.refuse(Code::DifferentiatedJump, span, message, hint);
        }
        let pieces = self.piecewise(pool, flux);
        let regular = pool.diff(pieces, variable);
        let regular = declared.restrict_fields(pool, regular);
        let marker = pool.datum(self.list.len());
        self.list.push(Spike { flux, variable, regular });
        Ok(pool.build(regular + marker))
    }
}
