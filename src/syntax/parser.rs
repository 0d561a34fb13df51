//! Parsing a whole file, statement by statement, or a single expression.

use pest::Parser;

use super::expressions::{self, Builder};
use super::grammar::{Grammar, Rule};
use super::tuning::{MOST_ERRORS, MOST_TOKENS};
use super::{Content, Expression, Statement, faults, habits, salvage, split, words};
use crate::diagnostic::{Code, Diagnostic, Span};

/// Refuses a text that is not worth parsing: one that is too long, or in another program's language.
pub fn screen(text: &str) -> Result<(), Diagnostic> {
    if let Some(extra) = words::tokens(text).nth(MOST_TOKENS) {
        let message = format!("the file has more than {MOST_TOKENS} names, numbers and signs");
        return Err(Diagnostic::error(Code::TooLarge, message)
            .at(Span { start: extra.start, end: extra.end() }, "the limit is reached here")
            .hint("write a series with `sum`, and keep tables of values in files of their own"));
    }
    habits::other_language(text).map_or(Ok(()), Err)
}

/// Every statement in the text. One that cannot be parsed is [`Content::Broken`] and has an error.
pub fn parse(text: &str) -> (Vec<Statement>, Vec<Diagnostic>) {
    let (mut statements, mut errors) = (Vec::new(), Vec::new());
    for piece in split::split(text) {
        let span = piece.span;
        let written = &text[span.start..span.end];
        let parsed = match faults::unknown_statement(written, span).or(piece.fault) {
            Some(fault) => Err(fault),
            None => parse_statement(written, span),
        };
        let content = parsed.unwrap_or_else(|fault| {
            errors.push(fault);
            salvage::salvage(written, span)
        });
        statements.push(Statement { content, span });
        if errors.len() == MOST_ERRORS {
            break;
        }
    }
    (statements, errors)
}

/// An expression that is not part of a file. Its spans count from the start of `text`.
pub fn parse_expression(text: &str) -> Result<Expression, Diagnostic> {
    if let Some(fault) = split::scan_whole(text) {
        return Err(fault);
    }
    let pairs = Grammar::parse(Rule::lone_expression, text);
    let mut pairs = pairs.map_err(|error| faults::explain(&error, text, 0))?;
    Builder { text, offset: 0 }.expression(expressions::next(&mut pairs), 0)
}

fn parse_statement(text: &str, span: Span) -> Result<Content, Diagnostic> {
    let pairs = Grammar::parse(Rule::statement, text);
    let mut pairs = pairs.map_err(|error| faults::explain(&error, text, span.start))?;
    Builder { text, offset: span.start }.statement(expressions::next(&mut pairs))
}
