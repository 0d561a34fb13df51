//! What goes wrong, or goes unused, when cells are asked for.

use super::context::LintContext;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::problem::settings::{Approach, MOST_AXES, NetworkSettings};

pub fn too_many_variables(context: &LintContext) -> Option<Diagnostic> {
    let count = context.problem.domain.space().len();
    (asks_for_cells(context) && count > MOST_AXES).then(|| {
        let message = format!(
            "`{}` is for at most {MOST_AXES} variables of space, and this problem has {count}",
            request(context)
        );
        pointed(context, Diagnostic::error(Code::BadSetting, message)).hint(
            "the number of cells grows as a power of the number of variables; use the method `network`",
        )
    })
}

pub fn unused_by_cells(context: &LintContext) -> Option<Diagnostic> {
    let settings = &context.problem.settings;
    let parts = [
        ("the `network` block", settings.network != NetworkSettings::default()),
        ("the stages of training", !settings.train.stages.is_empty()),
        ("the `weights` blocks", !context.annotations.weighted.is_empty()),
        ("the `resample` block", settings.resample.is_some()),
        ("the `ntk` block", settings.ntk.is_some()),
    ];
    let stated = parts.into_iter().filter_map(|(part, is_stated)| is_stated.then_some(part));
    let unused = stated.collect::<Vec<_>>().join(", ");
    (asks_for_cells(context) && !unused.is_empty()).then(|| {
        let message = format!("with `{}`, these have no effect: {unused}", request(context));
        pointed(context, Diagnostic::warning(Code::NoEffect, message))
            .hint("they are for the whole network; remove them, or use the method `network`")
    })
}

fn asks_for_cells(context: &LintContext) -> bool {
    context.problem.settings.train.approach == Some(Approach::Cells)
}

/// Where the file states its method. `None` if the command line chose it.
fn stated_at(context: &LintContext) -> Option<Span> {
    let mut settings = context.annotations.settings.iter();
    settings.find(|(block, key)| block == "train" && key.text == "method").map(|(_, key)| key.span)
}

/// The words with which the user asked for cells.
fn request(context: &LintContext) -> &'static str {
    if stated_at(context).is_some() { "method = cells" } else { "--method cells" }
}

fn pointed(context: &LintContext, diagnostic: Diagnostic) -> Diagnostic {
    match stated_at(context) {
        Some(span) => diagnostic.at(span, ""),
        None => diagnostic,
    }
}
