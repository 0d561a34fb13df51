//! The standard deviations that `data u +- ...` states for its measurements.

use crate::check::checker::Checker;
use crate::check::state::{OrReported, Sink, gather};
use crate::diagnostic::{Code, Span};
use crate::geometry::Points;
use crate::symbolic::format_number;
use crate::syntax::{Expression, Measurements};

enum Stated {
    Constant(f64),
    /// An index among the columns of deviations.
    Column(usize),
}

pub struct Deviations {
    /// The names of the columns that they need from the file.
    pub columns: Vec<String>,
    /// One for each measured quantity.
    stated: Vec<Option<(Stated, Span)>>,
}

impl Deviations {
    /// A name that the problem does not declare is a column. Anything else must be a constant.
    pub fn read<'a>(checker: &mut Checker<'a>, data: &'a Measurements) -> OrReported<Self> {
        let mut columns: Vec<String> = Vec::new();
        let mut read = |written: &'a Expression| {
            let Some(name) = written.as_name().filter(|name| checker.scope.binding(name).is_none())
            else {
                return Ok((Stated::Constant(checker.constant(written)?), written.span));
            };
            let index = columns.iter().position(|other| other == name).unwrap_or(columns.len());
            if index == columns.len() {
                columns.push(name.to_owned());
            }
            Ok((Stated::Column(index), written.span))
        };
        let each =
            data.deviations.iter().map(|written| written.as_ref().map(&mut read).transpose());
        Ok(Deviations { stated: gather(each)?, columns })
    }

    /// Adds one quantity's deviations, if it has any, to its points. Those are the file's `rows`, and
    /// `read` is what the file has of [`Deviations::columns`].
    pub fn attach(
        &self,
        sink: &mut Sink,
        quantity: usize,
        read: &[Option<Vec<f64>>],
        rows: &[usize],
        points: &mut Points,
    ) -> OrReported<()> {
        let Some((stated, span)) = &self.stated[quantity] else { return Ok(()) };
        let values: Vec<f64> = match *stated {
            Stated::Constant(value) => vec![value; rows.len()],
            Stated::Column(index) => {
                let Some(column) = &read[index] else {
                    let name = &self.columns[index];
                    let message =
                        format!("`{name}` is neither a constant nor a column of the file");
                    let hint = format!("map it to a column, as in `({name} = \"its header\")`");
                    return sink.refuse(Code::BadData, *span, message, hint);
                };
                rows.iter().map(|&row| column[row]).collect()
            }
        };
        if let Some(index) = values.iter().position(|&value| !(value.is_normal() && value > 0.0)) {
            let shown = match values[index] {
                value if value.is_nan() => "missing".to_owned(),
                value => format_number(value),
            };
            let message = format!("the standard deviation of row {} is {shown}", rows[index] + 1);
            let hint =
                "every measured value needs a positive one; an exact value is a `constraint`";
            return sink.refuse(Code::BadData, *span, message, hint);
        }
        points.data.push(values);
        Ok(())
    }
}
