//! Long files, large systems and little memory.

mod support;

use std::fmt::Write;

use support::Workspace;

/// The exit status, standard output and standard error of a run within so much address space.
#[cfg(target_os = "linux")]
fn run_within(
    megabytes: usize,
    workspace: &Workspace,
    flags: &str,
) -> (Option<i32>, String, String) {
    let script =
        format!("ulimit -v {megabytes}000; exec \"$0\" run problem.pde --threads 1 --json {flags}");
    let mut command = std::process::Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_pdec")]).current_dir(workspace.path(""));
    let output = command.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code(), stdout, stderr)
}

#[cfg(target_os = "linux")]
#[test]
fn a_million_noisy_rows_are_fitted_in_little_memory_and_all_count() {
    use rand::{RngExt, SeedableRng};

    let workspace = Workspace::new(
        "unknown k = 1\ntime t in [0, 1]\nfield y\nequation y' = -k*y\ninitial y = 1\ndata y from \"rows.csv\"\n\
         network { hidden = [8, 8] }\ntrain { adam(steps = 20); levenberg(steps = 30) }",
    );
    let (mut rows, mut random) = ("t,y\n".to_owned(), rand_chacha::ChaCha8Rng::seed_from_u64(0));
    for _ in 0..1_000_000 {
        let t: f64 = random.random();
        writeln!(rows, "{t:.7},{:.5}", (-2.0 * t).exp() + random.random_range(-0.1..0.1)).unwrap();
    }
    std::fs::write(workspace.path("rows.csv"), rows).unwrap();
    let (status, summary, notes) = run_within(600, &workspace, "--out run");
    assert!(status == Some(0) && notes.contains("1000000 rows of `data` are condensed"), "{notes}");
    let summary: serde_json::Value = serde_json::from_str(&summary).unwrap();
    // The rows' own scatter is 0.058, and a sample of them would keep it.
    assert!((summary["unknowns"]["k"].as_f64().unwrap() - 2.0).abs() < 2e-3, "{summary:#}");
    assert!((workspace.eval("run", "t\n0.5")[0][1] - f64::exp(-1.0)).abs() < 5e-4);
    assert!(summary["residuals"][2]["noise"].as_f64().unwrap() < 0.05, "{summary:#}");
}

#[cfg(target_os = "linux")]
#[test]
fn matrices_that_would_not_fit_are_never_made() {
    let problem = "domain x in [0, 1]\nfield u\nequation u'' = u\nboundary u = 1\nnetwork { hidden = [30, 30] }\npoints { equation = 60000 }\n";
    let (status, _, notes) =
        run_within(600, &Workspace::new(&format!("{problem}train {{ levenberg(steps = 1) }}")), "");
    assert!(status == Some(1) && notes.contains("would need 1.0 GB"), "{notes}");
    let (status, _, notes) = run_within(600, &Workspace::new(problem), "--time-limit 0.2s");
    assert!(
        status == Some(0)
            && notes.contains("broyden step")
            && notes.contains("would not fit in memory"),
        "{notes}"
    );
}

/// Diffusion round a ring, whose one wave decays at a known rate.
#[test]
fn two_hundred_equations_are_solved() {
    let fields = Vec::from_iter((0..200).map(|index| format!("y{index}")));
    let mut text = format!("time t in [0, 1]\nfield {}\n", fields.join(", "));
    for (index, y) in fields.iter().enumerate() {
        let (before, after) = (&fields[(index + 199) % 200], &fields[(index + 1) % 200]);
        writeln!(
            text,
            "equation {y}' = {before} - 2*{y} + {after}\ninitial {y} = cos({index}*pi/5)"
        )
        .unwrap();
    }
    text += "exact y0 = exp(-t*(2 - 2*cos(pi/5)))\nnetwork { hidden = [3] }\npoints { equation = 16 }\ntrain { levenberg(steps = 12) }";
    let summary = Workspace::new(&text).run("--quiet --threads 1");
    assert!(summary["errors"]["y0"].as_f64().unwrap() < 1e-4, "{}", summary["errors"]);
}
