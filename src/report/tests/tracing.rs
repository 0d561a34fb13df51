use std::f64::consts::PI;

use crate::report::tracing::{Lattice, Path, Position, Raster, Warp, outline, streamlines};

fn lattice(count: usize) -> Lattice {
    Lattice::new([[-2.0, 2.0], [-1.0, 1.0]], count, 2.0)
}

fn raster(function: impl Fn(Position) -> f64) -> Raster {
    let lattice = lattice(5000);
    Raster { lattice, values: lattice.positions().into_iter().map(function).collect() }
}

/// Positive within a path that runs anticlockwise.
fn area(path: &Path) -> f64 {
    path.windows(2).map(|pair| 0.5 * (pair[0][0] * pair[1][1] - pair[0][1] * pair[1][0])).sum()
}

#[test]
fn an_outline_keeps_corners_and_round_holes_on_a_coarse_lattice() {
    let is_in = |&[x, y]: &Position| (x < 0.93 || y < 0.21) && (x + 1.0).hypot(y) > 0.5;
    let test = |positions: &[Position]| positions.iter().map(is_in).collect::<Vec<_>>();
    let lattice = lattice(600);
    let mut paths = outline(&lattice, &test(&lattice.positions()), test);
    paths.sort_by(|a, b| area(a).total_cmp(&area(b)));
    let [hole, rim] = &paths[..] else { panic!("{} paths", paths.len()) };
    assert!(
        (area(hole) + 0.25 * PI).abs() < 5e-3 && (area(rim) - (8.0 - 1.07 * 0.79)).abs() < 5e-3
    );
    assert!(hole.iter().all(|[x, y]| ((x + 1.0).hypot(*y) - 0.5).abs() < 1e-3));
    for corner in [[0.93, 0.21], [0.93, 1.0], [2.0, 0.21], [-2.0, -1.0]] {
        assert!(rim.iter().any(|[x, y]| (x - corner[0]).hypot(y - corner[1]) < 6e-3), "{corner:?}");
    }
}

#[test]
fn contours_lie_at_their_levels_and_ignore_noise_on_a_plateau() {
    let paths = raster(|[x, y]| x.hypot(y)).contours(&[0.4, 0.8], |_| true);
    assert_eq!(paths.len(), 2);
    for (path, radius) in paths.iter().zip([0.4, 0.8]) {
        assert!(path.iter().all(|[x, y]| (x.hypot(*y) - radius).abs() < 1e-3));
        assert!((area(path).abs() / (PI * radius * radius) - 1.0).abs() < 1e-2);
    }
    let noise = raster(|[x, y]| 1e-9 * (40.0 * x * y).sin());
    assert!(noise.contours(&[-1.0, 0.0, 1.0], |_| true).is_empty());
}

#[test]
fn streamlines_of_a_rotation_are_circles_that_run_with_it() {
    let lines = streamlines([&raster(|[_, y]| -y), &raster(|[x, _]| x)], 15.0);
    let closed: Vec<&Path> = lines.iter().filter(|line| line.first() == line.last()).collect();
    assert!(closed.len() >= 4 && lines.len() > closed.len(), "{} {}", closed.len(), lines.len());
    for line in closed {
        let radius = line[0][0].hypot(line[0][1]);
        assert!(line.iter().all(|[x, y]| (x.hypot(*y) - radius).abs() < 2e-3) && area(line) > 0.0);
    }
    assert!(streamlines([&raster(|_| 0.0), &raster(|_| 0.0)], 15.0).is_empty());
}

#[test]
fn a_warp_carries_values_with_the_points() {
    let warp = Warp::new([&raster(|[_, y]| y), &raster(|_| 0.0)], 0.5);
    let corner = warp.paths(&[vec![[2.0, 1.0]]])[0][0];
    assert!((corner[0] - 2.5).abs() < 1e-12 && corner[1] == 1.0);
    let moved = warp.raster(&raster(|[x, _]| x), lattice(900));
    let places = moved.lattice.positions().into_iter().zip(moved.values);
    for (from, value) in places.map(|([x, y], value)| (x - 0.5 * y, value)) {
        assert!(from.abs() > 1.95 || (value - from).abs() < 1e-9, "{from} {value}");
        assert!(from.abs() < 2.0 || value.is_nan());
    }
}
