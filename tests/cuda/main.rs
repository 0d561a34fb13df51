//! The real binary on the `cuda` device.
//!
//! `training` runs on a GPU or on the stand-in for one. The others count and break things, which
//! only the stand-in can do, so they are ignored unless asked for.

mod doubles;
mod faults;
mod machines;
#[path = "../support/mod.rs"]
#[allow(dead_code)]
mod support;
mod traffic;
mod training;

use std::process::Output;

use safetensors::SafeTensors;
use support::Workspace;

/// Three groups of points, with two kinds of mask and a fixed weight.
fn burgers(points: usize, stages: &str) -> Workspace {
    Workspace::new(&format!(
        "domain x in [-1, 1]\ntime t in [0, 1]\nfield u
         equation u_t + u*u_x = 0.1*u_xx
         initial u = -sin(pi*x)
         boundary u = 0
         network {{ hidden = [6, 5]; precision = f32 }}
         points {{ equation = {points}; initial = 9; boundary = 8 }}
         weights equation {{ init = uniform(0, 1); rate = 0.05 }}
         weights initial {{ mask = logistic(steepness = 2, center = 1, height = 3); rate = 0.05 }}
         weights boundary {{ fixed = 3 }}
         {stages}"
    ))
}

/// A `train` block in which every condition has its term.
fn train(stages: &str) -> String {
    format!("train {{ conditions = soft; retries = 0; {stages} }}\n")
}

/// The parameters that a run saved.
fn parameters(workspace: &Workspace, folder: &str) -> Vec<f64> {
    let bytes = std::fs::read(workspace.path(folder).join("model.safetensors")).unwrap();
    let mut tensors = SafeTensors::deserialize(&bytes).unwrap().tensors();
    tensors.retain(|(name, _)| name.contains(".network"));
    tensors.sort_by(|a, b| a.0.cmp(&b.0));
    let numbers = tensors.iter().flat_map(|(_, tensor)| tensor.data().chunks(8));
    numbers.map(|bytes| f64::from_le_bytes(bytes.try_into().unwrap())).collect()
}

/// The largest difference, which is infinite if there is a NaN.
fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert!(!a.is_empty() && a.len() == b.len());
    let gap = |(a, b): (&f64, &f64)| if (a - b).is_nan() { f64::INFINITY } else { (a - b).abs() };
    a.iter().zip(b).map(gap).fold(0.0, f64::max)
}

/// Between parameters of order 1, trained for a few dozen steps in single precision.
const TOLERANCE: f64 = 2e-5;

/// The exit status and standard error of a run on the stand-in, which takes these settings.
fn on_stand_in(workspace: &Workspace, flags: &str, settings: &[(&str, &str)]) -> (i32, String) {
    assert!(std::env::var_os("STAND_IN_FOLDER").is_some(), "use tests/cuda/stand_in/run");
    let mut command = workspace.command(&format!("run problem.pde --quiet --device cuda {flags}"));
    command.envs(settings.iter().map(|(name, value)| (format!("STAND_IN_{name}"), value)));
    let Output { status, stderr, .. } = command.output().unwrap();
    (status.code().expect("no signal ended it"), String::from_utf8(stderr).unwrap())
}
