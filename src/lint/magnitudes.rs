//! Numbers too large or too small to be squared, as scaling and training must.

use super::subject::{Subject, Term};
use crate::analysis::survey;
use crate::diagnostic::{Code, Diagnostic, Span};

const SIZES: std::ops::RangeInclusive<f64> = 1e-140..=1e140;

pub fn out_of_range(subject: &Subject) -> Option<Diagnostic> {
    let mut fields = subject.plan.scales.fields.iter().enumerate();
    if let Some((field, scale)) = fields.find(|(_, scale)| !SIZES.contains(&scale.size)) {
        let what = format!("`{}` is", subject.names.fields[field]);
        return Some(refusal(&what, scale.size, subject.declaration_of(field)));
    }
    let pool = &subject.problem.pool;
    subject.problem.conditions.iter().zip(&subject.terms).find_map(|(condition, terms)| {
        let points = subject.points_of(condition);
        let known = || terms.iter().filter(|term| !pool.has_field(term.slope));
        // Logarithms, since the product may be past storing.
        let digits = |term: &Term| {
            let slope = survey::quantile(&points.evaluate(pool, term.slope), 0.75);
            slope.log10() + subject.size_of(&term.reference).log10()
        };
        let largest = known().map(digits).fold(f64::NEG_INFINITY, f64::max);
        let is_tiny = largest.is_finite() && largest < SIZES.start().log10();
        (largest > SIZES.end().log10() || is_tiny && known().count() == terms.len()).then(|| {
            refusal("the terms of this condition are", 10f64.powf(largest), condition.span)
        })
    })
}

fn refusal(what: &str, size: f64, span: Span) -> Diagnostic {
    let (relation, limit) =
        if size > 1.0 { ("larger", SIZES.end()) } else { ("smaller", SIZES.start()) };
    Diagnostic::error(Code::TooLarge, format!("{what} {relation} than {limit:e}"))
        .at(span, "")
        .hint("choose units in which the numbers are nearer 1")
}
