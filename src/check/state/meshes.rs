//! The mesh files that shapes are made of. Each is read once.

use super::files::DataFiles;
use super::sink::{OrReported, Sink};
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{Domain, Mesh, Shape, read_mesh};
use crate::syntax::Name;
use crate::table;

#[derive(Default)]
pub struct Meshes {
    /// By their paths.
    known: Vec<(String, OrReported<Mesh>)>,
}

fn in_region(domain: &Domain) -> impl Iterator<Item = &Mesh> {
    domain.region.iter().flat_map(Shape::meshes)
}

impl Meshes {
    /// Those that were saved with a solution, which need no file.
    pub fn saved_in(domain: &Domain) -> Self {
        let saved = in_region(domain).chain(&domain.spare_meshes);
        Meshes { known: saved.map(|mesh| (mesh.path().to_owned(), Ok(mesh.whole()))).collect() }
    }

    pub fn load(
        &mut self,
        sink: &mut Sink,
        files: &mut DataFiles,
        domain: &Domain,
        path: &Name,
    ) -> OrReported<Mesh> {
        if let Some((_, mesh)) = self.known.iter().find(|(known, _)| *known == path.text) {
            return mesh.clone();
        }
        let mesh = read(files, domain, &path.text).or_else(|(message, hint)| {
            let fault = Diagnostic::error(Code::BadData, message).at(path.span, "");
            sink.fail(hint.into_iter().fold(fault, Diagnostic::hint))
        });
        mesh.iter().for_each(|mesh| files.note_content(&path.text, mesh.checksum()));
        self.known.push((path.text.clone(), mesh.clone()));
        mesh
    }

    /// Those that have been read, and are no part of the region.
    pub fn spare(&self, domain: &Domain) -> Vec<Mesh> {
        let all = self.known.iter().filter_map(|(_, mesh)| mesh.clone().ok());
        all.filter(|mesh| !in_region(domain).any(|used| used.is_from_same_file(mesh))).collect()
    }
}

/// It fails with a message and perhaps a hint.
fn read(files: &DataFiles, domain: &Domain, name: &str) -> Result<Mesh, (String, Option<String>)> {
    let unsaved = || (format!("`{name}` was not saved with the solution"), None);
    let path = files.locate(name).ok_or_else(unsaved)?;
    let bytes = table::read_bytes(&path).map_err(|error| (error.to_string(), None))?;
    let space = &domain.variables[domain.space()];
    let ranges = Vec::from_iter(space.iter().map(|variable| [variable.low, variable.high]));
    read_mesh(name, &bytes, &ranges).map_err(|fault| {
        let line = fault.line.map_or(String::new(), |line| format!(", line {line}"));
        (format!("{}{line}: {}", path.display(), fault.cause), Some(fault.hint.to_owned()))
    })
}
