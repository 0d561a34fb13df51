//! Each scalar operation on each device, against the table of operations, special values included.

use super::problems::Case;
use super::{cpus, describe, gpu};
use crate::device::Device;
use crate::geometry::Points;
use crate::graph::Goal;
use crate::problem::settings::Precision;
use crate::symbolic::{Bessel, Binary, Expr, Pool, Special, Unary};

const EPSILON: f64 = f32::EPSILON as f64;
const SPECIAL: [f64; 6] = [0.0, 1.0, -1.0, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];

/// Runs an expression of `N` arguments on every device. Each argument is the output of a network of
/// its own that passes one variable on, because the host would compute anything without a field.
fn check<const N: usize>(
    name: &str,
    arguments: &[[f64; N]],
    build: impl FnOnce(&mut Pool, [Expr; N]) -> Expr,
    exact: impl Fn([f64; N]) -> f64,
    allowed_error: impl Fn([f64; N], f64) -> f64,
) {
    let mut case = Case::new(0);
    let outputs = std::array::from_fn(|index| {
        let variable = case.ansatz.pool.variable(index);
        case.add_network(vec![variable], &[], 1);
        case.derivative(index, &[])
    });
    let value = build(&mut case.ansatz.pool, outputs);
    case.add_group(vec![value], 1);
    let arguments: Vec<_> = arguments.iter().map(|point| point.map(single)).collect();
    let column = |index: usize| arguments.iter().map(|point| point[index]).collect();
    let points = Points::new((0..N).map(column).collect());

    for device in cpus(Precision::F32).chain([Device::Reference]).chain(gpu()) {
        let mut machine = case.machine(device);
        machine.set_points(0, &points);
        let values = &machine.run(Goal::Values, &[1.0, 0.0].repeat(N)).values[0];
        assert_eq!(values.len(), arguments.len());
        for (&point, &actual) in arguments.iter().zip(values) {
            let expected = single(exact(point));
            let agrees = if expected.is_finite() {
                let allowed = allowed_error(point, expected) + f64::from(f32::MIN_POSITIVE);
                (actual - expected).abs() <= allowed
            } else {
                actual == expected || (actual.is_nan() && expected.is_nan())
            };
            assert!(agrees, "{}: {name}{point:?} is {actual}, not {expected}", describe(device));
        }
    }
}

fn single(value: f64) -> f64 {
    f64::from(value as f32)
}

#[test]
fn functions_of_one_number() {
    let even = (1..=400).map(|index| f64::from(index) / 64.0);
    let spread = (-60..=60).map(|index| 1.7f64.powi(index));
    let magnitudes = even.chain(spread).chain([0.999_999, 1.000_001, 1e30]);
    let arguments: Vec<_> = magnitudes.flat_map(|a| [a, -a]).chain(SPECIAL).map(|a| [a]).collect();
    for &operation in Unary::ALL {
        let allowed_error = |[a]: [f64; 1], expected: f64| {
            let scale = match operation {
                Unary::Abs | Unary::Sign | Unary::Floor => 0.0,
                Unary::Cos => 1.0,
                Unary::Tan => expected.abs() * (1.0 + expected.abs()),
                // An exponential magnifies the rounding of its argument.
                Unary::Exp | Unary::Sinh | Unary::Cosh | Unary::Sech => {
                    expected.abs() * (1.0 + a.abs().min(100.0) / 4.0)
                }
                // Short of its tail, it is the difference of 1 and `erf`.
                Unary::Erfc if a < 1.5 => expected.max(1.0),
                Unary::Erfc => expected * (1.0 + a.min(10.0).powi(2) / 2.0),
                _ => expected.abs(),
            };
            4.0 * EPSILON * scale
        };
        check(
            operation.name(),
            &arguments,
            |pool, [a]| pool.unary(operation, a),
            |[a]| operation.apply(a),
            allowed_error,
        );
    }
}

#[test]
fn functions_of_two_numbers() {
    let magnitudes = [1e-6, 0.3, 0.5, 1.25, 2.0, 3.0, 7.5, 65.0, 1e4];
    let numbers: Vec<f64> = magnitudes.into_iter().flat_map(|a| [a, -a]).chain(SPECIAL).collect();
    let pairs: Vec<_> =
        numbers.iter().flat_map(|&a| numbers.iter().map(move |&b| [a, b])).collect();
    for &operation in Binary::ALL {
        let allowed_error = |_, expected: f64| {
            let units = match operation {
                Binary::Div | Binary::Atan2 => 4.0,
                Binary::Pow if expected != 0.0 => 4.0 + 2.0 * expected.abs().ln().abs(),
                _ => 0.0,
            };
            units * EPSILON * expected.abs()
        };
        check(
            operation.name(),
            &pairs,
            |pool, [a, b]| pool.binary(operation, a, b),
            |[a, b]| operation.apply(a, b),
            allowed_error,
        );
    }
}

#[test]
fn a_choice_is_exactly_the_side_taken() {
    let numbers = [&SPECIAL[..], &[-0.3, 3e38]].concat();
    let mut triples = Vec::new();
    for &condition in &numbers {
        for &then in &numbers {
            triples.extend(numbers.iter().map(|&otherwise| [condition, then, otherwise]));
        }
    }
    check(
        "select",
        &triples,
        |pool, [condition, then, otherwise]| pool.select(condition, then, otherwise),
        |[condition, then, otherwise]| if condition != 0.0 { then } else { otherwise },
        |_, _| 0.0,
    );
}

#[test]
fn special_functions() {
    let magnitudes = (1..=120).map(|index| 0.2473 * f64::from(index)).chain([1e-3, 0.03, 80.5]);
    let arguments: Vec<_> = magnitudes.flat_map(|a| [[a], [-a]]).collect();
    let bessels = Bessel::ALL.map(|kind| [0, 1, 2, 7].map(|order| Special::Bessel(kind, order)));
    let others = [Special::Gamma].into_iter().chain([0, 1, 4].map(Special::Polygamma));
    for function in bessels.into_iter().flatten().chain(others) {
        // A function that passes through zero is as good there as it is nearby.
        let allowed_error = |[a]: [f64; 1], expected: f64| match function {
            Special::Bessel(Bessel::J | Bessel::Y, order) if a.abs() > f64::from(order) => {
                2e-6 * expected.abs().max(1.0)
            }
            Special::Polygamma(_) if a < 2.0 => {
                2e-5 * expected.abs().max(function.apply(0.5).abs())
            }
            _ => 4e-5 * expected.abs(),
        };
        check(
            &format!("{function:?}"),
            &arguments,
            |pool, [a]| pool.unary(Unary::Special(function), a),
            |[a]| function.apply(a),
            allowed_error,
        );
    }
}
