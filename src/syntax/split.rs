//! Finding where statements end, and checking their brackets before the grammar recurses into them.

use super::faults::too_deep;
use super::tuning::DEEPEST_NESTING;
use super::words::{CONDITIONS, MINUSES, QUOTES, RESERVED, Token, keywords, tokens};
use crate::diagnostic::{Code, Diagnostic, Span};

/// The text of one statement.
pub struct Piece {
    pub span: Span,
    pub fault: Option<Diagnostic>,
}

pub fn split(text: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut current: Option<Scanner> = None;
    let mut offset = 0;
    for line in text.split_inclusive('\n') {
        let placed =
            |token: Token<'_>| Span { start: offset + token.start, end: offset + token.end() };
        let mut rest = tokens(line);
        if let Some(first) = rest.next() {
            let fresh = begins_statement(first, rest.next());
            let ended =
                current.take_if(|scanner| fresh || !(scanner.wants_more() || joins(first.text)));
            pieces.extend(ended.map(Scanner::finish));
            let scanner = current.get_or_insert_with(|| Scanner::new(placed(first)));
            tokens(line).for_each(|token| scanner.take(token.text, placed(token)));
        }
        offset += line.len();
    }
    pieces.extend(current.map(Scanner::finish));
    pieces
}

/// The first fault in the brackets or quotes of a text that is a single expression.
pub fn scan_whole(text: &str) -> Option<Diagnostic> {
    let mut scanner = Scanner::new(Span::default());
    for token in tokens(text) {
        scanner.take(token.text, Span { start: token.start, end: token.end() });
    }
    scanner.finish().fault
}

/// Whether a line is surely a new statement, even if a bracket was left open above it.
///
/// Keywords are also names and settings, as in `equation = 100`; what follows tells them apart.
fn begins_statement(first: Token, second: Option<Token>) -> bool {
    let Some(second) = second else { return false };
    let named = second.is_name() || second.text == "{" || second.text.starts_with(QUOTES);
    let valued = second.is_number() || second.text == "(" || second.text.starts_with(MINUSES);
    named && keywords().any(|keyword| keyword == first.text)
        || valued && CONDITIONS.contains(&first.text)
}

/// Whether a token at the end or the start of a line ties it to its neighbour.
fn joins(token: &str) -> bool {
    RESERVED.contains(&token)
        || token.starts_with(MINUSES)
        || token.starts_with(|c| "+*/^=<>,&{·⋅∗×÷≤≥".contains(c))
}

struct Scanner<'a> {
    span: Span,
    last: &'a str,
    /// Open brackets, and the `if`s met inside each: the grammar recurses once for every entry.
    open: Vec<(&'a str, Span)>,
    fault: Option<Diagnostic>,
}

impl<'a> Scanner<'a> {
    fn new(span: Span) -> Self {
        Scanner { span, last: "", open: Vec::new(), fault: None }
    }

    fn innermost_bracket(&self) -> Option<(&'a str, Span)> {
        self.open.iter().rfind(|(opener, _)| *opener != "if").copied()
    }

    fn wants_more(&self) -> bool {
        // A trailing `\` or `...` continues a line in other languages. It is an error here, but the
        // next line is still joined on, so that it is not reported as a second error.
        self.innermost_bracket().is_some() || joins(self.last) || matches!(self.last, "\\" | ".")
    }

    fn take(&mut self, token: &'a str, span: Span) {
        match token {
            "if" if self.last == "else" => {}
            "(" | "[" | "{" | "if" if self.open.len() == DEEPEST_NESTING => {
                self.fault.get_or_insert_with(|| too_deep(span));
            }
            "(" | "[" | "{" | "if" => self.open.push((token, span)),
            ")" | "]" | "}" => self.close(token, span),
            _ if token.starts_with(QUOTES) && token.matches(QUOTES).count() == 1 => {
                let is_prime =
                    span.start == self.span.end && self.last.ends_with(char::is_alphabetic);
                self.fault.get_or_insert_with(|| {
                    Diagnostic::error(Code::Unbalanced, "this quote is never closed")
                        .at(span, "")
                        .hint(match is_prime {
                            true => "write a second derivative with two single quotes: `u''`",
                            false => "end the text with `\"` on the same line",
                        })
                });
            }
            _ => {}
        }
        self.last = token;
        self.span.end = span.end;
    }

    fn close(&mut self, closer: &str, span: Span) {
        let innermost = self.innermost_bracket();
        if innermost.is_none_or(|(opener, _)| closer_of(opener) != closer) {
            self.fault.get_or_insert_with(|| match innermost {
                Some((opener, opened)) => Diagnostic::error(
                    Code::Unbalanced,
                    format!("this `{closer}` does not match `{opener}`"),
                )
                .at(span, "")
                .at(opened, "opened here")
                .hint(format!("close `{opener}` with `{}`", closer_of(opener))),
                None => {
                    Diagnostic::error(Code::Unbalanced, format!("this `{closer}` closes nothing"))
                        .at(span, "")
                        .hint("remove it, or add the opening bracket")
                }
            });
        }
        let partner = self.open.iter().rposition(|(opener, _)| closer_of(opener) == closer);
        // A wrong closer was probably meant for the innermost bracket, unless that holds a whole block.
        let mistyped = || self.open.iter().rposition(|(opener, _)| matches!(*opener, "(" | "["));
        self.open.truncate(partner.or_else(mistyped).unwrap_or(self.open.len()));
    }

    fn finish(self) -> Piece {
        let unclosed = self.innermost_bracket().map(|(opener, span)| {
            Diagnostic::error(Code::Unbalanced, format!("this `{opener}` is never closed"))
                .at(span, "")
                .hint(format!("add `{}` where it should end", closer_of(opener)))
        });
        Piece { span: self.span, fault: self.fault.or(unclosed) }
    }
}

fn closer_of(opener: &str) -> &'static str {
    match opener {
        "(" => ")",
        "[" => "]",
        "{" => "}",
        _ => "",
    }
}
