use rand::RngExt;

use super::random;
use crate::geometry::{Domain, Place, Points, Random, Sampler, Variable};
use crate::problem::settings::GaussianProcess;
use crate::symbolic::Pool;
use crate::train::points::Regression;

const USUAL: GaussianProcess =
    GaussianProcess { length: Some(GaussianProcess::LENGTH), noise: Some(GaussianProcess::NOISE) };

fn domain(lengths: &[f64], periodic: bool) -> Domain {
    let variable = |&high: &f64| Variable { name: "x".into(), low: 0.0, high, periodic };
    Domain::new(lengths.iter().map(variable).collect(), false)
}

fn draw(domain: &Domain, count: usize, random: &mut Random) -> Points {
    Place::interior().sample(domain, &Pool::default(), count, Sampler::Uniform, random)
}

fn values(points: &Points, function: impl Fn(&[f64]) -> f64) -> Vec<f64> {
    (0..points.count()).map(|index| function(&points.point(index))).collect()
}

#[test]
fn two_points_give_the_posterior_mean_in_closed_form() {
    let (line, known) = (domain(&[50.0], false), Points::new(vec![vec![10.0, 20.0]]));
    let process = GaussianProcess { length: Some(0.2), noise: Some(0.5) };
    let ours = Regression::new(process, &line, &known, &[1.0, 5.0])
        .at(&line, &Points::new(vec![vec![12.0]]));
    let kernel = |distance: f64| (-0.5 * (distance / 10.0).powi(2)).exp();
    // The centred values (-2, 2) are an eigenvector of the covariance.
    let expected = 3.0 + 2.0 * (kernel(8.0) - kernel(2.0)) / (1.5 - kernel(10.0));
    assert!((ours[0] - expected).abs() < 1e-12, "{ours:?} {expected}");
}

#[test]
fn a_periodic_variable_has_neighbours_across_its_seam() {
    let (ring, known) = (domain(&[1.0], true), Points::new(vec![vec![0.01, 0.5]]));
    let ours = Regression::new(USUAL, &ring, &known, &[9.0, 1.0])
        .at(&ring, &Points::new(vec![vec![0.99]]));
    assert!(ours[0] > 8.5, "{ours:?}");
}

#[test]
fn exact_and_local_regressions_recover_a_smooth_map() {
    let plate = domain(&[1.0, 1e3], false);
    let map = |point: &[f64]| 3.0 + (6.0 * point[0]).sin() * (5e-3 * point[1]).cos();
    for (count, targets) in [(600, 500), (6000, 6000), (6000, 1)] {
        let random = &mut random();
        let (old, new) = (draw(&plate, count, random), draw(&plate, targets, random));
        let ours = Regression::new(USUAL, &plate, &old, &values(&old, map)).at(&plate, &new);
        let squares: f64 = ours.iter().zip(values(&new, map)).map(|(a, b)| (a - b).powi(2)).sum();
        assert!((squares / targets as f64).sqrt() < 0.02, "{count} {targets}");
    }
}

#[test]
fn weights_stay_non_negative_and_keep_their_level_over_hundreds_of_redraws() {
    let (line, random) = (domain(&[1.0], false), &mut random());
    let mut points = draw(&line, 100, random);
    let mut weights = values(&points, |point| if point[0] < 0.5 { 0.0 } else { 10.0 });
    for _ in 0..500 {
        let new = draw(&line, 100, random);
        weights = Regression::new(USUAL, &line, &points, &weights).at(&line, &new);
        points = new;
        assert!(weights.iter().all(|weight| (0.0..=10.0).contains(weight)));
    }
    let level = |upper: bool| {
        let side = weights.iter().zip(&points.coordinates[0]).filter(|&(_, &x)| (x > 0.5) == upper);
        side.clone().map(|(weight, _)| weight).sum::<f64>() / side.count() as f64
    };
    assert!(level(true) > 6.5 && level(false) < 3.5, "{} {}", level(true), level(false));
}

#[test]
fn fitting_follows_the_length_and_the_noise_of_the_values() {
    let line = domain(&[1.0], false);
    let fitted = |wavenumber: f64, noise: f64| {
        let random = &mut random();
        let points = draw(&line, 150, random);
        let mut known = values(&points, |point| (wavenumber * point[0]).sin());
        known.iter_mut().for_each(|value| *value += noise * random.random_range(-1.0..1.0));
        Regression::new(GaussianProcess { length: None, noise: None }, &line, &points, &known)
            .hyperparameters
    };
    let (slow, fast, noisy) = (fitted(6.0, 0.01), fitted(60.0, 0.01), fitted(6.0, 0.3));
    assert!((5.0..20.0).contains(&(slow.length / fast.length)), "{slow:?} {fast:?}");
    assert!(noisy.noise > 100.0 * slow.noise, "{slow:?} {noisy:?}");
}

#[test]
fn repeated_points_without_noise_get_jitter() {
    let (line, known) =
        (domain(&[1.0], false), Points::new(vec![[0.3; 40].into_iter().chain([0.9]).collect()]));
    let weights: Vec<f64> = [2.0; 40].into_iter().chain([4.0]).collect();
    let ours =
        Regression::new(GaussianProcess { noise: Some(1e-300), ..USUAL }, &line, &known, &weights)
            .at(&line, &known);
    assert!(
        ours.iter().zip(weights).all(|(ours, weight)| (ours - weight).abs() < 1e-3),
        "{ours:?}"
    );
}
