//! GPUs, drivers and toolkits as they are found on real machines.

use std::os::unix::fs::symlink;

use serde_json::Value;

use super::Workspace;
use super::traffic::counts;

fn small() -> Workspace {
    Workspace::new(
        "domain x in [0, 1]\nfield u\nequation u' = u\nboundary u = 1 at x = 0
         network { hidden = [2] }\npoints { equation = 5 }\ntrain { adam(steps = 2) }",
    )
}

/// The stand-in's counts for a run with these variables in its environment.
fn counts_with(workspace: &Workspace, variables: &[(&str, &str)]) -> Value {
    let mut command = workspace.command("run problem.pde --quiet --device cuda");
    let output = command
        .envs(variables.iter().copied())
        .env("STAND_IN_REPORT", "counts.json")
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&std::fs::read(workspace.path("counts.json")).unwrap()).unwrap()
}

#[test]
#[ignore = "needs the stand-in"]
fn a_gpu_gets_its_own_machine_code_unless_it_is_newer_than_the_toolkit() {
    // A V100; an A100 whose driver is older than the toolkit; and one that the toolkit does not know.
    for (arch, driver, is_native) in
        [("70", "13000", true), ("80", "12020", true), ("150", "13000", false)]
    {
        let counts = counts(&small(), "", &[("ARCH", arch), ("DRIVER", driver)]);
        assert_eq!(counts["cubins"] > 0, is_native, "{arch}");
    }
}

#[test]
#[ignore = "needs the stand-in"]
fn nvrtc_from_pip_is_found_and_works_for_cuda_12_and_13() {
    let stand_in = std::env::var("STAND_IN_FOLDER").unwrap();
    for folder in ["wheels/nvidia/cuda_nvrtc", "wheels-13/nvidia/cu13"] {
        let workspace = small();
        std::fs::create_dir(workspace.path("lib")).unwrap();
        for file in ["lib/libcuda.so.1", "lib/libcublas.so.12"] {
            symlink(format!("{stand_in}/{file}"), workspace.path(file)).unwrap();
        }
        symlink(format!("{stand_in}/{folder}"), workspace.path(folder.rsplit('/').next().unwrap()))
            .unwrap();
        let toolkit = workspace.path("");
        let counts = counts_with(
            &workspace,
            &[("CUDA_PATH", toolkit.to_str().unwrap()), ("STAND_IN_DRY", "1")],
        );
        // The stand-in compiled none of them.
        assert!(counts["cubins"].as_u64().unwrap() > 10 && counts["compilations"] == 0, "{counts}");
    }
}

#[test]
#[ignore = "needs the stand-in"]
fn each_process_on_a_machine_takes_its_own_gpu() {
    for (number, ordinal) in [(("OMPI_COMM_WORLD_LOCAL_RANK", "2"), 2), (("SLURM_LOCALID", "5"), 1)]
    {
        assert_eq!(counts_with(&small(), &[number, ("STAND_IN_GPUS", "4")])["ordinal"], ordinal);
    }
}
