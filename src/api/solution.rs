//! Evaluating, saving and loading a solution.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::{Diagnostic, Error};
use crate::check::QuantityError;
use crate::diagnostic::listed;
use crate::geometry::{Domain, Points};
use crate::problem::Quantities;
use crate::run::{self, Record};
use crate::solution::{self, RunFolder};

/// How far outside the region a point still has a value, as a share of each range. It allows for single precision.
const SLACK: f64 = 1e-6;

/// Fields that can be evaluated anywhere, in the problem's units.
#[derive(Clone)]
pub struct Solution {
    pub(super) models: solution::Solution,
    pub(super) record: Arc<Record>,
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.models.fmt(f)
    }
}

/// An expression at some points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Values {
    /// One column, or for a vector one for each component.
    pub real: Vec<Vec<f64>>,
    /// As many columns if the expression is complex, and otherwise none.
    pub imaginary: Vec<Vec<f64>>,
}

impl Solution {
    /// Reads a run folder.
    pub fn load(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let models = RunFolder::load(folder.as_ref()).map_err(Error::of_run)?;
        Ok(Solution { models, record: Arc::new(Record::read(folder.as_ref())) })
    }

    /// Writes a run folder, in place of any earlier run there. Other files are never replaced.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        self.record.save(&self.models, folder.as_ref()).map_err(Error::of_run)
    }

    /// The JSON object of `pdec run --json`. `None` if it was loaded from a folder without one.
    pub fn summary(&self) -> Option<String> {
        self.record.summary()
    }

    /// The report as one page of HTML, which is drawn at each call. `None` if it was loaded from a folder without one.
    pub fn report(&self) -> Result<Option<String>, Error> {
        run::on_threads(None, || self.record.page(&self.models)).map_err(Error::of_run)
    }

    /// The value of each `unknown`, in the order that they were declared.
    pub fn unknowns(&self) -> Vec<(String, f64)> {
        self.models.unknowns()
    }

    /// The space variables in the order that they were declared, then time.
    pub fn variables(&self) -> Vec<String> {
        self.models.domain().names()
    }

    /// In the order that they were declared.
    pub fn fields(&self) -> Vec<String> {
        self.models.field_names().to_vec()
    }

    /// Takes a column of values for each variable, and gives one for each field.
    ///
    /// Outside the domain the values are extrapolated, and mean little.
    pub fn evaluate(&self, columns: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        let variables = self.variables();
        if columns.len() != variables.len()
            || columns.iter().any(|column| column.len() != columns[0].len())
        {
            let message = format!("expected one column for each of {}", variables.join(", "));
            return Err(Error::new(message, "all must have one length"));
        }
        Ok(self
            .models
            .fields_at(&Points::new(columns.iter().map(|column| column.to_vec()).collect())))
    }

    /// Any expression that `pdec eval --expr` takes, such as `-k*T_x` or `integral(u)`.
    ///
    /// Each variable that it depends on needs a named column, and all must have one length. Without any
    /// there is one value. Outside the region the values are NaN.
    pub fn evaluate_expression(
        &self,
        expression: &str,
        columns: &[(&str, &[f64])],
    ) -> Result<Values, Error> {
        let (asked, mut domain) = (self.quantities_of(expression)?, self.models.domain());
        let (points, missing) = placed(&domain, columns)?;
        let is_needed = |&&variable: &&usize| {
            asked.list.iter().any(|quantity| asked.varies(quantity, variable))
        };
        let needed = Vec::from_iter(
            missing.iter().filter(is_needed).map(|&index| &domain.variables[index].name),
        );
        if !needed.is_empty() {
            let message = format!("`{expression}` depends on {}", listed(needed, "and"));
            return Err(Error::new(message, "give values for each variable that it depends on"));
        }
        // Without every coordinate in space a point cannot be placed in the region, so only the box is tested.
        if missing.iter().any(|index| domain.space().contains(index)) {
            domain.region = None;
        }
        let is_inside = |&row: &usize| {
            let point = points.point(row);
            point.iter().all(|value| value.is_finite()) && domain.contains_within(&point, SLACK)
        };
        let inside = Vec::from_iter((0..points.count()).filter(is_inside));
        let spread = |values: Vec<f64>| {
            let mut column = vec![f64::NAN; points.count()];
            inside.iter().zip(values).for_each(|(&row, value)| column[row] = value);
            column
        };
        let values = self.models.evaluate(&asked, &points.select(&inside));
        Ok(Values::new(&asked.component_names(), values.into_iter().map(spread).collect()))
    }

    /// What an expression adds to the columns that every table of the solution has.
    fn quantities_of(&self, expression: &str) -> Result<Quantities, Error> {
        let definitions = self.record.definitions(&self.models);
        let with = |texts: &[String]| {
            self.models.quantities(&definitions, texts).map_err(|error| match error {
                QuantityError::OtherProblem => Error::new(
                    format!(
                        "`{}` is not the problem that this model solves",
                        definitions.source.name
                    ),
                    "undo any change to it, or remove it to use the variables and fields alone",
                ),
                QuantityError::Faults(faults) => Error::diagnosed(
                    faults.iter().map(|(source, fault)| Diagnostic::new(fault, source)).collect(),
                ),
            })
        };
        let (usual, mut asked) = (with(&[])?.list.len(), with(&[expression.to_owned()])?);
        // A field or a variable is a column already, but not in brackets.
        if asked.list.len() == usual {
            let bare = expression.split(['#', '=']).next().unwrap_or(expression);
            asked = with(&[format!("({bare})")])?;
        }
        asked.list.drain(..usual);
        Ok(asked)
    }
}

/// The points, and the variables that have no column. Those stand at their lower ends.
fn placed(domain: &Domain, columns: &[(&str, &[f64])]) -> Result<(Points, Vec<usize>), Error> {
    let (names, count) = (domain.names(), columns.first().map_or(1, |column| column.1.len()));
    let mut given = vec![None; names.len()];
    for &(name, values) in columns {
        let Some(index) = names.iter().position(|ours| ours == name) else {
            let hint = format!("the solution has {}", listed(&names, "and"));
            return Err(Error::new(format!("there is no variable `{name}`"), hint));
        };
        if given[index].replace(values).is_some() || values.len() != count {
            let message = format!("`{name}` must have one column of {count} values");
            return Err(Error::new(message, "give each variable once, and all with one length"));
        }
    }
    let column = |index: usize| {
        given[index].map_or_else(|| vec![domain.variables[index].low; count], <[f64]>::to_vec)
    };
    let missing = (0..names.len()).filter(|&index| given[index].is_none()).collect();
    Ok((Points::new((0..names.len()).map(column).collect()), missing))
}

impl Values {
    /// The parts of a complex expression are named `re(...)` and `im(...)`.
    pub(super) fn new(names: &[String], columns: Vec<Vec<f64>>) -> Self {
        let count = |part: &str| names.iter().filter(|name| name.starts_with(part)).count();
        let is_complex = [count("re("), count("im(")].iter().all(|&count| 2 * count == names.len());
        let mut values = Values { real: Vec::new(), imaginary: Vec::new() };
        for (name, column) in names.iter().zip(columns) {
            match is_complex && name.starts_with("im(") {
                true => values.imaginary.push(column),
                false => values.real.push(column),
            }
        }
        values
    }
}
