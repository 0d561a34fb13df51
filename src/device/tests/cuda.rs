//! The form of the `cuda` device's graphs, their kernels, and its chunks.

use std::path::{Path, PathBuf};

use luminal::prelude::NodeIndex;
use luminal_cudarc::nvrtc::{CompileError, CompileOptions, compile_ptx_with_opts};

use super::assert_agree;
use super::problems::{Case, T, X};
use crate::device::cuda::{Capacity, Routine, evaluator, kernel_sources, min_max};
use crate::device::{AscentRule, Backend, Device, Gpu, GpuError};
use crate::graph::{Goal, SplitFormulas};
use crate::plan::{Effort, Plan};
use crate::problem::settings::{Activation, Ascent, Mask};

fn gpu() -> Gpu {
    Gpu::open_nth(0, None).unwrap()
}

/// Every graph that training can ask of a group. The first two take the gradient, and the last the Jacobian.
fn routines(formulas: &SplitFormulas, parameter_count: usize) -> [Routine; 4] {
    let mask = Mask::Logistic { steepness: 2.0, center: 1.0, height: 3.0 };
    let climb = AscentRule { mask, ascent: Ascent::Adam, cap: Some(2.0), betas: [0.9, 0.999] };
    let terms = vec![Some(climb); formulas.value_count()];
    let [values, gradient, jacobian] =
        Goal::ALL.map(|goal| evaluator::routine(gpu(), formulas, parameter_count, goal));
    [gradient, min_max::ascent(gpu(), formulas, parameter_count, &terms), values, jacobian]
}

/// luminal_cuda keeps its operators' types to itself.
fn operators(routine: &Routine, name: &str) -> Vec<NodeIndex> {
    let graph = &routine.graph.graph;
    graph.node_indices().filter(|&node| format!("{:?}", graph[node]) == name).collect()
}

fn third_order(count: usize) -> (Case, SplitFormulas) {
    let mut case = Case::new(0);
    let features = case.variables();
    case.add_network(features, &[(5, Activation::Tanh), (7, Activation::Sin)], 1);
    let values = vec![case.combination(0, &[(1.0, &[T]), (1.0, &[X; 3])]), case.derivative(0, &[])];
    case.add_group(values, count);
    let formulas = SplitFormulas::new(&case.ansatz, &case.groups[0].formulas);
    (case, formulas)
}

#[test]
fn a_layer_is_one_cublas_product_for_all_its_channels() {
    let (case, formulas) = third_order(1);
    let routines = routines(&formulas, case.parameters.len());
    let products = routines.each_ref().map(|routine| operators(routine, "CudaMatmul2D").len());
    // Three layers and the losses; then three each of weight and bias gradients, and two adjoints
    // for each sweep. A min-max step also sums the plain losses.
    assert_eq!(products, [4 + 6 + 2, 4 + 6 + 2 + 1, 4, 4 + 2 * 2]);
    assert_eq!(operators(&routines[3], "CudaSumReduce").len(), 2 * 3);
}

#[test]
fn chunks_change_nothing_but_rounding() {
    let (case, formulas) = third_order(301);
    let gpu = Gpu::open_nth(0, Some(40_000)).unwrap();
    let (mut whole, mut cut) = (case.machine(Device::precise()), case.machine(Device::Cuda(gpu)));
    for goal in Goal::ALL {
        let routine = evaluator::routine(gpu, &formulas, case.parameters.len(), goal);
        let chunks = Capacity::of(&routine, gpu).chunks(301).count();
        assert!((2..100).contains(&chunks), "{goal:?}: {chunks}");
        for factor in [1.0, 3.0] {
            whole.mask_mut(1)[100] = 50.0 * factor;
            cut.mask_mut(1)[100] = 50.0 * factor;
            let [whole, cut] =
                [&mut whole, &mut cut].map(|machine| machine.run(goal, &case.parameters));
            assert_agree(&cut, &whole, 1e-4, &format!("{goal:?}"));
        }
    }
}

#[test]
fn a_bound_below_one_point_is_an_error() {
    let ((case, _), gpu) = (third_order(3), Gpu::open_nth(0, Some(100)).unwrap());
    let run = || case.machine(Device::Cuda(gpu)).run(Goal::Gradient, &case.parameters);
    assert!(matches!(Backend::Cuda(gpu).guard(run), Err(GpuError::BoundTooSmall(1))));
}

#[test]
#[should_panic(expected = "a bug")]
fn other_panics_are_not_blamed_on_the_gpu() {
    _ = Backend::Cuda(gpu()).guard(|| panic!("a bug"));
}

fn problem_files(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let within = |path: PathBuf| if path.is_dir() { problem_files(&path) } else { vec![path] };
    paths.flat_map(within).filter(|path| path.extension() == Some("pde".as_ref())).collect()
}

/// As luminal_cuda does, for several kernels at once.
fn nvrtc(source: &str) -> Result<String, CompileError> {
    let options = CompileOptions { arch: Some("sm_75"), ..CompileOptions::default() };
    compile_ptx_with_opts(source, options).map(|ptx| ptx.to_src())
}

#[test]
fn every_problem_sums_over_points_with_cublas_and_has_kernels_that_nvrtc_compiles() {
    let files = problem_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("problems"));
    assert!(files.len() >= 30);
    for file in files {
        let source = crate::diagnostic::Source::read(&file).unwrap();
        let problem = crate::check::check(&source, file.parent().unwrap(), &[]).problem.unwrap();
        let plan = Plan::new(&problem, &Effort::default()).unwrap();
        let count = plan.ansatz.parameter_count();
        min_max::descent(gpu(), count, [0.9, 0.999]);
        for group in &plan.groups {
            let [others @ .., jacobian] =
                routines(&SplitFormulas::new(&plan.ansatz, &group.formulas), count);
            let is_all_cublas = |routine| operators(routine, "CudaSumReduce").is_empty();
            assert!(others.iter().all(is_all_cublas), "{file:?}");
            // The Jacobian has a product for each point, whose sum is over the channels.
            for sum in operators(&jacobian, "CudaSumReduce") {
                let axes = jacobian.graph.get_sources(sum)[0].2.shape();
                let is_fixed: Vec<_> = axes.iter().map(|axis| axis.to_usize().is_some()).collect();
                assert_eq!(is_fixed, [false, true, true, true], "{file:?}");
            }
        }
    }

    let sources = kernel_sources();
    let mut ptx = String::new();
    for batch in 0..sources.len().div_ceil(100) {
        let batch = sources.iter().skip(batch).step_by(sources.len().div_ceil(100));
        ptx += &nvrtc(&batch.map(|source| format!("{source}\n")).collect::<String>()).unwrap();
    }
    assert_eq!(ptx.matches(".entry ").count(), sources.len());
    // Choices, `min` and `max` need the maximum that passes over a NaN, which the stand-in imitates.
    assert!(ptx.contains("max.f32") && !ptx.contains("max.NaN"));
    assert!(nvrtc(&sources[..2].join("\n").replace("blockIdx", "block")).is_err());
}
