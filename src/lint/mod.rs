//! Problem and plan → diagnostics about the mathematics. Nothing here feeds planning or training.
//!
//! A lint speaks only on evidence: a point where something fails, or a count that no reading of
//! the problem can meet. Where it cannot tell, it says nothing.

mod axis;
mod balance;
mod boundary;
mod census;
mod context;
mod dependence;
mod ends;
mod equations;
mod exact;
mod far_field;
mod free_modes;
mod growth;
mod locations;
mod magnitudes;
mod matching;
mod measured;
mod meetings;
mod method;
mod missing;
mod modes;
mod not_space;
mod poles;
mod polynomial;
mod region;
mod robin;
mod sampling;
mod settings;
mod surplus;
#[cfg(test)]
mod tests;
mod tuning;
mod undefined;
mod units;
mod unmet;
mod values;
mod zero_solution;

use self::census::Census;
use self::context::LintContext;

use crate::diagnostic::{Code, Diagnostic};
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
    let parts = boundary::parts_of_region(context);
    let mut conflicts = values::conflicts(context);
    if conflicts.is_empty() {
        conflicts.extend(region::conflict(context, &parts));
    }
    if !conflicts.is_empty() {
        // One of each pair was probably meant as another condition, which the other lints would report as missing.
        return conflicts;
    }
    let census = Census::take(context);
    let on_region = region::count(context, &census, &parts);
    let mut found = equations::too_few(context);
    if found.is_empty() {
        found = missing::too_few(context, &census);
        found.extend(region::too_few(context, &on_region));
        found.extend(meetings::too_few(context));
        found.extend(ends::too_few(context));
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
    if let Some(misdeclared) = not_space::find(context) {
        // The faces of such a variable lack conditions, and should not be given any.
        found.retain(|diagnostic| diagnostic.code != Code::MissingCondition);
        found.push(misdeclared);
    }
    found.extend(units::degrees(context));
    found.extend(units::constant_tests(context));
    found.extend(undefined::find(context));
    found.extend(balance::find(context, &parts));
    found.extend(growth::ill_posed(context, &census).filter(|_| is_forward));
    found.extend(values::corner_mismatches(context));
    found.extend(values::seam_mismatches(context));
    found.extend(values::beyond_a_bound(context));
    found.extend(unmet::find(context));
    found.extend(poles::find(context));
    found.extend(axis::cartesian_radius(context));
    found.extend(exact::misses(context, references));
    // An exact solution shows that surplus conditions agree, or which of them does not, and that a sign is meant.
    if !references.iter().any(|reference| matches!(reference, Reference::Exact { .. })) {
        let surplus =
            surplus::too_many(context, &census).or_else(|| region::too_many(context, &on_region));
        found.extend(surplus.filter(|_| is_forward));
        found.extend(robin::wrong_signs(context));
    }
    found.extend(method::too_many_variables(context).or_else(|| method::unused_by_cells(context)));
    found.extend(settings::without_effect(context));
    found.retain(|diagnostic| !diagnostic.is_silenced_by(&annotations.allowed));
    found
}
