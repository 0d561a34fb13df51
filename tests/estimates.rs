//! The estimate of the error against the true error, the verdict, and the tolerance.

mod support;

use serde_json::Value;
use support::Workspace;

const WAVES: &str = "domain x in [0, 1], y in [0, 1]\nfield u\nlet truth = 300 + sin(5*x)*cos(4*y)\nequation laplacian(u) = laplacian(truth)\nboundary u = truth\nexact u = truth\n";
const HEAT: &str = "domain x in [0, pi]\ntime t in [0, 1]\nfield u\nequation u_t = u_xx\ninitial u = sin(3*x)\nboundary u = 0\nexact u = exp(-9*t)*sin(3*x)\n";

/// The estimated error of `u`, and the true one.
fn errors(summary: &Value) -> [f64; 2] {
    ["estimated_errors", "errors_over_variation"].map(|key| summary[key]["u"].as_f64().unwrap())
}

#[track_caller]
fn assert_within(factor: f64, summary: &Value) {
    let [estimate, truth] = errors(summary);
    assert!((estimate / truth).ln().abs() < factor.ln(), "{estimate:e} for {truth:e}");
}

#[test]
fn a_network_s_estimate_follows_its_error_from_poor_to_good() {
    let verdicts = [1, 8, 60].map(|steps| {
        let summary = Workspace::new(&format!("{WAVES}train {{ levenberg(steps = {steps}) }}"))
            .run("--threads 1");
        assert_within(4.0, &summary);
        // However many conditions are unmet, there is one warning at most.
        assert_eq!(
            summary["warnings"].as_array().unwrap().len(),
            usize::from(summary["verdict"] == "unreliable")
        );
        summary["verdict"].clone()
    });
    assert!(verdicts[0] == "unreliable" && verdicts[2] == "good", "{verdicts:?}");
}

#[test]
fn the_estimate_works_in_five_variables() {
    let variables =
        Vec::from_iter(["a", "b", "c", "d", "e"].map(|name| format!("{name} in [0, 1]")))
            .join(", ");
    let text = format!(
        "domain {variables}\nfield u\nlet truth = sin(a + b + c)*exp(d*e)\nequation laplacian(u) = laplacian(truth)\nboundary u = truth\nexact u = truth
network {{ hidden = [10, 10] }}\ntrain {{ conditions = soft; levenberg(steps = 20) }}"
    );
    assert_within(10.0, &Workspace::new(&text).run("--threads 1"));
}

#[test]
fn an_error_is_carried_from_window_to_window() {
    let workspace = Workspace::new(
        "time t in [0, 1]\nfield u\nequation u'' = 196*u\ninitial u = 1\ninitial u' = 14\nexact u = exp(14*t)",
    );
    let summary = workspace.run("--threads 1 --method network");
    assert!(summary["windows"].as_u64() > Some(1));
    assert_within(5.0, &summary);
}

#[test]
fn every_method_stops_at_the_tolerance_and_not_far_beyond() {
    for (text, method) in [(WAVES, "network"), (HEAT, "network"), (HEAT, "cells")] {
        let [loose, tight] = [1e-2, 1e-6].map(|tolerance| {
            let summary = Workspace::new(text)
                .run(&format!("--threads 1 --method {method} --tolerance {tolerance}"));
            let [estimate, truth] = errors(&summary);
            assert!(
                summary["verdict"] == "good" && estimate < tolerance && truth < 3.0 * tolerance,
                "{summary:#}"
            );
            truth
        });
        assert!(tight < 0.1 * loose, "{method}: {loose:e} {tight:e}");
    }
}

#[test]
fn the_flag_replaces_the_file_s_tolerance_and_both_are_checked() {
    let workspace = Workspace::new(&format!("{HEAT}train {{ tolerance = 1e-3 }}"));
    assert!(workspace.expect(0, "explain problem.pde").0.contains("tolerance = 1e-3"));
    assert!(
        workspace.expect(0, "explain problem.pde --tolerance 1e-5").0.contains("tolerance = 1e-5")
    );
    assert!(workspace.expect(2, "run problem.pde --tolerance 2").1.contains("between 0 and 1"));
    let (_, message) =
        Workspace::new(&format!("{HEAT}train {{ tolerance = 0 }}")).expect(1, "check problem.pde");
    assert!(message.contains("above 0 and below 1"), "{message}");
}

#[test]
fn the_verdict_says_where_the_trouble_is() {
    let summary = Workspace::new(
        "domain x in [0, 1]\nfield u\nlet truth = x + 0.05*exp(-((x - 0.7)/0.01)^2)\nequation u = truth\nexact u = truth\nnetwork { hidden = [16] }\ntrain { levenberg(steps = 12) }",
    ).run("--threads 1");
    let explanation = summary["explanation"].as_str().unwrap();
    let place: f64 = explanation.split_once("near x = ").unwrap().1[..4].parse().unwrap();
    assert!((place - 0.7).abs() < 0.05 && explanation.contains("try "), "{explanation}");
}
