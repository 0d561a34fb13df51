//! Results do not depend on earlier runs, and depend on the thread count only through rounding.

use rayon::ThreadPoolBuilder;

use super::problems::{Case, T, X};
use super::{assert_agree, cpus, describe};
use crate::graph::Goal;
use crate::problem::settings::{Activation, Precision};

fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    ThreadPoolBuilder::new().num_threads(threads).build().expect("threads start").install(work)
}

fn case(width: usize, counts: [usize; 3]) -> Case {
    let mut case = Case::new(8);
    let features = case.variables();
    case.add_network(features, &[(width, Activation::Tanh); 2], 2);
    let heat = case.combination(0, &[(1.0, &[T]), (-0.1, &[X, X])]);
    let (u, v_x) = (case.derivative(0, &[]), case.derivative(1, &[X]));
    for (values, count) in [vec![heat, v_x], vec![u], vec![v_x]].into_iter().zip(counts) {
        case.add_group(values, count);
    }
    case
}

fn check(case: &Case, goal: Goal) {
    let elsewhere: Vec<f64> = case.parameters.iter().map(|parameter| 0.5 - parameter).collect();
    for device in cpus(Precision::F64) {
        let alone = on_threads(1, || case.machine(device).run(goal, &case.parameters));
        for threads in [2, 5] {
            let [first, again, fresh] = on_threads(threads, || {
                let mut machine = case.machine(device);
                let first = machine.run(goal, &case.parameters);
                machine.run(goal, &elsewhere);
                let again = machine.run(goal, &case.parameters);
                [first, again, machine.on(device).run(goal, &case.parameters)]
            });
            let what = format!("{}, {goal:?}, {threads} threads", describe(device));
            assert_agree(&first, &alone, 1e-12, &what);
            assert_agree(&again, &first, 0.0, &what);
            assert_agree(&fresh, &first, 0.0, &what);
            if goal == Goal::Gradient {
                assert_ne!(first.gradient, alone.gradient, "{what}: the work was not shared");
            }
        }
    }
}

#[test]
fn many_points() {
    let case = case(13, [1501, 3, 700]);
    Goal::ALL.into_iter().for_each(|goal| check(&case, goal));
}

#[test]
fn enough_parameters_to_pack_and_sum_in_parallel() {
    check(&case(181, [131, 1, 40]), Goal::Gradient);
}
