//! Which figures a run gets, and what each of them shows.

mod fields;
mod history;
mod known;
mod residuals;
mod slice;
mod spectra;
mod weights;

pub use self::fields::MOST_FIELDS;
pub use self::spectra::spectra_figure;
use super::Record;
use super::chart::{COLOURS, Figure, GREY, Line, Style};
use super::drawing::Label;

/// In one figure.
const MOST_PANELS: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Solution,
    Residuals,
    Training,
    Weights,
    TangentKernel,
}

pub struct Plot {
    /// Of its files, without an extension.
    pub name: String,
    pub topic: Topic,
    /// Plain text, with names between backquotes.
    pub caption: String,
    pub figure: Figure,
}

pub fn all(record: &Record) -> Vec<Plot> {
    let (trace, domain) = (record.trace, &record.problem.domain);
    let mut plots = fields::plots(record);
    plots.extend(residuals::plot(record));
    plots.extend([history::losses(&trace.history), history::mean_weights(&trace.history)]);
    plots.extend([weights::learnt(&trace.terms, domain), weights::maps(&trace.terms, domain)]);
    plots.push(Plot {
        name: "ntk".to_owned(),
        topic: Topic::TangentKernel,
        caption: spectra::CAPTION.to_owned(),
        figure: super::spectra_figure(&trace.spectra),
    });
    plots.retain(|plot| !plot.figure.is_empty());
    plots
}

/// Cuts a list down to one figure's worth, and gives a sentence for the caption if that drops any.
fn keep_first<T>(items: &mut Vec<T>, most: usize, what: &str) -> String {
    let count = items.len();
    items.truncate(most);
    if count > most {
        format!(" These are the first {most} of {count} {what}.")
    } else {
        String::new()
    }
}

/// A colour for each term, in the order that they first appear. Those past the palette share grey.
struct TermColours<'a>(Vec<&'a str>);

impl<'a> TermColours<'a> {
    fn new(names: impl Iterator<Item = &'a str>) -> Self {
        let mut seen = std::collections::HashSet::new();
        TermColours(names.filter(|name| seen.insert(*name)).collect())
    }

    fn style(&self, name: &str, line: Line) -> Style {
        let own = self.0.iter().zip(COLOURS).find(|(term, _)| **term == name);
        Style(own.map_or(GREY, |(_, colour)| colour), line)
    }

    /// The grey ones come first, so that they lie underneath.
    fn in_drawing_order(&self) -> impl Iterator<Item = &'a str> {
        let (coloured, grey) = self.0.split_at(self.0.len().min(COLOURS.len()));
        grey.iter().chain(coloured).copied()
    }

    fn legend(&self) -> Vec<(Style, Label)> {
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
