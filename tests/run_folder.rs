//! What a run keeps, and that no fault loses it.

mod support;

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use support::Workspace;

const PROBLEM: &str = "const k = 2\ndomain x in [0, 1]\nfield u\nequation u' = k*u\nboundary u = 1 at x = 0\nexact u = exp(k*x)\n";
const BRIEF: &str =
    "network { hidden = [8, 8] }\ntrain { adam(steps = 20); levenberg(steps = 30) }\n";
const ENDLESS: &str = "train { adam(steps = 1e9); lbfgs(steps = 1e9) }\n";
const HEAT: &str = "domain x in [0, 1]\ntime t in [0, 1]\nfield u\nequation u_t = 0.1*u_xx\ninitial u = sin(pi*x)\nboundary u = 0\n\
                    network { hidden = [8] }\npoints { equation = 64; initial = 16; boundary = 16 }\nweights boundary { fixed = 2 }\n\
                    weights initial { baseline = 7 }\nresample { every = 10 }\nntk { at = [0, 40]; points = 20 }\n\
                    train { conditions = soft; adam(steps = 40) }\n";

fn brief() -> Workspace {
    Workspace::new(&[PROBLEM, BRIEF].concat())
}

/// A run that has taken its first step.
fn started(workspace: &Workspace, flags: &str) -> Child {
    let mut command = workspace.command(&format!("run problem.pde --out run --threads 1 {flags}"));
    let mut child = command.stderr(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains(" step ")));
    child
}

fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

fn contents(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let files = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file());
    files
        .map(|path| {
            (path.file_name().unwrap().to_string_lossy().into_owned(), fs::read(&path).unwrap())
        })
        .collect()
}

fn table(workspace: &Workspace, name: &str) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_path(workspace.path(name))
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn number(row: &BTreeMap<String, String>, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn the_folder_holds_the_history_the_weights_their_maps_and_the_spectra() {
    let workspace = Workspace::new(HEAT);
    workspace.run("--out run");
    let history = table(&workspace, "run/history.csv");
    let last = |term: &str| history.iter().rfind(|row| row["term"] == term).unwrap();
    let learnt: Vec<_> = table(&workspace, "run/weights.csv")
        .into_iter()
        .filter(|row| row["term"] == "equation")
        .collect();
    let early: Vec<f64> = learnt
        .iter()
        .filter(|row| number(row, "t") < 0.25)
        .map(|row| number(row, "weight"))
        .collect();
    let mean = early.iter().sum::<f64>() / early.len() as f64;
    assert!(
        learnt.len() == 64
            && mean > 1.1
            && (number(last("equation"), "weight_band_1") - mean).abs() < 1e-12
    );
    assert_eq!(
        [&last("boundary")["weight"], &last("initial")["weight_band_1"], &last("initial")["step"]],
        ["", "", "40"]
    );
    let map = table(&workspace, "run/weight_maps.csv");
    assert!(
        map.len() > 10_000 && map.iter().all(|row| (1.0..1.3).contains(&number(row, "weight")))
    );

    // The kernel of the finished run is the one that training saw at its last step, without the source.
    fs::remove_file(workspace.path("problem.pde")).unwrap();
    workspace.expect(0, "ntk run --points 20 --kernel");
    let during: Vec<_> =
        table(&workspace, "run/ntk.csv").into_iter().filter(|row| row["step"] == "40").collect();
    let after = table(&workspace, "run/ntk_final.csv");
    assert_eq!(
        (during.len(), after.len(), table(&workspace, "run/ntk_final_kernel.csv").len()),
        (52, 52, 52)
    );
    for (during, after) in during.iter().zip(&after) {
        assert!((number(during, "masked") - number(after, "masked")).abs() < 1e-9);
        assert!(
            during["term"] != "boundary"
                || (number(after, "masked") - 2.0 * number(after, "plain")).abs() < 1e-9
        );
    }
    assert!(workspace.expect(1, "ntk run --window 2").1.contains("no window 2"));

    let (source, settings) = (
        HEAT.split("network").next().unwrap(),
        fs::read_to_string(workspace.path("run/settings.pde")).unwrap(),
    );
    fs::write(workspace.path("problem.pde"), format!("{source}{settings}")).unwrap();
    workspace.run("--out again");
    assert_eq!(table(&workspace, "again/points.csv"), table(&workspace, "run/points.csv"));
}

#[test]
fn the_other_schemes_of_weights_are_a_flag_away() {
    let workspace = Workspace::new(HEAT);
    let masks = |scheme: &str| {
        workspace.run(&format!("--out run --weights {scheme}"));
        let points = table(&workspace, "run/points.csv");
        ["equation", "initial", "boundary"]
            .map(|term| number(points.iter().find(|row| row["term"] == term).unwrap(), "mask"))
    };
    assert!(masks("adaptive")[0] > 1.0 && workspace.path("run/weights.csv").exists());
    assert_eq!((masks("none"), masks("fixed")), ([1.0; 3], [1.0, 7.0, 2.0]));
    assert!(!workspace.path("run/weights.csv").exists(), "an earlier run's file was left");
    assert!(
        matches!(masks("ntk"), [equation, initial, 2.0] if 1.0 / equation + 1.0 / initial < 1.0)
    );
    workspace.expect(2, "run problem.pde --weights heavy");
}

#[cfg(unix)]
#[test]
fn an_interrupted_or_killed_run_resumes_to_the_same_bits() {
    let workspace =
        Workspace::new(&format!("{PROBLEM}train {{ adam(steps = 4000); broyden(steps = 20) }}"));
    let flags = "--seed 4 --restarts 2";
    workspace.run(&format!("--out unbroken --threads 1 {flags}"));
    let model = |folder: &str| fs::read(workspace.path(folder).join("model.safetensors")).unwrap();

    // A launcher's SIGTERM may come twice.
    for signals in ["kill -INT $0", "kill -TERM $0; kill -TERM $0"] {
        let _ = fs::remove_dir_all(workspace.path("run"));
        let mut child = started(&workspace, flags);
        assert!(
            Command::new("sh")
                .args(["-c", signals, &child.id().to_string()])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert!(workspace.eval("run", "x\n0") == [[0.0, 1.0]] && model("run") != model("unbroken"));
    }
    kill(started(&workspace, "--resume"));
    for _ in 0..2 {
        workspace.run("--out run --resume");
        assert!(model("run") == model("unbroken"));
    }
    workspace.run(&format!("--out fresh --resume --threads 1 {flags}"));
    assert!(model("fresh") == model("unbroken"));
}

#[test]
fn a_running_run_keeps_its_folder_to_itself_and_its_checkpoint_fresh() {
    let workspace = Workspace::new(&[PROBLEM, ENDLESS].concat());
    let child = started(&workspace, "");
    let size = || fs::metadata(workspace.path("run/checkpoint.bin")).unwrap().len();
    let blank = size();
    let refusal = workspace.command("run problem.pde --out run --time-limit 1s").output().unwrap();
    let is_renewed = (0..1200).any(|_| {
        std::thread::sleep(Duration::from_millis(50));
        size() > blank
    });
    kill(child);
    assert!(
        is_renewed && String::from_utf8_lossy(&refusal.stderr).contains("another run is using")
    );

    let saved = fs::read(workspace.path("run/checkpoint.bin")).unwrap();
    workspace.run("--out run --time-limit 0.05s");
    assert!(fs::read(workspace.path("run/checkpoint.previous.bin")).unwrap() == saved);
    fs::write(workspace.path("run/checkpoint.bin"), saved).unwrap();
    assert!(
        workspace.run("--out run --resume --time-limit 0.05s")["seconds"].as_f64().unwrap() > 4.0
    );
}

#[test]
fn a_model_is_saved_before_it_is_judged_and_drawn() {
    let workspace = brief();
    workspace.run("--out whole");
    assert!(!workspace.path("whole/provisional").exists());
    // With a file in the place of their folder, the plots cannot be written.
    fs::create_dir(workspace.path("run")).unwrap();
    fs::write(workspace.path("run/plots"), "mine").unwrap();
    workspace.expect(1, "run problem.pde --out run");
    assert_eq!(workspace.eval("run/provisional", "x\n1"), workspace.eval("whole", "x\n1"));
    fs::remove_file(workspace.path("run/model.safetensors")).unwrap();
    assert!(workspace.expect(1, "eval run --grid 3").1.contains("`provisional`"));
}

#[test]
fn resuming_a_changed_problem_is_refused_with_the_changes() {
    let workspace = brief();
    workspace.run("--out run --set k=3");
    let before = contents(&workspace.path("run"));
    let edit = |from: &str, to: &str| {
        fs::write(workspace.path("problem.pde"), [PROBLEM, BRIEF].concat().replace(from, to))
            .unwrap()
    };
    edit("k*u", "k*u + 1");
    let (_, message) = workspace.expect(1, "run problem.pde --out run --resume --seed 2");
    for change in [
        "`equation u' = k*u` was removed",
        "`equation u' = k*u + 1` was added",
        "`--set k` was 3, and is now not given",
        "`--seed` was 0, and is now 2",
    ] {
        assert!(message.contains(change), "{message}");
    }
    assert!(contents(&workspace.path("run")) == before);
    edit("= 1 at x = 0\nexact u = exp(k*x)", "=1  at x = 0 # the inlet\n\nexact u = x");
    workspace.run("--out run --resume --set k=3");
}

#[test]
fn a_damaged_checkpoint_is_refused_and_nothing_else_is_lost() {
    let workspace = brief();
    workspace.run("--out run");
    let whole = fs::read(workspace.path("run/checkpoint.bin")).unwrap();
    let flipped = |at: usize| [&whole[..at], &[whole[at] ^ 4], &whole[at + 1..]].concat();
    for (bytes, phrase) in [
        (Vec::new(), "damaged"),
        (whole[..whole.len() / 2].to_vec(), "checksum"),
        (flipped(whole.len() / 2), "checksum"),
        (flipped(16), "upgrade pdec"),
    ] {
        fs::write(workspace.path("run/checkpoint.bin"), bytes).unwrap();
        let before = contents(&workspace.path("run"));
        assert!(workspace.expect(1, "run problem.pde --out run --resume").1.contains(phrase));
        assert!(contents(&workspace.path("run")) == before);
    }
    workspace.run("--out run");
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_full_disk_gives_a_clear_error_and_leaves_the_earlier_run_whole() {
    let workspace = brief();
    workspace.run("--out run");
    let mut before = contents(&workspace.path("run"));
    before.remove("checkpoint.bin");
    for blocks in [0, 8] {
        let script = format!(
            "trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" run problem.pde --out run --set k=1"
        );
        let mut command = Command::new("sh");
        let output = command
            .args(["-c", &script, env!("CARGO_BIN_EXE_pdec")])
            .current_dir(workspace.path(""))
            .output()
            .unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1)
                && message.contains("cannot write")
                && message.contains("make room"),
            "{message}"
        );
        let mut after = contents(&workspace.path("run"));
        after.remove("checkpoint.bin");
        assert!(after == before);
    }
    assert!(workspace.run("--out run --set k=1 --resume")["errors"]["u"].as_f64().unwrap() < 1e-5);
}

#[test]
fn a_run_replaces_an_earlier_run_but_nobody_else_s_files() {
    let workspace = brief();
    workspace.run("--out twice");
    fs::write(workspace.path("twice/notes.txt"), "mine").unwrap();
    workspace.run("--out twice");
    assert_eq!(fs::read_to_string(workspace.path("twice/notes.txt")).unwrap(), "mine");
    for name in ["summary.json", "run.json", "checkpoint.bin", "history.csv"] {
        fs::write(workspace.path(name), "mine").unwrap();
        let before = contents(&workspace.path(""));
        assert!(
            workspace.expect(1, "run problem.pde --out .").1.contains("not part of an earlier run")
        );
        assert!(contents(&workspace.path("")) == before);
        fs::remove_file(workspace.path(name)).unwrap();
    }
    // Found before training, which here would never end.
    let endless = Workspace::new(&[PROBLEM, ENDLESS].concat());
    assert!(endless.expect(1, "run problem.pde --out problem.pde/run").1.contains("cannot write"));
}

#[test]
fn a_failed_run_saves_its_last_good_state_and_exits_3() {
    let workspace = Workspace::new(&format!(
        "{}train {{ adam(steps = 50, rate = 1e3) }}",
        PROBLEM.replace("k*u", "-sqrt(u)")
    ));
    let (_, message) = workspace.expect(3, "run problem.pde --out run --quiet");
    assert!(message.contains("the residual of `equation` is not finite at x = "), "{message}");
    assert!((workspace.eval("run", "x\n1")[0][1] - 1.0).abs() < 0.5);
}

/// Bratu's equation has two solutions, and from scratch training finds the lower one.
#[test]
fn starting_from_an_earlier_solution_stays_on_its_branch() {
    let bratu =
        "const k = 2\ndomain x in [0, 1]\nfield u\nequation u'' + k*exp(u) = 0\nboundary u = 0\n";
    let workspace = Workspace::new(
        &format!("{bratu}constraint u = 2.9 at x = 0.5\n{BRIEF}")
            .replace("u'' + k*exp(u) = 0", "u'' = -23.2"),
    );
    workspace.run("--out guess");
    fs::write(workspace.path("problem.pde"), bratu).unwrap();
    // The peak is 2·log(cosh(θ/4)), where θ = √(2k)·cosh(θ/4).
    for (start, k, mut theta) in [("guess", 2.0f64, 8.0f64), ("run", 2.5, 8.0)] {
        (0..200).for_each(|_| theta = 4.0 * (theta / (2.0 * k).sqrt()).acosh());
        workspace.run(&format!("--out run --method network --init-from {start} --set k={k}"));
        assert!(
            (workspace.eval("run", "x\n0.5")[0][1] - 2.0 * (theta / 4.0).cosh().ln()).abs() < 1e-5
        );
    }
    fs::write(workspace.path("problem.pde"), HEAT).unwrap();
    assert!(
        workspace.expect(1, "run problem.pde --init-from run").1.contains("its variables are `x`")
    );
}

#[test]
fn the_library_trains_with_an_observer_and_reads_what_it_saved() {
    use std::ops::ControlFlow;

    let workspace = brief();
    let problem = pdec::Problem::from_file(workspace.path("problem.pde"), &[("k", -1.5)]).unwrap();
    let mut options = pdec::Options::default();
    options.folder = Some(workspace.path("run"));
    let stopped = problem.train(&options, |progress| match progress.stage {
        "adam" => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    });
    options.resume = true;
    let mut steps = 0;
    let run = problem.train(&options, |_| {
        steps += 1;
        ControlFlow::Continue(())
    });
    assert!(steps == 29 && stopped.unwrap().errors["u"] > 1e-4 && run.unwrap().errors["u"] < 1e-5);
    let solution = pdec::Solution::load(workspace.path("run")).unwrap();
    assert!((solution.evaluate(&[&[1.0]]).unwrap()[0][0] - f64::exp(-1.5)).abs() < 1e-5);
    assert!(solution.evaluate(&[]).is_err());
    let error = pdec::Problem::from_source("domain x in [0, 1]\nfield u\nequation u' = v", &[])
        .err()
        .unwrap();
    assert!(error.to_string().contains("`v` is not declared"));
}

/// It was interrupted, and has a shape, a step, a table, measurements and an unknown whose value is 3.
#[test]
fn a_stored_run_folder_of_format_1_still_evaluates_and_resumes() {
    let (workspace, stored) = (
        brief(),
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format_1_interrupted"),
    );
    fs::create_dir(workspace.path("old")).unwrap();
    for (name, bytes) in contents(&stored) {
        fs::write(workspace.path("old").join(name), bytes).unwrap();
    }
    assert!((workspace.eval("old --expr c*f", "x\n0.5")[0][2] - 1.5).abs() < 0.1);
    workspace.expect(0, "ntk old");
    let (summary, notes) = workspace.expect(0, "run old/source.pde --out old --resume --json");
    let summary: serde_json::Value = serde_json::from_str(&summary).unwrap();
    assert!(
        notes.contains("resuming") && !notes.contains("afresh") && !notes.contains("adam step 1 "),
        "{notes}"
    );
    assert!((summary["unknowns"]["c"].as_f64().unwrap() - 3.0).abs() < 1e-3, "{summary:#}");
}
