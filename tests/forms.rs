//! The further forms of the language, from a file through a saved run to `eval`, against closed forms.

#[allow(dead_code)]
mod support;

use std::f64::consts::PI;

use serde_json::Value;
use support::Workspace;

/// Solves to about six digits.
fn solved(problem: &str) -> (Workspace, Value) {
    let workspace = Workspace::new(problem);
    let summary = workspace.run("--threads 1 --tolerance 1e-7 --out run");
    assert_eq!(summary["verdict"], "good", "{summary}");
    assert_eq!(summary["warnings"], Value::Array(Vec::new()));
    (workspace, summary)
}

/// The header and the numbers, row after row, that `pdec eval` prints.
fn evaluated(workspace: &Workspace, flags: &str) -> (String, Vec<f64>) {
    let (table, _) = workspace.expect(0, &format!("eval run {flags}"));
    let (header, rows) = table.split_once('\n').unwrap();
    let cells = rows.lines().flat_map(|row| row.split(','));
    (header.to_owned(), cells.map(|cell| cell.parse().unwrap()).collect())
}

#[track_caller]
fn assert_near(ours: &[f64], theirs: &[f64]) {
    let agree = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-5 || a.is_nan() && b.is_nan();
    assert!(
        ours.len() == theirs.len() && ours.iter().zip(theirs).all(agree),
        "{ours:?} against {theirs:?}"
    );
}

#[test]
fn a_derivative_by_a_length_is_taken_at_a_fixed_place() {
    let (workspace, _) = solved(
        "parameter L in [1, 2]\ndomain x in [0, L]\nfield u\nequation laplacian(u) = -2\nboundary u = 0\noutput area = integral(u)",
    );
    // The solution is x·(L - x).
    let (header, row) = evaluated(&workspace, "--fix x=0.5 --fix L=1.5 --expr u_L --expr area");
    assert_eq!(header, "x,L,u,u_L,area");
    assert_near(&row, &[0.5, 1.5, 0.5, 0.5, 1.5f64.powi(3) / 6.0]);
    assert_near(&evaluated(&workspace, "--fix x=1.75 --fix L=1.5 --expr x").1[2..3], &[f64::NAN]);
}

#[test]
fn a_complex_field_has_two_columns() {
    let (workspace, summary) = solved(
        "time t in [0, 2]\ncomplex field z\nequation z' = (1i - 0.5)*z\ninitial z = 1\noutput size = abs(z)\noutput last = z(2)",
    );
    let (header, row) = evaluated(&workspace, "--fix t=1");
    let size = (-0.5f64).exp();
    assert_eq!(header, "t,re(z),im(z),size");
    assert_near(&row, &[1.0, size * 1f64.cos(), size * 1f64.sin(), size]);
    let last = ["re(last)", "im(last)"].map(|name| summary["outputs"][name].as_f64().unwrap());
    assert_near(&last, &[size * size * 2f64.cos(), size * size * 2f64.sin()]);
}

#[test]
fn a_field_is_not_a_number_outside_its_shape() {
    for method in ["network", "cells"] {
        let (workspace, _) = solved(&format!(
            "domain x in [0, 2]\nshape near = box(x in [0, 1])\nshape far = domain - near\nfield A on near\nfield B on far\n\
             equation A'' = 0\nequation B'' = 0\nboundary A = 4\nboundary B = 0\n\
             interface dn(A) = 0.5*dn(B) between near, far\ninterface A - B = -dn(A) between near, far\ntrain {{ method = {method} }}"
        ));
        let rows = evaluated(&workspace, "--grid 3").1;
        assert_near(&rows, &[0.0, 4.0, f64::NAN, 1.0, 3.0, 2.0, 2.0, f64::NAN, 0.0]);
    }
}

#[test]
fn integrals_follow_the_coordinates() {
    let (_, summary) = solved(
        "domain r in [0, 2]\ncoordinates spherical(r)\nfield u\nequation laplacian(u) = -6\nboundary u = 0\n\
         output mass = integral(u)\noutput flux = integral(dn(u) at r = 2)",
    );
    // The solution is 4 - r².
    let [mass, flux] = ["mass", "flux"].map(|name| summary["outputs"][name].as_f64().unwrap());
    assert_near(&[mass / (256.0 * PI / 15.0), flux / (-64.0 * PI)], &[1.0, 1.0]);
}

#[test]
fn a_vector_stays_regular_on_the_axis() {
    let (_, summary) = solved(
        "domain r in [0, 1], z in [0, 1]\ncoordinates cylindrical(r, z)\nfield u, w\n\
         equation laplacian((u, w)) = (8*r, 4)\nboundary (u, w) = (r^3 + r*z, r^2)\nexact u = r^3 + r*z\nexact w = r^2",
    );
    assert_near(&["u", "w"].map(|name| summary["errors"][name].as_f64().unwrap()), &[0.0; 2]);
}

#[test]
fn the_size_of_a_point_load_can_be_sought() {
    let (_, summary) = solved(
        "domain x in [0, 1]\nfield w\nunknown P = 1\nequation -w'' = P*delta(2*x - 0.5)\nboundary w = 0\nconstraint w = 3 at x = 0.25",
    );
    // Half of P is the load, and a unit load there sags by 3/16.
    assert_near(&[summary["unknowns"]["P"].as_f64().unwrap() / 32.0], &[1.0]);
}

#[test]
fn a_field_stays_between_two_bounds() {
    let workspace = Workspace::new(
        "domain x in [-2, 2]\nfield u\nequation u'' = -8*sign(x)\nconstraint -0.25 <= u <= 0.25\nboundary u = 0",
    );
    workspace.run("--threads 1 --out run");
    // Each quarter of a unit beside a zero is a parabola that meets the bound with no slope.
    let values =
        ["-1", "0.125", "1", "1.875"].map(|x| evaluated(&workspace, &format!("--fix x={x}")).1[1]);
    assert_near(&values, &[-0.25, 0.1875, 0.25, 0.1875]);
}

#[test]
fn an_integral_along_a_variable_takes_its_fields_along() {
    let (workspace, _) = solved(
        "domain x in [0, 1]\nfield u\nequation u' = 1 + integral(u, x = 0..x)\nboundary u = 0 at x = 0",
    );
    assert_near(&evaluated(&workspace, "--fix x=1").1, &[1.0, 1f64.sinh()]);
}

#[test]
fn an_integral_over_the_boundary_can_be_a_condition() {
    let (_, summary) = solved(
        "domain x in [0, 1], y in [0, 3]\nfield V\nunknown top = 1\nequation laplacian(V) = 0\nboundary V = 0 at x = 0\n\
         boundary V = top at x = 1\nboundary dn(V) = 0 at y = 0 or y = 3\nconstraint integral(dn(V) at x = 1) = 6",
    );
    assert_near(&[summary["unknowns"]["top"].as_f64().unwrap()], &[2.0]);
}

#[test]
fn the_new_words_still_serve_as_names() {
    let (workspace, _) = solved(
        "const parameter = 2\nconst delta = 3\nconst i = 1\nlet gamma(output) = output + delta\nlet re = parameter*i\n\
         time history in [0, 1]\nfield final, interface\nequation final' = gamma(re)\nequation interface' = final\n\
         initial complex: final = 0\ninitial coordinates: interface = 0",
    );
    assert_near(&evaluated(&workspace, "--fix history=1").1, &[1.0, 5.0, 2.5]);
}
