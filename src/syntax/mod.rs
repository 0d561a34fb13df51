//! Text → syntax tree with spans. Each statement is parsed alone, so one fault hides no other.

mod expressions;
mod faults;
mod habits;
mod salvage;
mod split;
mod statements;
#[cfg(test)]
mod tests;
mod tree;
mod words;

use pest::Parser;

use crate::diagnostic::{Code, Diagnostic, Span};
use expressions::Builder;
pub use tree::*;
#[cfg(test)]
pub use words::{RESERVED, keywords};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/pde.pest"]
struct Grammar;

/// How deeply brackets, `if`s and powers may nest. It bounds every recursion over the tree.
const DEEPEST_NESTING: usize = 64;
/// Names, numbers and signs in one file. The grammar's time and memory grow with these, not with bytes.
const MOST_TOKENS: usize = 200_000;
/// Past this many errors, the text is hardly a problem at all and no more are looked for.
pub const MOST_ERRORS: usize = 100;

/// A fault of the text as a whole, which leaves nothing in it worth parsing.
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
