//! Expressions of the fields, rewritten in terms of the networks' outputs.

use super::Ansatz;
use crate::analysis::Scaled;
use crate::symbolic::Expr;

impl Ansatz {
    /// Puts this ansatz's fields and unknowns into a scaled expression, which must be in its pool.
    pub fn define(&mut self, Scaled { expr, is_jump, divisor }: Scaled) -> Expr {
        let Ansatz { pool, domain, fields, unknowns, .. } = self;
        let mut defined = pool.define_fields(expr, fields);
        if is_jump {
            let [behind, ahead] = [-1.0, 1.0].map(|side| domain.beside(pool, defined, side));
            defined = pool.build(ahead - behind);
        }
        let unknowns: Vec<Expr> = unknowns.iter().map(|&(_, expr)| expr).collect();
        let defined = pool.define_unknowns(defined, &unknowns);
        pool.build(defined / divisor)
    }
}
