mod corpus;
mod editors;
mod growth;
mod habits;
mod manual;
mod properties;

use std::path::{Path, PathBuf};

use super::{Choices, Examined, examine_source};
use crate::diagnostic::{Diagnostic, Source};

fn source(text: &str) -> Source {
    Source { name: "test.pde".into(), text: text.into() }
}

/// Examines a source as if it lay in the corpus.
fn examined(source: &Source, set: &[(String, String)]) -> Examined {
    examine_source(source.clone(), Path::new("tests/bad"), set, Choices::default())
}

fn diagnostics(text: &str) -> Vec<Diagnostic> {
    examined(&source(text), &[]).diagnostics
}

/// The `.pde` files in a folder, in order.
fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> =
        entries.filter(|path| path.extension().is_some_and(|ending| ending == "pde")).collect();
    files.sort();
    files
}
