//! Faults of the GPU, and faults in the kernels that the stand-in must expose.

use super::{TOLERANCE, Workspace, burgers, distance, on_stand_in, parameters, train};

/// In the order that they are loaded, each with its remedy.
const LIBRARIES: [(&str, &str); 3] = [
    ("libcuda.so.1", "install the driver"),
    ("libnvrtc.so.12", "CUDA_PATH"),
    ("libcublas.so.12", "CUDA_PATH"),
];

fn problem() -> Workspace {
    burgers(20, &train("adam(steps = 10, rate = 0.02)"))
}

#[track_caller]
pub fn assert_one_message(outcome: (i32, String), cause: &str, remedy: &str) {
    let lines: Vec<&str> = outcome.1.lines().collect();
    assert!(outcome.0 == 1 && lines.len() == 2, "{outcome:?}");
    assert!(lines[0].starts_with("error: ") && lines[0].contains(cause), "{outcome:?}");
    assert!(lines[1].contains(remedy) && lines[1].contains("--device cpu"), "{outcome:?}");
}

#[test]
#[ignore = "needs the stand-in"]
fn each_fault_of_the_gpu_is_one_message_with_a_remedy() {
    for (setting, cause, remedy) in [
        (("HARDWARE", "none"), "finds no GPU", "nvidia-smi"),
        (("ARCH", "35"), "capability 3.5", "newer GPU"),
        (("DRIVER", "11080"), "older than the CUDA toolkit", "update the driver"),
        (("HARDWARE", "flaky"), "uncorrectable ECC error", "nvidia-smi"),
        // Before the first step, and within it.
        (("MEMORY", "100"), "out of memory", "--gpu-memory"),
        (("MEMORY", "10000"), "out of memory", "--gpu-memory"),
    ] {
        assert_one_message(on_stand_in(&problem(), "", &[setting]), cause, remedy);
    }
}

#[test]
#[ignore = "needs the stand-in"]
fn a_missing_library_is_named_and_the_cpu_needs_none() {
    let toolkits = ["/usr/local/cuda", "/opt/cuda"].map(std::path::Path::new);
    // SAFETY: these are NVIDIA's libraries, which pdec would load too.
    let is_installed = |(file, _)| unsafe { libloading::Library::new(file) }.is_ok();
    if toolkits.iter().any(|toolkit| toolkit.exists()) || LIBRARIES.into_iter().any(is_installed) {
        return println!("this machine has a part of CUDA, which cannot be hidden");
    }
    let (workspace, stand_in) = (problem(), std::env::var("STAND_IN_FOLDER").unwrap());
    std::fs::create_dir(workspace.path("lib")).unwrap();
    let run = |device: &str| {
        let mut command = workspace.command(&format!("run problem.pde --quiet --device {device}"));
        let output = command.env("CUDA_PATH", workspace.path("")).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
    };
    assert_eq!(run("cpu").0, 0);
    for (file, remedy) in LIBRARIES {
        assert_one_message(run("cuda"), file, remedy);
        let library = format!("{stand_in}/lib/{file}");
        std::os::unix::fs::symlink(library, workspace.path("lib").join(file)).unwrap();
    }
    assert_eq!(run("cuda").0, 0);
}

#[test]
#[ignore = "needs the stand-in"]
fn the_stand_in_exposes_a_wrong_kernel() {
    let workspace = problem();
    workspace.run("--out cpu");
    let error = |edit: &str| {
        assert_eq!(on_stand_in(&workspace, "--out cuda", &[("EDIT", edit)]).0, 0);
        distance(&parameters(&workspace, "cuda"), &parameters(&workspace, "cpu"))
    };
    let (right, wrong) = (error(""), error("exp2(inp[i])=>1.001f * exp2(inp[i])"));
    assert!(right < TOLERANCE && wrong > TOLERANCE, "{right:e} {wrong:e}");
}

#[test]
#[ignore = "needs the stand-in"]
fn the_stand_in_exposes_memory_that_is_unwritten_or_out_of_bounds() {
    // Products no longer write their first entry, and nothing else clears their memory.
    let unwritten = ("EDIT", "out[idx] = ((=>if (idx > 0) out[idx] = ((");
    let (status, message) = on_stand_in(&problem(), "", &[unwritten]);
    assert!(status == 3 && message.contains("the residual of `equation`"), "{message}");

    let overrun = on_stand_in(&problem(), "", &[("EDIT", "i < numel=>i <= numel")]);
    assert_one_message(overrun, "illegal memory access", "nvidia-smi");
}
