//! `table`: known functions interpolated from files.

use std::sync::Arc;

use super::files::DataFiles;
use super::sink::{OrReported, Reported, Sink};
use super::value::Value;
use crate::check::tuning::{FILE_ROUNDING, MOST_WRITTEN_OUT_ROWS, SCATTERED_TABLE_SLACK};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::geometry::Points;
use crate::symbolic::{
    Expr, Interpolant, MOST_ARGUMENTS, MOST_SCATTERED, Node, Pool, Unfit, format_number,
};
use crate::syntax::{DataFile, Signature};

#[derive(Default)]
pub struct Tables<'a> {
    declared: Vec<Table<'a>>,
    /// Tables that were saved with a solution, which need no file.
    saved: &'a [Arc<Interpolant>],
    calls: Vec<TableCall>,
}

struct Table<'a> {
    signature: &'a Signature,
    file: &'a DataFile,
    /// Kept once the file has been read.
    interpolant: Option<OrReported<Arc<Interpolant>>>,
}

/// One use of a table with known arguments, kept to check that its rows reach far enough.
struct TableCall {
    index: usize,
    arguments: Vec<Expr>,
    value: Expr,
    span: Span,
}

impl<'a> Tables<'a> {
    pub fn with_saved(saved: &'a [Arc<Interpolant>]) -> Self {
        Tables { saved, ..Tables::default() }
    }

    /// Adds a table without reading its file yet.
    pub fn declare(&mut self, signature: &'a Signature, file: &'a DataFile) {
        self.declared.push(Table { signature, file, interpolant: None });
    }

    pub fn count(&self) -> usize {
        self.declared.len()
    }

    pub fn signature(&self, index: usize) -> &'a Signature {
        self.declared[index].signature
    }

    /// The interpolants of the tables that have been read without a fault.
    pub fn interpolants(&self) -> Vec<Arc<Interpolant>> {
        self.declared.iter().filter_map(|table| table.interpolant.clone()?.ok()).collect()
    }

    /// A table's interpolant. Its file is read the first time.
    pub fn load(
        &mut self,
        sink: &mut Sink,
        pool: &Pool,
        files: &mut DataFiles,
        index: usize,
    ) -> OrReported<Arc<Interpolant>> {
        if let Table { signature, file, interpolant: None } = self.declared[index] {
            let read = self.read(sink, pool, files, signature, file);
            self.declared[index].interpolant = Some(read);
        }
        self.loaded(index)
    }

    fn loaded(&self, index: usize) -> OrReported<Arc<Interpolant>> {
        self.declared[index].interpolant.clone().unwrap_or(Err(Reported))
    }

    fn read(
        &self,
        sink: &mut Sink,
        pool: &Pool,
        files: &mut DataFiles,
        Signature { name, parameters }: &Signature,
        file: &DataFile,
    ) -> OrReported<Arc<Interpolant>> {
        if let Some(saved) = self
            .saved
            .iter()
            .find(|saved| (&saved.name, saved.bounds.len()) == (&name.text, parameters.len()))
        {
            return Ok(saved.clone());
        }
        sink.require_distinct(parameters.iter().chain([name]))?;
        if !(1..=MOST_ARGUMENTS).contains(&parameters.len()) {
            let hint =
                format!("name the columns that it depends on, as in `table {}(x, y)`", name.text);
            return sink.refuse(
                Code::WrongArguments,
                name.span,
                format!("a table has 1 to {MOST_ARGUMENTS} arguments"),
                hint,
            );
        }
        let headers: Vec<String> = parameters.iter().map(|name| name.text.clone()).collect();
        let columns =
            files.read_columns(sink, pool, file, headers.clone(), vec![name.text.clone()])?;
        files.note_checksum(file, &columns);
        let points = Points {
            data: columns.values.into_iter().flatten().collect(),
            ..Points::new(columns.variables)
        };
        let points = points.select(
            &(0..points.count()).filter(|&row| points.data[0][row].is_finite()).collect::<Vec<_>>(),
        );
        let (message, hint) = match Interpolant::new(
            &name.text,
            &points.coordinates,
            &points.data[0],
        ) {
            Ok(interpolant) => return Ok(Arc::new(interpolant)),
            Err(Unfit::Contradiction(point)) => {
                let pins = headers
                    .iter()
                    .zip(point)
                    .map(|(name, value)| format!("{name} = {}", format_number(value)));
                let message = format!(
                    "`{}` has two different values at {}",
                    name.text,
                    pins.collect::<Vec<_>>().join(", ")
                );
                (
                    message,
                    "keep one of them, or give the table its other arguments; write a step with `if`",
                )
            }
            Err(Unfit::Constant(index)) => (
                format!("`{}` has the same value in every row", headers[index]),
                "leave it out of the table's arguments",
            ),
            Err(Unfit::TooManyScattered(count)) => (
                format!(
                    "these {count} points do not fill a grid, and the limit for scattered ones is {MOST_SCATTERED}"
                ),
                "export the values on a grid without gaps, which may be of any size",
            ),
            Err(Unfit::Degenerate) => (
                "these points lie along a line or a plane, or nearly on one another".to_owned(),
                "give the table fewer arguments, or merge the points that almost coincide",
            ),
        };
        sink.refuse(Code::BadData, file.path.span, message, hint)
    }

    /// The value of a table that [`Tables::load`] has read.
    pub fn call(
        &mut self,
        sink: &mut Sink,
        pool: &mut Pool,
        index: usize,
        arguments: &[Expr],
        span: Span,
    ) -> OrReported<Value> {
        let interpolant = self.loaded(index)?;
        if !arguments.iter().any(|&argument| pool.has_field(argument) || pool.has_unknown(argument))
        {
            let value = pool.tabulated(interpolant, arguments);
            self.calls.push(TableCall { index, arguments: arguments.to_vec(), value, span });
            return Ok(Value::Scalar(value));
        }
        // These arguments change in training, where devices evaluate formulas and not tables.
        let Some(cubics) =
            interpolant.cubics().filter(|cubics| cubics.len() < MOST_WRITTEN_OUT_ROWS)
        else {
            let message = format!(
                "a table of a field or an unknown can have one argument and {MOST_WRITTEN_OUT_ROWS} rows"
            );
            return sink.refuse(
                Code::TooLarge,
                span,
                message,
                "use fewer rows, or a product of tables of one argument",
            );
        };
        Ok(Value::Scalar(written_out(pool, cubics, arguments[0])))
    }

    /// Warns if the residual needs a table beyond its rows at any of the points.
    pub fn warn_if_short(&self, sink: &mut Sink, pool: &Pool, residual: Expr, points: &Points) {
        if self.calls.is_empty() {
            return;
        }
        let parts = pool.reachable(&[residual]);
        for &TableCall { index, ref arguments, value, span } in &self.calls {
            let is_used = parts.binary_search(&value).is_ok()
                && matches!(pool[value], Node::Table(..) | Node::Number(_));
            let Some(table) = self.loaded(index).ok().filter(|_| is_used) else { continue };
            for ((argument, &[low, high]), name) in
                arguments.iter().zip(&table.bounds).zip(&self.signature(index).parameters)
            {
                let slack = (high - low)
                    * if arguments.len() > 1 { SCATTERED_TABLE_SLACK } else { FILE_ROUNDING };
                let values = points.evaluate(pool, *argument);
                if let Some(&beyond) =
                    values.iter().find(|&&value| value < low - slack || value > high + slack)
                {
                    let [beyond, low, high] = [beyond, low, high].map(format_number);
                    let message = format!(
                        "`{}` is needed at {} = {beyond}, but its rows run from {low} to {high}",
                        table.name, name.text
                    );
                    let hint =
                        "check the file's units; beyond its rows a table keeps its last value";
                    sink.report(
                        Diagnostic::warning(Code::OutsideDomain, message).at(span, "").hint(hint),
                    );
                }
            }
        }
    }
}

/// A cubic spline as a formula: its first value, plus the change over each piece up to `argument`.
fn written_out(pool: &mut Pool, cubics: Vec<([f64; 2], [f64; 4])>, argument: Expr) -> Expr {
    let mut terms = vec![pool.number(cubics[0].1[0])];
    let last = cubics.len() - 1;
    for (piece, ([start, end], coefficients)) in cubics.into_iter().enumerate() {
        let (past, zero, width) =
            (pool.shift(argument, -start), pool.number(0.0), pool.number(end - start));
        // `along` is `past` clamped to between 0 and `width`. At a tie `min` and `max` take the
        // constant's slope, and with the clamp written this way exactly one piece has a slope at each row.
        let capped =
            if piece == last { past - (past - width).at_least(zero) } else { past.at_most(width) };
        let along = pool.build(capped - past.at_most(zero));
        let horner = |rest: Expr, &coefficient: &f64| pool.build((rest + coefficient) * along);
        terms.push(coefficients[1..].iter().rev().fold(zero, horner));
    }
    pool.sum(terms)
}
