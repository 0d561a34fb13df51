//! Merged channels against one channel for each derivative.

use super::problems::{Case, T, X, Y};
use super::{assert_agree, cpus, describe};
use crate::ansatz::Formulas;
use crate::graph::Goal;
use crate::problem::settings::{Activation, Precision};
use crate::symbolic::{Binary, Expr};

const HEAT: &[(f64, &[usize])] = &[(1.0, &[T]), (-1.0, &[X, X])];

/// Checks that merging changes no result, and counts the channels before and after it.
#[track_caller]
fn channels(outputs: usize, values: impl FnOnce(&mut Case) -> Vec<Expr>) -> [usize; 2] {
    let mut case = Case::new(7);
    let features = case.curved();
    case.add_network(features, &[(7, Activation::Tanh), (5, Activation::Sin)], outputs);
    let values = values(&mut case);
    case.add_group(values.clone(), 41);
    let choices = [Formulas::plain(&case.ansatz, values), case.groups[0].formulas.clone()];
    for device in cpus(Precision::F64) {
        for goal in Goal::ALL {
            let [plain, merged] = choices.clone().map(|formulas| {
                case.groups[0].formulas = formulas;
                case.machine(device).run(goal, &case.parameters)
            });
            assert_agree(&merged, &plain, 1e-12, &format!("{}, {goal:?}", describe(device)));
        }
    }
    choices.map(|formulas| formulas.probes.iter().map(|probe| probe.channels.len()).sum())
}

#[test]
fn the_heat_operator_takes_one_channel() {
    assert_eq!(channels(1, |case| vec![case.combination(0, HEAT)]), [4, 3]);
}

#[test]
fn a_laplacian_takes_one_channel() {
    let terms: &[(f64, &[usize])] = &[(1.0, &[X, X]), (1.0, &[Y, Y]), (1.0, &[T, T]), (4.0, &[])];
    assert_eq!(channels(1, |case| vec![case.combination(0, terms)]), [7, 5]);
}

#[test]
fn a_biharmonic_takes_one_channel() {
    let terms: &[(f64, &[usize])] = &[(1.0, &[X; 4]), (2.0, &[X, X, Y, Y]), (1.0, &[Y; 4])];
    assert_eq!(channels(1, |case| vec![case.combination(0, terms)]), [13, 11]);
}

#[test]
fn outputs_share_a_channel_only_if_they_use_the_same_sum() {
    let system = |diffusion: f64| {
        move |case: &mut Case| {
            let second = case.combination(1, &[(2.0, &[T]), (-2.0 * diffusion, &[X, X])]);
            vec![case.combination(0, HEAT), second]
        }
    };
    assert_eq!(channels(2, system(1.0)), [4, 3]);
    assert_eq!(channels(2, system(0.3)), [4, 4]);
}

#[test]
fn a_varying_coefficient_prevents_a_merge() {
    let values = |case: &mut Case| {
        let (u_t, u_xx) = (case.derivative(0, &[T]), case.derivative(0, &[X, X]));
        let pool = &mut case.ansatz.pool;
        let x = pool.variable(X);
        let diffusion = pool.mul(x, u_xx);
        vec![pool.sub(u_t, diffusion)]
    };
    assert_eq!(channels(1, values), [4, 4]);
}

#[test]
fn a_derivative_that_decides_a_branch_keeps_its_channel() {
    let values = |case: &mut Case| {
        let (heat, u_xx) = (case.combination(0, HEAT), case.derivative(0, &[X, X]));
        let pool = &mut case.ansatz.pool;
        let [zero, one] = [0.0, 1.0].map(|value| pool.number(value));
        let concave = pool.binary(Binary::Less, u_xx, zero);
        let source = pool.select(concave, one, zero);
        vec![pool.add(heat, source)]
    };
    assert_eq!(channels(1, values), [4, 4]);
}
