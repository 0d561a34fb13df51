//! What a library's caller keeps of a run beside its solution, to show it or save it later.

use std::path::Path;
use std::sync::Arc;

use super::files::{self, CHECKPOINT, SET_ASIDE, SETTINGS, SUMMARY};
use super::tuning::LARGEST_KEPT_FILE;
use super::{Compiled, RunError, Summary, on_threads};
use crate::report::PAGE;
use crate::solution::{self, Content, Definitions, MODEL, RunFolder, SOURCE, Solution, read_file};
use crate::train::Trace;

pub enum Record {
    /// Nothing is drawn until it is asked for.
    Trained(Arc<Compiled>, Box<(Trace, Summary)>),
    /// As much as its folder had. It is read at once, since a later run may replace the folder.
    Loaded(Option<Definitions>, Vec<Content>),
}

impl Record {
    pub fn trained(compiled: Arc<Compiled>, trace: Trace, summary: Summary) -> Self {
        Record::Trained(compiled, Box::new((trace, summary)))
    }

    pub fn read(folder: &Path) -> Self {
        let read = |name: &str| {
            Some((name.to_owned(), read_file(&folder.join(name), LARGEST_KEPT_FILE).ok()?))
        };
        let kept = [SUMMARY, SETTINGS, PAGE].into_iter().filter_map(read).collect();
        Record::Loaded(Definitions::read(folder).ok().flatten(), kept)
    }

    pub fn definitions(&self, solution: &Solution) -> Definitions {
        match self {
            Record::Trained(compiled, _) => compiled.definitions(),
            Record::Loaded(definitions, _) => {
                definitions.clone().unwrap_or_else(|| Definitions::bare(solution))
            }
        }
    }

    /// As JSON.
    pub fn summary(&self) -> Option<String> {
        match self {
            Record::Trained(_, run) => Some(run.1.to_json()),
            Record::Loaded(_, kept) => text_of(kept, SUMMARY),
        }
    }

    pub fn page(&self, solution: &Solution) -> Option<String> {
        match self {
            Record::Trained(compiled, run) => {
                text_of(&files::of_report(compiled, solution, &run.0, &run.1), PAGE)
            }
            Record::Loaded(_, kept) => text_of(kept, PAGE),
        }
    }

    pub fn save(&self, solution: &Solution, path: &Path) -> Result<(), RunError> {
        // An unfinished run's checkpoint is not this solution's to remove.
        let (open, keep) = (|| RunFolder::open(path, &files::NAMES), [CHECKPOINT, SET_ASIDE]);
        match self {
            Record::Trained(compiled, run) => on_threads(None, || {
                open()?.replace(
                    &files::all(compiled, solution, &run.0, &run.1),
                    &compiled.set,
                    &keep,
                )
            })??,
            Record::Loaded(definitions, kept) => {
                let model = solution::encode(solution);
                // The folder that it came from has more of the run than was read.
                if RunFolder::load(path).is_ok_and(|there| solution::encode(&there) == model) {
                    return Ok(());
                }
                let source = definitions
                    .iter()
                    .map(|known| (SOURCE.to_owned(), known.source.text.clone().into_bytes()));
                let files =
                    Vec::from_iter(source.chain(kept.clone()).chain([(MODEL.to_owned(), model)]));
                open()?.replace(
                    &files,
                    definitions.as_ref().map_or(&[], |known| &known.overrides),
                    &keep,
                )?
            }
        };
        Ok(())
    }
}

fn text_of(files: &[Content], name: &str) -> Option<String> {
    let (_, bytes) = files.iter().find(|file| file.0 == name)?;
    Some(String::from_utf8_lossy(bytes).into_owned())
}
