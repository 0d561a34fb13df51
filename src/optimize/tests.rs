use std::sync::Arc;

use faer::{Col, Mat};
use rand::{RngExt, SeedableRng};

use super::broyden::{Broyden, self_scaling};
use super::inverse_hessian::InverseHessian;
use super::line_search::{Curvature, Secant, strong_wolfe};
use super::objective::Residuals;
use super::vectors::combine;
use super::*;
use crate::geometry::Random;
use crate::graph::{Evaluation, Goal};
use crate::problem::settings::Method;

/// Rosenbrock's chain of curved valleys as a sum of squares. Its minimum is zero, with every parameter 1.
struct Valley(usize);

impl Residuals for Valley {
    fn evaluate(&mut self, _: Goal, p: &[f64]) -> Evaluation {
        let mut jacobian = Mat::zeros(2 * self.0 - 2, self.0);
        let mut values = Vec::new();
        for i in 0..self.0 - 1 {
            values.extend([10.0 * (p[i + 1] - p[i] * p[i]), 1.0 - p[i]]);
            (jacobian[(2 * i, i)], jacobian[(2 * i, i + 1)], jacobian[(2 * i + 1, i)]) =
                (-20.0 * p[i], 10.0, -1.0);
        }
        let gradient =
            times(jacobian.transpose(), &values).iter().map(|slope| 2.0 * slope).collect();
        Evaluation {
            losses: vec![dot(&values, &values)],
            values: vec![values],
            gradient,
            jacobian: Some(Arc::new(jacobian)),
        }
    }

    fn masks(&self) -> Vec<f64> {
        vec![1.0; 2 * self.0 - 2]
    }
}

fn random_vector(size: usize, random: &mut Random) -> Vec<f64> {
    (0..size).map(|_| random.random_range(-1.0..1.0)).collect()
}

fn column(vector: &[f64]) -> Col<f64> {
    Col::from_fn(vector.len(), |index| vector[index])
}

fn assert_close(ours: &[f64], expected: &Col<f64>, tolerance: f64) {
    let error = (column(ours) - expected).norm_l2() / expected.norm_l2();
    assert!(error < tolerance, "relative error {error:e}");
}

#[test]
fn every_method_finds_the_bottom_of_a_curved_valley() {
    let adam = Method::Adam { rate: 0.02, decay: None, beta1: 0.9, beta2: 0.999 };
    for (method, steps, tolerance) in [
        (adam, 5000, 1e-2),
        (Method::Lbfgs { history: 10 }, 150, 1e-8),
        (Method::Broyden, 150, 1e-8),
        (Method::Levenberg, 40, 1e-12),
    ] {
        let mut parameters = vec![-0.3; 9];
        let mut optimizer = Optimizer::new(method, 9);
        for _ in 0..steps {
            assert_ne!(
                optimizer.step(&mut Local::new(Valley(9)), &mut parameters).status,
                StepStatus::NotFinite
            );
        }
        assert!(
            parameters.iter().all(|p| (p - 1.0).abs() < tolerance),
            "{method:?}: {parameters:?}"
        );
    }
}

#[test]
fn a_loss_that_is_not_finite_leaves_the_parameters_alone() {
    let adam = Method::Adam { rate: 0.02, decay: None, beta1: 0.9, beta2: 0.999 };
    for method in [adam, Method::Lbfgs { history: 10 }, Method::Broyden, Method::Levenberg] {
        let mut parameters = vec![1e200, 2.0];
        assert_eq!(
            Optimizer::new(method, 2).step(&mut Local::new(Valley(2)), &mut parameters).status,
            StepStatus::NotFinite
        );
        assert_eq!(parameters, [1e200, 2.0]);
    }
}

#[test]
fn adam_s_first_step_is_its_rate_whatever_the_gradient() {
    let mut values = [0.0; 2];
    let mut moments = Moments::new(2, [0.9, 0.999]);
    moments.advance(&mut values, &[1e3, -1e-2], moments.step_size(0.1));
    assert!((values[0] - 0.1).abs() < 1e-6 && (values[1] + 0.1).abs() < 1e-6, "{values:?}");
}

#[test]
fn the_line_search_meets_the_strong_wolfe_conditions_from_any_first_length() {
    let random = &mut Random::seed_from_u64(1);
    for first_length in [1e-8, 1e-4, 1.0, 1e4] {
        let start = random_vector(6, random);
        let here = Valley(6).evaluate(Goal::Gradient, &start);
        let direction: Vec<f64> = here.gradient.iter().map(|slope| -slope).collect();
        let (length, _) =
            strong_wolfe(&mut Local::new(Valley(6)), &start, &here, &direction, first_length)
                .unwrap();
        let there = Valley(6).evaluate(Goal::Gradient, &combine(1.0, &start, length, &direction));
        let slope = dot(&here.gradient, &direction);
        assert!(there.loss() <= here.loss() + 1e-4 * length * slope);
        assert!(dot(&there.gradient, &direction).abs() <= -0.9 * slope);
        assert!(
            strong_wolfe(&mut Local::new(Valley(6)), &start, &here, &here.gradient, first_length)
                .is_none()
        );
    }
}

#[test]
fn the_packed_triangle_multiplies_like_the_full_matrix() {
    let random = &mut Random::seed_from_u64(2);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for size in [1, 7, 8, 29, 613] {
        let mut packed = pool.install(|| InverseHessian::identity(size));
        let mut full = Mat::<f64>::identity(size, size);
        for _ in 0..3 {
            let [a, b, vector] = [(); 3].map(|()| random_vector(size, random));
            full = 0.7 * full
                + column(&a) * column(&b).transpose()
                + column(&b) * column(&a).transpose();
            packed.update(0.7, [(a.clone(), b.clone()), (b, a)]);
            assert_close(&packed.times(&vector), &(&full * column(&vector)), 1e-13);
        }
    }
}

#[test]
fn the_fused_broyden_update_is_the_published_formula() {
    let size = 11;
    let mut point = random_vector(size, &mut Random::seed_from_u64(3));
    let (mut broyden, mut h) = (Broyden::new(size), Mat::<f64>::identity(size, size));
    let mut here = Valley(size).evaluate(Goal::Gradient, &point);
    let mut direction = broyden.direction(&here.gradient);
    for _ in 0..8 {
        let (length, there) =
            strong_wolfe(&mut Local::new(Valley(size)), &point, &here, &direction, 1.0).unwrap();
        let (s, y) =
            (length * column(&direction), column(&there.gradient) - column(&here.gradient));
        let hy = &h * &y;
        let (ys, yhy) = (y.transpose() * &s, y.transpose() * &hy);
        let (tau, phi) =
            self_scaling(yhy / ys, -length * (s.transpose() * column(&here.gradient)) / ys, size);
        let v = &s / ys - &hy / yhy;
        h = (h - &hy * hy.transpose() / yhy + phi * yhy * (&v * v.transpose())) / tau
            + &s * s.transpose() / ys;

        add_scaled(&mut point, length, &direction);
        direction = broyden.update(&Secant {
            direction: &direction,
            length,
            old_gradient: &here.gradient,
            gradient: &there.gradient,
        });
        assert_close(&direction, &-(&h * column(&there.gradient)), 1e-8);
        // The secant equation, which every member of the family meets.
        assert_close(&broyden.direction(&y.iter().copied().collect::<Vec<_>>()), &-s, 1e-8);
        here = there;
    }
}

#[test]
fn a_singular_jacobian_can_be_solved_at_any_damping() {
    let jacobian = Mat::from_fn(3000, 5, |row, column| (row % 7 + column / 4) as f64);
    let mut system = DenseSolver::new(5);
    assert!(system.begin(&mut jacobian.as_ref()));
    let shift = system.factorize(&mut jacobian.as_ref(), 1e-40).unwrap();
    let null = vec![1.0, -1.0, 0.0, 0.0, 0.0];
    assert_close(
        &system.solve(&mut jacobian.as_ref(), null.clone()),
        &(column(&null) / shift),
        1e-3,
    );
}

#[test]
fn the_damped_solve_matches_the_singular_values_down_to_tiny_dampings() {
    let random = &mut Random::seed_from_u64(4);
    let (rows, size) = (90, 30);
    let mut orthonormal = |rows| {
        Mat::from_fn(rows, size, |_, _| random.random_range(-1.0..1.0)).qr().compute_thin_Q()
    };
    let (left, right): (Mat<f64>, Mat<f64>) = (orthonormal(rows), orthonormal(size));
    let singular = Col::from_fn(size, |index| 0.4f64.powi(index as i32));
    let jacobian = &left * singular.as_diagonal() * right.transpose();
    let vector = random_vector(size, random);
    let mut system = DenseSolver::new(size);
    // The first of each run chooses the way of factoring, and the rest reuse its work.
    for dampings in [[1e-8, 1e-6, 1e-2], [1e-20, 1e-17, 1e-3]] {
        assert!(system.begin(&mut jacobian.as_ref()));
        for damping in dampings {
            let shift = system.factorize(&mut jacobian.as_ref(), damping).unwrap();
            let inverse =
                Col::from_fn(size, |index| (singular[index] * singular[index] + shift).recip());
            assert_close(
                &system.solve(&mut jacobian.as_ref(), vector.clone()),
                &(&right * inverse.as_diagonal() * (right.transpose() * column(&vector))),
                1e-4,
            );
        }
    }
}
