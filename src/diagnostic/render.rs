//! Diagnostics written out, for people and for editors.

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, NamedSource, Report,
};
use serde_json::{Value, json};

use super::tuning::{LONGEST_SHOWN_LINE, MESSAGE_WIDTH};
use super::{Diagnostic, Source, Span};

impl Diagnostic {
    /// The message with an excerpt of the source, ending in a line break.
    pub fn render(&self, source: &Source, color: bool) -> String {
        let severity =
            if self.is_error() { miette::Severity::Error } else { miette::Severity::Warning };
        let mut shown = MietteDiagnostic::new(printable(&self.message))
            .with_code(format!("{}[{}]", self.severity_name(), self.code.name()))
            .with_severity(severity);
        shown.help = self.hint.as_deref().map(printable);
        match self.span() {
            Some(_) if self.labels.iter().all(|(span, _)| fits(source, *span)) => {
                shown.labels = Some(self.marks(source));
            }
            Some(span) => {
                let (line, column) = source.position(span.start);
                shown.message = format!("{}:{line}:{column}: {}", source.name, shown.message);
            }
            None if self.message.contains(&source.name) => {}
            None => shown.message = format!("{}: {}", source.name, shown.message),
        }
        let report = Report::new(shown)
            .with_source_code(NamedSource::new(&source.name, printable(&source.text)));
        let theme =
            if color { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let handler = GraphicalReportHandler::new_themed(theme)
            .with_width(MESSAGE_WIDTH)
            .with_links(false)
            .with_break_words(false);
        let mut text = String::new();
        match handler.render_report(&mut text, report.as_ref()) {
            Ok(()) => text,
            Err(_) => format!("{}: {}\n", source.name, self.message),
        }
    }

    /// Lines and columns count characters from 1, and a span's end is just past its last character.
    pub fn to_json(&self, source: &Source) -> Value {
        let located = |(span, label): &(Span, String)| {
            let ((line, column), (end_line, end_column)) =
                (source.position(span.start), source.position(span.end));
            json!({ "line": line, "column": column, "end_line": end_line, "end_column": end_column, "label": label })
        };
        json!({
            "file": source.name,
            "severity": self.severity_name(),
            "code": self.code.name(),
            "message": self.message,
            "hint": self.hint,
            "spans": self.labels.iter().map(located).collect::<Vec<_>>(),
        })
    }

    fn severity_name(&self) -> &'static str {
        if self.is_error() { "error" } else { "warning" }
    }

    fn marks(&self, source: &Source) -> Vec<LabeledSpan> {
        let mark = |(index, (span, label)): (usize, &(Span, String))| {
            let label = (!label.is_empty()).then(|| printable(label));
            let range = source.boundary(span.start)..source.boundary(span.end);
            match index {
                0 => LabeledSpan::new_primary_with_span(label, range),
                _ => LabeledSpan::new_with_span(label, range),
            }
        };
        self.labels.iter().enumerate().map(mark).collect()
    }
}

/// Whether the span's lines, and the one on each side of them, are short enough to show.
fn fits(source: &Source, span: Span) -> bool {
    let (first, last) = (source.position(span.start).0, source.position(span.end).0);
    let mut shown = source.text.lines().take(last + 1).skip(first.saturating_sub(2));
    shown.all(|line| line.len() <= LONGEST_SHOWN_LINE)
}

/// Replaces control characters, which a terminal would act on, byte for byte so that spans still fit.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_ascii_control() && !c.is_ascii_whitespace(), "?")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Code;

    #[test]
    fn json_counts_columns_in_characters() {
        let source = Source { name: "a.pde".into(), text: "field θ\nθ = ν\n".into() };
        let fault =
            Diagnostic::warning(Code::NoEffect, "what").at(Span { start: 14, end: 16 }, "here");
        let expected = json!({
            "file": "a.pde", "severity": "warning", "code": "no-effect", "message": "what", "hint": "how",
            "spans": [{ "line": 2, "column": 5, "end_line": 2, "end_column": 6, "label": "here" }],
        });
        assert_eq!(fault.hint("how").to_json(&source), expected);
    }

    #[test]
    fn a_very_long_line_is_located_but_not_shown() {
        let source = Source { name: "a.pde".into(), text: "x".repeat(100_000) };
        let fault =
            Diagnostic::error(Code::Syntax, "what").at(Span { start: 90_000, end: 90_001 }, "");
        let text = fault.render(&source, false);
        assert!(text.contains("a.pde:1:90001: what") && text.len() < 100, "{text}");
    }
}
