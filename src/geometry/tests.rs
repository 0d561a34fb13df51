use std::f64::consts::PI;
use std::sync::Arc;

use rand::SeedableRng;

use super::Combination::{Difference, Intersection, Union};
use super::*;
use crate::symbolic::Pool;

fn cube(dimension: usize, parts: Vec<(Combination, Shape)>) -> Domain {
    let variable = Variable { name: "x".into(), low: 0.0, high: 1.0, periodic: false };
    Domain { region: Some(Shape::Combined(parts)), ..Domain::new(vec![variable; dimension], false) }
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
        (2, vec![(Union, Shape::Polygon(triangle))], 1.2, 0.06),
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
            (domain.volume() / volume - 1.0).abs() < [2e-7, 1e-3, 5e-3][dimension - 2],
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
