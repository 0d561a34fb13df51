//! A condition's residual relative to the size of its terms, which is what training lowers and judging measures.

use super::Scales;
use super::inverse::divisor_of_misfit;
use crate::geometry::Domain;
use crate::problem::Condition;
use crate::symbolic::{Expr, Pool};

/// An expression of the fields and unknowns, over a known divisor.
#[derive(Clone, Copy, Debug)]
pub struct Scaled {
    pub expr: Expr,
    /// Whether what is meant is the jump of `expr` across an interface, along each point's normal.
    pub is_jump: bool,
    pub divisor: Expr,
}

impl Scaled {
    /// The expression as it is.
    pub fn plain(pool: &mut Pool, expr: Expr) -> Self {
        Scaled { expr, is_jump: false, divisor: pool.number(1.0) }
    }

    /// Copies it from one pool to another.
    pub fn imported(self, from: &Pool, to: &mut Pool) -> Self {
        Scaled { expr: to.import(from, self.expr), divisor: to.import(from, self.divisor), ..self }
    }
}

/// The typical size of a condition's terms, and its residual over their size at each point.
///
/// Without `scales`, the residual is left as it is written.
pub fn scaled_residual(
    pool: &mut Pool,
    domain: &Domain,
    condition: &Condition,
    scales: Option<&Scales>,
) -> (f64, Scaled) {
    let size_of = |pool: &mut Pool, residual: Expr| match scales {
        Some(scales) => {
            scales.of_residual(pool, domain, &Condition { residual, ..condition.clone() })
        }
        None => (1.0, pool.number(1.0)),
    };
    let is_jump = condition.place.is_interface();
    let (typical, divisor) = if is_jump {
        // The poorer conductor limits the flux and the better one makes the condition stiff, so the
        // size is the geometric mean of the two sides'.
        let [behind, ahead] = [-1.0, 1.0].map(|side| {
            let flux = domain.beside(pool, condition.residual, side);
            size_of(pool, flux)
        });
        ((behind.0 * ahead.0).sqrt(), pool.build((behind.1 * ahead.1).sqrt()))
    } else if let Some(measured) = condition.place.measured() {
        let (typical, _) = size_of(pool, condition.residual);
        (typical, divisor_of_misfit(pool, measured, typical))
    } else {
        size_of(pool, condition.residual)
    };
    (typical, Scaled { expr: condition.residual, is_jump, divisor })
}
