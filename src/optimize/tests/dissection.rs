//! The staircase QR and the condensed step, against faer's dense solves.

use faer::linalg::solvers::SolveLstsq;
use faer::{Col, Mat};
use rand::{RngExt, SeedableRng};

use crate::geometry::Random;
use crate::optimize::dissection::{Dissection, Element, Grouping, Link};
use crate::optimize::staircase;

#[test]
fn a_staircase_is_the_product_of_its_factors() {
    let random = &mut Random::seed_from_u64(1);
    // Tall, wide, and large enough for wide panels in several tasks.
    for (rows, columns, step) in [(70, 31, 0.4), (20, 45, 1.5), (900, 640, 0.7)] {
        let starts: Vec<usize> = (0..rows).map(|row| (row as f64 * step) as usize).collect();
        let entry =
            |row: usize, column| f64::from(column >= starts[row]) * random.random_range(-1.0..1.0);
        let matrix = Mat::from_fn(rows, columns, entry);
        let mut r = matrix.clone();
        let q = staircase::decompose(r.as_mut(), &starts).first_columns(rows, rows);
        assert!((q.transpose() * &q - Mat::<f64>::identity(rows, rows)).norm_max() < 1e-13);
        assert!((&q * &r - &matrix).norm_max() < 1e-12);
        assert!((0..columns).all(|column| (column + 1..rows).all(|row| r[(row, column)] == 0.0)));
    }
}

fn halves(count: usize) -> Grouping {
    match count {
        1 => Grouping::Element,
        _ => Grouping::Pair(Box::new([
            halves(count / 3 + count % 3 / 2),
            halves(count - count / 3 - count % 3 / 2),
        ])),
    }
}

#[test]
fn the_condensed_step_is_the_dense_least_squares_solution() {
    let random = &mut Random::seed_from_u64(2);
    let (count, unknowns) = (11, 9);
    // A ring, some chords, and an element that meets itself, as across a periodic variable.
    let pairs = (0..count).map(|index| [index, (index + 1) % count]).chain([
        [0, 5],
        [2, 9],
        [3, 4],
        [7, 7],
    ]);
    let links: Vec<Link> =
        pairs.map(|elements| Link { rows: random.random_range(1..6), elements }).collect();
    let element = |index: usize| {
        let sides = (0..links.len()).flat_map(|link| links[link].elements.map(|end| (link, end)));
        let links = sides.filter(|&(_, end)| end == index).map(|(link, _)| link).collect();
        Element {
            unknowns,
            own_rows: 8 + index % 4,
            links,
            damped: (0..unknowns).step_by(1 + index % 3).collect(),
        }
    };
    let shared =
        |element: &Element| element.links.iter().map(|&link| links[link].rows).sum::<usize>();
    let mut own = |element: Element| {
        let rows = element.own_rows + shared(&element);
        // A few rows are stressed, as the lowest moments are.
        let matrix = Mat::from_fn(rows, unknowns, |row, _| {
            random.random_range(-1.0..1.0) * if row == 1 { 1e4 } else { 1.0 }
        });
        let targets: Vec<f64> =
            (0..rows + element.damped.len()).map(|_| random.random_range(-1.0..1.0)).collect();
        (matrix, vec![0.3; element.damped.len()], targets)
    };
    let parts: Vec<_> = (0..count).map(element).map(&mut own).collect();
    let dissection = Dissection::new(&halves(count), (0..count).map(element).collect(), &links);
    let factors = dissection.factor(&|index| (parts[index].0.clone(), parts[index].1.clone()));
    let ours = dissection.solve(&factors, &|index| parts[index].2.clone()).concat();

    let first_of_link =
        |link: usize| count * unknowns + links[..link].iter().map(|link| link.rows).sum::<usize>();
    let targets: Vec<f64> = parts.iter().flat_map(|part| part.2.clone()).collect();
    let (mut dense, mut row) = (Mat::<f64>::zeros(targets.len(), first_of_link(links.len())), 0);
    for (index, (matrix, damping, _)) in parts.iter().enumerate() {
        dense.submatrix_mut(row, index * unknowns, matrix.nrows(), unknowns).copy_from(matrix);
        let element = element(index);
        row += element.own_rows;
        for column in
            element.links.iter().flat_map(|&link| first_of_link(link)..first_of_link(link + 1))
        {
            dense[(row, column)] = -1.0;
            row += 1;
        }
        for (unknown, damping) in element.damped.iter().zip(damping) {
            dense[(row, index * unknowns + unknown)] = *damping;
            row += 1;
        }
    }
    let theirs = dense.qr().solve_lstsq(Col::from_fn(targets.len(), |row| targets[row]));
    for (ours, theirs) in ours.iter().zip(theirs.iter()) {
        assert!((ours - theirs).abs() < 1e-9, "{ours} against {theirs}");
    }
    assert_eq!(ours.len(), count * unknowns);
}
