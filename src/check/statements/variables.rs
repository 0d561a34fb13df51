//! `domain`, `parameter`, `time` and `periodic`: the variables and their ranges.

use crate::check::checker::Checker;
use crate::check::state::{Binding, Declarations, OrReported, Scope, Sink, gather};
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::Variable;
use crate::problem::limits::{MOST_FAMILY_PARAMETERS, MOST_VARIABLES};
use crate::symbolic::format_number;
use crate::syntax::{Content, Interval, Name};

/// Declares the variables, space first, then the parameters and last time, and gives their intervals in that order.
/// Their ranges stay [0, 1] until the constants that the intervals may use are declared.
pub fn declare_variables<'a>(
    sink: &mut Sink,
    declared: &mut Declarations<'a>,
    scope: &mut Scope<'a>,
) -> OrReported<Vec<&'a Interval>> {
    let (mut intervals, mut parameters, mut times) =
        (Vec::new(), Vec::<&Interval>::new(), Vec::new());
    for statement in declared.statements {
        match &statement.content {
            Content::Domain(space) => intervals.extend(space),
            Content::Parameters(more) => parameters.extend(more),
            Content::Time(time) => times.push(time),
            _ => {}
        }
    }
    if let [first, second, ..] = times[..] {
        let message = "there are two `time` statements".to_owned();
        return sink.duplicate(
            message,
            second.name.span,
            first.name.span,
            "declare other variables with `domain`",
        );
    }
    declared.domain.has_time = !times.is_empty();
    if let Some(extra) = parameters.get(MOST_FAMILY_PARAMETERS) {
        let message = format!("there are more than {MOST_FAMILY_PARAMETERS} parameters");
        return sink.refuse(
            Code::TooLarge,
            extra.name.span,
            message,
            "make one a `const`, or combine them into dimensionless numbers",
        );
    } else if let Some(only) = parameters
        .first()
        .filter(|_| intervals.is_empty() && times.is_empty() && !declared.may_lack("domain"))
    {
        return sink.refuse(
            Code::Incomplete,
            only.name.span,
            "the problem has parameters, but no variable",
            "add `domain x in [0, 1]` or `time t in [0, 1]`",
        );
    }
    declared.domain.parameter_count = parameters.len();
    intervals.extend(parameters);
    intervals.extend(times);
    if let Some(extra) = intervals.get(MOST_VARIABLES) {
        let message = format!("there are more than {MOST_VARIABLES} variables");
        return sink.fail(Diagnostic::error(Code::TooLarge, message).at(extra.name.span, ""));
    }
    let bound = gather(
        intervals
            .iter()
            .enumerate()
            .map(|(index, interval)| scope.bind(sink, &interval.name, Binding::Variable(index))),
    );
    let variable = |interval: &&Interval| Variable {
        name: interval.name.text.clone(),
        low: 0.0,
        high: 1.0,
        periodic: false,
    };
    declared.domain.variables = intervals.iter().map(variable).collect();
    bound.map(|_| intervals)
}

/// The two ends of an interval.
pub fn read_range<'a>(
    checker: &mut Checker<'a>,
    Interval { name, low, high }: &'a Interval,
) -> OrReported<(f64, f64)> {
    let span = low.span.to(high.span);
    let (low, high) = (checker.constant(low), checker.constant(high));
    let (low, high) = (low?, high?);
    if low >= high {
        let message = format!(
            "the range of `{}` is empty: it runs from {} to {}",
            name.text,
            format_number(low),
            format_number(high)
        );
        return checker.sink.refuse(
            Code::EmptyRange,
            span,
            message,
            "put the lower end first, and keep the ends apart",
        );
    }
    if !(high - low).is_normal() {
        let message = format!("the length of the range of `{}` cannot be stored", name.text);
        return checker.sink.refuse(
            Code::NotFinite,
            span,
            message,
            "choose units in which it is nearer 1",
        );
    }
    Ok((low, high))
}

pub fn make_periodic(sink: &mut Sink, declared: &mut Declarations, scope: &Scope, name: &Name) {
    if let Ok(index) = scope.variable_named(sink, declared, name)
        && std::mem::replace(&mut declared.domain.variables[index].periodic, true)
    {
        let message = format!("`{}` is already periodic", name.text);
        sink.report(
            Diagnostic::error(Code::Duplicate, message).at(name.span, "").hint("say it once"),
        );
    }
}
