//! Guessing the names that an unparsable statement declares, so that their uses are not errors too.

use super::faults::intended_keyword;
use super::words::{CONDITIONS, Token, tokens};
use super::{Content, Name};
use crate::diagnostic::Span;

pub fn salvage(text: &str, span: Span) -> Content {
    let words: Vec<Token> = tokens(text).collect();
    let is = |index: usize, wanted: &str| words.get(index).is_some_and(|word| word.text == wanted);
    let keyword =
        words.first().filter(|_| !is(1, "=")).and_then(|first| intended_keyword(first.text));
    let mut depth = 0_usize;
    let mut declares = Vec::new();
    for (index, word) in words.iter().enumerate() {
        match word.text {
            "(" | "[" => depth += 1,
            ")" | "]" => depth = depth.saturating_sub(1),
            _ => {}
        }
        let heads_item = index == 1 || depth == 0 && index > 1 && is(index - 1, ",");
        let declared = match keyword {
            Some("domain" | "time" | "parameter") => heads_item || index > 0 && is(index + 1, "in"),
            Some("field" | "complex") => index > 0 && depth == 0 && !is(index - 1, "on"),
            Some("const" | "unknown") => heads_item || index > 0 && is(index + 1, "="),
            Some("let" | "table" | "shape" | "output") => index == 1,
            Some(keyword) => CONDITIONS.contains(&keyword) && index == 1 && is(2, ":"),
            None => index <= 1 || is(index + 1, "in"),
        };
        if declared && word.is_name() {
            let span = Span { start: span.start + word.start, end: span.start + word.end() };
            declares.push(Name { text: word.text.to_owned(), span });
        }
    }
    let keyword = keyword.map(|keyword| if keyword == "complex" { "field" } else { keyword });
    Content::Broken { keyword, declares }
}
