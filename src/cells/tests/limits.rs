//! Memory, checkpoints and threads.

use super::*;
use crate::codec;
use crate::model::cells::Tree;

fn corner() -> Case {
    Case::new(&format!(
        "{SQUARE}field u\nlet w = sqrt(sqrt(x^2 + y^2) + x)\nequation laplacian(u) + u^2 = w^2\nboundary u = w\nexact u = w"
    ))
}

fn bits(tree: &Tree) -> Vec<u8> {
    codec::encode(tree)
}

#[test]
fn the_bound_on_memory_keeps_the_last_level_that_fits() {
    let (case, bench) = (corner(), &mut Bench::default());
    let solved =
        case.solver().solve(Limits { most_bytes: 20 << 20, ..limits(1e-12) }, bench).unwrap();
    assert_eq!(solved.ending, Ending::OutOfMemory);
    assert!(bench.levels.len() > 1 && solved.error == bench.levels.last().unwrap().error);
    assert!(case.error(&solved.model) < 1e-3);
}

#[test]
fn a_first_level_that_is_too_large_gets_a_lower_order() {
    let case = corner();
    let solved = case
        .solver()
        .solve(Limits { most_bytes: 3 << 20, ..limits(1e-12) }, &mut Bench::default())
        .unwrap();
    assert!(
        solved.model.basis.design.order < case.solver().design().order
            && case.error(&solved.model) < 1e-2
    );
}

#[test]
fn resuming_and_the_number_of_threads_change_no_bits() {
    let (case, bench) = (corner(), &mut Bench::default());
    let whole = case.solver().solve(limits(1e-6), bench).unwrap();
    assert!(bench.states.len() > 2);
    let state = codec::decode(&codec::encode(&bench.states[1].0)).unwrap();
    let resume = || {
        Solver::resume(&case.problem, state)
            .unwrap()
            .solve(limits(1e-6), &mut Bench::default())
            .unwrap()
    };
    let resumed = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(resume);
    assert!(bits(&resumed.model.tree) == bits(&whole.model.tree));
}

#[test]
fn a_lattice_of_too_many_steps_gets_no_cells() {
    let lattice = Case::new(&format!(
        "{SQUARE}field u
        let k = if sin(400*pi*x) > 0 then (if sin(400*pi*y) > 0 then 1 else 2) else 3
        equation div(k*grad(u)) = 1
        boundary u = 0"
    ));
    assert!(lattice.solver().solve(limits(1e-3), &mut Bench::default()).is_none());
}
