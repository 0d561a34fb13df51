//! The other devices against the `reference` device.

use super::problems::{Case, T, X, Y};
use super::{assert_agree, cpus, describe, gpu};
use crate::device::{Device, Machine};
use crate::graph::Goal;
use crate::problem::settings::{Activation, Precision};
use crate::symbolic::{Binary, Unary};

/// Single precision, after a few layers and up to five derivatives.
const TOLERANCE: f64 = 1e-4;

fn machines(case: &Case) -> Vec<(Device, Machine)> {
    let devices = [Device::Reference].into_iter().chain(gpu()).chain(cpus(Precision::F32));
    devices.chain(cpus(Precision::F64)).map(|device| (device, case.machine(device))).collect()
}

fn compare(machines: &mut [(Device, Machine)], parameters: &[f64], name: &str) {
    let ((_, reference), others) = machines.split_first_mut().expect("the reference is first");
    for goal in Goal::ALL {
        let expected = reference.run(goal, parameters);
        assert_eq!(expected.gradient.is_empty(), goal != Goal::Gradient);
        assert_eq!(expected.jacobian.is_some(), goal == Goal::Jacobian);
        for (device, machine) in others.iter_mut() {
            let what = format!("{name}, {}, {goal:?}", describe(*device));
            assert_agree(&machine.run(goal, parameters), &expected, TOLERANCE, &what);
        }
    }
}

fn check(case: &Case, name: &str) {
    compare(&mut machines(case), &case.parameters, name);
}

fn check_generated(seeds: std::ops::Range<u64>, counts: &[usize]) {
    seeds.for_each(|seed| check(&Case::generate(seed, counts), &format!("seed {seed}")));
}

#[test]
fn one_point() {
    check_generated(100..108, &[1]);
}

#[test]
fn several_groups_of_less_than_a_tile() {
    check_generated(200..206, &[3, 1, 7]);
}

/// The last node then has more operands than luminal can number. A GPU has a graph for each group, and so no such node.
#[test]
fn hundreds_of_groups() {
    let case = Case::generate(250, &Vec::from_iter((0..140).map(|group| 1 + group % 3)));
    let devices =
        [Device::Reference].into_iter().chain(cpus(Precision::F32)).chain(cpus(Precision::F64));
    compare(
        &mut Vec::from_iter(devices.map(|device| (device, case.machine(device)))),
        &case.parameters,
        "140 groups",
    );
}

/// The widest tile has 64 points.
#[test]
fn several_tiles() {
    check_generated(300..303, &[131, 64]);
}

#[test]
fn a_compiled_graph_takes_other_point_counts() {
    let mut machines = machines(&Case::generate(400, &[1]));
    for count in [5, 67, 2] {
        // A case draws its last group's points after everything else.
        let case = Case::generate(400, &[count]);
        machines.iter_mut().for_each(|(_, machine)| case.load(machine));
        compare(&mut machines, &case.parameters, &format!("{count} points"));
    }
}

/// Such layers are read in several panels, and their gradients have a kernel of their own.
#[test]
fn wide_layers() {
    let mut case = Case::new(5);
    let features = case.curved();
    case.add_network(features, &[185, 58, 49].map(|width| (width, Activation::Tanh)), 1);
    let value = case.derivative(0, &[X]);
    case.add_group(vec![value], 67);
    let expected = case.machine(Device::Reference).run(Goal::Gradient, &case.parameters);
    for device in cpus(Precision::F32).chain(cpus(Precision::F64)) {
        let mut machine = case.machine(device);
        // The second run starts from the sums that the first has cleared.
        for _ in 0..2 {
            let found = machine.run(Goal::Gradient, &case.parameters);
            assert_agree(&found, &expected, TOLERANCE, &describe(device));
        }
    }
}

/// tanh has a kernel for each of these counts of channels.
#[test]
fn first_derivatives_and_one_sum_of_second_ones() {
    let sums: [&[(f64, &[usize])]; 5] = [
        &[(1.0, &[X])],
        &[(1.0, &[X, X])],
        &[(1.0, &[T, T]), (-4.0, &[X, X])],
        &[(1.0, &[X, X]), (0.5, &[Y, Y]), (-2.0, &[T, T])],
        &[(1.0, &[X, X]), (3.0, &[X, Y])],
    ];
    for terms in sums {
        let mut case = Case::new(6);
        let features = case.curved();
        case.add_network(features, &[(7, Activation::Tanh), (5, Activation::Tanh)], 1);
        let value = case.combination(0, terms);
        case.add_group(vec![value], 5);
        check(&case, &format!("{terms:?}"));
    }
}

fn small_network() -> Case {
    let mut case = Case::new(9);
    let features = case.curved();
    case.add_network(features, &[(3, Activation::Tanh), (5, Activation::Sin)], 2);
    case
}

#[test]
fn merged_channels_and_high_orders() {
    let mut case = small_network();
    let plate: &[(f64, &[usize])] = &[(1.0, &[X; 4]), (2.0, &[X, X, Y, Y]), (1.0, &[Y; 4])];
    for terms in [plate, &[(1.0, &[T]), (-0.5, &[X; 6])]] {
        let value = case.combination(0, terms);
        case.add_group(vec![value], 5);
    }
    check(&case, "plate and sixth order");
}

#[test]
fn values_that_need_no_network() {
    let mut case = small_network();
    let (x, two) = (case.ansatz.pool.variable(X), case.ansatz.pool.number(2.0));
    case.add_group(vec![x, two], 3);
    case.add_group(vec![two], 2);
    check(&case, "no network");
}

/// luminal_cuda has a pass that would take both factors for -1, and remove the shared product.
#[test]
fn factors_at_and_near_minus_one() {
    let mut case = small_network();
    let (u, v) = (case.derivative(0, &[]), case.derivative(1, &[]));
    let pool = &mut case.ansatz.pool;
    let [sine, cosine] = [Unary::Sin, Unary::Cos].map(|function| pool.unary(function, v));
    let (near, negated) = (pool.scale(-0.99991, u), pool.scale(-1.0, sine));
    // The first is small, so that an error in its factor is large beside it.
    let bent = pool.unary(Unary::Sin, u);
    let values =
        vec![pool.add(bent, near), pool.add(cosine, negated), pool.unary(Unary::Exp, negated)];
    case.add_group(values, 5);
    check(&case, "near -1");
}

#[test]
fn every_operation_and_its_slope() {
    let mut case = small_network();
    let (u, v_x) = (case.derivative(0, &[]), case.derivative(1, &[X]));
    let pool = &mut case.ansatz.pool;
    let x = pool.variable(X);
    // Both lie in (-0.9, 0.9) and take either sign.
    let [a, b] = [(u, 9.0), (v_x, -4.0)].map(|(field, frequency)| {
        let phase = pool.scale(frequency, x);
        let angle = pool.add(field, phase);
        let wave = pool.unary(Unary::Sin, angle);
        pool.scale(0.9, wave)
    });
    let positive = pool.shift(a, 1.0);
    let mut values = Vec::new();
    for &operation in Unary::ALL {
        let needs_positive = matches!(operation, Unary::Log | Unary::Log10 | Unary::Sqrt);
        values.push(pool.unary(operation, if needs_positive { positive } else { a }));
    }
    for &operation in Binary::ALL {
        let (left, right) = match operation {
            Binary::Pow => (positive, b),
            Binary::Div => (b, positive),
            _ => (a, b),
        };
        values.push(pool.binary(operation, left, right));
    }
    let zero = pool.number(0.0);
    let (has_root, root) = (pool.binary(Binary::Less, zero, a), pool.unary(Unary::Sqrt, a));
    values.extend([pool.select(has_root, root, b), pool.power(a, 3.0)]);
    case.add_group(values, 11);
    check(&case, "every operation");
}
