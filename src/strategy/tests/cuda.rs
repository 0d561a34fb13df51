//! Checkpoints and rollbacks when the state is on a GPU.

use super::resume::{Archive, RASH, bits, trained};
use crate::device::{Backend, Gpu};
use crate::model::NetworkModel;
use crate::strategy::solve::Solved;

fn on_cuda() -> Archive {
    Archive { backend: Some(Backend::Cuda(Gpu::open_nth(0, None).unwrap())), ..Archive::default() }
}

/// The parameters, and then each point's weight.
fn state(trained: &Solved) -> Vec<f64> {
    let weights = trained.trace.terms.iter().flat_map(|term| &term.last.weights);
    NetworkModel::of(&*trained.windows[0])
        .unwrap()
        .parameters
        .iter()
        .chain(weights)
        .copied()
        .collect()
}

#[track_caller]
fn assert_close(a: &Solved, b: &Solved) {
    let (a, b) = (state(a), state(b));
    assert!(
        a.len() == b.len() && a.iter().zip(&b).all(|(a, b)| (a - b).abs() < 1e-4),
        "{a:?}\n{b:?}"
    );
}

#[test]
fn a_checkpoint_resumes_on_either_device() {
    let source = "domain x in [0, 1]\nfield u\nequation u'' = u^2\nboundary dn(u) = 1 - u\n\
                  network { hidden = [5, 4] }\npoints { equation = 40 }\nresample { every = 7 }\n\
                  train { retries = 0; adam(steps = 20, rate = 0.02) }";
    let run = |mut archive: Archive, from| (trained(source, from, &mut archive), archive);
    let (cpu, cpu_archive) = run(Archive { every: 9, ..Archive::default() }, None);
    let (cuda, cuda_archive) = run(Archive { every: 9, ..on_cuda() }, None);
    let (from_cpu, from_cuda) = (cpu_archive.checkpoints.get(1), cuda_archive.checkpoints.get(1));

    for (resumed, archive) in [run(on_cuda(), from_cpu), run(Archive::default(), from_cuda)] {
        assert_eq!(archive.steps, 11);
        assert_close(&resumed, &cpu);
    }
    assert!(bits(run(on_cuda(), from_cuda).0) == bits(cuda));
}

#[test]
fn a_step_that_is_not_finite_rolls_back_as_on_the_cpu() {
    let source = format!(
        "{RASH}points {{ equation = 30 }}\ntrain {{ retries = 0; adam(steps = 12, rate = 0.5) }}"
    );
    let [cpu, cuda] = [Archive::default(), on_cuda()].map(|mut on| trained(&source, None, &mut on));
    assert!(cuda.report.rollbacks[0].starts_with("the residual of `root` is not finite at x = "));
    assert_eq!(cuda.report.rollbacks, cpu.report.rollbacks);
    assert_close(&cuda, &cpu);
}
