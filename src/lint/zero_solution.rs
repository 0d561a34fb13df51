//! A problem that zero solves. Training would find that solution, which is seldom the one wanted.

use super::context::LintContext;

use crate::analysis::prescribed::on_patch;
use crate::diagnostic::{Code, Diagnostic, listed};
use crate::problem::Problem;

pub fn find(context: &mut LintContext) -> Option<Diagnostic> {
    if context.problem.has_data() || !context.problem.view.definitions.is_empty() {
        return None;
    }
    let Problem { pool, domain, conditions, fields, .. } = &mut context.problem;
    let zeros = vec![pool.number(0.0); fields.len()];
    for condition in conditions.iter() {
        let source = pool.define_fields(condition.residual, &zeros);
        for patch in &condition.place.patches {
            let source = on_patch(pool, domain, source, patch);
            if !pool.is_zero(source) {
                return None;
            }
        }
    }
    let Problem { domain, fields, .. } = &context.problem;
    let first = &context.names.fields[0];
    let hint = match domain.has_time {
        true => "give an initial value, a boundary value or a source that is not zero".to_owned(),
        false if domain.region.is_some() => {
            format!("to find another solution, rule zero out: `constraint integral({first}^2) = 1`")
        }
        false => format!(
            "to find another solution, rule zero out: `constraint {first} = 1 at {}`",
            context.place(&fields[0].variables, 0.5)
        ),
    };
    let stated = context.problem.stated_fields().iter();
    let zeros = listed(stated.map(|field| format!("{} = 0", field.name)), "with");
    let message = format!("{zeros} satisfies every condition, so training will find that");
    Some(
        Diagnostic::warning(Code::ZeroSolution, message)
            .at(context.declaration_of(0), "")
            .hint(hint),
    )
}
