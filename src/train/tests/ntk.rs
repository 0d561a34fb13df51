use faer::{Col, Mat};

use super::random;
use crate::device::Device;
use crate::graph::Goal;
use crate::plan::Plan;
use crate::plan::tests::planned;
use crate::train::ntk::{TangentKernel, mean_traces};
use crate::train::points::Collocation;

const COUNTS: [usize; 3] = [11, 7, 6];

fn plan() -> Plan {
    planned(
        "domain x in [0, 1]\ntime t in [0, 1]\nfield u\nequation u_t + u*u_x = 0.1*u_xx\ninitial u = sin(pi*x)\nboundary u = 0\n\
         network { hidden = [9, 8] }\npoints { equation = 11; initial = 7; boundary = 6 }\ntrain { conditions = soft; scaling = none }\n\
         weights equation { init = uniform(0.5, 2) }\nweights initial { init = uniform(1, 10) }\nweights boundary { fixed = 3 }",
    )
    .1
}

fn residuals(collocation: &mut Collocation, parameters: &[f64]) -> Col<f64> {
    collocation.machine.run(Goal::Values, parameters).values.into_iter().flatten().collect()
}

#[test]
fn the_kernel_is_that_of_a_finite_difference_jacobian_in_chunks_of_any_size() {
    let plan = plan();
    let parameters = plan.initial_parameters(&mut random());
    let mut collocation = Collocation::new(&plan, Device::precise(), &mut random());
    let mut jacobian = Mat::zeros(COUNTS.iter().sum(), parameters.len());
    for index in 0..parameters.len() {
        let [above, below] = [1e-5, -1e-5].map(|step| {
            let mut moved = parameters.clone();
            moved[index] += step;
            residuals(&mut collocation, &moved)
        });
        jacobian.col_mut(index).copy_from((above - below) / 2e-5);
    }
    let (expected, terms) = (&jacobian * jacobian.transpose(), collocation.terms());
    for chunk in [4, 100] {
        let kernel = TangentKernel::in_chunks(&plan.ansatz, &parameters, &terms, 100, chunk);
        assert!((&kernel.matrix - &expected).norm_l2() < 1e-8 * expected.norm_l2());
        let across = &kernel.blocks(0)[1];
        assert_eq!(across.terms, ["equation", "initial"]);
        assert!((across.plain / expected.submatrix(0, 11, 11, 7).norm_l2() - 1.0).abs() < 1e-7);
    }
    let trace = jacobian.subrows(11, 7).squared_norm_l2() / 7.0;
    assert!((mean_traces(&plan.ansatz, &parameters, &terms)[1] / trace - 1.0).abs() < 1e-8);
    assert_eq!(TangentKernel::new(&plan.ansatz, &parameters, &terms, 7).matrix.nrows(), 20);
}

#[test]
fn the_masked_spectrum_is_that_of_the_unsymmetric_product_and_within_its_bounds() {
    let plan = plan();
    let terms = Collocation::new(&plan, Device::precise(), &mut random()).terms();
    let kernel =
        TangentKernel::new(&plan.ansatz, &plan.initial_parameters(&mut random()), &terms, 100);
    for ((spectrum, term), (_, rows)) in kernel.spectra(0).iter().zip(&terms).zip(&kernel.terms) {
        let entry = |row, column| {
            kernel.matrix[(rows.start + row, rows.start + column)] * term.masks[column]
        };
        let product = Mat::from_fn(rows.len(), rows.len(), entry);
        let mut expected: Vec<f64> =
            product.eigenvalues().unwrap().iter().map(|value| value.re).collect();
        expected.sort_by(|a, b| b.total_cmp(a));
        let rounding = 1e-11 * expected[0];
        let [least, most] =
            [f64::min, f64::max].map(|pick| term.masks.iter().copied().reduce(pick).unwrap());
        assert_eq!(spectrum.masked.len(), rows.len());
        for ((masked, plain), expected) in spectrum.masked.iter().zip(&spectrum.plain).zip(expected)
        {
            assert!((masked - expected).abs() < rounding, "{masked} {expected}");
            assert!((least * plain - rounding..=most * plain + rounding).contains(masked));
        }
    }
}

#[test]
fn the_kernel_predicts_a_small_gradient_step() {
    let (plan, rate) = (plan(), 1e-7);
    let parameters = plan.initial_parameters(&mut random());
    let mut collocation = Collocation::new(&plan, Device::precise(), &mut random());
    let kernel = TangentKernel::new(&plan.ansatz, &parameters, &collocation.terms(), 100);
    let gradient = collocation.machine.run(Goal::Gradient, &parameters).gradient;
    let stepped: Vec<f64> =
        parameters.iter().zip(gradient).map(|(value, slope)| value - rate * slope).collect();
    let before = residuals(&mut collocation, &parameters);
    let change = residuals(&mut collocation, &stepped) - &before;
    // Each term's loss is a mean, and the slope of a square brings a 2.
    let counts: Vec<usize> = COUNTS.iter().flat_map(|&count| vec![count; count]).collect();
    let pull = Col::from_fn(counts.len(), |row| {
        -2.0 * rate * kernel.masks[row] * before[row] / counts[row] as f64
    });
    assert!((&kernel.matrix * pull - &change).norm_l2() < 1e-4 * change.norm_l2());
}

#[test]
fn trace_weights_give_every_term_the_same_weighted_trace() {
    let (mut problem, _) = planned(
        "domain x in [0, 1]\nfield u\nequation u'' = 1\nboundary dn(u) = -u\ntrain { scaling = none }",
    );
    problem.settings.train.scheme = Some(crate::problem::settings::Scheme::Ntk);
    let plan = Plan::new(&problem, &Default::default()).unwrap();
    let mut collocation = Collocation::new(&plan, Device::precise(), &mut random());
    let traces =
        mean_traces(&plan.ansatz, &plan.initial_parameters(&mut random()), &collocation.terms());
    collocation.balance(&traces);
    for (term, trace) in collocation.terms().iter().zip(&traces) {
        assert!((term.masks[0] * trace / (traces[0] + traces[1]) - 1.0).abs() < 1e-12);
    }
}
