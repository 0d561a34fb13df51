//! How the work grows with a shape, counted in visits to its index.

use std::f64::consts::TAU;

use super::diagnostics;
use crate::geometry::VISITS;

const HEAD: &str =
    "domain x in [-1, 1], y in [-1, 1]\nfield u\nequation -laplacian(u) = 1\nboundary u = 0";

fn polygon(count: u32) -> String {
    let corner = |index: u32| {
        let (sine, cosine) = (TAU * f64::from(index) / f64::from(count)).sin_cos();
        format!("({:.9}, {:.9})", 0.9 * cosine, 0.9 * sine)
    };
    format!("polygon({})", Vec::from_iter((0..count).map(corner)).join(", "))
}

fn assert_grows_linearly(geometry: impl Fn(u32) -> String) {
    let [few, many] = [190, 1900].map(|count| {
        VISITS.set(0);
        assert_eq!(diagnostics(&format!("{HEAD}\ngeometry {}", geometry(count))), []);
        VISITS.get()
    });
    assert!(few > 0 && many < 12 * few, "{few} and {many} visits");
}

#[test]
fn ten_times_the_corners_cost_about_ten_times_the_work() {
    assert_grows_linearly(polygon);
}

#[test]
fn ten_times_the_holes_cost_about_ten_times_the_work() {
    assert_grows_linearly(|count| {
        let side = count.isqrt() + 1;
        let at = |index: u32| f64::from(2 * index + 1) / f64::from(side) - 1.0;
        let hole = |index: u32| {
            format!(" - disk(({}, {}), 0.5/{side})", at(index % side), at(index / side))
        };
        format!("domain{}", String::from_iter((0..count).map(hole)))
    });
}

/// Every piece of the boundary asks which shapes it is on, and must not look at every corner for that.
#[test]
fn the_rows_of_cells_cost_work_in_proportion_to_the_corners() {
    let [few, many] = [60, 600].map(|count| {
        let text = format!(
            "{HEAD}\ngeometry {}\ntrain {{ method = cells; tolerance = 0.9 }}",
            polygon(count)
        );
        let problem = crate::Problem::from_source(&text, &[]).unwrap();
        let options = crate::Options { threads: Some(1), ..Default::default() };
        let mut visits = Vec::new();
        let watch = |_: &crate::Progress| {
            visits.push(VISITS.get());
            if visits.len() > 1 {
                std::ops::ControlFlow::Break(())
            } else {
                std::ops::ControlFlow::Continue(())
            }
        };
        problem.train(&options, watch).unwrap();
        visits[1] - visits[0]
    });
    assert!(few > 0 && many < 25 * few, "{few} and {many} visits");
}
