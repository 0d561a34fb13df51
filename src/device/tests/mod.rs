//! What every device must compute, checked through [`Machine`](super::Machine) alone.

mod activations;
mod channels;
mod conformance;
#[cfg(feature = "cuda")]
mod cuda;
mod gradients;
mod merging;
mod operations;
mod plain;
mod primitives;
mod problems;
mod threads;

use super::{Device, Gpu, InstructionSet};
use crate::graph::Evaluation;
use crate::problem::settings::Precision;

/// The `cpu` device at every instruction set that this processor has.
fn cpus(precision: Precision) -> impl Iterator<Item = Device> {
    InstructionSet::available().into_iter().map(move |set| Device::Cpu(set, precision))
}

/// The `cuda` device, in a build that has it. Its tests then need a GPU or the stand-in for one.
fn gpu() -> Option<Device> {
    let needed = "run the tests on a GPU, or through tests/cuda/stand_in/run";
    cfg!(feature = "cuda").then(|| Device::Cuda(Gpu::open_nth(0, None).expect(needed)))
}

fn describe(device: Device) -> String {
    match device {
        Device::Cpu(set, precision) => format!("{} {precision:?}", set.name()),
        other => format!("{other:?}"),
    }
}

/// The tolerance is relative to the largest expected magnitude. Nothing is close to a NaN.
#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64, what: &str) {
    assert_eq!(actual.len(), expected.len(), "{what}: lengths differ");
    let scale = expected.iter().fold(0.0, |largest, value| value.abs().max(largest));
    assert!(scale.is_finite(), "{what}: an expected value is infinite");
    for (index, (actual, expected)) in actual.iter().zip(expected).enumerate() {
        assert!(
            (actual - expected).abs() <= tolerance * scale,
            "{what}: entry {index} is {actual:e}, not {expected:e} (largest {scale:e})"
        );
    }
}

/// Each term is judged at its own scale, so that a large one cannot hide a fault in a small one.
#[track_caller]
fn assert_agree(actual: &Evaluation, expected: &Evaluation, tolerance: f64, what: &str) {
    let sizes = |evaluation: &Evaluation| {
        let jacobian = evaluation.jacobian.as_ref().map(|jacobian| jacobian.shape());
        (evaluation.values.len(), evaluation.losses.len(), jacobian)
    };
    assert_eq!(sizes(actual), sizes(expected), "{what}: sizes differ");
    for term in 0..expected.values.len() {
        let compare = |part: &str, of: &dyn Fn(&Evaluation) -> Vec<f64>| {
            assert_close(&of(actual), &of(expected), tolerance, &format!("{what}, {part} {term}"));
        };
        compare("values", &|evaluation| evaluation.values[term].clone());
        compare("loss", &|evaluation| vec![evaluation.losses[term]]);
        compare("Jacobian", &|evaluation| jacobian_of(evaluation, term));
    }
    assert_close(&actual.gradient, &expected.gradient, tolerance, &format!("{what}, gradient"));
}

/// One term's rows of the Jacobian, if there is one, column after column.
fn jacobian_of(evaluation: &Evaluation, term: usize) -> Vec<f64> {
    let Some(jacobian) = &evaluation.jacobian else { return Vec::new() };
    let first = evaluation.values[..term].iter().map(Vec::len).sum();
    let rows = jacobian.subrows(first, evaluation.values[term].len());
    rows.col_iter().flat_map(|column| column.iter().copied()).collect()
}
