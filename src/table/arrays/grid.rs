//! Turns named arrays into columns: one row for each point of their grid.

use std::collections::HashMap;

use crate::table::error::{Fault, quote};
use crate::table::limits::MOST_NUMBERS;
use crate::table::tuning::IMAGINARY_NOISE;
use crate::table::{Columns, Request, names};

/// An array in a file. One that cannot be read keeps its fault, which is reported only if it is asked for.
pub struct Entry {
    pub name: String,
    pub array: Result<Array, Fault>,
}

#[derive(Clone, Copy)]
pub enum Order {
    RowMajor,
    ColumnMajor,
}

/// Numbers in row-major order. Dimensions of length 1 are dropped, since MATLAB has no vectors.
pub struct Array {
    shape: Vec<usize>,
    numbers: Vec<f64>,
    /// Empty unless it is complex.
    imaginary: Vec<f64>,
}

impl Array {
    pub fn new(name: &str, shape: &[usize], order: Order, stored: Vec<f64>) -> Result<Self, Fault> {
        if stored.is_empty() {
            return Err(Fault::new(format!("array {} is empty", quote(name))));
        }
        if size(shape) != Some(stored.len()) {
            return Err(Fault::damaged(&format!("array {}", quote(name))));
        }
        let shape: Vec<usize> = shape.iter().copied().filter(|&length| length != 1).collect();
        let numbers = match order {
            Order::RowMajor => stored,
            Order::ColumnMajor => {
                let stored_at = |point| {
                    let dimensions = (0..shape.len()).rev();
                    dimensions.fold(0, |at, d| at * shape[d] + index_along(&shape, d, point))
                };
                (0..stored.len()).map(|point| stored[stored_at(point)]).collect()
            }
        };
        Ok(Self { shape, numbers, imaginary: Vec::new() })
    }

    /// An array that is complex unless its imaginary part is empty.
    pub fn of_parts(
        name: &str,
        shape: &[usize],
        order: Order,
        [real, imaginary]: [Vec<f64>; 2],
    ) -> Result<Self, Fault> {
        let imaginary = if imaginary.is_empty() {
            imaginary
        } else {
            Array::new(name, shape, order, imaginary)?.numbers
        };
        Ok(Array { imaginary, ..Array::new(name, shape, order, real)? })
    }

    /// The real and the imaginary part, each as a real array.
    fn parts(&self) -> [Array; 2] {
        let imaginary = if self.imaginary.is_empty() {
            vec![0.0; self.numbers.len()]
        } else {
            self.imaginary.clone()
        };
        [self.numbers.clone(), imaginary].map(|numbers| Array {
            shape: self.shape.clone(),
            numbers,
            imaginary: Vec::new(),
        })
    }

    /// One column of a matrix that has `width` of them.
    pub fn column(&self, name: &str, index: usize, width: usize) -> Result<Self, Fault> {
        let parts = [&self.numbers, &self.imaginary]
            .map(|part| Vec::from_iter(part.iter().copied().skip(index).step_by(width)));
        Array::of_parts(name, &[parts[0].len()], Order::RowMajor, parts)
    }
}

pub fn not_numbers(name: &str) -> Fault {
    Fault::new(format!("array {} does not hold plain numbers", quote(name)))
        .hint("save it as a full array of `double`, alone or in a single struct")
}

/// Refuses an array whose imaginary part is more than rounding noise.
fn require_real(name: &str, array: &Array) -> Result<(), Fault> {
    let largest = |numbers: &[f64]| numbers.iter().fold(0.0, |most, x| x.abs().max(most));
    if largest(&array.imaginary) > IMAGINARY_NOISE * largest(&array.numbers) {
        return Err(Fault::new(format!("array {} is complex", quote(name)))
            .hint("declare its field with `complex field`, or save the part that is meant"));
    }
    Ok(())
}

fn size(shape: &[usize]) -> Option<usize> {
    shape.iter().try_fold(1usize, |size, &length| size.checked_mul(length))
}

/// The index along one dimension of the `point`th element in row-major order.
fn index_along(shape: &[usize], dimension: usize, point: usize) -> usize {
    point / shape[dimension + 1..].iter().product::<usize>() % shape[dimension]
}

type Named<'a> = (&'a str, &'a Array);

pub fn flatten(entries: &[Entry], request: &Request) -> Result<Columns, Fault> {
    let mut names = shortened(entries, request);
    // An array whose parts are asked for, as `re(u)` and `im(u)`, gives both.
    let wholes =
        request.values.iter().filter_map(|ours| names::whole_name(request.name_in_file(ours)));
    let mut parts = Vec::new();
    for (whole, index) in
        wholes.filter_map(|whole| Some((whole, names.iter().position(|name| *name == whole)?)))
    {
        let arrays = entries[index].array.as_ref().map_err(Fault::clone)?.parts();
        parts.extend(
            names::part_names(whole)
                .into_iter()
                .zip(arrays)
                .map(|(name, array)| Entry { name, array: Ok(array) }),
        );
    }
    names.extend(parts.iter().map(|entry| &*entry.name));
    let entries = Vec::from_iter(entries.iter().chain(&parts));
    let selection = names::select(&names, request, "array")?;
    let named = |index: usize| -> Result<Named, Fault> {
        let array = entries[index].array.as_ref().map_err(Fault::clone)?;
        require_real(names[index], array)?;
        check_finite(names[index], array, !selection.variables.contains(&index))?;
        Ok((names[index], array))
    };
    let arrays: Vec<Named> = selection.positions().map(named).collect::<Result<_, _>>()?;
    let (variables, values) = arrays.split_at(selection.variables.len());

    let variables = match values.first() {
        Some(&grid) => {
            if let Some(&other) = values.iter().find(|(_, array)| array.shape != grid.1.shape) {
                return Err(misfit(other, grid));
            }
            spread_over(variables, grid)?
        }
        None => points_alone(variables)?,
    };
    let mut found = values.iter().map(|(_, array)| array.numbers.clone());
    let values = selection.values.iter().map(|at| at.and_then(|_| found.next())).collect();
    Ok(Columns { variables, values, assumptions: Vec::new() })
}

/// The entries' names. A struct's field `s.x` goes by `x`, unless another entry ends so too or the
/// request spells it out.
fn shortened<'a>(entries: &'a [Entry], request: &Request) -> Vec<&'a str> {
    let last = |entry: &'a Entry| entry.name.rsplit('.').next().unwrap_or_default();
    let mut counts = HashMap::<&str, usize>::new();
    entries.iter().for_each(|entry| *counts.entry(last(entry)).or_default() += 1);
    let name = |entry: &'a Entry| {
        let is_asked_for = request.renames.iter().any(|(_, theirs)| *theirs == entry.name);
        if is_asked_for || counts[last(entry)] > 1 { &entry.name } else { last(entry) }
    };
    entries.iter().map(name).collect()
}

fn check_finite(name: &str, array: &Array, may_have_gaps: bool) -> Result<(), Fault> {
    let is_bad = |x: &f64| x.is_infinite() || (x.is_nan() && !may_have_gaps);
    let Some(point) = array.numbers.iter().position(is_bad) else { return Ok(()) };
    let index: Vec<usize> =
        (0..array.shape.len()).map(|d| index_along(&array.shape, d, point)).collect();
    Err(Fault::new(format!("array {} is not finite at index {index:?}", quote(name))))
}

/// Each variable's value at every element of `grid`. A variable is a constant, an array of the
/// grid's shape, or the axis of the one dimension that is as long as it.
fn spread_over(variables: &[Named], grid: Named) -> Result<Vec<Vec<f64>>, Fault> {
    let (shape, count) = (&grid.1.shape, grid.1.numbers.len());
    let mut has_axis = vec![false; shape.len()];
    let mut columns = Vec::new();
    for &(name, array) in variables {
        if array.shape == *shape {
            columns.push(array.numbers.clone());
        } else if array.shape.is_empty() {
            columns.push(vec![array.numbers[0]; count]);
        } else {
            let fitting: Vec<usize> =
                (0..shape.len()).filter(|&d| array.shape == [shape[d]]).collect();
            match fitting[..] {
                [dimension] if !has_axis[dimension] => {
                    has_axis[dimension] = true;
                    columns.push(along(array, shape, dimension));
                }
                [] | [_] => return Err(misfit((name, array), grid)),
                _ => return Err(unknown_orientation(name, grid)),
            }
        }
    }
    let has_mesh = variables.iter().any(|(_, array)| array.shape == *shape);
    match has_axis.iter().position(|&found| !found) {
        Some(dimension) if !has_mesh && !variables.is_empty() => Err(Fault::new(format!(
            "no variable runs along the dimension of length {} in {}",
            shape[dimension],
            describe(grid)
        ))),
        _ => Ok(columns),
    }
}

/// Without values, vectors of different lengths can only be the axes of a grid.
fn points_alone(variables: &[Named]) -> Result<Vec<Vec<f64>>, Fault> {
    let Some(&largest) = variables.iter().max_by_key(|(_, array)| array.numbers.len()) else {
        return Ok(Vec::new());
    };
    let differs = |(_, array): &Named| !array.shape.is_empty() && array.shape != largest.1.shape;
    if !variables.iter().any(differs) || variables.iter().any(|(_, a)| a.shape.len() > 1) {
        return spread_over(variables, largest);
    }
    let shape: Vec<usize> = variables.iter().map(|(_, array)| array.numbers.len()).collect();
    if size(&shape).is_none_or(|count| count > MOST_NUMBERS) {
        return Err(Fault::new(format!("the arrays differ in length: {shape:?}"))
            .hint("as axes they would make too large a grid; columns must be equally long"));
    }
    Ok(variables.iter().enumerate().map(|(d, (_, axis))| along(axis, &shape, d)).collect())
}

fn along(axis: &Array, shape: &[usize], dimension: usize) -> Vec<f64> {
    let points = 0..shape.iter().product();
    points.map(|point| axis.numbers[index_along(shape, dimension, point)]).collect()
}

fn describe((name, array): Named) -> String {
    let lengths: Vec<String> = array.shape.iter().map(usize::to_string).collect();
    let shape = if lengths.is_empty() { "1".to_owned() } else { lengths.join("×") };
    format!("{} ({shape})", quote(name))
}

fn misfit(array: Named, grid: Named) -> Fault {
    Fault::new(format!("array {} does not fit {}", describe(array), describe(grid)))
        .hint("save arrays of one shape, or one axis for each dimension of the values")
}

fn unknown_orientation(axis: &str, grid: Named) -> Fault {
    let (axis, grid) = (quote(axis), describe(grid));
    Fault::new(format!("{axis} could run along more than one dimension of {grid}"))
        .hint("save the coordinates as full arrays of the same shape, as `meshgrid` makes them")
}
