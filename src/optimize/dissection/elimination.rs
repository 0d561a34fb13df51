//! Factoring and solving over a tree of fronts, on the threads of one process.
//!
//! A subtree may be *detached*, which means that it is dealt with apart from this tree. The passes then
//! stop at its root, and know it by its first element.

use faer::Mat;

use super::front::{Front, Half, Leaf, Source};
use crate::optimize::staircase::{self, Reflections};

/// Gives an element's `A` above its `B`, and the `μ` of each of its damped unknowns.
pub type Rows<'a> = &'a (dyn Fn(usize) -> (Mat<f64>, Vec<f64>) + Sync);

/// Gives an element's `a`, then its `b`, and then its `m` unless that is zero.
pub type Targets<'a> = &'a (dyn Fn(usize) -> Vec<f64> + Sync);

/// The QR factors of one front and of all below it.
pub enum TreeFactors {
    Detached,
    Here { reflections: Reflections, pivot_rows: Mat<f64>, halves: Option<Box<[TreeFactors; 2]>> },
}

/// The right side of each front's pivot rows.
#[derive(Default)]
pub struct Reduced {
    values: Vec<f64>,
    halves: Option<Box<[Reduced; 2]>>,
}

/// Also gives the triangle that is left for the front above. `detached` gives that of a detached subtree.
pub fn factor(
    front: &Front,
    rows: Rows,
    detached: &(dyn Fn(&Front) -> Option<Mat<f64>> + Sync),
) -> (TreeFactors, Mat<f64>) {
    if let Some(triangle) = detached(front) {
        return (TreeFactors::Detached, triangle);
    }
    let (mut matrix, halves) = match &front.source {
        Source::Element(leaf) => (element_matrix(front, leaf, rows(front.elements.start)), None),
        Source::Halves(halves) => {
            let [low, high] = &**halves;
            let ((low_factors, low_rest), (high_factors, high_rest)) = rayon::join(
                || factor(&low.front, rows, detached),
                || factor(&high.front, rows, detached),
            );
            let mut matrix = Mat::zeros(front.starts.len(), front.width);
            for (half, rest) in [(low, low_rest), (high, high_rest)] {
                for (index, &column) in half.columns.iter().enumerate() {
                    let target = matrix.col_as_slice_mut(column);
                    let entries = half.rows.iter().zip(rest.col_as_slice(index)).take(index + 1);
                    entries.for_each(|(&row, &entry)| target[row] = entry);
                }
            }
            (matrix, Some(Box::new([low_factors, high_factors])))
        }
    };
    let reflections = staircase::decompose(matrix.as_mut(), &front.starts);
    let pivot_rows = matrix.get(..front.eliminated, ..).to_owned();
    let rest = matrix.get(front.rows_passed_up(), front.eliminated..).to_owned();
    (TreeFactors::Here { reflections, pivot_rows, halves }, rest)
}

fn element_matrix(front: &Front, leaf: &Leaf, (rows, damping): (Mat<f64>, Vec<f64>)) -> Mat<f64> {
    let mut matrix = Mat::zeros(front.starts.len(), front.width);
    matrix.get_mut(..rows.nrows(), ..leaf.unknowns).copy_from(&rows);
    let mut row = leaf.own_rows;
    for column in leaf.link_columns.iter().cloned().flatten() {
        matrix[(row, column)] = -1.0;
        row += 1;
    }
    for (index, (&unknown, damping)) in leaf.damped.iter().zip(damping).enumerate() {
        matrix[(row + index, unknown)] = damping;
    }
    matrix
}

/// Applies `Qᵀ` up the tree. Also gives the entries that go with the rows passed up. For a detached
/// subtree, `targets` must give those.
pub fn reduce(front: &Front, factors: &TreeFactors, targets: Targets) -> (Reduced, Vec<f64>) {
    let TreeFactors::Here { reflections, halves, .. } = factors else {
        return (Reduced::default(), targets(front.elements.start));
    };
    let (mut values, halves) = match front.halves().zip(halves.as_deref()) {
        None => (targets(front.elements.start), None),
        Some(([low, high], factors)) => {
            let ((low_reduced, low_rest), (high_reduced, high_rest)) = rayon::join(
                || reduce(&low.front, &factors[0], targets),
                || reduce(&high.front, &factors[1], targets),
            );
            let mut values = vec![0.0; front.starts.len()];
            let entries = low.rows.iter().zip(low_rest).chain(high.rows.iter().zip(high_rest));
            entries.for_each(|(&row, value)| values[row] = value);
            (values, Some(Box::new([low_reduced, high_reduced])))
        }
    };
    values.resize(front.starts.len(), 0.0);
    reflections.apply_transposed(&mut values);
    let rest = values[front.rows_passed_up()].to_vec();
    values.truncate(front.eliminated);
    (Reduced { values, halves }, rest)
}

/// Finds a front's eliminated unknowns from those of its `outer` links, and passes them down. Each
/// element's place in `solution` gets its `δ`, and a detached subtree's gets its outer unknowns.
pub fn substitute(
    front: &Front,
    factors: &TreeFactors,
    Reduced { mut values, halves: reduced }: Reduced,
    outer: Vec<f64>,
    solution: &mut [Vec<f64>],
) {
    let TreeFactors::Here { pivot_rows, halves: factors, .. } = factors else {
        solution[0] = outer;
        return;
    };
    values.extend(outer);
    staircase::back_substitute(pivot_rows.as_ref(), &mut values);
    match (&front.source, factors.as_deref().zip(reduced)) {
        (Source::Element(leaf), _) => {
            values.truncate(leaf.unknowns);
            solution[0] = values;
        }
        (Source::Halves(halves), Some((factors, reduced))) => {
            let ([low, high], [low_reduced, high_reduced]) = (&**halves, *reduced);
            let outer = |half: &Half| half.columns.iter().map(|&column| values[column]).collect();
            let (lower, upper) = solution.split_at_mut(low.front.elements.len());
            rayon::join(
                || substitute(&low.front, &factors[0], low_reduced, outer(low), lower),
                || substitute(&high.front, &factors[1], high_reduced, outer(high), upper),
            );
        }
        (Source::Halves(_), None) => unreachable!("the factors are those of this tree"),
    }
}

/// Both passes from the root, which has no outer links.
pub fn solve(root: &Front, factors: &TreeFactors, targets: Targets) -> Vec<Vec<f64>> {
    let mut solution = vec![Vec::new(); root.elements.len()];
    let (reduced, _) = reduce(root, factors, targets);
    substitute(root, factors, reduced, Vec::new(), &mut solution);
    solution
}
