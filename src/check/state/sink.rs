//! Where checking reports its faults, and the limit on how much work it may do.

use std::collections::HashSet;

use crate::diagnostic::{Code, Diagnostic, Span};
use crate::problem::Annotations;
use crate::problem::limits::{MOST_NODES, MOST_STEPS};
use crate::symbolic::{Expr, Pool};
use crate::syntax::{Expression, MOST_ERRORS, Name};

/// A failure whose cause has been reported. Whatever depends on it fails without a further report.
#[derive(Clone, Copy, Debug)]
pub struct Reported;

/// A value, or a failure that is already in the [`Sink`].
pub type OrReported<T> = Result<T, Reported>;

/// Like `collect`, but goes on after a failure so that later faults are reported too.
pub fn gather<T>(results: impl Iterator<Item = OrReported<T>>) -> OrReported<Vec<T>> {
    results.collect::<Vec<_>>().into_iter().collect()
}

pub struct Sink {
    /// Where things were written, for faults that are found after an expression is built.
    pub annotations: Annotations,
    diagnostics: Vec<Diagnostic>,
    /// The names that have been reported as not declared.
    undeclared: HashSet<String>,
    /// The work done so far, in subexpressions visited.
    steps: usize,
    /// Set at the limit on errors or on work. Nothing more is built or reported after that.
    stopped: bool,
}

/// The file's own faults and annotations, while text from outside the file is checked.
pub struct SetAside {
    diagnostics: Vec<Diagnostic>,
    annotations: Annotations,
}

impl Sink {
    pub fn new(diagnostics: Vec<Diagnostic>) -> Self {
        Sink {
            annotations: Annotations::default(),
            stopped: diagnostics.len() >= MOST_ERRORS,
            diagnostics,
            undeclared: HashSet::new(),
            steps: 0,
        }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.diagnostics)
    }

    /// Records a fault once, however often the function or sum that holds it is expanded.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let repeats = |earlier: &Diagnostic| match diagnostic.span() {
            Some(span) => earlier.code == diagnostic.code && earlier.span() == Some(span),
            None => *earlier == diagnostic,
        };
        if !self.stopped && !self.diagnostics.iter().any(repeats) {
            self.diagnostics.push(diagnostic);
            self.stopped =
                self.diagnostics.iter().filter(|fault| fault.is_error()).count() >= MOST_ERRORS;
        }
    }

    pub fn fail<T>(&mut self, diagnostic: Diagnostic) -> OrReported<T> {
        self.report(diagnostic);
        Err(Reported)
    }

    /// Fails with the usual kind of error: one place and one hint.
    pub fn refuse<T>(
        &mut self,
        code: Code,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> OrReported<T> {
        self.fail(Diagnostic::error(code, message).at(span, "").hint(hint))
    }

    /// Fails for something that is stated at `first` and again at `span`.
    pub fn duplicate<T>(
        &mut self,
        message: String,
        span: Span,
        first: Span,
        hint: &str,
    ) -> OrReported<T> {
        self.fail(
            Diagnostic::error(Code::Duplicate, message)
                .at(span, "again here")
                .at(first, "first here")
                .hint(hint),
        )
    }

    pub fn require_distinct<'n>(
        &mut self,
        names: impl IntoIterator<Item = &'n Name>,
    ) -> OrReported<()> {
        let mut seen = std::collections::HashMap::new();
        for name in names {
            if let Some(first) = seen.insert(&name.text, name.span) {
                return self.duplicate(
                    format!("`{}` is given twice", name.text),
                    name.span,
                    first,
                    "keep one of them",
                );
            }
        }
        Ok(())
    }

    /// Notes that a name is undeclared. Later mentions fail without a report, since one declaration
    /// mends them all.
    pub fn first_mention(&mut self, name: &str) -> OrReported<()> {
        if self.undeclared.insert(name.to_owned()) { Ok(()) } else { Err(Reported) }
    }

    pub fn has_reported_undeclared(&self, name: &str) -> bool {
        self.undeclared.contains(name)
    }

    /// Counts work done on the expression at `span`, and fails once the work or the pool is too large.
    pub fn spend(&mut self, pool: &Pool, steps: usize, span: Span) -> OrReported<()> {
        self.steps += steps;
        if !self.stopped && (self.steps > MOST_STEPS || pool.size() > MOST_NODES) {
            self.report(
                Diagnostic::error(
                    Code::TooLarge,
                    "the expressions grow too large when they are written out",
                )
                .at(span, "the limit is reached here")
                .hint("shorten the sums, or take fewer derivatives of long expressions"),
            );
            self.stopped = true;
        }
        if self.stopped { Err(Reported) } else { Ok(()) }
    }

    /// The subexpressions of an expression, operands first. The walk counts as work.
    pub fn parts(&mut self, pool: &Pool, expr: Expr, span: Span) -> OrReported<Vec<Expr>> {
        let parts = pool.reachable(&[expr]);
        self.spend(pool, parts.len(), span)?;
        Ok(parts)
    }

    /// Where an expression was written.
    pub fn origin(&self, expr: Expr) -> Option<Span> {
        self.annotations.origins.get(&expr).copied()
    }

    /// Notes that `written` was lowered to `expr`.
    ///
    /// Equal expressions are one node, so a node may be written in many places. The latest is the
    /// likeliest to be in the statement at fault. A bare name, or an expression around the earlier
    /// place, says less than that place does and so does not replace it.
    pub fn note_origin(&mut self, expr: Expr, written: &Expression) {
        let origin = self.annotations.origins.entry(expr).or_insert(written.span);
        if written.as_name().is_none() && !written.span.contains(*origin) {
            *origin = written.span;
        }
    }

    /// Notes the argument of a trigonometric function, once for each place where one is written.
    pub fn note_angle(&mut self, angle: Expr, span: Span) {
        self.annotations.angles.entry(span.start).or_insert((angle, span));
    }

    /// Starts on the value of a `--set` argument, whose spans are not in the file.
    pub fn begin_override(&mut self) -> SetAside {
        let annotations = std::mem::take(&mut self.annotations);
        SetAside { diagnostics: self.take_diagnostics(), annotations }
    }

    /// Returns to the file. The faults found meanwhile quote `argument` in place of their spans.
    pub fn end_override(
        &mut self,
        SetAside { diagnostics, annotations }: SetAside,
        argument: &str,
    ) {
        self.annotations = annotations;
        for fault in std::mem::replace(&mut self.diagnostics, diagnostics) {
            self.diagnostics.push(fault.outside_source(Code::BadOverride, argument));
        }
    }
}
