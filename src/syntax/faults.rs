//! Syntax errors, put in the user's terms.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::grammar::Rule;
use super::habits::{self, Surprise};
use super::tuning::{DEEPEST_NESTING, LONGEST_QUOTE};
use super::words::{RESERVED, Token, keywords, tokens};
use crate::diagnostic::{Code, Diagnostic, Span, nearest};

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(Code::TooLarge, format!("this is nested more than {DEEPEST_NESTING} deep"))
        .at(span, "")
        .hint("name the inner parts with `let`")
}

/// The keyword that a statement's first word is, or was probably meant to be.
pub fn intended_keyword(word: &str) -> Option<&'static str> {
    match word.to_lowercase().as_str() {
        "pde" | "ode" | "eq" | "eqn" => Some("equation"),
        "bc" | "boundaries" => Some("boundary"),
        "ic" | "init" => Some("initial"),
        "constant" | "param" => Some("const"),
        "var" | "variable" | "variables" => Some("field"),
        "def" | "function" => Some("let"),
        "title" => Some("problem"),
        _ => nearest(word, keywords()),
    }
}

pub fn unknown_statement(text: &str, span: Span) -> Option<Diagnostic> {
    let first =
        tokens(text).next().filter(|first| keywords().all(|keyword| keyword != first.text))?;
    let (word, words) = (shortened(first.text), Vec::from_iter(tokens(text)));
    let assigns = first.is_name() && words.get(1).is_some_and(|second| second.text == "=");
    let is_call = words.get(1).is_some_and(|second| second.text == "(");
    let hint = match (intended_keyword(first.text), habits::without_keyword(&words)) {
        _ if assigns => {
            format!("write `const {word} = ...`, `let {word} = ...` or `equation {word} = ...`")
        }
        _ if matches!(first.text, "/" | "%" | "!" | "{") => "a comment starts with `#`".to_owned(),
        (Some(keyword), habit) if habit.is_none() || !is_call => {
            format!("did you mean `{keyword}`?")
        }
        (_, Some(habit)) => habit.to_owned(),
        _ if matches!(first.text, "solve" | "run" | "plot" | "end") => {
            "remove it: `pdec run` solves the problem, and the file needs no ending".to_owned()
        }
        _ => "start with a keyword, such as `domain`, `field`, `equation` or `boundary`".to_owned(),
    };
    let fault = Diagnostic::error(
        Code::UnknownStatement,
        format!("a statement cannot start with `{word}`"),
    );
    Some(fault.at(Span { start: span.start, end: span.start + first.text.len() }, "").hint(hint))
}

/// Explains why `text`, which lies at `offset` in the source, does not fit the grammar.
pub fn explain(error: &Error<Rule>, text: &str, offset: usize) -> Diagnostic {
    let (InputLocation::Pos(position) | InputLocation::Span((position, _))) = error.location;
    let expected = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => &positives[..],
        ErrorVariant::CustomError { .. } => &[],
    };
    let placed = |token: Token| Span { start: offset + token.start, end: offset + token.end() };
    let before: Vec<Token> = tokens(&text[..position]).collect();
    let previous = before.last().copied();
    let found = tokens(&text[position..])
        .next()
        .map(|token| Token { start: position + token.start, ..token });
    let wanted = describe(expected);
    let Some(found) = found else {
        let place = previous.map_or(Span { start: offset, end: offset }, placed);
        let fault =
            Diagnostic::error(Code::Syntax, format!("expected {wanted}, but the statement ends"));
        let hint = habits::unfinished(&before).or_else(|| expectation_hint(expected));
        return fault.at(place, "after this").hint(hint.unwrap_or("finish the statement"));
    };
    let habit = Surprise { before: &before, found: found.text, rest: &text[found.start..] }.hint();
    if let Some(previous) = previous
        && habit.is_none()
        && expected.contains(&Rule::times)
        && (found.is_name() || found.is_number())
    {
        return missing_operator(previous, found, placed(previous).to(placed(found)));
    }
    let word = shortened(found.text);
    let fault = Diagnostic::error(Code::Syntax, format!("expected {wanted}, found `{word}`"))
        .at(placed(found), "");
    match habit.or_else(|| expectation_hint(expected).map(str::to_owned)) {
        _ if RESERVED.contains(&found.text) && expected == [Rule::name] => {
            fault.hint(format!("`{word}` is a reserved word and cannot be a name"))
        }
        Some(hint) => fault.hint(hint),
        None => fault,
    }
}

pub fn missing_operator(left: Token, right: Token, span: Span) -> Diagnostic {
    let (a, b) = (shortened(left.text), shortened(right.text));
    let hint = if left.is_name() {
        format!("write `{a}*{b}` for a product, or `{a}({b})` to call a function")
    } else if left.is_number() && right.text == "j" && right.start == left.end() {
        format!("write `{a}i` for an imaginary number, or `{a}*{b}` for a product")
    } else if left.is_number() && right.is_number() {
        format!("write `{a}_{b}` for one number, or `{a}*{b}` for a product")
    } else if left.is_number() && right.start > left.end() {
        format!("write `{a}*{b}` for a product; a unit goes in a comment, after `#`")
    } else {
        format!("write `{a}*{b}` for a product")
    };
    Diagnostic::error(
        Code::MissingOperator,
        format!("there is no operator between `{a}` and `{b}`"),
    )
    .at(span, "")
    .hint(hint)
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// What could have come next, leaving out the operators that could follow any value.
fn describe(expected: &[Rule]) -> String {
    let after_value = expected.contains(&Rule::times);
    let mut phrases: Vec<&str> = expected.iter().filter_map(|&rule| phrase(rule)).collect();
    if phrases.contains(&"a value") {
        phrases = vec!["a value"];
    }
    if after_value {
        phrases.retain(|phrase| !matches!(*phrase, "`(`" | "`at`" | "`on`" | "`where`"));
        phrases.insert(0, "an operator");
    }
    phrases.dedup();
    let ending = phrases.iter().position(|phrase| phrase.starts_with("the end"));
    if let Some(index) = ending {
        phrases[index..].rotate_left(1);
    }
    match phrases.split_last() {
        Some((last, [])) => (*last).to_owned(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "something else".to_owned(),
    }
}

fn phrase(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::EOI => "the end of the statement",
        Rule::expression
        | Rule::conjunction
        | Rule::negation
        | Rule::comparison
        | Rule::sum
        | Rule::product
        | Rule::power
        | Rule::signed
        | Rule::operand
        | Rule::argument => "a value",
        Rule::name
        | Rule::measured
        | Rule::signature
        | Rule::interval
        | Rule::guess
        | Rule::pin
        | Rule::place
        | Rule::tag
        | Rule::rename => "a name",
        Rule::code => "a warning's code",
        Rule::region => "a shape",
        Rule::string => "text in double quotes",
        Rule::equals => "`=`",
        Rule::comma => "`,`",
        Rule::open_round => "`(`",
        Rule::close_round => "`)`",
        Rule::open_square => "`[`",
        Rule::close_square => "`]`",
        Rule::open_curly => "`{`",
        Rule::close_curly => "`}`",
        Rule::then => "`then`",
        Rule::else_ => "`else`",
        Rule::at => "`at`",
        Rule::on => "`on`",
        Rule::where_ => "`where`",
        Rule::within => "`in`",
        Rule::from => "`from`",
        Rule::word_between | Rule::between => "`between`",
        _ => return None,
    })
}

fn expectation_hint(expected: &[Rule]) -> Option<&'static str> {
    expected.iter().find_map(|rule| match rule {
        Rule::then | Rule::else_ => Some(super::habits::CHOICE),
        Rule::within | Rule::open_square => Some("a range is written `x in [0, 1]`"),
        Rule::open_curly | Rule::close_curly => {
            Some("settings are written `{ name = value; name = value }`")
        }
        Rule::equals => Some("write `=` between the two sides"),
        Rule::word_between | Rule::between => {
            Some("name the two shapes that meet, as in `between wall, water`")
        }
        _ => None,
    })
}
