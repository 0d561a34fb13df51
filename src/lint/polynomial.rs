//! Polynomials in a rate `λ` and a wavenumber `K`, and how their roots in `λ` behave as `K` grows.
//!
//! Keeping `K` as a symbol makes the limit exact. Any number in its place would be too small for
//! some problem's units, or so large that rounding hid the lower terms.

use std::collections::BTreeMap;

use faer::c64;

use super::tuning;
use crate::analysis::roots;

/// Maps the powers of `λ` and `K` to a coefficient and the summed sizes of the terms that made it, which reveal cancellation.
#[derive(Clone, Default)]
pub struct Polynomial(BTreeMap<(usize, usize), (c64, f64)>);

impl Polynomial {
    pub fn add(&mut self, powers: (usize, usize), coefficient: c64) {
        self.accumulate(powers, coefficient, coefficient.norm());
    }

    fn accumulate(&mut self, powers: (usize, usize), coefficient: c64, size: f64) {
        let entry = self.0.entry(powers).or_default();
        *entry = (entry.0 + coefficient, entry.1 + size);
    }

    fn add_product(&mut self, sign: f64, left: &Polynomial, right: &Polynomial) {
        for (&(a, b), &(x, x_size)) in &left.0 {
            for (&(c, d), &(y, y_size)) in &right.0 {
                self.accumulate((a + c, b + d), x * y * sign, x_size * y_size);
            }
        }
    }

    /// For each power of `λ`, the highest power of `K` that goes with it, and its coefficient.
    fn outline(&self) -> BTreeMap<usize, (usize, c64)> {
        let real =
            self.0.iter().filter(|(_, (value, size))| value.norm() > tuning::CANCELLED * size);
        real.map(|(&(rate, wave), &(value, _))| (rate, (wave, value))).collect()
    }

    /// `None` if the polynomial is zero or not finite.
    pub fn asymptotics(&self) -> Option<Asymptotics> {
        if !self.0.values().all(|(_, size)| size.is_finite()) {
            return None;
        }
        let outline = self.outline();
        let (&degree, &leading) = outline.last_key_value()?;
        let (mut right, mut directions) = (degree, Vec::new());
        // Each falling edge of the Newton polygon holds roots that grow like one power of `K`.
        loop {
            let growth = |left: usize| {
                (outline[&left].0 as f64 - outline[&right].0 as f64) / (right - left) as f64
            };
            let lefts = || outline.range(..right).map(|(&left, _)| left);
            let steepest = lefts().map(growth).fold(0.0, f64::max);
            let edge: Vec<usize> = lefts().filter(|&left| growth(left) == steepest).collect();
            let Some(&left) = edge.first().filter(|_| steepest > 0.0) else {
                return Some(Asymptotics { degree, leading, bounded: right, directions });
            };
            let on_edge = |power| match power == right || edge.contains(&power) {
                true => outline[&power].1,
                false => c64::ZERO,
            };
            directions.extend(root_directions(&Vec::from_iter((left..=right).map(on_edge))));
            right = left;
        }
    }
}

pub struct Asymptotics {
    pub degree: usize,
    /// The power of `K` and the coefficient that go with the highest power of `λ`.
    pub leading: (usize, c64),
    /// How many roots stay bounded.
    pub bounded: usize,
    /// The directions in the complex plane along which the other roots go to infinity. Those that rounding hides are left out.
    pub directions: Vec<c64>,
}

fn root_directions(coefficients: &[c64]) -> Vec<c64> {
    let degree = coefficients.len() - 1;
    let lowest = coefficients[0].norm();
    let typical = (lowest / coefficients[degree].norm()).powf(1.0 / degree as f64);
    let balance = |(power, value): (usize, &c64)| value * (typical.powi(power as i32) / lowest);
    let balanced: Vec<c64> = coefficients.iter().enumerate().map(balance).collect();
    if !balanced.iter().all(|value| value.is_finite()) {
        return Vec::new();
    }
    let is_root = |root: &c64| {
        let terms = balanced.iter().zip(0..).map(|(value, power)| value * root.powi(power));
        terms.clone().sum::<c64>().norm()
            < tuning::ROOT_TOLERANCE * terms.map(|term| term.norm()).sum::<f64>()
    };
    roots(&balanced).into_iter().filter(is_root).map(|root| root / root.norm()).collect()
}

/// The determinant of a square matrix, whose rows list their entries by column. `None` if it is too much work.
pub fn determinant(rows: &[BTreeMap<usize, Polynomial>]) -> Option<Polynomial> {
    let bit = |column: usize| 1u128.checked_shl(column as u32);
    let columns_of = |row: &BTreeMap<usize, Polynomial>| row.keys().map(|&c| bit(c)).sum();
    let masks: Vec<u128> = rows.iter().map(columns_of).collect::<Option<_>>()?;
    let all = masks.iter().fold(0, |all, mask| all | mask);
    let mut one = Polynomial::default();
    one.add((0, 0), c64::ONE);
    // The minors of the rows so far, by the columns that they use.
    let (mut minors, mut products) = (BTreeMap::from([(0u128, one)]), 0);
    for (index, row) in rows.iter().enumerate() {
        let still_offered = masks[index + 1..].iter().fold(0, |all, mask| all | mask);
        let mut next: BTreeMap<u128, Polynomial> = BTreeMap::new();
        for (&used, minor) in &minors {
            for (&column, entry) in row {
                let taken = used | bit(column)?;
                if taken != used && taken | still_offered == all {
                    let sign = if (used >> column).count_ones() % 2 == 0 { 1.0 } else { -1.0 };
                    next.entry(taken).or_default().add_product(sign, minor, entry);
                    products += minor.0.len() * entry.0.len();
                }
            }
            if next.len() > tuning::MOST_MINORS || products > tuning::MOST_PRODUCTS {
                return None;
            }
        }
        minors = next;
    }
    Some(minors.remove(&all).unwrap_or_default())
}
