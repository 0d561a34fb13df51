//! Problem and plan → diagnostics about the mathematics. Nothing here feeds planning or training.
//!
//! A lint speaks only on evidence: a point where something fails, or a count that no reading of
//! the problem can meet. Where it cannot tell, it says nothing.

mod axis;
mod census;
mod context;
mod equations;
mod exact;
mod free_modes;
mod growth;
mod locations;
mod magnitudes;
mod matching;
mod method;
mod missing;
mod modes;
mod poles;
mod polynomial;
mod region;
mod sampling;
mod settings;
mod surplus;
#[cfg(test)]
mod tests;
mod tuning;
mod unmet;
mod values;
mod zero_solution;

use self::census::Census;
use self::context::LintContext;
pub use self::context::obstacle;
use crate::diagnostic::Diagnostic;
use crate::plan::Plan;
use crate::problem::{Annotations, Problem, Reference};

/// Every lint's findings, except the warnings that the file allows.
pub fn review(
    problem: &Problem,
    plan: &Plan,
    references: &[Reference],
    annotations: &Annotations,
) -> Vec<Diagnostic> {
    let context = &mut LintContext::new(problem, plan, annotations);
    if let Some(fault) = magnitudes::out_of_range(context) {
        return vec![fault];
    }
    let conflicts = values::conflicts(context);
    if !conflicts.is_empty() {
        // One of each pair was probably meant as another condition, which the other lints would report as missing.
        return conflicts;
    }
    let census = Census::take(context);
    let mut found = equations::too_few(context);
    if found.is_empty() {
        found = missing::too_few(context, &census);
    }
    if found.is_empty() {
        found.extend(axis::miscounted(context, &census));
    }
    // A zero solution does not depend on the counts, so a count that the file allows must not hide it.
    if found.iter().all(|diagnostic| diagnostic.is_silenced_by(&annotations.allowed)) {
        found.extend(zero_solution::find(context));
    }
    if found.is_empty() {
        found.extend(equations::without_spare_conditions(context, &census));
    }
    // These would take an unknown's first guess for its value, or its condition for a surplus one.
    let is_forward = problem.unknowns.is_empty();
    if found.is_empty() && is_forward {
        found = free_modes::find(context);
    }
    found.extend(region::bare_boundary(context));
    found.extend(growth::ill_posed(context, &census).filter(|_| is_forward));
    found.extend(values::corner_mismatches(context));
    found.extend(values::seam_mismatches(context));
    found.extend(unmet::find(context));
    found.extend(poles::find(context));
    found.extend(axis::cartesian_radius(context));
    found.extend(exact::misses(context, references));
    // An exact solution shows that surplus conditions agree, or which of them does not.
    if is_forward
        && !references.iter().any(|reference| matches!(reference, Reference::Exact { .. }))
    {
        found.extend(surplus::too_many(context, &census));
    }
    found.extend(method::too_many_variables(context).or_else(|| method::unused_by_cells(context)));
    found.extend(settings::without_effect(context));
    found.retain(|diagnostic| !diagnostic.is_silenced_by(&annotations.allowed));
    found
}
