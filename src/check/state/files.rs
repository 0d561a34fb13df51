//! Reading the columns of a data file, for `reference`, `data` and `table`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::declarations::Declarations;
use super::scope::Scope;
use super::sink::{OrReported, Sink, gather};
use crate::check::sampling::sample;
use crate::check::tuning::FILE_ROUNDING;
use crate::diagnostic::{Code, Diagnostic, Span, listed};
use crate::geometry::{Domain, Place, Points};
use crate::symbolic::{Pool, checksum};
use crate::syntax::DataFile;
use crate::table::{self, Assumption, Columns, Files, Request, StandIns, part_names};

#[derive(Default)]
pub struct DataFiles<'a> {
    /// What paths are relative to. Without it no file is read.
    folder: Option<&'a Path>,
    stand_ins: Option<&'a StandIns>,
    /// For each path, a checksum of the numbers that training takes from it.
    checksums: BTreeMap<String, u32>,
    /// Every name that the problem declares, and which of them is time.
    declared: Vec<String>,
    time: Option<String>,
}

impl<'a> DataFiles<'a> {
    pub fn new(Files { folder, stand_ins }: Files<'a>) -> Self {
        DataFiles { folder: Some(folder), stand_ins, ..DataFiles::default() }
    }

    /// Keeps a column that has one of the problem's names from being taken for another, as `T` for `t`.
    pub fn reserve_names(&mut self, scope: &Scope, domain: &Domain) {
        self.declared = scope.declared_names().map(str::to_owned).collect();
        self.time = domain.time().map(|time| domain.variables[time].name.clone());
    }

    /// The columns with these names, or with the headers that the statement maps them to.
    pub fn read_columns(
        &self,
        sink: &mut Sink,
        pool: &Pool,
        file: &DataFile,
        variables: Vec<String>,
        values: Vec<String>,
    ) -> OrReported<Columns> {
        let (path, request) = self.request(sink, pool, file, variables, values)?;
        reported(sink, file, table::read(&path, &request))
    }

    /// Where a statement's file is, and what to ask of it.
    pub fn request(
        &self,
        sink: &mut Sink,
        pool: &Pool,
        file: &DataFile,
        variables: Vec<String>,
        values: Vec<String>,
    ) -> OrReported<(PathBuf, Request)> {
        sink.require_distinct(file.renames.iter().map(|(ours, _)| ours))?;
        let is_complex = |name: &str| values.contains(&part_names(name)[0]);
        let wanted = [&variables[..], &values[..]].concat();
        gather(file.renames.iter().map(|(ours, _)| {
            if wanted.contains(&ours.text) || is_complex(&ours.text) {
                return Ok(());
            }
            let message = format!(
                "`{}` is not one of the columns read here, which are {}",
                ours.text,
                listed(&wanted, "and")
            );
            sink.refuse(
                Code::UnknownName,
                ours.span,
                message,
                "put the problem's name first and the file's second: `(u = usol)`",
            )
        }))?;
        sink.spend(pool, 0, file.path.span)?;
        let Some(folder) = self.folder else {
            let message = "this table was not saved with the solution";
            return sink.refuse(
                Code::BadData,
                file.path.span,
                message,
                "leave it out of the expression",
            );
        };
        let mut renames = Vec::new();
        for (ours, theirs) in &file.renames {
            match is_complex(&ours.text) {
                true => {
                    renames.extend(part_names(&ours.text).into_iter().zip(part_names(&theirs.text)))
                }
                false => renames.push((ours.text.clone(), theirs.text.clone())),
            }
        }
        let (declared, time) = (self.declared.clone(), self.time.clone());
        let content = self.stand_ins.and_then(|stand_ins| stand_ins.read(&file.path.text));
        let request =
            Request { variables, values, renames, time, declared, content, ..Request::default() };
        Ok((folder.join(&file.path.text), request))
    }

    /// Notes what training will read from a file, so that a resumed run can tell if it has changed.
    pub fn note_checksum(&mut self, file: &DataFile, columns: &Columns) {
        let sum = self.checksums.entry(file.path.text.clone()).or_default();
        for column in columns.variables.iter().chain(columns.values.iter().flatten()) {
            *sum = sum.rotate_left(1) ^ checksum(column);
        }
    }

    /// The same for a file that is used whole.
    pub fn note_content(&mut self, path: &str, checksum: u32) {
        self.checksums.insert(path.to_owned(), checksum);
    }

    /// Where a file is, if files may be read.
    pub fn locate(&self, path: &str) -> Option<PathBuf> {
        Some(self.folder?.join(path))
    }

    pub fn take_checksums(&mut self) -> BTreeMap<String, u32> {
        std::mem::take(&mut self.checksums)
    }
}

/// Reports why a file was refused, or what had to be assumed in reading it.
pub fn reported(
    sink: &mut Sink,
    file: &DataFile,
    read: Result<Columns, table::Error>,
) -> OrReported<Columns> {
    let columns = read.or_else(|error| {
        let fault = Diagnostic::error(Code::BadData, error.to_string()).at(file.path.span, "");
        sink.fail(error.hint().into_iter().fold(fault, Diagnostic::hint))
    })?;
    for Assumption { message, hint } in &columns.assumptions {
        let message = format!("{}: {message}", file.path.text);
        sink.report(Diagnostic::warning(Code::BadData, message).at(file.path.span, "").hint(hint));
    }
    Ok(columns)
}

/// The points of a file that has columns for only some `variables`, and the domain that they must lie
/// in. The other variables take values from anywhere inside.
pub fn placed(
    pool: &Pool,
    Declarations { domain, stretches, .. }: &Declarations,
    variables: &[usize],
    columns: &mut Columns,
) -> (Points, Domain) {
    let rows = columns.values.iter().flatten().map(Vec::len).max().unwrap_or(0);
    let anywhere = sample(pool, domain, &Place::interior(), 1).point(0);
    let mut points = Points::new(anywhere.iter().map(|&value| vec![value; rows]).collect());
    for (&index, column) in variables.iter().zip(columns.variables.drain(..)) {
        points.coordinates[index] = column;
    }
    // Without every space coordinate a row cannot be placed in the region, so only the box is tested.
    let mut bounds = domain.clone();
    bounds.region.take_if(|_| !domain.space().all(|index| variables.contains(&index)));
    // Where a moving end will be is not known, so any value may be inside, as along a periodic variable.
    stretches.iter().for_each(|stretch| bounds.variables[stretch.variable].periodic = true);
    (points, bounds)
}

/// Whether a field exists at a file's point.
pub fn is_at_home(declared: &Declarations, field: usize, point: &[f64]) -> bool {
    declared.fields[field]
        .home
        .as_ref()
        .is_none_or(|home| declared.domain.nudged_into(&home.shape, point).is_some())
}

/// The rows that lie in the domain, since a solution means nothing outside it. `used` is the word
/// for what happens to them, such as "fitted", in the warning about the others.
pub fn rows_inside(
    sink: &mut Sink,
    domain: &Domain,
    points: &Points,
    used: &str,
    span: Span,
) -> OrReported<Vec<usize>> {
    let is_inside = |&row: &usize| domain.contains_within(&points.point(row), FILE_ROUNDING);
    let inside: Vec<usize> = (0..points.count()).filter(is_inside).collect();
    let hint = "check that the file has the same units and ranges as the problem";
    if inside.is_empty() {
        return sink.refuse(
            Code::BadData,
            span,
            "none of this file's points is in the domain",
            hint,
        );
    }
    if inside.len() < points.count() {
        let message = format!(
            "only {} of this file's {} points are in the domain and will be {used}",
            inside.len(),
            points.count()
        );
        sink.report(Diagnostic::warning(Code::OutsideDomain, message).at(span, "").hint(hint));
    }
    Ok(inside)
}
