use std::f64::consts::PI;
use std::sync::Arc;

use super::boundary_rule::{area, on};
use super::{boundary, cube, draw, whole};
use crate::geometry::Combination::Difference;
use crate::geometry::{Domain, Form, Patch, Shape, Varying};
use crate::symbolic::{Formula, Pool};

/// A square without a solid whose numbers are each a constant plus a multiple of one parameter.
fn without(form: Form, numbers: &[[f64; 2]]) -> (Domain, Shape) {
    let mut pool = Pool::default();
    let numbers =
        Vec::from_iter(numbers.iter().map(|&[a, b]| pool.build(a + b * Formula::Variable(2))));
    let solid = Shape::Varying(Arc::new(Varying::new(form, &pool, &numbers)));
    (Domain { parameter_count: 1, ..cube(3, vec![whole(), (Difference, solid.clone())]) }, solid)
}

#[test]
fn each_point_meets_the_shape_of_its_own_parameters() {
    let (domain, hole) = without(Form::Ball, &[[0.4, 0.1], [0.5, 0.0], [0.1, 0.2]]);
    let offset = |at: &[f64]| {
        [at[0] - 0.4 - 0.1 * at[2], at[1] - 0.5].map(|part| part / (0.1 + 0.2 * at[2]))
    };
    let (inside, edge) = (draw(&domain, Patch::default(), 512), boundary(&domain, &hole, 512));
    for index in 0..512 {
        let [x, y] = offset(&inside.point(index));
        assert!(x.hypot(y) > 1.0);
        let [x, y] = offset(&edge.point(index));
        assert!((x + edge.normals[0][index]).hypot(y + edge.normals[1][index]) < 1e-14);
        assert!(edge.normals[2][index] == 0.0 && domain.contains(&edge.point(index)));
    }
    assert_eq!(edge.coordinates[2].iter().filter(|&&a| a < 0.25).count(), 128);
    let saved: Domain = serde_json::from_str(&serde_json::to_string(&domain).unwrap()).unwrap();
    assert!(
        saved == domain && saved.contains(&[0.6, 0.5, 0.0]) && !saved.contains(&[0.6, 0.5, 1.0])
    );
}

#[test]
fn volumes_and_lengths_are_those_for_the_parameters() {
    let corners = [[0.1, 0.0], [0.1, 0.0], [0.3, 0.4], [0.1, 0.0], [0.1, 0.0], [0.4, 0.0]];
    for ((domain, solid), volume, length) in [
        (without(Form::Ball, &[[0.5, 0.0], [0.5, 0.0], [0.1, 0.2]]), 0.04 * PI, 0.4 * PI),
        (
            without(Form::Box(vec![0, 1]), &[[0.2, 0.4], [2.0, 0.0], [0.5, 0.0], [1.0, 0.0]]),
            0.3,
            1.1,
        ),
        (without(Form::Polygon, &corners), 0.06, 1.2),
    ] {
        let fixed = domain.at_parameters(&[0.5]);
        assert!((fixed.volume() - (1.0 - volume)).abs() < 1e-12);
        assert!((area(&fixed, &on(&solid)) - length).abs() < 1e-12);
    }
}
