//! The problem's text and overrides, which give meaning to the names in an expression.

use std::io::ErrorKind;
use std::path::Path;

use super::folder::Manifest;
use super::tuning::LARGEST_TEXT;
use super::{FolderError, SOURCE, Solution, read_file};
use crate::check::{self, QuantityError, Solved};
use crate::diagnostic::Source;
use crate::problem::Quantities;
use crate::table::whole_name;

#[derive(Clone, Debug)]
pub struct Definitions {
    pub source: Source,
    /// Each `--set`: a constant's name and its value.
    pub overrides: Vec<(String, String)>,
}

impl Definitions {
    /// Reads a run folder's source and manifest. `None` if it has lost either: without the overrides, a
    /// constant could silently take a value that the solution was not trained with.
    pub fn read(folder: &Path) -> Result<Option<Self>, FolderError> {
        let path = folder.join(SOURCE);
        let (bytes, manifest) = match read_file(&path, LARGEST_TEXT)
            .and_then(|bytes| Ok((bytes, Manifest::read(folder)?)))
        {
            Err(FolderError::Unreadable(_, cause)) if cause.kind() == ErrorKind::NotFound => {
                return Ok(None);
            }
            both => both?,
        };
        let source = Source {
            name: path.display().to_string(),
            text: String::from_utf8_lossy(&bytes).into_owned(),
        };
        Ok(Some(Definitions { source, overrides: manifest.set }))
    }

    /// Definitions of only the variables and the fields, for a solution whose source is lost.
    pub fn bare(solution: &Solution) -> Self {
        let (domain, mut text, mut names) =
            (solution.solved_domain(), String::new(), solution.field_names().iter());
        while let Some(name) = names.next() {
            text += &match whole_name(name) {
                Some(whole) => {
                    names.next();
                    format!("complex field {whole}\n")
                }
                None => format!("field {name}\n"),
            };
        }
        if let Some(coordinates) = domain.coordinates {
            text += &format!(
                "coordinates {}({})\n",
                format!("{coordinates:?}").to_lowercase(),
                domain.names()[domain.space()].join(", ")
            );
        }
        for (index, variable) in domain.variables.iter().enumerate() {
            let keyword = match index {
                _ if domain.time() == Some(index) => "time",
                _ if domain.parameters().contains(&index) => "parameter",
                _ => "domain",
            };
            if solution.view.stretches(index) {
                // Without the source, what the variable's name means is not known.
                continue;
            }
            let (name, low, high) = (&variable.name, variable.low, variable.high);
            text += &format!("{keyword} {name} in [{low:?}, {high:?}]\n");
            if variable.periodic {
                text += &format!("periodic {name}\n");
            }
        }
        Definitions { source: Source { name: "the model".to_owned(), text }, overrides: Vec::new() }
    }
}

impl Solution {
    /// The fields, and then a quantity for each `EXPRESSION` or `NAME = EXPRESSION`.
    pub fn quantities(
        &self,
        definitions: &Definitions,
        texts: &[String],
    ) -> Result<Quantities, QuantityError> {
        let Definitions { source, overrides } = definitions;
        let (domain, unknowns, tables) =
            (&self.solved_domain(), &self.unknowns(), self.windows[0].tables());
        check::quantities(
            source,
            overrides,
            Solved { domain, fields: self.field_names(), unknowns, tables },
            texts,
        )
    }
}
