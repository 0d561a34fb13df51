//! Telling the loss terms apart by colour.

use crate::report::chart::{COLOURS, GREY, Line, Style};
use crate::report::drawing::Label;

/// A colour for each term, in the order that they first appear. Those past the palette share grey.
pub struct TermColours<'a>(pub Vec<&'a str>);

impl<'a> TermColours<'a> {
    pub fn new(names: impl Iterator<Item = &'a str>) -> Self {
        let mut seen = std::collections::HashSet::new();
        TermColours(names.filter(|name| seen.insert(*name)).collect())
    }

    pub fn style(&self, name: &str, line: Line) -> Style {
        let own = self.0.iter().zip(COLOURS).find(|(term, _)| **term == name);
        Style(own.map_or(GREY, |(_, colour)| colour), line)
    }

    /// The grey ones come first, so that they lie underneath.
    pub fn in_drawing_order(&self) -> impl Iterator<Item = &'a str> {
        let (coloured, grey) = self.0.split_at(self.0.len().min(COLOURS.len()));
        grey.iter().chain(coloured).copied()
    }

    pub fn legend(&self) -> Vec<(Style, Label)> {
        let entry = |(index, name): (usize, &&str)| {
            let label = match self.0.len() - index {
                others @ 2.. if index == COLOURS.len() => Label::plain(&format!("{others} others")),
                _ => Label::plain(name),
            };
            (self.style(name, Line::Solid), label)
        };
        self.0.iter().enumerate().take(COLOURS.len() + 1).map(entry).collect()
    }
}
