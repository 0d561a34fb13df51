//! Problem and plan → diagnostics about the mathematics. Nothing here feeds planning or training.
//!
//! A lint speaks only on evidence: a point where something fails, or a count that no reading of
//! the problem can meet. Where it cannot tell, it says nothing.

mod axis;
mod census;
mod counts;
mod equations;
mod exact;
mod growth;
mod magnitudes;
mod matching;
mod modes;
mod poles;
mod polynomial;
mod region;
mod settings;
mod subject;
#[cfg(test)]
mod tests;
mod uniqueness;
mod values;

use self::census::Census;
use self::subject::Subject;
pub use self::subject::obstacle;
use crate::diagnostic::Diagnostic;
use crate::plan::Plan;
use crate::problem::{Annotations, Problem, Reference};

/// Every lint's findings, but for the warnings that the file allows.
pub fn review(
    problem: &Problem,
    plan: &Plan,
    references: &[Reference],
    annotations: &Annotations,
) -> Vec<Diagnostic> {
    let subject = &mut Subject::new(problem, plan, annotations);
    if let Some(fault) = magnitudes::out_of_range(subject) {
        return vec![fault];
    }
    let conflicts = values::conflicts(subject);
    if !conflicts.is_empty() {
        // One of each pair is misspelt, and the other lints would report its absence.
        return conflicts;
    }
    let census = Census::take(subject);
    let mut found = equations::too_few(subject);
    if found.is_empty() {
        found = counts::too_few(subject, &census);
    }
    if found.is_empty() {
        found.extend(axis::miscounted(subject, &census));
    }
    // This holds whatever the counts, so allowing one of those must not hide it.
    if found.iter().all(|diagnostic| diagnostic.is_silenced_by(&annotations.allowed)) {
        found.extend(uniqueness::zero_solution(subject));
    }
    if found.is_empty() {
        found.extend(equations::without_spare_conditions(subject, &census));
    }
    // These would take an unknown's first guess for its value, or its condition for a surplus one.
    let is_forward = problem.unknowns.is_empty();
    if found.is_empty() && is_forward {
        found = uniqueness::free_modes(subject);
    }
    found.extend(region::bare_boundary(subject));
    found.extend(growth::ill_posed(subject, &census).filter(|_| is_forward));
    found.extend(values::corner_mismatches(subject));
    found.extend(values::seam_mismatches(subject));
    found.extend(values::unmet_equations(subject));
    found.extend(poles::find(subject));
    found.extend(axis::cartesian_radius(subject));
    found.extend(exact::misses(subject, references));
    // An exact solution shows that surplus conditions agree, or which of them does not.
    if is_forward
        && !references.iter().any(|reference| matches!(reference, Reference::Exact { .. }))
    {
        found.extend(counts::too_many(subject, &census));
    }
    found.extend(settings::without_effect(subject));
    found.retain(|diagnostic| !diagnostic.is_silenced_by(&annotations.allowed));
    found
}
