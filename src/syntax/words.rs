//! A rough reading of text as tokens, for the work that is done before or without the grammar.

pub const CONDITIONS: [&str; 4] = ["equation", "initial", "boundary", "constraint"];
const OTHER_STATEMENTS: [&str; 28] = [
    "problem",
    "const",
    "domain",
    "time",
    "field",
    "let",
    "periodic",
    "exact",
    "reference",
    "network",
    "points",
    "weights",
    "train",
    "unknown",
    "table",
    "shape",
    "geometry",
    "data",
    "resample",
    "ntk",
    "allow",
    "parameter",
    "coordinates",
    "complex",
    "interface",
    "final",
    "history",
    "output",
];
pub const RESERVED: [&str; 11] =
    ["if", "then", "else", "and", "or", "not", "at", "on", "where", "in", "from"];
pub const QUOTES: [char; 4] = ['"', '“', '”', '„'];
pub const MINUSES: [char; 6] = ['-', '−', '–', '—', '‐', '‑'];

pub fn keywords() -> impl Iterator<Item = &'static str> {
    CONDITIONS.into_iter().chain(OTHER_STATEMENTS)
}

/// A word, a number, a quoted string or one other character.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is_name(&self) -> bool {
        self.text.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && !RESERVED.contains(&self.text)
    }

    pub fn is_number(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit())
    }
}

/// The tokens of a text, without its white space and comments.
pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut position = 0;
    std::iter::from_fn(move || {
        loop {
            let (start, rest) = (position, &text[position..]);
            let first = rest.chars().next()?;
            position += token_length(rest, first);
            if !(first.is_whitespace() || matches!(first, '#' | '\u{feff}' | '\u{200b}')) {
                return Some(Token { text: &text[start..position], start });
            }
        }
    })
}

/// Every name in a text, as often as it is written.
pub fn names_in(text: &str) -> impl Iterator<Item = &str> {
    tokens(text).filter(Token::is_name).map(|token| token.text)
}

fn token_length(text: &str, first: char) -> usize {
    let run = |belongs: &dyn Fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    match first {
        '=' if text.starts_with("==") => 2,
        '#' => run(&|c| c != '\n'),
        '0'..='9' => {
            let mantissa = run(&|c| c.is_ascii_digit() || c == '.' || c == '_');
            mantissa + exponent_length(&text[mantissa..])
        }
        _ if first.is_alphabetic() || first == '_' => {
            run(&|c| c.is_alphabetic() || matches!(c, '0'..='9' | '₀'..='₉' | '_'))
        }
        _ if QUOTES.contains(&first) => {
            let mut inside = text.char_indices().skip(1);
            match inside.find(|(_, c)| *c == '\n' || QUOTES.contains(c)) {
                Some((end, '\n')) => end,
                Some((end, quote)) => end + quote.len_utf8(),
                None => text.len(),
            }
        }
        _ => first.len_utf8(),
    }
}

/// The length of the `e-3` that a text starts with, if it does.
fn exponent_length(text: &str) -> usize {
    let Some(signed) = text.strip_prefix(['e', 'E']) else { return 0 };
    let digits = signed.strip_prefix(|c| c == '+' || MINUSES.contains(&c)).unwrap_or(signed);
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    if rest.len() == digits.len() { 0 } else { text.len() - rest.len() }
}
