//! How the work of checking grows with a shape, counted in visits to its index.

use std::f64::consts::TAU;

use super::diagnostics;
use crate::geometry::VISITS;

fn assert_grows_linearly(geometry: impl Fn(u32) -> String) {
    let [few, many] = [190, 1900].map(|count| {
        let head = "domain x in [-1, 1], y in [-1, 1]\nfield u\nequation -laplacian(u) = 1\nboundary u = 0";
        VISITS.set(0);
        assert_eq!(diagnostics(&format!("{head}\ngeometry {}", geometry(count))), []);
        VISITS.get()
    });
    assert!(few > 0 && many < 12 * few, "{few} and {many} visits");
}

#[test]
fn ten_times_the_corners_cost_about_ten_times_the_work() {
    assert_grows_linearly(|count| {
        let corner = |index: u32| {
            let (sine, cosine) = (TAU * f64::from(index) / f64::from(count)).sin_cos();
            format!("({:.9}, {:.9})", 0.9 * cosine, 0.9 * sine)
        };
        format!("polygon({})", Vec::from_iter((0..count).map(corner)).join(", "))
    });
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
