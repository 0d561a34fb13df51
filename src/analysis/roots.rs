//! The roots of a polynomial.

use faer::{Mat, c64};

use super::tuning;

/// The eigenvalues of the companion matrix. The coefficients start with the constant one.
pub fn roots(coefficients: &[c64]) -> Vec<c64> {
    let largest = coefficients.iter().map(|coefficient| coefficient.norm()).sum::<f64>();
    let degree = coefficients
        .iter()
        .rposition(|coefficient| coefficient.norm() > tuning::NEGLIGIBLE_COEFFICIENT * largest)
        .unwrap_or(0);
    if degree == 0 {
        return Vec::new();
    }
    let companion = Mat::from_fn(degree, degree, |row, column| match column + 1 {
        last if last == degree => -coefficients[row] / coefficients[degree],
        below => c64::from(f64::from(row == below)),
    });
    companion.eigenvalues().unwrap_or_default()
}
