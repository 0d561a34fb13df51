//! Fluxes and forces balance even on cells far too coarse for the singular corners.

use super::*;

/// The mean of some values along the line where the first variable is `x`, from 0 to `height`.
fn mean_along(x: f64, height: f64, values: impl Fn(&Points) -> Vec<f64>) -> f64 {
    let count = 1 << 16;
    let heights = (0..count).map(|index| height * (index as f64 + 0.5) / count as f64).collect();
    values(&Points::new(vec![vec![x; count], heights])).iter().sum::<f64>() / count as f64
}

#[test]
fn the_heat_that_enters_a_chequerboard_crosses_every_seam() {
    let case = Case::new(&format!(
        "{SQUARE}field T\nlet k = if x < 0.5 then (if y < 0.5 then 1000 else 1) else (if y < 0.5 then 1 else 1000)\n\
         equation div(k*grad(T)) = 0\nboundary T = 0 at x = 0\nboundary k*T_x = 3 at x = 1\nboundary T_y = 0 at y = 0 or y = 1"
    ));
    let solved = case.solve(f64::INFINITY);
    assert!(solved.error > 1e-3, "the corner is meant to be unresolved");
    for x in [0.0, 0.25, 0.5 - 1e-12, 0.5, 0.75] {
        let flux = mean_along(x, 1.0, |points| {
            let conductivity = |y: &f64| if (x < 0.5) == (*y < 0.5) { 1000.0 } else { 1.0 };
            channel(&solved.model, 0, &[0], points)
                .iter()
                .zip(&points.coordinates[1])
                .map(|(slope, y)| conductivity(y) * slope)
                .collect()
        });
        assert!(
            (flux / 3.0 - 1.0).abs() < 1e-2 * solved.error,
            "{flux} at x = {x}, with an error of {}",
            solved.error
        );
    }
}

fn cantilever(height: f64) -> Case {
    Case::new(&format!(
        "const nu = 0.3\ndomain x in [0, 1], y in [0, {height}]\nfield u, v\n\
         let sxx = 2e11/(1 - nu^2)*(u_x + nu*v_y)\nlet syy = 2e11/(1 - nu^2)*(v_y + nu*u_x)\nlet sxy = 2e11/(2 + 2*nu)*(u_y + v_x)\n\
         equation sxx_x + sxy_y = 0\nequation sxy_x + syy_y = 0\nboundary (u, v) = 0 at x = 0\n\
         boundary (sxx, sxy) = (0, -1e6) at x = 1\nboundary (sxy, syy) = 0 at y = 0 or y = {height}"
    ))
}

#[test]
fn a_cantilever_carries_its_load_and_its_moment_to_the_root() {
    let model = &cantilever(0.125).solve(f64::INFINITY).model;
    let sum = |a: Vec<f64>, factor: f64, b: Vec<f64>| -> Vec<f64> {
        a.iter().zip(b).map(|(a, b)| a + factor * b).collect()
    };
    for x in [0.0, 0.125, 0.5] {
        let shear = mean_along(x, 0.125, |at| {
            sum(channel(model, 0, &[1], at), 1.0, channel(model, 1, &[0], at))
        });
        let moment = mean_along(x, 0.125, |at| {
            let stretch = sum(channel(model, 0, &[0], at), 0.3, channel(model, 1, &[1], at));
            stretch
                .iter()
                .zip(&at.coordinates[1])
                .map(|(stretch, y)| stretch * (y - 0.0625))
                .collect()
        });
        let (shear, moment) = (2e11 / 2.6 * shear / -1e6, 2e11 / 0.91 * moment / (1e6 * (1.0 - x)));
        assert!(
            (shear - 1.0).abs() < 1e-4 && (moment - 1.0).abs() < 1e-4,
            "{shear} and {moment} at x = {x}"
        );
    }
}

#[test]
fn a_very_slender_beam_does_not_leak_its_load() {
    let solved = cantilever(0.005).solve(1e-3);
    let tip = channel(&solved.model, 1, &[], &Points::new(vec![vec![1.0], vec![0.0025]]))[0];
    // Euler and Bernoulli's 4·τ·L³/(E·h²).
    assert!(
        (tip / -0.8 - 1.0).abs() < 1e-2 && solved.freedom == [0.0; 2],
        "{tip}, {:?}",
        solved.freedom
    );
}
