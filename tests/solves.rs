//! Whole solves against closed forms, and what pdec says when there is no good answer.

mod support;

use serde_json::Value;
use support::Workspace;

/// Keeps a solve short, and leaves every other choice to the defaults.
const BRIEF: &str = "train { adam(steps = 100); levenberg(steps = 60) }";

fn assert_accurate(summary: &Value, tolerance: f64) {
    let errors = summary["errors"].as_object().unwrap();
    assert!(
        !errors.is_empty() && errors.values().all(|error| error.as_f64().unwrap() < tolerance),
        "{summary:#}"
    );
    assert_eq!(summary["warnings"], serde_json::json!([]), "{summary:#}");
}

fn solve(problem: &str) -> Value {
    Workspace::new(problem).run("--threads 1")
}

fn assert_warns(summary: &Value, phrase: &str) {
    assert!(
        summary["warnings"]
            .as_array()
            .unwrap()
            .iter()
            .any(|warning| warning.as_str().unwrap().contains(phrase)),
        "{summary:#}"
    );
}

#[test]
fn every_optimizer_solves_a_two_point_problem() {
    for (stages, tolerance) in [
        ("adam(steps = 2000, rate = 1e-2, decay = 0.2)", 1e-2),
        ("adam(steps = 200); lbfgs(steps = 1000)", 1e-4),
        ("adam(steps = 200); broyden(steps = 1500)", 1e-6),
        ("levenberg(steps = 60)", 1e-7),
    ] {
        let summary = solve(&format!(
            "domain x in [0, 2]\nfield u\nequation u'' = u\nboundary u = 1 at x = 0\nboundary u' = exp(2) at x = 2\nexact u = exp(x)\n\
             network {{ hidden = [8, 8] }}\ntrain {{ {stages} }}"
        ));
        assert!(summary["errors"]["u"].as_f64().unwrap() < tolerance, "{stages}: {summary:#}");
    }
}

#[test]
fn the_paper_s_method_solves_the_heat_equation() {
    let summary = solve(
        "domain x in [0, 1]\ntime t in [0, 1]\nfield u\nequation u_t = 0.1*u_xx\ninitial u = sin(pi*x)\nboundary u = 0\n\
         exact u = sin(pi*x)*exp(-0.1*pi^2*t)\nnetwork { hidden = [12, 12]; precision = f32 }\n\
         points { equation = 500; initial = 50; boundary = 50; sampler = latin }\n\
         weights equation { init = uniform(0, 1) }\nweights initial { mask = logistic(5, 1, 10) }\nweights boundary { fixed = 2 }\n\
         train { scaling = none; conditions = soft; adam(steps = 1000, rate = 5e-3); lbfgs(steps = 2000) }",
    );
    assert!(summary["errors"]["u"].as_f64().unwrap() < 3e-3, "{summary:#}");
}

#[test]
fn a_beam_in_si_units_needs_no_settings() {
    let summary = solve(include_str!("../problems/gallery/steel_beam.pde"));
    assert_accurate(&summary, 1e-7);
    assert_eq!(summary["stop"], "converged");
}

#[test]
fn helmholtz_s_equation_is_solved_in_a_few_steps() {
    assert_accurate(
        &solve(&format!("{}\n{BRIEF}", include_str!("../problems/helmholtz.pde"))),
        1e-4,
    );
}

#[test]
fn a_load_that_jumps_costs_no_digits() {
    let summary = solve(
        "domain x in [0, 1]\nfield u\nequation -u'' = if x < 0.5 then 1 else 0\nboundary u = 0\n\
         exact u = if x < 0.5 then 3*x/8 - x^2/2 else (1 - x)/8",
    );
    assert_accurate(&summary, 1e-7);
}

#[test]
fn a_quench_is_followed_into_its_corner() {
    let summary = solve(&format!(
        "domain x in [0, 0.1]\ntime t in [0, 10]\nfield T\nlet deep = 300 + 700*erf(x / sqrt(4e-5*t + 1e-30))\nequation T_t = 1e-5*T_xx\n\
         initial T = 1000\nboundary T = 300 at x = 0\nboundary T = 1000 at x = 0.1\nexact T = deep\n{BRIEF}"
    ));
    assert!(summary["errors"]["T"].as_f64().unwrap() < 1e-5, "{summary:#}");
    assert_eq!(
        summary["warnings"],
        serde_json::json!(["`T` is given two different values at x = 0, t = 0"])
    );
}

#[test]
fn fast_growth_is_solved_in_windows_that_load_as_one_solution() {
    let workspace = Workspace::new(
        "time t in [0, 1]\nfield u\nequation u'' = 196*u\ninitial u = 1\ninitial u' = 14\nexact u = exp(14*t)",
    );
    let summary = workspace.run("--threads 1 --out growth");
    assert_accurate(&summary, 1e-6);
    assert!(summary["windows"].as_u64().unwrap() > 1);
    for row in workspace.eval("growth", "t\n1\n0.1\n0.6\n0.25\n0") {
        assert!((row[1] / (14.0 * row[0]).exp() - 1.0).abs() < 1e-6, "{row:?}");
    }
}

#[test]
fn a_problem_without_a_solution_is_not_trusted() {
    let summary =
        solve(&format!("domain x in [0, 1]\nfield u\nequation u' = 1\nboundary u = 0\n{BRIEF}"));
    assert_warns(&summary, "`equation` is not met on fresh points");
}

#[test]
fn a_loss_that_is_low_only_on_the_training_points_is_not_trusted() {
    let summary = solve(
        "domain x in [0, 1]\nfield u\nequation u'' = sin(30*x)\nboundary u = 0\npoints { equation = 4 }\ntrain { levenberg(steps = 30, redraw = 0) }",
    );
    assert_warns(&summary, "`equation` is not met on fresh points");
}

#[test]
fn a_small_residual_is_not_trusted_when_a_condition_is_missing() {
    let summary =
        solve(&format!("time t in [0, 3]\nfield y\nequation y'' = -y\ninitial y = 1\n{BRIEF}"));
    assert!(summary["residual"].as_f64().unwrap() < 1e-5);
    assert_warns(&summary, "do not trust `y`");
}
