use rand::{RngExt, SeedableRng};

use crate::assess::Misfit;
use crate::geometry::{Domain, Points, Random, Variable};

#[test]
fn noise_is_told_from_a_misfit_that_has_a_pattern() {
    let line = Domain::new(
        vec![Variable { name: "x".into(), low: 0.0, high: 1.0, periodic: false }],
        false,
    );
    let random = &mut Random::seed_from_u64(0);
    let points = Points::new(vec![(0..2000).map(|_| random.random()).collect()]);
    let mut misfit = |pattern: f64| {
        let at = |&x: &f64| pattern * (9.0 * x).sin() + random.random_range(-0.03..0.03);
        Misfit::new(&line, &points, &points.coordinates[0].iter().map(at).collect::<Vec<_>>())
    };
    assert!((0..10).all(|_| misfit(0.0).systematic == 0.0));
    let found = misfit(0.04);
    assert!(
        (found.systematic / 8e-4 - 1.0).abs() < 0.2 && (found.noise() / 3e-4 - 1.0).abs() < 0.2,
        "{found:?}"
    );
}
