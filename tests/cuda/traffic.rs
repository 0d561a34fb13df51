//! What the stand-in counts: launches, copies and memory.

use std::collections::BTreeMap;

use super::{TOLERANCE, Workspace, burgers, distance, on_stand_in, parameters, train};

type Counts = BTreeMap<String, i64>;

pub fn counts(workspace: &Workspace, flags: &str, settings: &[(&str, &str)]) -> Counts {
    let (status, message) =
        on_stand_in(workspace, flags, &[settings, &[("REPORT", "counts.json")]].concat());
    assert_eq!(status, 0, "{message}");
    serde_json::from_slice(&std::fs::read(workspace.path("counts.json")).unwrap()).unwrap()
}

fn adam(points: usize, steps: usize) -> Workspace {
    burgers(points, &train(&format!("adam(steps = {steps})")))
}

/// What one more step adds.
fn per_step(points: usize) -> Counts {
    let [fewer, more] = [3, 4].map(|steps| counts(&adam(points, steps), "", &[]));
    more.into_iter().map(|(name, count)| (name.clone(), count - fewer[&name])).collect()
}

#[test]
#[ignore = "needs the stand-in"]
fn a_steady_adam_step_copies_only_scalars() {
    let step = per_step(20);
    assert_eq!(step, per_step(300));
    // Up: a rate and an epsilon for the parameters and for each of two terms. Down: two losses for
    // each of three terms, and the gradient's sum.
    assert_eq!([step["uploaded_bytes"], step["downloaded_bytes"]], [4 * 2 * 3, 4 * (2 * 3 + 1)]);
    assert_eq!([step["device_copies"], step["compilations"], step["peak_bytes"]], [0; 3]);
    // Each of three groups has 13, and the descent one.
    assert_eq!(step["products"], 3 * 13 + 1);
    assert!((200..500).contains(&step["launches"]), "{step:?}");
}

#[test]
#[ignore = "needs the stand-in"]
fn chunks_keep_within_the_bound_and_train_alike() {
    const POINTS: i64 = 6000;
    let workspace = adam(POINTS as usize, 3);
    let (whole, cut) = (
        counts(&workspace, "--out whole", &[]),
        counts(&workspace, "--out cut --gpu-memory 1", &[]),
    );
    // Outside the bound are each point's 8 columns, and its weight and moments, old and new.
    let resident = 4 * POINTS * (8 + 2 * 3);
    assert!(whole["peak_bytes"] > 2 << 20, "{whole:?}");
    assert!((1 << 19..(1 << 20) + resident).contains(&cut["peak_bytes"]), "{cut:?}");
    assert_eq!([cut["live_bytes"], cut["cublas_handles"]], [0, 1]);
    assert!(distance(&parameters(&workspace, "whole"), &parameters(&workspace, "cut")) < TOLERANCE);
}

/// Other tests spare themselves NVRTC's time, and have a GPU with memory pools.
#[test]
#[ignore = "needs the stand-in"]
fn a_run_compiles_each_kernel_with_the_real_nvrtc_and_needs_no_memory_pools() {
    let workspace = Workspace::new(
        "domain x in [0, 1]\nfield u\nequation u' = u\nboundary u = 1 at x = 0
         network { hidden = [2] }\npoints { equation = 5 }\ntrain { adam(steps = 2) }",
    );
    let counts = counts(&workspace, "", &[("NVRTC", "each"), ("HARDWARE", "no-pools")]);
    assert!(counts["compilations"] > 10 && counts["launches"] > 100, "{counts:?}");
}
