//! A line of text with italics and exponents. It is built by calls, so no text is ever read as markup.

use std::fmt;

use super::font::Glyph;
use crate::report::tuning::EXPONENT;

const GREEK_NAMES: &str = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi psi omega";
const GREEK_LETTERS: &str = "αβγδεζηθκλμνξρστφχψω";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Style {
    Plain,
    Italic,
    Raised,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Label(Vec<(char, Style)>);

/// One letter of a label. Lengths are in ems of the label's size.
pub(super) struct Placed {
    pub letter: char,
    pub glyph: Glyph,
    pub start: f32,
    pub end: f32,
    pub rise: f32,
    pub scale: f32,
}

impl Label {
    pub fn plain(text: &str) -> Self {
        Label::default().then(text)
    }

    /// A variable's or a field's name. As in print, a letter is italic with its digits lowered, and a word is
    /// plain unless it spells a Greek letter.
    pub fn symbol(name: &str) -> Self {
        let greek =
            GREEK_NAMES.split(' ').zip(GREEK_LETTERS.chars()).find(|(spelt, _)| *spelt == name);
        let name = greek.map_or(name.to_owned(), |(_, letter)| letter.to_string());
        let is_word = name.chars().take_while(|letter| letter.is_alphabetic()).count() > 1;
        let is_numbered = name.chars().skip(1).all(|letter| letter.is_ascii_digit());
        let lowered = |digit: char| ('₀'..='₉').nth(digit as usize - '0' as usize).unwrap_or(digit);
        let style = |(index, letter)| match index {
            0 if !is_word => (letter, Style::Italic),
            _ if is_numbered => (lowered(letter), Style::Plain),
            _ => (letter, Style::Plain),
        };
        Label(name.chars().enumerate().map(style).collect())
    }

    pub fn power_of_ten(exponent: i32) -> Self {
        Label::plain("10").with(&exponent.to_string().replace('-', "−"), Style::Raised)
    }

    /// A number as Rust writes it, with a true minus sign and a true power of ten.
    pub fn number(text: &str) -> Self {
        let (digits, exponent) = text.split_once('e').unwrap_or((text, ""));
        let digits = Label::plain(&digits.replace('-', "−"));
        match exponent.parse() {
            Ok(exponent) => digits.then("×").and(&Label::power_of_ten(exponent)),
            Err(_) => digits,
        }
    }

    pub fn then(self, text: &str) -> Self {
        self.with(text, Style::Plain)
    }

    pub fn and(mut self, other: &Label) -> Self {
        self.0.extend(&other.0);
        self
    }

    fn with(mut self, text: &str, style: Style) -> Self {
        self.0.extend(text.chars().map(|letter| (letter, style)));
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn width(&self, size: f32) -> f32 {
        self.letters().last().map_or(0.0, |last| last.end * size)
    }

    /// Cut short, if need be, to fit a width.
    pub fn fitted(&self, size: f32, width: f32) -> Label {
        if self.width(size) <= width {
            return self.clone();
        }
        let kept = self.letters().take_while(|placed| (placed.end + 1.0) * size <= width).count();
        Label(self.0[..kept].to_vec()).then("…")
    }

    pub(super) fn letters(&self) -> impl Iterator<Item = Placed> {
        let mut end = 0.0;
        self.0.iter().map(move |&(letter, style)| {
            let glyph = Glyph::of(letter, style == Style::Italic);
            let (scale, rise) = if style == Style::Raised { EXPONENT } else { (1.0, 0.0) };
            let start = end;
            end += scale * glyph.advance();
            Placed { letter, glyph, start, end, rise, scale }
        })
    }
}

/// The words, with `^` before an exponent.
impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chunk_by(|a, b| a.1 == b.1).try_for_each(|run| {
            let text: String = run.iter().map(|(letter, _)| letter).collect();
            write!(f, "{}{text}", if run[0].1 == Style::Raised { "^" } else { "" })
        })
    }
}
