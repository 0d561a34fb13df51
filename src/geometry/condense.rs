//! Putting a few measurements in the place of very many.
//!
//! The rows are divided into clusters of neighbours, and one row stands for each. Keeping only that
//! row would throw away what the others say against its noise, and a cluster's mean is biased by
//! curvature. So its value comes from a polynomial fitted to the cluster, if what that leaves is noise.

use faer::linalg::solvers::Solve;
use faer::{Col, Mat, Side};

use super::tuning::{LARGEST_MISFIT_RATIO, LARGEST_NOISE_CORRELATION, RIDGE, ROWS_PER_COEFFICIENT};
use super::{Domain, Points};

/// `count` of the rows, which must be more, with the noise in their first column of data averaged down.
/// Any other column has their standard deviations.
pub fn condense(domain: &Domain, rows: &Points, count: usize) -> Points {
    let columns = rows.coordinates.iter().zip(&domain.variables);
    let varying = columns.filter(|(column, _)| column.iter().any(|&at| at != column[0]));
    let axes =
        Vec::from_iter(varying.map(|(column, variable)| Axis { column, unit: variable.length() }));
    let (mut order, mut clusters) = (Vec::from_iter(0..rows.count()), Vec::with_capacity(count));
    divide(&axes, &mut order, count, &mut |members| {
        let row = central_row(&axes, members);
        clusters.push((row, LocalFit::new(&axes, &rows.data[0], members, row)));
    });
    clusters.sort_unstable_by_key(|&(row, _)| row);
    let mut kept = rows.select(&Vec::from_iter(clusters.iter().map(|&(row, _)| row)));
    let fits = || clusters.iter().filter_map(|(_, fit)| fit.as_ref());
    let mut misfits = Vec::from_iter(fits().map(|fit| fit.misfit));
    misfits.sort_unstable_by(f64::total_cmp);
    if fits().map(|fit| fit.correlation).sum::<f64>()
        < LARGEST_NOISE_CORRELATION * misfits.len() as f64
    {
        let largest = LARGEST_MISFIT_RATIO * misfits[misfits.len() / 2];
        for (index, (_, fit)) in clusters.iter().enumerate() {
            let Some(fit) = fit.as_ref().filter(|fit| fit.misfit <= largest) else { continue };
            kept.data[0][index] = fit.value;
            kept.data[1..]
                .iter_mut()
                .for_each(|deviations| deviations[index] *= fit.share_of_noise);
        }
    }
    kept
}

/// A variable along which the rows differ.
struct Axis<'a> {
    column: &'a [f64],
    /// The length of its range.
    unit: f64,
}

impl Axis<'_> {
    fn extent(&self, members: &[usize]) -> f64 {
        let widen = |(low, high): (f64, f64), &row: &usize| {
            (low.min(self.column[row]), high.max(self.column[row]))
        };
        let (low, high) = members.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        high - low
    }
}

/// Cuts the rows across their widest extent, again and again, into `count` clusters of equal size.
fn divide(axes: &[Axis], members: &mut [usize], count: usize, take: &mut dyn FnMut(&mut [usize])) {
    if count <= 1 {
        return take(members);
    }
    let cut = members.len() * (count / 2) / count;
    let extents = axes.iter().map(|axis| (axis.extent(members) / axis.unit, axis.column));
    if let Some((_, column)) = extents.max_by(|a, b| a.0.total_cmp(&b.0)) {
        members
            .select_nth_unstable_by(cut, |&a, &b| column[a].total_cmp(&column[b]).then(a.cmp(&b)));
    }
    let (first, second) = members.split_at_mut(cut);
    divide(axes, first, count / 2, take);
    divide(axes, second, count - count / 2, take);
}

fn central_row(axes: &[Axis], members: &[usize]) -> usize {
    let mean = |axis: &Axis| {
        members.iter().map(|&row| axis.column[row]).sum::<f64>() / members.len() as f64
    };
    let means = Vec::from_iter(axes.iter().map(mean));
    let distance = |row: usize| -> f64 {
        axes.iter()
            .zip(&means)
            .map(|(axis, mean)| ((axis.column[row] - mean) / axis.unit).powi(2))
            .sum()
    };
    let distances = members.iter().map(|&row| (distance(row), row));
    distances.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a cluster has a row").1
}

/// A quadratic fitted to one cluster by least squares.
struct LocalFit {
    /// At the row that stands for the cluster.
    value: f64,
    /// The standard deviation of that value, over that of one row.
    share_of_noise: f64,
    /// The root mean square of the misfits, and their correlation between neighbouring rows.
    misfit: f64,
    correlation: f64,
}

impl LocalFit {
    /// `None` if there are too few rows.
    fn new(axes: &[Axis], values: &[f64], members: &mut [usize], center: usize) -> Option<Self> {
        // Each term is the product of two factors, of which the first is 1 and the others are offsets.
        let terms = Vec::from_iter((0..=axes.len()).flat_map(|a| (0..=a).map(move |b| (a, b))));
        let count = members.len();
        (count >= ROWS_PER_COEFFICIENT * terms.len()).then_some(())?;
        // Dividing down to pairs puts each row beside a near neighbour.
        divide(axes, members, count / 2, &mut |_| {});
        let extents =
            Vec::from_iter(axes.iter().map(|axis| axis.extent(members).max(f64::MIN_POSITIVE)));
        let factors =
            Mat::from_fn(count, 1 + axes.len(), |row, factor| match factor.checked_sub(1) {
                None => 1.0,
                Some(axis) => {
                    (axes[axis].column[members[row]] - axes[axis].column[center]) / extents[axis]
                }
            });
        let design = Mat::from_fn(count, terms.len(), |row, term| {
            factors[(row, terms[term].0)] * factors[(row, terms[term].1)]
        });
        let changes = Col::from_fn(count, |row| values[members[row]] - values[center]);
        let mut normal = design.transpose() * &design;
        (1..terms.len()).for_each(|term| normal[(term, term)] += RIDGE * count as f64);
        let factors = normal.llt(Side::Lower).ok()?;
        let coefficients = factors.solve(design.transpose() * &changes);
        let misfits = changes - &design * &coefficients;
        let squares = misfits.squared_norm_l2();
        let products: f64 = (1..count).map(|row| misfits[row - 1] * misfits[row]).sum();
        (squares > 0.0 && squares.is_finite()).then(|| LocalFit {
            value: values[center] + coefficients[0],
            share_of_noise: factors.solve(Col::from_fn(terms.len(), |term| f64::from(term == 0)))
                [0]
            .sqrt(),
            misfit: (squares / count as f64).sqrt(),
            correlation: products / squares,
        })
    }
}
