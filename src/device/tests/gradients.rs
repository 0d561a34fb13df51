//! Gradients and Jacobians against finite differences of the values.

use super::problems::{Case, X};
use super::{assert_close, cpus, describe, jacobian_of};
use crate::graph::Goal;
use crate::problem::settings::{Activation, Precision};

const STEP: f64 = 1e-5;
const TOLERANCE: f64 = 1e-6;

fn check(case: &Case, name: &str) {
    let mut machine = case.machine(cpus(Precision::F64).next().expect("there is always one"));
    let mut gradient = Vec::new();
    let mut jacobians = vec![Vec::new(); case.masks().count()];
    for index in 0..case.parameters.len() {
        let [above, below] = [STEP, -STEP].map(|step| {
            let mut parameters = case.parameters.clone();
            parameters[index] += step;
            machine.run(Goal::Values, &parameters)
        });
        gradient.push((above.loss() - below.loss()) / (2.0 * STEP));
        for (term, mask) in case.masks().enumerate() {
            jacobians[term].extend(mask.iter().enumerate().map(|(point, factor)| {
                let rise = above.values[term][point] - below.values[term][point];
                factor.sqrt() * rise / (2.0 * STEP)
            }));
        }
    }
    for device in cpus(Precision::F64) {
        let what = format!("{name}, {}", describe(device));
        let mut machine = machine.on(device);
        let actual = machine.run(Goal::Gradient, &case.parameters).gradient;
        assert_close(&actual, &gradient, TOLERANCE, &format!("{what}, gradient"));
        let evaluation = machine.run(Goal::Jacobian, &case.parameters);
        for (term, expected) in jacobians.iter().enumerate() {
            let actual = jacobian_of(&evaluation, term);
            assert_close(&actual, expected, TOLERANCE, &format!("{what}, Jacobian {term}"));
        }
    }
}

#[test]
fn generated_problems() {
    for seed in 0..16 {
        check(&Case::generate(seed, &[37, 1, 6]), &format!("seed {seed}"));
    }
}

#[test]
fn the_sixth_order() {
    for activation in [Activation::Tanh, Activation::Sin] {
        let mut case = Case::new(5);
        let features = case.curved();
        case.add_network(features, &[(3, activation), (4, activation)], 1);
        let value = case.derivative(0, &[X; 6]);
        case.add_group(vec![value], 9);
        check(&case, &format!("{activation:?}"));
    }
}

#[test]
fn every_remainder_of_the_register_blocks() {
    for width in 1..=18 {
        let mut case = Case::new(width as u64);
        let features = case.variables();
        case.add_network(features, &[(width, Activation::Tanh), (19 - width, Activation::Sin)], 1);
        let value = case.combination(0, &[(1.0, &[]), (0.5, &[X])]);
        case.add_group(vec![value], 5);
        check(&case, &format!("width {width}"));
    }
}

#[test]
fn a_network_that_no_formula_uses_has_no_slope() {
    let mut case = Case::new(6);
    for _ in 0..3 {
        let features = case.variables();
        case.add_network(features, &[(3, Activation::Tanh)], 1);
    }
    let (used, fixed) = (case.derivative(1, &[X]), case.ansatz.pool.variable(X));
    case.add_group(vec![used, fixed], 5);
    case.add_group(vec![fixed], 4);
    check(&case, "one network of three");
}
