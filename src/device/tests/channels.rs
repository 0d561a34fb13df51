//! Derivative channels against finite differences of a plain forward pass.

use super::problems::{Case, T, X, Y};
use super::{assert_close, cpus, describe, plain};
use crate::graph::Goal;
use crate::problem::settings::Activation::{Sin, Tanh};
use crate::problem::settings::Precision;
use crate::symbolic::{Expr, Site};

#[track_caller]
fn check(mut case: Case, values: Vec<Expr>, tolerance: f64) {
    case.add_group(values.clone(), 3);
    let points = &case.groups[0].points;
    let expected: Vec<_> = values.iter().map(|&expr| plain::values(&case, expr, points)).collect();
    for device in cpus(Precision::F64) {
        let evaluation = case.machine(device).run(Goal::Values, &case.parameters);
        assert_eq!(evaluation.values.len(), values.len());
        for (term, mask) in case.masks().enumerate() {
            let what = format!("{}, value {term}", describe(device));
            let actual = &evaluation.values[term];
            assert_close(actual, &expected[term], tolerance, &what);
            let loss = actual.iter().zip(mask).map(|(value, mask)| mask * value * value).sum();
            assert_close(&[evaluation.losses[term]], &[loss], 1e-14, &what);
        }
    }
}

/// Every mix of the three variables, up to an order.
fn derivatives_up_to(order: usize) -> Vec<Vec<usize>> {
    let mut derivatives = Vec::new();
    for x in 0..=order {
        for y in 0..=order - x {
            for t in 0..=order - x - y {
                derivatives.push([vec![X; x], vec![Y; y], vec![T; t]].concat());
            }
        }
    }
    derivatives
}

#[test]
fn every_mix_up_to_the_fourth_order() {
    for activation in [Tanh, Sin] {
        for features in [Case::variables, Case::curved] {
            let mut case = Case::new(1);
            let features = features(&mut case);
            case.add_network(features, &[(5, activation), (7, activation)], 1);
            let values = derivatives_up_to(4).iter().map(|mix| case.derivative(0, mix)).collect();
            check(case, values, 1e-6);
        }
    }
}

#[test]
fn the_sixth_order_in_one_variable() {
    for activation in [Tanh, Sin] {
        let mut case = Case::new(2);
        let features = case.variables();
        case.add_network(features, &[(6, activation), (3, activation)], 1);
        let values = vec![case.derivative(0, &[X; 5]), case.derivative(0, &[X; 6])];
        check(case, values, 1e-4);
    }
}

#[test]
fn several_outputs_of_several_networks() {
    let mut case = Case::new(3);
    let (straight, curved) = (case.variables(), case.curved());
    case.add_network(straight, &[(11, Tanh), (4, Sin)], 3);
    case.add_network(curved.clone(), &[(1, Sin), (9, Tanh)], 2);
    case.add_network(curved, &[], 1);
    let mut values = Vec::new();
    for output in 0..case.ansatz.output_count() {
        values.extend([&[][..], &[T], &[X, Y]].map(|mix| case.derivative(output, mix)));
    }
    check(case, values, 1e-8);
}

#[test]
fn pinned_sites_and_normals() {
    let mut case = Case::new(4);
    let features = case.curved();
    case.add_network(features, &[(7, Tanh), (5, Tanh)], 2);
    let [u_x, u_y, v_xt] =
        [(0, &[X][..]), (0, &[Y]), (1, &[X, T])].map(|(output, mix)| case.derivative(output, mix));
    let pool = &mut case.ansatz.pool;
    let [left, right] = [-1.0, 1.0].map(|end| pool.pin(u_x, &Site::at(X, end)));
    let corner = pool.pin(v_xt, &Site::at(X, 0.5).and(&Site::at(T, -1.0)));
    let (n_x, n_y) = (pool.normal(X), pool.normal(Y));
    let flux = [pool.mul(n_x, u_x), pool.mul(n_y, u_y)];
    let values = vec![pool.sub(left, right), pool.mul(corner, v_xt), pool.sum(flux)];
    check(case, values, 1e-8);
}
