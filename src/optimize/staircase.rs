//! Householder QR of a matrix whose rows start with ever longer runs of zeros.
//!
//! Two triangles stacked on each other have that shape once their rows are sorted, and skipping the
//! zeros saves three quarters of the work. faer's own QR cannot skip them, and it drops a column that
//! rounding has nearly emptied. The products, which are nearly all of the work, are faer's.

use faer::linalg::matmul::matmul;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef, Par};
use rayon::prelude::*;

use super::lanes::{BackSubstitute, Dot, ReflectAll, ReflectOne, in_lanes};
use super::tuning::{COLUMNS_IN_A_TASK, NARROW_PANEL, UNBLOCKED_COLUMNS, WIDE_FROM, WIDE_PANEL};
use crate::device::gpu_for;

/// The orthogonal factor `Q`, as a product of block reflections.
pub struct Reflections(Vec<Panel>);

/// `I - V·T·Vᵀ`, acting on the rows from `first_row` on.
struct Panel {
    first_row: usize,
    v: Mat<f64>,
    t: Mat<f64>,
}

/// The columns that each panel takes and the rows that it acts on, as `(first, columns, rows)`.
fn panels(starts: &[usize], width: usize) -> impl Iterator<Item = (usize, usize, usize)> {
    let step = if width < WIDE_FROM { NARROW_PANEL } else { WIDE_PANEL };
    let pivots = width.min(starts.len());
    (0..pivots).step_by(step).map(move |first| {
        let last = pivots.min(first + step);
        (first, last - first, starts.partition_point(|&start| start < last).max(last) - first)
    })
}

/// The floating-point operations that [`decompose`] takes, and how many numbers its result holds.
pub fn cost(starts: &[usize], width: usize) -> (f64, usize) {
    panels(starts, width).fold((0.0, 0), |(work, numbers), (first, columns, rows)| {
        let update = 4.0 * (rows * columns) as f64 * (width - first + columns) as f64;
        (work + update, numbers + (rows + columns) * columns)
    })
}

/// Overwrites `matrix` with `R`. `starts` gives, in rising order, the first column of each row that may not be zero.
pub fn decompose(mut matrix: MatMut<f64>, starts: &[usize]) -> Reflections {
    let mut reflections = Vec::new();
    for (first, columns, rows) in panels(starts, matrix.ncols()) {
        let active = matrix.rb_mut().get_mut(first..first + rows, first..);
        let (panel, rest) = active.split_at_col_mut(columns);
        let (mut v, mut t) = (Mat::zeros(rows, columns), Mat::zeros(columns, columns));
        decompose_panel(panel, v.as_mut(), t.as_mut());
        // The tasks do not depend on the number of threads, so neither do the bits.
        let reflect_task = |task| reflect(v.as_ref(), t.transpose(), task);
        match rest.ncols() > 2 * COLUMNS_IN_A_TASK {
            true => rest.par_col_chunks_mut(COLUMNS_IN_A_TASK).for_each(reflect_task),
            false => reflect_task(rest),
        }
        reflections.push(Panel { first_row: first, v, t });
    }
    Reflections(reflections)
}

/// [`decompose`] on the run's GPU, if it has one and the matrix is large enough.
pub fn decompose_on_a_gpu(matrix: &mut Mat<f64>, starts: &[usize]) -> Option<Reflections> {
    let (height, width) = matrix.shape();
    // It does not skip the zeros, but its reflections keep them.
    let factors = gpu_for(cost(starts, width).0, 2 * height * width)?.qr(matrix, height)?;
    let panel = |(first, columns, rows): (usize, usize, usize)| {
        let mut v = Mat::identity(rows, columns);
        v.copy_from_strict_triangular_lower(
            matrix.get(first..first + rows, first..first + columns),
        );
        let (overlaps, mut t) = (v.transpose() * &v, Mat::zeros(columns, columns));
        for (column, &factor) in factors[first..first + columns].iter().enumerate() {
            extend_block(t.as_mut(), column, factor, |earlier| overlaps[(earlier, column)]);
        }
        Panel { first_row: first, v, t }
    };
    let reflections = Reflections(panels(starts, width).map(panel).collect());
    (0..width.min(height))
        .for_each(|column| matrix.col_as_slice_mut(column)[column + 1..].fill(0.0));
    Some(reflections)
}

/// Writes the column of `T` for one more reflection, from its factor and its vector's product with each earlier one.
fn extend_block(mut t: MatMut<f64>, column: usize, factor: f64, overlap: impl Fn(usize) -> f64) {
    for row in 0..column {
        t[(row, column)] = -factor * (row..column).map(|k| t[(row, k)] * overlap(k)).sum::<f64>();
    }
    t[(column, column)] = factor;
}

impl Reflections {
    /// `vector ← Qᵀ·vector`
    pub fn apply_transposed(&self, vector: &mut [f64]) {
        self.apply_transposed_to_each(vector, 1);
    }

    /// The same for so many vectors, one after another. Reading `Q` takes longer than using it, so they share that.
    pub fn apply_transposed_to_each(&self, vectors: &mut [f64], count: usize) {
        for Panel { first_row, v, t } in &self.0 {
            in_lanes(ReflectAll { v, t, first_row: *first_row, vectors, count });
        }
    }

    /// The first so many columns of `Q`, which has so many rows.
    pub fn first_columns(&self, rows: usize, columns: usize) -> Mat<f64> {
        let mut q = Mat::identity(rows, columns);
        for Panel { first_row, v, t } in self.0.iter().rev() {
            let touched = q.get_mut(*first_row..first_row + v.nrows(), columns.min(*first_row)..);
            reflect(v.as_ref(), t.as_ref(), touched);
        }
        q
    }
}

/// Solves `R·x = right` in place for the first `R.nrows()` entries of `x`, given the others.
/// An entry that no row determines becomes zero.
pub fn back_substitute(r: MatRef<f64>, x: &mut [f64]) {
    back_substitute_each(r, x, 1);
}

/// The same for so many vectors, one after another.
pub fn back_substitute_each(r: MatRef<f64>, vectors: &mut [f64], count: usize) {
    in_lanes(BackSubstitute { r, vectors, count });
}

/// `target ← (I - V·T·Vᵀ)·target`
fn reflect(v: MatRef<f64>, t: MatRef<f64>, target: MatMut<f64>) {
    let [mut along, mut scaled] = [(); 2].map(|()| Mat::zeros(v.ncols(), target.ncols()));
    matmul(&mut along, Accum::Replace, v.transpose(), target.rb(), 1.0, Par::Seq);
    matmul(&mut scaled, Accum::Replace, t, &along, 1.0, Par::Seq);
    matmul(target, Accum::Add, v, &scaled, -1.0, Par::Seq);
}

/// Halves the panel until it is narrow, so that most of its work is products too (Elmroth and Gustavson, 2000).
fn decompose_panel(panel: MatMut<f64>, mut v: MatMut<f64>, mut t: MatMut<f64>) {
    if panel.ncols() <= UNBLOCKED_COLUMNS {
        return decompose_by_columns(panel, v, t);
    }
    let half = (panel.ncols() / 2).next_multiple_of(UNBLOCKED_COLUMNS);
    let (left, mut right) = panel.split_at_col_mut(half);
    let (mut v_left, v_right) = v.rb_mut().split_at_col_mut(half);
    let (mut t_left, t_corner, _, mut t_right) = t.rb_mut().split_at_mut(half, half);
    decompose_panel(left, v_left.rb_mut(), t_left.rb_mut());
    reflect(v_left.rb(), t_left.rb().transpose(), right.rb_mut());
    let mut v_right = v_right.get_mut(half.., ..);
    decompose_panel(right.get_mut(half.., ..), v_right.rb_mut(), t_right.rb_mut());
    let [mut overlap, mut scaled] = [(); 2].map(|()| Mat::zeros(half, v_right.ncols()));
    let v_left = v_left.rb().get(half.., ..);
    matmul(&mut overlap, Accum::Replace, v_left.transpose(), v_right.rb(), 1.0, Par::Seq);
    matmul(&mut scaled, Accum::Replace, t_left.rb(), &overlap, 1.0, Par::Seq);
    matmul(t_corner, Accum::Replace, &scaled, t_right.rb(), -1.0, Par::Seq);
}

fn decompose_by_columns(mut panel: MatMut<f64>, mut v: MatMut<f64>, mut t: MatMut<f64>) {
    for column in 0..panel.ncols() {
        let x = &mut entries(panel.rb_mut(), column)[column..];
        let (head, tail_square) = (x[0], in_lanes(Dot(&x[1..], &x[1..])));
        let reflector = &mut entries(v.rb_mut(), column)[column..];
        reflector[0] = 1.0;
        // A tail whose square underflows is dropped; NaN is passed on.
        if tail_square < f64::MIN_POSITIVE {
            x[1..].fill(0.0);
            continue;
        }
        let diagonal = -(head * head + tail_square).sqrt().copysign(head);
        let (factor, scale) = ((diagonal - head) / diagonal, (head - diagonal).recip());
        reflector[1..].iter_mut().zip(&x[1..]).for_each(|(entry, x)| *entry = scale * x);
        x.fill(0.0);
        x[0] = diagonal;
        for later in column + 1..panel.ncols() {
            in_lanes(ReflectOne {
                v: reflector,
                factor,
                target: &mut entries(panel.rb_mut(), later)[column..],
            });
        }
        let below = |index: usize| {
            &v.rb().col(index).try_as_col_major().expect("columns are contiguous").as_slice()
                [column..]
        };
        let overlaps: [f64; UNBLOCKED_COLUMNS] = std::array::from_fn(|earlier| {
            if earlier < column { in_lanes(Dot(below(earlier), below(column))) } else { 0.0 }
        });
        extend_block(t.rb_mut(), column, factor, |earlier| overlaps[earlier]);
    }
}

fn entries(matrix: MatMut<'_, f64>, column: usize) -> &mut [f64] {
    matrix.col_mut(column).try_as_col_major_mut().expect("columns are contiguous").as_slice_mut()
}
