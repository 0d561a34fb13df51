//! Settings that the plan leaves with nothing to act on.

use super::context::LintContext;
use crate::diagnostic::{Code, Diagnostic};
use crate::plan::Stage;
use crate::problem::Condition;
use crate::problem::settings::Method;
use crate::syntax::Name;

pub fn without_effect(context: &LintContext) -> Vec<Diagnostic> {
    let annotations = context.annotations;
    let weights = annotations.weighted.iter().filter_map(|target| {
        built_in(context, target).or_else(|| never_ascending(context, target))
    });
    let others =
        annotations.settings.iter().filter_map(|(block, key)| match (&**block, &*key.text) {
            ("points", _) => built_in(context, key).or_else(|| single_points(context, key)),
            ("network", "precision") => always_double(context, key),
            _ => None,
        });
    weights.chain(others).collect()
}

fn idle(name: &Name, cause: &str, hint: &str) -> Diagnostic {
    Diagnostic::warning(Code::NoEffect, format!("this has no effect: {cause}"))
        .at(name.span, "")
        .hint(hint)
}

/// Whether a kind or a label names some conditions, and the test holds for each.
fn all_named(
    context: &LintContext,
    target: &Name,
    test: impl Fn(usize, &Condition) -> bool,
) -> bool {
    let mut named = context.problem.conditions.iter().enumerate().filter(|(_, condition)| {
        condition.kind.keyword() == target.text || condition.label.as_ref() == Some(&target.text)
    });
    named.next().is_some_and(|(index, first)| test(index, first))
        && named.all(|(index, condition)| test(index, condition))
}

fn built_in(context: &LintContext, target: &Name) -> Option<Diagnostic> {
    let has_no_term = |index, _: &_| context.plan.terms().all(|term| term.condition != Some(index));
    all_named(context, target, has_no_term).then(|| {
        let cause = format!("`{}` is built into the fields, and holds exactly", target.text);
        idle(
            target,
            &cause,
            "remove it, or keep conditions in the loss with `train { conditions = soft }`",
        )
    })
}

fn single_points(context: &LintContext, target: &Name) -> Option<Diagnostic> {
    all_named(context, target, |_, condition| {
        condition.place.dimension(&context.problem.domain) == 0
            && condition.place.measured().is_none()
    })
    .then(|| idle(target, &format!("`{}` holds only at single points", target.text), "remove it"))
}

fn never_ascending(context: &LintContext, target: &Name) -> Option<Diagnostic> {
    let has_adam =
        context.plan.stages.iter().any(|stage| matches!(stage.method, Method::Adam { .. }));
    let ascends = |_, Condition { weights, .. }: &Condition| {
        weights.rate.is_some_and(|rate| rate > 0.0)
            || weights.ascent.is_some()
            || weights.decay.is_some()
    };
    (!has_adam && all_named(context, target, ascends)).then(|| {
        idle(
            target,
            "weights ascend only in an `adam` stage",
            "add one, or give the weights as `fixed`",
        )
    })
}

fn always_double(context: &LintContext, key: &Name) -> Option<Diagnostic> {
    let is_dense = |method| matches!(method, Method::Broyden | Method::Levenberg);
    let precision = context.problem.settings.network.precision;
    let ignores = |stage: &Stage| is_dense(stage.method) && Some(stage.precision) != precision;
    (context.plan.stages.iter().all(ignores))
        .then(|| idle(key, "`broyden` and `levenberg` always run in f64", "remove it"))
}
