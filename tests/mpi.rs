//! Several ranks on this machine, under Open MPI's `mpirun`.

mod support;

use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::Value;
use support::Workspace;

/// The constraint has one point, which is fewer than there are ranks.
const ROD: &str = "domain x in [0, 1]\ntime t in [0, 1]\nfield u\nunknown k = 0.2\ntable f(x) from \"f.csv\"\n\
    equation u_t = k*u_xx - u^3 + f\ninitial u = sin(pi*x)\nboundary u = 0\n\
    constraint u = 0.3 at x = 0.5 and t = 1\n\
    network { hidden = [6, 5]; precision = f64 }\npoints { equation = 203; initial = 31; boundary = 20 }\n";

fn rod(settings: &str) -> Workspace {
    let workspace = Workspace::new(&format!("{ROD}{settings}"));
    std::fs::write(workspace.path("f.csv"), "x,f\n0,0\n0.4,1\n0.7,2\n1,0").unwrap();
    workspace
}

fn mpirun(workspace: &Workspace, ranks: usize, arguments: &str) -> Command {
    let mut command = Command::new("mpirun");
    command
        .args(["--allow-run-as-root", "--oversubscribe", "--bind-to", "none"])
        .args(["--mca", "btl", "self,tcp", "--mca", "btl_tcp_if_include", "lo"])
        .args(["--mca", "mpi_yield_when_idle", "1", "-n", &ranks.to_string()])
        .arg(env!("CARGO_BIN_EXE_pdec"))
        .args(arguments.split_whitespace())
        .current_dir(workspace.path(""));
    command
}

fn run_on(workspace: &Workspace, ranks: usize, flags: &str) -> Value {
    let arguments = format!("run problem.pde --json --threads 1 {flags}");
    let output = mpirun(workspace, ranks, &arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    // A second summary would make this fail.
    let summary: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(summary["ranks"], ranks);
    summary
}

/// The largest difference between two runs' fields, and between the masks at their points.
fn difference(workspace: &Workspace, folders: [&str; 2]) -> f64 {
    let [a, b] = folders.map(|folder| {
        let fields = workspace.eval(folder, "x,t\n0.1,0.2\n0.5,0.5\n0.8,0.9").concat();
        let points = std::fs::read_to_string(workspace.path(folder).join("points.csv")).unwrap();
        let masks =
            points.lines().skip(1).map(|row| row.rsplit(',').next().unwrap().parse().unwrap());
        fields.into_iter().chain(masks).collect::<Vec<f64>>()
    });
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap()
}

#[test]
fn every_optimizer_gives_what_one_rank_does() {
    for (ranks, settings, stages) in [
        (2, "resample { every = 25 }", "adam(steps = 60)"),
        (2, "", "adam(steps = 20); lbfgs(steps = 8); broyden(steps = 8)"),
        (3, "", "adam(steps = 20); levenberg(steps = 6, redraw = 3)"),
    ] {
        let workspace = rod(&format!("{settings}\ntrain {{ conditions = soft; {stages} }}"));
        let alone = workspace.run("--threads 1 --out alone");
        assert_eq!(run_on(&workspace, ranks, "--out shared")["steps"], alone["steps"]);
        let difference = difference(&workspace, ["alone", "shared"]);
        assert!(difference < 1e-9, "{stages}: {difference:e}");
    }
}

/// Digits past the eighth need the factor that comes from QR, which the ranks merge.
#[test]
fn three_ranks_reach_rounding() {
    let workspace = Workspace::new(
        "time t in [0, 1]\nfield y\nequation y' = -2*y\ninitial y = 1\nexact y = exp(-2*t)\n\
         network { hidden = [8] }\ntrain { retries = 0; levenberg(steps = 300) }",
    );
    let error = run_on(&workspace, 3, "")["errors"]["y"].as_f64().unwrap();
    assert!(error < 1e-11, "{error:e}");
}

#[test]
fn a_fault_in_the_file_is_told_once_and_ends_every_rank() {
    let output = mpirun(&Workspace::new("equation v = 0"), 2, "run problem.pde").output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(String::from_utf8_lossy(&output.stderr).matches("has no field").count(), 1);
}

#[test]
fn a_killed_rank_leaves_a_run_that_resumes() {
    let workspace = rod("train { adam(steps = 1e9) }");
    // However much of the limit is kept for judging, training outlasts the first checkpoint.
    let arguments = "run problem.pde --out run --threads 1 --time-limit 16s";
    let mut launcher = mpirun(&workspace, 2, arguments)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    // The first checkpoint holds only the file, and the second the state of training.
    let checkpoint = workspace.path("run/checkpoint.bin");
    while !checkpoint.metadata().is_ok_and(|file| file.len() > 10_000) {
        assert!(launcher.try_wait().unwrap().is_none(), "the run ended without a checkpoint");
        std::thread::sleep(Duration::from_millis(20));
    }
    let newest_child = ["-KILL", "-n", "-P", &launcher.id().to_string()];
    assert!(Command::new("pkill").args(newest_child).status().unwrap().success());
    assert!(!launcher.wait().unwrap().success());
    // The launcher sends SIGTERM to the other rank, which may still get to save.
    let summary = std::fs::read_to_string(workspace.path("run/summary.json"));
    assert!(summary.ok().is_none_or(|summary| summary.contains("\"interrupted\"")));

    let (_, first) = workspace.expect(1, "run problem.pde --out run --resume --seed 1");
    assert!(first.contains("changed since its checkpoint"), "{first}");
    let output = mpirun(&workspace, 2, &format!("{arguments} --resume")).output().unwrap();
    let progress = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && progress.contains("resuming"), "{progress}");
    assert!(progress.contains("adam step") && !progress.contains("adam step 1 "), "{progress}");
}

#[test]
fn processes_that_mpi_has_not_joined_do_not_work_alone() {
    let workspace = rod("");
    let output = workspace.command("run problem.pde").env("PMI_SIZE", "2").output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("has not joined"));
}

/// Each front is computed from the same numbers on whichever rank has it, so not a bit may differ.
#[test]
fn cells_give_the_same_bits_on_any_number_of_ranks() {
    let workspace = Workspace::new(
        "domain x in [0, 3], y in [0, 1]\nfield u\nlet w = sin(x)*exp(y/2)\n\
         equation laplacian(u) - u^3 = laplacian(w) - w^3\nboundary u = w\nexact u = w\n\
         train { method = cells }",
    );
    let points = "x,y\n0.1,0.2\n0.9,0.7\n1.6,0.4\n2.2,0.1\n2.9,0.9";
    let alone = workspace.run("--threads 1 --out alone");
    assert!(alone["errors"]["u"].as_f64().unwrap() < 1e-8, "{alone}");
    let values = workspace.eval("alone", points);
    for ranks in [2, 3] {
        let folder = format!("on{ranks}");
        let shared = run_on(&workspace, ranks, &format!("--out {folder}"));
        assert_eq!((&shared["steps"], &shared["errors"]), (&alone["steps"], &alone["errors"]));
        assert_eq!(workspace.eval(&folder, points), values);
    }
}

#[test]
fn slurm_s_tasks_work_alone_unless_something_can_join_them() {
    let workspace = rod("train { adam(steps = 2) }");
    let run = |flags: &str, variables: &[(&str, &str)]| {
        let mut command = workspace.command(&format!("run problem.pde --quiet {flags}"));
        let output = command
            .env("SLURM_STEP_NUM_TASKS", "4")
            .envs(variables.iter().copied())
            .output()
            .unwrap();
        assert!(output.status.success());
        String::from_utf8_lossy(&output.stderr).contains("each of the 4 tasks works alone")
    };
    assert!(run("", &[]));
    assert!(!run("--no-mpi", &[("PMIX_RANK", "1"), ("PMI_SIZE", "4")]));
}

#[test]
fn a_rank_with_more_threads_than_cores_says_so() {
    let workspace = rod("train { adam(steps = 2) }");
    let cores = std::thread::available_parallelism().unwrap().get();
    for (threads, warnings) in [(1, 0), (cores + 1, 2)] {
        let output = mpirun(&workspace, 2, &format!("run problem.pde --threads {threads}"))
            .output()
            .unwrap();
        assert_eq!(
            String::from_utf8_lossy(&output.stderr).matches("--bind-to none").count(),
            warnings
        );
    }
}

#[test]
fn an_mpi_without_threads_is_refused() {
    let workspace = rod("");
    let shim = "#include <mpi.h>\nint MPI_Init_thread(int* count, char*** words, int wanted, int* granted) {\n\
        return PMPI_Init_thread(count, words, MPI_THREAD_FUNNELED, granted); }";
    std::fs::write(workspace.path("shim.c"), shim).unwrap();
    let mut compiler = Command::new("mpicc");
    compiler.args(["-shared", "-fPIC", "shim.c", "-o", "shim.so"]).current_dir(workspace.path(""));
    assert!(compiler.status().unwrap().success());
    let output = mpirun(&workspace, 2, "run problem.pde")
        .env("LD_PRELOAD", workspace.path("shim.so"))
        .output()
        .unwrap();
    assert!(
        !output.status.success()
            && String::from_utf8_lossy(&output.stderr).contains("MPI_THREAD_SERIALIZED")
    );
}
