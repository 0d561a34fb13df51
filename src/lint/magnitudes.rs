//! Numbers too large or too small to be squared, as scaling and training must.

use super::context::LintContext;
use super::tuning;
use crate::analysis::LinearTerm;
use crate::analysis::survey;
use crate::diagnostic::{Code, Diagnostic, Span};

pub fn out_of_range(context: &LintContext) -> Option<Diagnostic> {
    let mut fields = context.plan.scales.fields.iter().enumerate();
    if let Some((field, scale)) = fields.find(|(_, scale)| !tuning::SIZES.contains(&scale.size)) {
        let what = format!("`{}` is", context.names.fields[field]);
        return Some(refusal(&what, scale.size, context.declaration_of(field)));
    }
    let pool = &context.problem.pool;
    context.problem.conditions.iter().zip(context.linearisation.iter()).find_map(
        |(condition, terms)| {
            let points = context.points_of(condition);
            let known = || terms.iter().filter(|term| !pool.has_field(term.slope));
            // Logarithms, since the product may overflow or underflow.
            let digits = |term: &LinearTerm| {
                let slope = survey::typical(&points.evaluate(pool, term.slope));
                slope.log10() + context.size_of(&term.reference).log10()
            };
            let largest = known().map(digits).fold(f64::NEG_INFINITY, f64::max);
            let is_tiny = largest.is_finite() && largest < tuning::SIZES.start().log10();
            (largest > tuning::SIZES.end().log10() || is_tiny && known().count() == terms.len())
                .then(|| {
                    refusal("the terms of this condition are", 10f64.powf(largest), condition.span)
                })
        },
    )
}

fn refusal(what: &str, size: f64, span: Span) -> Diagnostic {
    let (relation, limit) = if size > 1.0 {
        ("larger", tuning::SIZES.end())
    } else {
        ("smaller", tuning::SIZES.start())
    };
    Diagnostic::error(Code::TooLarge, format!("{what} {relation} than {limit:e}"))
        .at(span, "")
        .hint("choose units in which the numbers are nearer 1")
}
