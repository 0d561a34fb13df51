//! Which of some vectors are combinations of the others.

use super::tuning;

/// For each column that is a combination of earlier ones, those and itself, by Gram-Schmidt.
pub fn dependent_sets(columns: Vec<Vec<f64>>) -> Vec<Vec<usize>> {
    let (count, rows) = (columns.len(), columns.first().map_or(0, Vec::len));
    let mut basis: Vec<Vec<f64>> = Vec::new();
    let mut sets = Vec::new();
    for (index, mut column) in columns.into_iter().enumerate() {
        let largest = column.iter().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
        column.iter_mut().for_each(|value| *value /= largest);
        // An identity matrix appended below records which of the original columns each one is a combination of.
        column.extend((0..count).map(|other| f64::from(other == index)));
        for earlier in &basis {
            let share = dot(&column[..rows], &earlier[..rows]);
            column.iter_mut().zip(earlier).for_each(|(value, other)| *value -= share * other);
        }
        let length = dot(&column[..rows], &column[..rows]).sqrt();
        if length > tuning::SHIFT_ROUNDING {
            basis.push(column.iter().map(|value| value / length).collect());
        } else {
            sets.push(
                (0..count)
                    .filter(|&other| column[rows + other].abs() > tuning::LEAST_SHIFT_SHARE)
                    .collect(),
            );
        }
    }
    sets
}

/// Adds one entry to each column. Each row is scaled by its largest, so that none is lost beside another.
pub fn push_row(columns: &mut [Vec<f64>], row: Vec<f64>) {
    let largest = row.iter().fold(0.0, |largest, value| value.abs().max(largest));
    if largest > 0.0 {
        columns.iter_mut().zip(row).for_each(|(column, x)| column.push(x / largest));
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
