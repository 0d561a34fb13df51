mod boundary_rule;
mod mesh;
mod varying;

use std::f64::consts::PI;
use std::sync::Arc;

use rand::{RngExt, SeedableRng};

use super::Combination::{Difference, Intersection, Union};
use super::*;
use crate::symbolic::Pool;

fn cube(dimension: usize, parts: Vec<(Combination, Shape)>) -> Domain {
    let variable = Variable { name: "x".into(), low: 0.0, high: 1.0, periodic: false };
    Domain {
        region: Some(Shape::Combined(parts.into())),
        ..Domain::new(vec![variable; dimension], false)
    }
}

fn whole() -> (Combination, Shape) {
    (Union, Shape::Box(Vec::new()))
}

fn ball(center: &[f64], radius: f64) -> Shape {
    Shape::Ball { center: center.to_vec(), radius }
}

fn draw(domain: &Domain, patch: Patch, count: usize) -> Points {
    Place::from(patch).sample(
        domain,
        &Pool::default(),
        count,
        Sampler::Sobol,
        &mut Random::seed_from_u64(0),
    )
}

fn boundary(domain: &Domain, shape: &Shape, count: usize) -> Points {
    draw(domain, Patch::on(Support::Boundary(String::new(), Arc::new(shape.clone()))), count)
}

/// Even points with outward normals give the volume back, by the divergence theorem.
#[test]
fn boundaries_are_even_and_their_normals_point_outwards() {
    let (triangle, bar) = (
        vec![[0.1, 0.1], [0.1, 0.5], [0.4, 0.1]],
        vec![(0, [0.1, 0.9]), (1, [0.2, 0.3]), (2, [0.3, 0.6])],
    );
    let lens = vec![(Union, ball(&[0.4, 0.5], 0.2)), (Intersection, ball(&[0.6, 0.5], 0.2))];
    let ring = vec![(Union, ball(&[0.5, 0.5], 0.4)), (Difference, ball(&[0.6, 0.5], 0.1))];
    let pair = vec![
        (Union, Shape::Box(vec![(0, [0.1, 0.5]), (1, [0.1, 0.3])])),
        (Union, Shape::Box(vec![(0, [0.5, 0.7]), (1, [0.1, 0.9])])),
    ];
    for (dimension, parts, area, volume) in [
        (2, vec![(Union, Shape::Polygon(triangle.into()))], 1.2, 0.06),
        (2, lens, 0.8 * PI / 3.0, 0.04 * (2.0 * PI / 3.0 - 0.75f64.sqrt())),
        (2, ring, PI, 0.15 * PI),
        (2, pair, 2.8, 0.24),
        (3, vec![(Union, Shape::Box(bar))], 0.7, 0.024),
        (3, vec![(Union, ball(&[0.5; 3], 0.3))], 0.36 * PI, 0.036 * PI),
        (4, vec![(Union, ball(&[0.5; 4], 0.5))], PI * PI / 4.0, PI * PI / 32.0),
    ] {
        let domain = cube(dimension, parts);
        let points = boundary(&domain, domain.region.as_ref().unwrap(), 4096);
        let flux: f64 = points.coordinates[0]
            .iter()
            .zip(&points.normals[0])
            .map(|(x, normal)| (x - 0.5) * normal)
            .sum();
        let tolerance = [3e-3, 1e-2, 5e-2][dimension - 2];
        assert!(
            points.count() == 4096 && (area * flux / 4096.0 / volume - 1.0).abs() < tolerance,
            "{domain:?}"
        );
        assert!(
            (domain.volume() / volume - 1.0).abs() < [1e-12, 1e-9, 5e-3][dimension - 2],
            "{} {domain:?}",
            domain.volume()
        );
    }
}

#[test]
fn a_notch_takes_the_faces_that_it_covers_and_adds_only_its_inner_edges() {
    let notch = Shape::Box(vec![(0, [0.5, 1.0]), (1, [0.5, 1.0])]);
    let domain = cube(2, vec![whole(), (Difference, notch.clone())]);
    for (point, is_inside) in [
        ([0.5, 0.5], true),
        ([1.0, 0.5], true),
        ([0.5, 1.0], true),
        ([1.0, 0.7], false),
        ([1.0, 1.0], false),
        ([0.7, 0.7], false),
    ] {
        assert_eq!(domain.contains(&point), is_inside, "{point:?}");
    }
    let edges = boundary(&domain, &notch, 200);
    assert!((0..200).all(|index| {
        (0..2)
            .any(|axis| edges.coordinates[axis][index] == 0.5 && edges.normals[axis][index] == 1.0)
    }));
    let (right, left) = (domain.face(0, Side::High), domain.face(0, Side::Low));
    assert!(left.is_whole(&domain) && !right.is_whole(&domain));
    assert!(draw(&domain, right, 100).coordinates[1].iter().all(|&y| y < 0.5));
    let inside = draw(&domain, Patch::default(), 300);
    assert!(
        inside.count() == 300 && (0..300).all(|index| inside.point(index).iter().any(|&x| x < 0.5))
    );
}

#[test]
fn a_hole_s_normal_points_into_it_at_every_time_and_on_a_line() {
    let hole = ball(&[0.5, 0.5], 0.2);
    let domain = Domain { has_time: true, ..cube(3, vec![whole(), (Difference, hole.clone())]) };
    let points = boundary(&domain, &hole, 256);
    for axis in 0..2 {
        assert!(
            points.coordinates[axis].iter().zip(&points.normals[axis]).all(|(x, normal)| (x + 0.2
                * normal
                - 0.5)
                .abs()
                < 1e-15)
        );
    }
    assert_eq!(points.coordinates[2].iter().filter(|&&time| time < 0.25).count(), 64);

    let gap = Shape::Box(vec![(0, [0.25, 0.5])]);
    let ends = boundary(&cube(1, vec![whole(), (Difference, gap.clone())]), &gap, 50);
    assert_eq!(
        (&ends.coordinates[0][..], &ends.normals[0][..]),
        (&[0.25, 0.5][..], &[1.0, -1.0][..])
    );
}

/// The level function by its definition, with every part and every edge looked at.
fn plain_level(parts: &[(Combination, Shape)], point: &[f64]) -> f64 {
    parts.iter().fold(f64::INFINITY, |level, (combination, part)| {
        let own = match part {
            Shape::Combined(inner) => plain_level(&Vec::from(inner.clone()), point),
            Shape::Polygon(outline) => {
                // The edges go once round a point that is inside.
                let angle = |corner: [f64; 2]| (corner[1] - point[1]).atan2(corner[0] - point[0]);
                let turn = |[from, to]: [[f64; 2]; 2]| {
                    (angle(to) - angle(from) + PI).rem_euclid(2.0 * PI) - PI
                };
                part.level(point).abs().copysign(PI - outline.edges().map(turn).sum::<f64>().abs())
            }
            solid => solid.level(point),
        };
        match combination {
            Union => level.min(own),
            Difference => level.max(-own),
            Intersection => level.max(own),
        }
    })
}

#[test]
fn the_index_changes_no_level() {
    let random = &mut Random::seed_from_u64(1);
    let mut draw = || random.random::<f64>();
    let mut parts = Vec::new();
    for index in 0..60 {
        let (x, y) = (draw(), draw());
        let corner = |corner: usize| {
            let (radius, angle) = (0.05 + 0.1 * draw(), corner as f64 * PI / 20.0);
            [x + radius * angle.cos(), y + radius * angle.sin()]
        };
        let part = match index % 4 {
            0 => Shape::Polygon(Vec::from_iter((0..40).map(corner)).into()),
            1 => Shape::Box(vec![(1, [y, y + 0.02])]),
            2 => Shape::Combined(
                vec![(Union, ball(&[x, y], 0.1)), (Intersection, ball(&[x + 0.1, y], 0.1))].into(),
            ),
            _ => ball(&[x, y], 0.1),
        };
        parts.push((if index % 3 == 2 { Difference } else { Union }, part));
    }
    parts.insert(30, (Intersection, ball(&[0.5, 0.5], 0.4)));
    let shape = Shape::Combined(parts.clone().into());
    for _ in 0..3000 {
        let point = [draw(), draw()];
        let expected = plain_level(&parts, &point);
        assert_eq!(shape.level(&point), expected);
        assert_eq!(shape.level_within(&point, 0.01), expected.clamp(-0.01, 0.01));
        assert_eq!(shape.contains(&point), expected < 0.0);
    }
}

/// The root mean square error of 400 rows that stand for 40,000.
fn condensed_error(truth: fn(f64, f64) -> f64, noise: f64, place: fn(f64) -> f64) -> f64 {
    let domain = cube(2, vec![whole()]);
    let random = &mut Random::seed_from_u64(2);
    let mut rows = Points::new(Sampler::Uniform.unit_cube(2, 40_000, random));
    rows.coordinates[0].iter_mut().for_each(|x| *x = place(*x));
    let at = |rows: &Points, row: usize| truth(rows.coordinates[0][row], rows.coordinates[1][row]);
    let measured =
        |row| at(&rows, row) + noise * random.sample::<f64, _>(rand_distr::StandardNormal);
    rows.data = vec![(0..rows.count()).map(measured).collect()];
    let kept = condense(&domain, &rows, 400);
    assert_eq!(kept.count(), 400);
    ((0..400).map(|row| (kept.data[0][row] - at(&kept, row)).powi(2)).sum::<f64>() / 400.0).sqrt()
}

#[test]
fn condensing_averages_noise_and_leaves_exact_rows_as_they_are() {
    let smooth = |x: f64, y: f64| (3.0 * x).sin() * (-y).exp();
    assert_eq!(condensed_error(smooth, 0.0, |x| x), 0.0);
    assert_eq!(condensed_error(|x, _| f64::from(x > 0.37), 0.0, |x| x), 0.0);
    assert!(condensed_error(smooth, 0.01, |x| x) < 0.0025);
    // A front is not smeared, and a few fixed sensors are enough.
    assert!(condensed_error(|x, y| f64::from(x > y), 0.01, |x| x) < 0.004);
    assert!(condensed_error(smooth, 0.01, |x| (3.0 * x).floor() / 3.0) < 0.0025);
}
