//! What the targets in `fuzz/` call. Any bytes may be refused, and none may cause a panic.

use std::fs;
use std::io::{Cursor, Write};
use std::sync::LazyLock;

use tempfile::TempDir;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::diagnostic::{Diagnostic, Source};
use crate::geometry::{Points, Shape, read_mesh};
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

/// A sound workbook with these bytes as its second sheet. In the archive itself, a checksum would turn
/// away every mutation before the parser saw it.
fn workbook_with(sheet: &[u8]) -> Vec<u8> {
    let sound = include_bytes!("../tests/fixtures/tables/workbook.xlsx");
    let (mut old, mut new) =
        (ZipArchive::new(Cursor::new(sound)).unwrap(), ZipWriter::new(Cursor::new(Vec::new())));
    const SHEET: &str = "xl/worksheets/sheet2.xml";
    let replaced = old.index_for_name(SHEET).unwrap();
    for index in (0..old.len()).filter(|&index| index != replaced) {
        new.raw_copy_file(old.by_index_raw(index).unwrap()).unwrap();
    }
    new.start_file(
        SHEET,
        SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
    )
    .unwrap();
    new.write_all(sheet).unwrap();
    new.finish().unwrap().into_inner()
}

/// Reads the bytes as a data file, or XML as a workbook's sheet: with and without a column of values,
/// and by position.
pub fn data_reader(bytes: &[u8]) {
    let path = SCRATCH.path().join("table");
    fs::write(&path, if bytes.starts_with(b"<") { workbook_with(bytes) } else { bytes.to_vec() })
        .unwrap();
    let positions = vec![("x".into(), "#2".into()), ("t".into(), "#1".into())];
    for (values, renames) in
        [(vec!["u".into()], Vec::new()), (Vec::new(), Vec::new()), (Vec::new(), positions)]
    {
        let (variables, time) = (vec!["x".into(), "t".into()], Some("t".into()));
        let request =
            table::Request { variables, values, renames, time, ..table::Request::default() };
        if let Ok(columns) = table::read(&path, &request) {
            let rows = columns.variables[0].len();
            let mut all = columns.variables.iter().chain(columns.values.iter().flatten());
            assert!(rows > 0 && all.all(|column| column.len() == rows));
            assert!(columns.variables.iter().flatten().all(|value| value.is_finite()));
        }
    }
}

/// Reads the bytes as a mesh in two variables and in three, and asks of it what solvers do.
pub fn mesh_reader(bytes: &[u8]) {
    for dimension in [2, 3] {
        let Ok(mesh) = read_mesh("fuzz", bytes, &[[0.0, 1.0]; 3][..dimension]) else { continue };
        assert!(mesh.is_closed() && mesh.extent().as_flattened().iter().all(|end| end.is_finite()));
        mesh.rounds();
        if dimension == 2 {
            drop(mesh.outlines())
        } else {
            drop(mesh.sharp_edges(1.0))
        }
        for part in mesh.parts().map(|(_, part)| part).chain([mesh.whole()]) {
            assert!(Shape::Mesh(part).level(&[0.5; 3]).is_finite());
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
    // A model's checksum is hidden, by another spelling of its key.
    let mut model = bytes.to_vec();
    if let Some(key) = model.windows(8).position(|word| word == b"checksum") {
        model[key] = b'C';
    }
    let _ = solution::decode(bytes);
    if let Ok(solution) = solution::decode(&model) {
        let ends = solution.domain().variables.into_iter().map(|range| vec![range.low, range.high]);
        let points = Points::new(ends.collect());
        solution::outside(&solution.domain(), &points);
        let fields = solution.fields_at(&points);
        assert_eq!(fields.len(), solution.field_names().len());
    }
}
