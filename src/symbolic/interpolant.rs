//! Known functions of up to three arguments, interpolated from tabulated values.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::radial::Radial;
use super::spline::Spline;
use super::tuning;

pub const MOST_ARGUMENTS: usize = 3;

/// A function given by a table. Two are equal if they have the same name and were made from the same numbers.
#[derive(Debug, Serialize, Deserialize)]
pub struct Interpolant {
    pub name: String,
    checksum: u32,
    /// The least and the greatest value of each argument.
    pub bounds: Vec<[f64; 2]>,
    /// Many nodes of a pool share it, so it is saved once, apart from them: see [`Interpolant::content`].
    #[serde(skip)]
    method: OnceLock<Arc<Method>>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Method {
    Spline(Spline),
    Radial(Radial),
}

/// Why a table cannot be interpolated.
#[derive(Debug, PartialEq)]
pub enum Unfit {
    /// The table has two different values at these arguments.
    Contradiction(Vec<f64>),
    /// This argument has one value throughout.
    Constant(usize),
    TooManyScattered(usize),
    /// The points lie on a line or a plane, or nearly on one another.
    Degenerate,
}

impl Interpolant {
    /// Takes a column for each argument. Points that fill a grid get a spline, in whatever order they come.
    pub fn new(name: &str, arguments: &[Vec<f64>], values: &[f64]) -> Result<Self, Unfit> {
        let row = |index: usize| {
            (arguments.iter().map(|column| column[index] + 0.0).collect(), values[index])
        };
        let mut rows: Vec<(Vec<f64>, f64)> = (0..values.len()).map(row).collect();
        rows.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        rows.dedup();
        if let Some(pair) = rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Unfit::Contradiction(pair[0].0.clone()));
        }
        let axis = |column: &Vec<f64>| {
            let mut knots = column.clone();
            knots.sort_by(f64::total_cmp);
            knots.dedup();
            knots
        };
        let axes: Vec<Vec<f64>> = arguments.iter().map(axis).collect();
        if let Some(argument) = axes.iter().position(|axis| axis.len() < 2) {
            return Err(Unfit::Constant(argument));
        }
        let bounds: Vec<[f64; 2]> =
            axes.iter().map(|axis| [axis[0], axis[axis.len() - 1]]).collect();
        let numbers: Vec<f64> =
            rows.iter().flat_map(|(point, value)| point.iter().chain([value])).copied().collect();
        let method =
            if axes.iter().map(|axis| axis.len() as f64).product::<f64>() == rows.len() as f64 {
                Method::Spline(Spline::new(axes, rows.iter().map(|row| row.1).collect()))
            } else if rows.len() <= tuning::MOST_SCATTERED {
                Method::Radial(Radial::new(&rows, &bounds).ok_or(Unfit::Degenerate)?)
            } else {
                return Err(Unfit::TooManyScattered(rows.len()));
            };
        Ok(Interpolant {
            name: name.to_owned(),
            checksum: checksum(&numbers),
            bounds,
            method: Arc::new(method).into(),
        })
    }

    /// The derivative of these orders along the arguments. Beyond the bounds the function keeps the value that it has at them.
    pub fn at(&self, mut point: [f64; MOST_ARGUMENTS], orders: [u8; MOST_ARGUMENTS]) -> f64 {
        if point.iter().any(|value| value.is_nan()) {
            return f64::NAN;
        }
        for ((value, &[low, high]), order) in point.iter_mut().zip(&self.bounds).zip(orders) {
            let held = value.max(low).min(high);
            if order > 0 && (*value - held).abs() > tuning::EDGE_TOLERANCE * (high - low) {
                return 0.0;
            }
            *value = held;
        }
        match self.method.get().map(Arc::as_ref) {
            Some(Method::Spline(spline)) => spline.at(&point, &orders),
            Some(Method::Radial(radial)) => radial.at(&point, &orders, &self.bounds),
            None => f64::NAN,
        }
    }

    /// For a function of one argument: each interval's ends, and the coefficients of a cubic in the distance from its start.
    pub fn cubics(&self) -> Option<Vec<([f64; 2], [f64; 4])>> {
        let Method::Spline(spline) = &**self.method.get()? else { return None };
        let [knots] = &spline.axes[..] else { return None };
        let cubic = |pair: &[f64]| {
            let term =
                |order: usize| spline.at(&pair[..1], &[order as u8]) / [1.0, 1.0, 2.0, 6.0][order];
            ([pair[0], pair[1]], std::array::from_fn(term))
        };
        Some(knots.windows(2).map(cubic).collect())
    }

    /// The numbers that serializing it leaves out.
    pub fn content(&self) -> Vec<u8> {
        serde_json::to_vec(&self.method.get()).expect("a table is plain data")
    }

    /// Gives a deserialized table its content. `None` if that does not fit it.
    pub fn restore(&self, TableContent(method): &TableContent) -> Option<()> {
        let fits = match &**method {
            Method::Spline(spline) => spline.is_consistent(self.bounds.len()),
            Method::Radial(_) => true,
        };
        (fits && (1..=MOST_ARGUMENTS).contains(&self.bounds.len()))
            .then(|| _ = self.method.set(method.clone()))
    }
}

/// A table's numbers, which all of its copies share.
pub struct TableContent(Arc<Method>);

impl TableContent {
    /// Reads the bytes that [`Interpolant::content`] wrote.
    pub fn read(bytes: &[u8]) -> Option<Self> {
        serde_json::from_slice(bytes).ok().map(TableContent)
    }
}

pub fn checksum(numbers: &[f64]) -> u32 {
    crc32fast::hash(&numbers.iter().flat_map(|number| number.to_le_bytes()).collect::<Vec<u8>>())
}

impl PartialEq for Interpolant {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, self.checksum) == (&other.name, other.checksum)
    }
}

impl Eq for Interpolant {}

impl Hash for Interpolant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.checksum.hash(state);
    }
}
