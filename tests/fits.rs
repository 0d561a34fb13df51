//! Fits to measurements, against the formulas of weighted least squares.

#[allow(dead_code)]
mod support;

use std::f64::consts::PI;

use serde_json::{Value, json};
use support::Workspace;

const SMALL: &str = "network { hidden = [8, 8] }";
/// The straight line `y = a + b·t`, as the solution of an equation.
const LINE: &str =
    "time t in [0, 1]\nfield y\nunknown a = 0.5, b = 1\nequation y' = b\ninitial y = a";

/// Numbers of mean 0 and variance 1 without a pattern, the same on every run.
fn noise(index: usize) -> f64 {
    3f64.sqrt() * (2.0 * ((index as f64 + 1.0).sin() * 43_758.545).rem_euclid(1.0) - 1.0)
}

/// Rows of `t`, `y` and its standard deviation about the line `1 + 2·t`. `first` chooses the noise.
fn line(count: usize, first: usize, deviation: impl Fn(usize) -> f64) -> Vec<[f64; 3]> {
    let row = |index: usize| {
        let t = (index as f64 + 0.5) / count as f64;
        [t, 1.0 + 2.0 * t + deviation(index) * noise(first + index), deviation(index)]
    };
    (0..count).map(row).collect()
}

/// Runs a problem whose files `0.csv`, `1.csv` and so on have these rows.
fn fit(problem: &str, header: &str, files: &[&[[f64; 3]]]) -> Value {
    let workspace = Workspace::new(&format!("{problem}\n{SMALL}"));
    for (index, rows) in files.iter().enumerate() {
        let rows: String = rows.iter().map(|[a, b, c]| format!("{a},{b},{c}\n")).collect();
        std::fs::write(workspace.path(&format!("{index}.csv")), format!("{header}\n{rows}"))
            .unwrap();
    }
    workspace.run("--threads 1")
}

/// The intercept and slope, their standard errors and their correlation, by the normal equations.
fn regression(rows: &[[f64; 3]]) -> ([f64; 2], [f64; 2], f64) {
    let sum =
        |term: fn(f64, f64) -> f64| rows.iter().map(|&[t, y, s]| term(t, y) / (s * s)).sum::<f64>();
    let [w, t, tt, y, ty] =
        [sum(|_, _| 1.0), sum(|t, _| t), sum(|t, _| t * t), sum(|_, y| y), sum(|t, y| t * y)];
    let determinant = w * tt - t * t;
    let values = [(tt * y - t * ty) / determinant, (w * ty - t * y) / determinant];
    (values, [tt, w].map(|entry| (entry / determinant).sqrt()), -t / (w * tt).sqrt())
}

fn number(summary: &Value, path: &str) -> f64 {
    summary
        .pointer(path)
        .and_then(Value::as_f64)
        .unwrap_or_else(|| panic!("no {path} in {summary:#}"))
}

#[track_caller]
fn assert_near(summary: &Value, path: &str, expected: f64, tolerance: f64) {
    let found = number(summary, path);
    assert!(
        (found - expected).abs() <= tolerance,
        "{path} is {found}, not {expected}: {summary:#}"
    );
}

/// The values must agree to `share` of a standard error, and those to `share` of themselves.
#[track_caller]
fn assert_is_regression(summary: &Value, rows: &[[f64; 3]], share: f64) {
    let (values, errors, correlation) = regression(rows);
    for (index, name) in ["a", "b"].into_iter().enumerate() {
        assert_near(summary, &format!("/unknowns/{name}"), values[index], share * errors[index]);
        assert_near(
            summary,
            &format!("/standard_errors/{name}"),
            errors[index],
            share * errors[index],
        );
    }
    assert_near(summary, "/correlations/a/b", correlation, share);
    assert_eq!(summary["warnings"], json!([]));
}

#[test]
fn a_column_of_deviations_weights_its_rows() {
    let rows = line(30, 0, |index| if index % 3 == 0 { 0.01 } else { 0.3 });
    let summary = fit(&format!("{LINE}\ndata y +- s from \"0.csv\""), "t,y,s", &[&rows]);
    assert_is_regression(&summary, &rows, 0.02);
    assert_near(&summary, "/misfits/0/degrees_of_freedom", 28.0, 0.05);
    assert_near(&summary, "/misfits/0/reduced_chi_square", 1.0, 0.5);
}

#[test]
fn each_instrument_counts_by_its_own_noise() {
    let (fine, coarse) = (line(60, 0, |_| 0.005), line(200, 60, |_| 0.2));
    let problem = format!("{LINE}\ndata y from \"0.csv\"\ndata y from \"1.csv\"");
    let summary = fit(&problem, "t,y,s", &[&fine, &coarse]);
    assert_is_regression(&summary, &[fine, coarse].concat(), 0.2);
    assert_near(&summary, "/misfits/0/deviation", 0.005, 0.001);
    assert_near(&summary, "/misfits/1/deviation", 0.2, 0.02);
}

#[test]
fn deviations_that_are_too_small_get_a_warning() {
    let summary =
        fit(&format!("{LINE}\ndata y ± 0.01 from \"0.csv\""), "t,y,s", &[&line(30, 0, |_| 0.05)]);
    assert!(
        summary["warnings"][0].as_str().unwrap().contains("times the stated deviations"),
        "{summary:#}"
    );
}

#[test]
fn a_rough_model_is_solved_and_keeps_its_standard_errors() {
    let mut rows = line(40, 0, |_| 0.0);
    rows.iter_mut().for_each(|[t, y, s]| (*y, *s) = (*y + 0.4 * (*t - 0.5).powi(2), 1.0));
    let summary = fit(&format!("{LINE}\ndata y from \"0.csv\""), "t,y,s", &[&rows]);
    let ([a, b], errors, _) = regression(&rows);
    let squares: f64 = rows.iter().map(|[t, y, _]| (y - a - b * t).powi(2)).sum();
    let expected = errors[1] * (squares / 38.0).sqrt();
    assert_near(&summary, "/standard_errors/b", expected, 0.02 * expected);
    assert_eq!(summary["stop"], "converged");
    let [warning] = &summary["warnings"].as_array().unwrap()[..] else { panic!("{summary:#}") };
    assert!(warning.as_str().unwrap().starts_with("the model fits the data only roughly"));
}

#[test]
fn unknowns_that_act_only_together_are_not_determined() {
    let problem = "time t in [0, 1]\nfield y\nunknown a = 1, b = 1\nequation y' = a*b\ninitial y = 1\ndata y from \"0.csv\"";
    let summary = fit(problem, "t,y,s", &[&line(30, 0, |_| 0.02)]);
    assert_near(&summary, "/correlations/a/b", -1.0, 1e-3);
    assert!(number(&summary, "/uncertainties/a") > 1.0, "{summary:#}");
}

/// The figures are those of SciPy's `curve_fit`, on a Runge-Kutta solution of the same equations.
#[test]
fn an_epidemic_has_the_standard_errors_of_least_squares() {
    let counts = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4];
    let rows = Vec::from_iter(
        (1..).zip(counts).map(|(day, count)| [f64::from(day), f64::from(count), 0.0]),
    );
    let problem = "time t in [0, 14]\nfield S, I\nunknown beta = 1 in [0, 10], gamma = 0.3 in [0, 5]\n\
        equation S' = -beta*S*I/763\nequation I' = beta*S*I/763 - gamma*I\ninitial (S, I) = (762, 1)\ndata I from \"0.csv\"";
    let summary = fit(problem, "t,I,unused", &[&rows]);
    assert_near(&summary, "/unknowns/beta", 1.66923, 2e-3);
    assert_near(&summary, "/standard_errors/beta", 0.02571, 1e-3);
    assert_near(&summary, "/standard_errors/gamma", 0.01557, 5e-4);
    assert_near(&summary, "/correlations/beta/gamma", 0.377, 0.02);
    assert_eq!(summary["warnings"], json!([]));
}

#[test]
fn a_gain_on_the_measurements_is_found_from_a_poor_guess() {
    let row = |index: usize| {
        let t = index as f64 / 20.0;
        [t, 50.0 * (1.0 - (-2.0 * t).exp()) + 0.5 * noise(index), 0.0]
    };
    let rows = Vec::from_iter((0..40).map(row));
    for guess in [1, 2000] {
        let problem = format!(
            "time t in [0, 2]\nfield y\nunknown k = 0.5, gain = {guess}\nequation y' = k*(1 - y)\ninitial y = 0\n\
             let signal = gain*y\ndata signal from \"0.csv\""
        );
        let summary = fit(&problem, "t,signal,unused", &[&rows]);
        assert_near(&summary, "/unknowns/gain", 50.0, 1.0);
        assert_near(&summary, "/unknowns/k", 2.0, 0.1);
    }
}

#[test]
fn a_sought_source_is_smoothed_no_more_than_its_noise_needs() {
    let row = |index: usize| {
        let x = (index as f64 + 0.5) / 200.0;
        [x, (PI * x).sin() + 0.1 * (3.0 * PI * x).sin() + 0.01 * noise(index), 0.0]
    };
    let problem = "domain x in [0, 1]\nfield u, q\nequation -u'' = q\nboundary (u, q) = 0\ndata u from \"0.csv\"\n\
        exact q = pi^2*(sin(pi*x) + 0.9*sin(3*pi*x))";
    let summary = fit(problem, "x,u,unused", &[&Vec::from_iter((0..200).map(row))]);
    // A sine series with the same penalty and the same rule is wrong by 8% on these rows.
    assert!(number(&summary, "/errors/q") < 0.1, "{summary:#}");
    assert_near(&summary, "/misfits/0/deviation", 0.01, 0.001);
}

/// The misfits are large, so each step only shrinks the distance to the least squares by some factor.
#[test]
fn slabs_reach_the_least_squares_and_judge_the_equations_with_those_values() {
    let rows = Vec::from_iter((1..=12).map(|index| {
        let t = 0.25 * f64::from(index);
        [t, (-1.5 * t).exp() + 0.2 * noise(index as usize), 0.0]
    }));
    let slope = |k: f64| {
        rows.iter().map(|&[t, y, _]| (y - (-k * t).exp()) * t * (-k * t).exp()).sum::<f64>()
    };
    let [best, _] = (0..60).fold([0.3, 6.0], |[low, high]: [f64; 2], _| {
        let middle = low.midpoint(high);
        if slope(middle) < 0.0 { [middle, high] } else { [low, middle] }
    });
    let problem = "time t in [0, 3]\nfield y\nunknown k = 1\nequation y' = -k*y\ninitial y = 1\ndata y from \"0.csv\"\ntrain { method = cells }";
    let summary = fit(problem, "t,y,unused", &[&rows]);
    assert_near(&summary, "/unknowns/k", best, 1e-8);
    let distance = (number(&summary, "/unknowns/k") / best - 1.0).abs();
    assert!(number(&summary, "/estimated_errors/y") > 0.1 * distance - 1e-11, "{summary:#}");
    assert!(number(&summary, "/residuals/0/rms") < 1e-7, "{summary:#}");
}
