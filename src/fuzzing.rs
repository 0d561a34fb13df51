//! What the targets in `fuzz/` call. Any bytes may be refused, and none may cause a panic.

use std::fs;
use std::sync::LazyLock;

use tempfile::TempDir;

use crate::diagnostic::{Diagnostic, Source};
use crate::geometry::Points;
use crate::run::{self, Checkpoint, Choices};
use crate::solution::{self, Manifest};
use crate::{syntax, table};

static SCRATCH: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

/// Checks that each diagnostic points into the source, and renders as text and as JSON.
fn show(source: &Source, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        assert!(
            diagnostic.span().is_none_or(|span| source.text.get(span.start..span.end).is_some())
        );
        assert!(diagnostic.render(source, false).contains(diagnostic.code.name()));
        assert!(diagnostic.to_json(source).is_object());
    }
}

/// Parses the bytes as a problem and as one expression.
pub fn parser(bytes: &[u8]) {
    let Ok(source) = Source::decode("fuzz.pde".into(), bytes) else { return };
    show(&source, syntax::screen(&source.text).err().as_slice());
    show(&source, &syntax::parse(&source.text).1);
    let _ = syntax::parse_expression(&source.text);
}

/// Compiles the bytes as a problem, through to its plan and its lints.
pub fn checker(bytes: &[u8]) {
    let Ok(source) = Source::decode("fuzz.pde".into(), bytes) else { return };
    // A path must not lead out of the scratch folder.
    let mut quoted = source.text.lines().filter_map(|line| line.split_once(['"', '“', '”', '„']));
    if quoted.any(|(_, rest)| rest.contains(['/', '\\'])) {
        return;
    }
    let examined = run::examine_source(source, SCRATCH.path(), &[], Choices::default());
    assert_eq!(examined.compiled.is_none(), examined.diagnostics.iter().any(Diagnostic::is_error));
    show(&examined.source, &examined.diagnostics);
}

/// Reads the bytes as a data file, with and without a column of values.
pub fn data_reader(bytes: &[u8]) {
    let path = SCRATCH.path().join("table");
    fs::write(&path, bytes).unwrap();
    for values in [vec!["u".into()], Vec::new()] {
        let variables = vec!["x".into(), "t".into()];
        let request = table::Request { variables, values, ..table::Request::default() };
        if let Ok(columns) = table::read(&path, &request) {
            let rows = columns.variables[0].len();
            let mut all = columns.variables.iter().chain(columns.values.iter().flatten());
            assert!(rows > 0 && all.all(|column| column.len() == rows));
            assert!(columns.variables.iter().flatten().all(|value| value.is_finite()));
        }
    }
}

/// Tries the bytes as each file of a run folder.
pub fn run_loader(bytes: &[u8]) {
    if bytes.starts_with(b"{") {
        fs::write(SCRATCH.path().join("run.json"), bytes).unwrap();
        let _ = Manifest::read(SCRATCH.path());
    }
    // The checksum is made right, or it would turn away every mutation before the decoder saw it.
    let mut checkpoint = bytes.to_vec();
    if let Some((head, body)) = checkpoint.split_at_mut_checked(24) {
        head[20..].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
    }
    let _ = Checkpoint::decode(&checkpoint);
    if let Ok(solution) = solution::decode(bytes) {
        let ends = solution.domain().variables.into_iter().map(|range| vec![range.low, range.high]);
        let fields = solution.fields_at(&Points::new(ends.collect()));
        assert_eq!(fields.len(), solution.field_names().len());
    }
}
