//! The vector activations against the standard library.

use super::problems::{Case, X};
use super::{cpus, describe};
use crate::device::Device;
use crate::geometry::Points;
use crate::graph::Goal;
use crate::problem::settings::{Activation, Precision};

const PRECISIONS: [(Precision, f64); 2] =
    [(Precision::F32, f32::EPSILON as f64), (Precision::F64, f64::EPSILON)];

/// The activation and its slope, from a network that is one neuron and nothing else.
fn activate(device: Device, activation: Activation, arguments: &[f64]) -> Vec<Vec<f64>> {
    let mut case = Case::new(0);
    let x = case.ansatz.pool.variable(X);
    case.add_network(vec![x], &[(1, activation)], 1);
    let values = vec![case.derivative(0, &[]), case.derivative(0, &[X])];
    case.add_group(values, 1);
    let mut machine = case.machine(device);
    machine.set_points(0, &Points::new(vec![arguments.to_vec()]));
    machine.run(Goal::Values, &[1.0, 0.0, 1.0, 0.0]).values
}

/// Evenly spread up to `limit`, then shrinking towards zero. All are exact in single precision.
fn arguments(limit: f64) -> Vec<f64> {
    let even = (0..=10_000).map(|index| limit * f64::from(index) / 10_000.0);
    let small = (0..600).map(|index| 0.9f64.powi(index));
    even.chain(small).map(|x| f64::from(x as f32)).flat_map(|x| [x, -x]).collect()
}

#[test]
fn tanh_is_good_to_a_few_units_in_the_last_place() {
    let arguments = [arguments(25.0), vec![1e30, -1e30, f64::INFINITY, f64::NEG_INFINITY]].concat();
    for (precision, epsilon) in PRECISIONS {
        for device in cpus(precision) {
            let values = &activate(device, Activation::Tanh, &arguments)[0];
            for (x, actual) in arguments.iter().zip(values) {
                let error = (actual - x.tanh()).abs();
                let allowed = 4.0 * epsilon * x.tanh().abs();
                assert!(error <= allowed, "{}: tanh({x}) is off by {error:e}", describe(device));
            }
        }
    }
}

#[test]
fn sin_and_its_slope_are_good_to_a_few_units_in_the_last_place() {
    let arguments = arguments(300.0);
    for (precision, epsilon) in PRECISIONS {
        for device in cpus(precision) {
            let results = activate(device, Activation::Sin, &arguments);
            for (index, x) in arguments.iter().enumerate() {
                let errors = [results[0][index] - x.sin(), results[1][index] - x.cos()];
                assert!(
                    errors[0].abs() <= 4.0 * epsilon * x.abs().min(1.0)
                        && errors[1].abs() <= 4.0 * epsilon,
                    "{}: sin and cos of {x} are off by {errors:?}",
                    describe(device)
                );
            }
        }
    }
}

#[test]
fn a_nan_stays_a_nan() {
    for device in cpus(Precision::F32).chain(cpus(Precision::F64)) {
        for activation in [Activation::Tanh, Activation::Sin] {
            let values = &activate(device, activation, &[f64::NAN, 0.0])[0];
            assert!(values[0].is_nan() && values[1] == 0.0, "{}: {values:?}", describe(device));
        }
    }
}
