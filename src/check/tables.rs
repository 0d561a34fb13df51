//! `table`: known functions interpolated from files.

use std::sync::Arc;

use super::checker::{Checker, Outcome, Reported, Value, gather};
use super::files::FILE_ROUNDING;
use crate::diagnostic::{Code, Diagnostic, Span, counted};
use crate::geometry::Points;
use crate::symbolic::{
    Binary, Expr, Interpolant, MOST_ARGUMENTS, MOST_SCATTERED, Node, Unfit, format_number,
};
use crate::syntax::{DataFile, Signature};

/// Rows of a table whose argument is being solved for. Each becomes a piece of a formula.
const MOST_WRITTEN_OUT: usize = 500;

pub struct Table<'a> {
    pub signature: &'a Signature,
    pub file: &'a DataFile,
    /// Kept once the file has been read.
    pub interpolant: Option<Outcome<Arc<Interpolant>>>,
}

impl<'a> Checker<'a> {
    pub fn interpolant(&mut self, index: usize) -> Outcome<Arc<Interpolant>> {
        if self.tables[index].interpolant.is_none() {
            let read = self.read_table(self.tables[index].signature, self.tables[index].file);
            self.tables[index].interpolant = Some(read);
        }
        self.tables[index].interpolant.clone().unwrap_or(Err(Reported))
    }

    fn read_table(
        &mut self,
        Signature { name, parameters }: &Signature,
        file: &DataFile,
    ) -> Outcome<Arc<Interpolant>> {
        if let Some(saved) = self
            .saved_tables
            .iter()
            .find(|saved| (&saved.name, saved.bounds.len()) == (&name.text, parameters.len()))
        {
            return Ok(saved.clone());
        }
        self.require_distinct(parameters.iter().chain([name]))?;
        if !(1..=MOST_ARGUMENTS).contains(&parameters.len()) {
            let hint =
                format!("name the columns that it depends on, as in `table {}(x, y)`", name.text);
            return self.refuse(
                Code::WrongArguments,
                name.span,
                format!("a table has 1 to {MOST_ARGUMENTS} arguments"),
                hint,
            );
        }
        let headers: Vec<String> = parameters.iter().map(|name| name.text.clone()).collect();
        let columns = self.read_columns(file, headers.clone(), vec![name.text.clone()])?;
        self.remember(file, &columns);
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
        self.refuse(Code::BadData, file.path.span, message, hint)
    }

    /// A table's name alone stands for its value at the variables or fields that its arguments are named after.
    pub fn bare_table(&mut self, index: usize, span: Span) -> Outcome<Value> {
        let Signature { name, parameters } = self.tables[index].signature;
        self.interpolant(index)?;
        let is_plain = |name: &str| {
            matches!(
                self.symbols.get(name),
                Some((super::checker::Symbol::Variable(_) | super::checker::Symbol::Field(_), _))
            )
        };
        if !parameters.iter().all(|name| is_plain(&name.text) && self.local(&name.text).is_none()) {
            let message = format!("`{}` is a function, not a value", name.text);
            return self.refuse(
                Code::WrongType,
                span,
                message,
                format!("give it its {}", counted(parameters.len(), "argument")),
            );
        }
        let arguments = gather(
            parameters.iter().map(|name| Ok(self.lookup(&name.text, span)?.components()[0])),
        )?;
        self.call_table(index, &arguments, span)
    }

    pub fn call_table(&mut self, index: usize, arguments: &[Expr], span: Span) -> Outcome<Value> {
        let interpolant = self.interpolant(index)?;
        if !arguments
            .iter()
            .any(|&argument| self.pool.has_field(argument) || self.pool.has_unknown(argument))
        {
            let value = self.pool.tabulated(interpolant, arguments);
            self.table_calls.push((index, arguments.to_vec(), value, span));
            return Ok(Value::Scalar(value));
        }
        // The kernels evaluate formulas and not tables, so this is the spline as a sum of its pieces.
        let Some(cubics) = interpolant.cubics().filter(|cubics| cubics.len() < MOST_WRITTEN_OUT)
        else {
            let message = format!(
                "a table of a field or an unknown can have one argument and {MOST_WRITTEN_OUT} rows"
            );
            return self.refuse(
                Code::TooLarge,
                span,
                message,
                "use fewer rows, or a product of tables of one argument",
            );
        };
        let pool = &mut self.pool;
        let mut terms = vec![pool.number(cubics[0].1[0])];
        let last = cubics.len() - 1;
        for (piece, ([start, end], coefficients)) in cubics.into_iter().enumerate() {
            let (past, zero, width) =
                (pool.shift(arguments[0], -start), pool.number(0.0), pool.number(end - start));
            // `past`, held between 0 and `width`. A tie takes the constant's slope, and written
            // this way exactly one piece has a slope at each row.
            let capped = if piece == last {
                let beyond = pool.sub(past, width);
                let beyond = pool.binary(Binary::Max, beyond, zero);
                pool.sub(past, beyond)
            } else {
                pool.binary(Binary::Min, past, width)
            };
            let before = pool.binary(Binary::Min, past, zero);
            let along = pool.sub(capped, before);
            terms.push(coefficients[1..].iter().rev().fold(zero, |rest, &coefficient| {
                let factor = pool.shift(rest, coefficient);
                pool.mul(factor, along)
            }));
        }
        Ok(Value::Scalar(pool.sum(terms)))
    }

    /// Warns where a condition takes a table beyond its rows.
    pub fn warn_of_short_tables(&mut self, residual: Expr, points: &Points) {
        if self.table_calls.is_empty() {
            return;
        }
        let parts = self.pool.reachable(&[residual]);
        for (index, arguments, value, span) in self.table_calls.clone() {
            let is_used = parts.binary_search(&value).is_ok()
                && matches!(self.pool[value], Node::Table(..) | Node::Number(_));
            let Some(table) = self.interpolant(index).ok().filter(|_| is_used) else { continue };
            for ((argument, &[low, high]), name) in
                arguments.iter().zip(&table.bounds).zip(&self.tables[index].signature.parameters)
            {
                // Scattered points stop a little short of the edges that they are meant to cover.
                let slack = (high - low) * if arguments.len() > 1 { 0.05 } else { FILE_ROUNDING };
                let values = points.evaluate(&self.pool, *argument);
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
                    self.report(
                        Diagnostic::warning(Code::OutsideDomain, message).at(span, "").hint(hint),
                    );
                }
            }
        }
    }
}
