//! The outward normal exists only on the boundary. These checks refuse it anywhere else.

use crate::check::sampling::face_of;
use crate::check::state::{OrReported, Sink};
use crate::diagnostic::{Code, Span};
use crate::geometry::{Domain, Place};
use crate::symbolic::{Expr, Node, Pool};

/// A component of the normal that the expression holds, if there is any.
pub fn normal_in(sink: &mut Sink, pool: &Pool, expr: Expr, span: Span) -> OrReported<Option<Expr>> {
    Ok(sink
        .parts(pool, expr, span)?
        .into_iter()
        .find(|&part| matches!(pool[part], Node::Normal(_))))
}

pub fn no_normal<T>(sink: &mut Sink, span: Span) -> OrReported<T> {
    let hint = "`dn` and `normal` belong in a `boundary` condition; elsewhere, name the direction, as in `u_x`";
    sink.refuse(Code::NoNormal, span, "there is no normal away from the boundary", hint)
}

/// Fails if the expression, written within `span`, needs a normal that the place does not have.
pub fn require_normals(
    sink: &mut Sink,
    pool: &Pool,
    domain: &Domain,
    expr: Expr,
    place: &Place,
    span: Span,
) -> OrReported<()> {
    match normal_in(sink, pool, expr, span)? {
        Some(normal)
            if place
                .patches
                .iter()
                .any(|patch| face_of(domain, patch).is_none() && !patch.is_surface()) =>
        {
            let written = sink.origin(normal).filter(|&origin| span.contains(origin));
            no_normal(sink, written.unwrap_or(span))
        }
        _ => Ok(()),
    }
}
