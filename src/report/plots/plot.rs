//! A figure with its name, its caption and its section of the page.

use crate::report::chart::Figure;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Solution,
    /// Components, cross-sections, and comparisons with what is known.
    Details,
    Residuals,
    Cells,
    Training,
    Weights,
    TangentKernel,
}

pub struct Plot {
    /// The name of its files, without an extension.
    pub name: String,
    pub topic: Topic,
    /// Plain text, with names between backquotes.
    pub caption: String,
    pub figure: Figure,
}

/// Cuts a list down to one figure's worth, and gives a sentence for the caption if that drops any.
pub fn keep_first<T>(items: &mut Vec<T>, most: usize, what: &str) -> String {
    let count = items.len();
    items.truncate(most);
    if count > most {
        format!(" These are the first {most} of {count} {what}.")
    } else {
        String::new()
    }
}
