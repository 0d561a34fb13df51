//! `unknown`: numbers that are found along with the fields.

use super::variables::read_range;
use crate::check::checker::Checker;
use crate::check::state::{Binding, Declarations, OrReported, Sink};
use crate::diagnostic::{Code, Diagnostic};
use crate::problem::{Condition, Kind, Unknown};
use crate::symbolic::{Pool, format_number};
use crate::syntax::{Content, Guess};

/// Evaluates the guess and bounds of each unknown whose name `is_wanted`, after which expressions can use it.
pub fn declare_unknowns(checker: &mut Checker, is_wanted: impl Fn(&str) -> bool) {
    for statement in checker.declared.statements {
        let Content::Unknowns(guesses) = &statement.content else { continue };
        for guess in guesses {
            let name = &guess.name;
            if is_wanted(&name.text)
                && matches!(checker.scope.binding(&name.text), Some(Binding::Unknown(None)))
            {
                let binding = declare_unknown(checker, guess)
                    .map_or(Binding::Faulty, |index| Binding::Unknown(Some(index)));
                checker.scope.rebind(name, binding);
            }
        }
    }
}

fn declare_unknown<'a>(
    checker: &mut Checker<'a>,
    Guess { name, value, bounds }: &'a Guess,
) -> OrReported<usize> {
    let (guess, bounds) = (
        checker.constant(value),
        bounds.as_ref().map(|bounds| read_range(checker, bounds)).transpose(),
    );
    let (guess, bounds) = (guess?, bounds?);
    if let Some((low, high)) = bounds.filter(|&(low, high)| !(low..=high).contains(&guess)) {
        let hint = format!("start it between {} and {}", format_number(low), format_number(high));
        return checker.sink.refuse(
            Code::OutsideDomain,
            value.span,
            "this guess is outside its bounds",
            hint,
        );
    }
    checker.declared.unknowns.push(Unknown {
        name: name.text.clone(),
        guess,
        bounds,
        span: name.span,
    });
    Ok(checker.declared.unknowns.len() - 1)
}

/// Fails for an unknown that no condition varies smoothly with, since no gradient would move it.
pub fn require_use_of_unknowns(
    sink: &mut Sink,
    pool: &mut Pool,
    declared: &Declarations,
    conditions: &[Condition],
) {
    if declared.unknowns.is_empty() || sink.has_errors() {
        return;
    }
    if let Some(parameter) = declared
        .domain
        .parameters()
        .next()
        .filter(|_| conditions.iter().all(|condition| condition.kind != Kind::Data))
    {
        let (Unknown { name, span, .. }, parameter) =
            (&declared.unknowns[0], &declared.domain.variables[parameter].name);
        let message =
            format!("`{name}` is one number, but each value of `{parameter}` would need its own");
        let hint = format!("declare it with `field {name}({parameter})`");
        return sink
            .report(Diagnostic::error(Code::Incompatible, message).at(*span, "").hint(hint));
    }
    let roots: Vec<_> = conditions.iter().map(|condition| condition.residual).collect();
    let parts = pool.reachable(&roots);
    let smooth = pool.reachable_until(&roots, |part| pool[part].is_step());
    let steps: Vec<_> = parts.iter().copied().filter(|&part| pool[part].is_step()).collect();
    let in_steps = pool.reachable(&steps);

    for (index, &Unknown { ref name, guess, span, .. }) in declared.unknowns.iter().enumerate() {
        let leaf = pool.unknown(index, guess);
        let (message, hint) = match (smooth.contains(&leaf), in_steps.contains(&leaf)) {
            (true, _) => continue,
            (false, true) => (
                format!("`{name}` only places a step, and a step has no slope to follow"),
                "smooth the step with `tanh`",
            ),
            (false, false) => (
                format!("nothing determines `{name}`: it is in no condition"),
                "use it, or remove it",
            ),
        };
        sink.report(Diagnostic::error(Code::Undetermined, message).at(span, "").hint(hint));
    }
}
