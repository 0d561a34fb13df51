//! Warnings about the mathematics, which need the plan's reading of the conditions.

use super::prescribed::Prescribed;
use super::scales::Scales;
use super::survey;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{Patch, Place};
use crate::problem::Problem;
use crate::symbolic::Binary;

/// One warning for each pair of conditions that give a field different values where their faces meet.
pub fn corner_mismatches(
    problem: &mut Problem,
    prescribed: &[Prescribed],
    scales: &Scales,
) -> Vec<Diagnostic> {
    let names = problem.names();
    let Problem { pool, domain, conditions, .. } = problem;
    let values = prescribed
        .iter()
        .filter(|given| given.derivative.order() == 0 && given.across_face(domain).is_some());
    let values: Vec<&Prescribed> = values.collect();
    let (mut warned, mut warnings) = (Vec::new(), Vec::new());
    for (index, second) in values.iter().enumerate() {
        for first in values[..index].iter().filter(|first| first.field == second.field) {
            let (pair, site) =
                ([first.condition, second.condition], first.patch.site.and(&second.patch.site));
            let difference = pool.sub(first.value, second.value);
            if site.pins().len() < 2 || warned.contains(&pair) || pool.is_zero(difference) {
                continue;
            }
            let [first_condition, second_condition] = pair.map(|index| &conditions[index]);
            let filters = [first_condition.place.filter, second_condition.place.filter];
            let filter =
                filters.into_iter().flatten().reduce(|a, b| pool.binary(Binary::Min, a, b));
            let message = format!(
                "`{}` is given two different values at {}",
                names.fields[first.field],
                names.site(&site)
            );
            let corner = Place { patches: vec![Patch { site }], filter };
            if survey::is_noticeable(
                pool,
                domain,
                difference,
                corner,
                scales.fields[first.field].size,
            ) {
                warned.push(pair);
                let warning = Diagnostic::warning(Code::CornerMismatch, message)
                    .at(second_condition.span, "")
                    .hint("if the jump is meant, as in a sudden quench, nothing need change; otherwise make the values agree");
                warnings.push(if pair[0] == pair[1] {
                    warning
                } else {
                    warning.at(first_condition.span, "the other value")
                });
            }
        }
    }
    warnings
}
