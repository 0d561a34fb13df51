//! The determinant of a symbol's matrix.

use faer::{Mat, c64};

/// By Gauss's elimination along the rows, skipping zeros. A large system couples each field to few
/// others, so this takes about the square of its size, where a dense factorisation takes the cube.
pub fn determinant(mut matrix: Mat<c64>) -> c64 {
    let (size, zero, mut product) = (matrix.nrows(), c64::new(0.0, 0.0), c64::new(1.0, 0.0));
    for step in 0..size {
        let magnitude = |column: usize| matrix[(step, column)].l1_norm();
        let largest = (step..size)
            .rev()
            .max_by(|&a, &b| magnitude(a).total_cmp(&magnitude(b)))
            .unwrap_or(step);
        if largest != step {
            faer::perm::swap_cols_idx(matrix.as_mut(), step, largest);
            product = -product;
        }
        let pivot = matrix[(step, step)];
        product *= pivot;
        if pivot == zero {
            break;
        }
        for column in step + 1..size {
            if matrix[(step, column)] != zero {
                let factor = matrix[(step, column)].fdiv(pivot);
                for row in step + 1..size {
                    let change = factor * matrix[(row, step)];
                    matrix[(row, column)] -= change;
                }
            }
        }
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_dense_factorisation() {
        for size in 1..9 {
            let entry = |row: usize, column: usize| match (row + 2 * column) % 3 {
                0 if size > 1 => c64::new(0.0, 0.0),
                _ => c64::cis((row * row + 7 * column * (row + 1)) as f64) * (1 + column) as f64,
            };
            let matrix = Mat::from_fn(size, size, entry);
            let expected = matrix.determinant();
            assert!((determinant(matrix) - expected).norm() < 1e-12 * expected.norm(), "{size}");
        }
        assert_eq!(determinant(Mat::zeros(2, 2)), c64::new(0.0, 0.0));
    }
}
