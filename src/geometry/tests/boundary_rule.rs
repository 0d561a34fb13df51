use std::f64::consts::PI;
use std::sync::Arc;

use super::{ball, cube, whole};
use crate::geometry::Combination::{Difference, Intersection, Union};
use crate::geometry::{Domain, Patch, Points, Shape, Side, Support};

pub fn on(shape: &Shape) -> Patch {
    Patch::on(Support::Boundary(String::new(), Arc::new(shape.clone())))
}

pub fn area(domain: &Domain, patch: &Patch) -> f64 {
    domain.boundary_rule(std::slice::from_ref(patch)).1.iter().sum()
}

/// The flux of a vector field through the whole boundary.
pub fn flux(domain: &Domain, field: impl Fn(&[f64]) -> [f64; 3]) -> f64 {
    let patches = [domain.faces(), vec![on(domain.region.as_ref().unwrap())]].concat();
    let (points, weights): (Points, _) = domain.boundary_rule(&patches);
    assert!(points.count() < 100_000, "{}", points.count());
    let through = |index: usize| -> f64 {
        let value = field(&points.point(index));
        domain.space().map(|axis| value[axis] * points.normals[axis][index]).sum()
    };
    weights.iter().enumerate().map(|(index, weight)| weight * through(index)).sum()
}

/// The divergence of this field is 1, so its flux is the volume.
pub fn swirl(at: &[f64]) -> [f64; 3] {
    let wave = (3.0 * at[0] + 0.2).sin() * (3.0 * at[1]).exp() / 10.0;
    let turned = (3.0 * at[0] + 0.2).cos() * (3.0 * at[1]).exp() / 10.0;
    [at[0] + wave, -turned + at.get(2).map_or(0.0, |z| z * z), (at[0] * at[1]).cos()]
}

#[test]
fn arcs_and_edges_end_where_they_cross() {
    let (left, right) = (ball(&[0.4, 0.5], 0.2), ball(&[0.6, 0.5], 0.2));
    let lens = 0.04 * (2.0 * PI / 3.0 - 0.75f64.sqrt());
    let slab = |x: [f64; 2]| Shape::Box(vec![(0, x), (1, [0.0, 0.3])]);
    let wedge = Shape::Polygon(vec![[0.4, 0.5], [1.4, 0.5], [1.4, 1.5]].into());
    for (parts, volume) in [
        (vec![(Union, left.clone()), (Intersection, right.clone())], lens),
        (
            vec![whole(), (Difference, left.clone()), (Difference, right.clone())],
            1.0 - 0.08 * PI + lens,
        ),
        (vec![whole(), (Difference, ball(&[0.5, 0.5], 0.5))], 1.0 - PI / 4.0),
        (vec![whole(), (Difference, ball(&[1.0, 0.0], 0.3))], 1.0 - 0.09 * PI / 4.0),
        (vec![(Union, left.clone()), (Difference, wedge)], 0.04 * PI * 7.0 / 8.0),
        // Their upper sides overlap, and their lower sides lie in a face.
        (vec![(Union, slab([0.1, 0.6])), (Union, slab([0.4, 1.2]))], 0.27),
    ] {
        let domain = cube(2, parts);
        assert!((flux(&domain, swirl) - volume).abs() < 1e-12, "{domain:?}");
    }
    let domain = cube(2, vec![whole(), (Difference, left.clone()), (Difference, right)]);
    assert!((area(&domain, &on(&left)) - 0.4 * PI * 2.0 / 3.0).abs() < 1e-13);
}

#[test]
fn surfaces_end_where_they_cross() {
    let cap = |radius: f64, height: f64| PI * height * height * (radius - height / 3.0);
    let (one, other) = (ball(&[0.4, 0.4, 0.45], 0.3), ball(&[0.6, 0.6, 0.55], 0.3));
    let (drill, globe) = (ball(&[0.5, 0.5], 0.1), ball(&[0.5; 3], 0.4));
    // Viviani's solid: a tube of half the radius, which touches the sphere from within.
    let viviani = 0.064 * (2.0 * PI / 3.0 - 8.0 / 9.0);
    let wedge = Shape::Polygon(vec![[0.5, 0.5], [1.5, 0.5], [1.5, 1.5]].into());
    for (parts, volume) in [
        (vec![(Union, one.clone()), (Intersection, other)], 2.0 * cap(0.3, 0.15)),
        (vec![whole(), (Difference, ball(&[0.1, 0.5, 0.6], 0.3))], 1.0 - cap(0.3, 0.4)),
        (vec![whole(), (Difference, ball(&[0.3, 0.7, 1.0], 0.002))], 1.0 - cap(0.002, 0.002)),
        (vec![(Union, globe.clone()), (Difference, drill)], PI / 6.0 * 0.6f64.powf(1.5)),
        (vec![(Union, globe.clone()), (Intersection, ball(&[0.7, 0.5], 0.2))], viviani),
        (vec![(Union, globe), (Difference, wedge)], cap(0.4, 0.8) * 7.0 / 8.0),
        (vec![whole(), (Difference, Shape::Box(vec![(0, [0.3, 1.0]), (2, [0.6, 2.0])]))], 0.72),
    ] {
        let domain = cube(3, parts);
        let error = flux(&domain, swirl) - volume;
        assert!(error.abs() < 1e-6 * volume, "{error} {domain:?}");
    }
    let domain = cube(3, vec![whole(), (Difference, ball(&[0.1, 0.5, 0.6], 0.3))]);
    assert!((area(&domain, &domain.face(0, Side::Low)) - (1.0 - 0.08 * PI)).abs() < 1e-7);
}

#[test]
fn on_a_line_the_boundary_is_points_and_time_stays_at_its_start() {
    let gap = Shape::Box(vec![(0, [0.25, 1.0])]);
    let domain = Domain { has_time: true, ..cube(2, vec![whole(), (Difference, gap.clone())]) };
    let (points, weights) = domain.boundary_rule(&[on(&gap)]);
    assert_eq!(
        (points.point(0), &points.normals, weights),
        (vec![0.25, 0.0], &vec![vec![1.0], vec![0.0]], vec![1.0])
    );
    assert_eq!(domain.boundary_rule(&[domain.face(0, Side::Low)]).0.normals[0], [-1.0]);
    assert_eq!(area(&domain, &domain.face(0, Side::High)), 0.0);
}
