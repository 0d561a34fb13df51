//! Moving a picture by a field of displacements.

use super::lattice::{Lattice, Path, Position};
use super::raster::Raster;

pub struct Warp {
    displacement: [Raster; 2],
    factor: f64,
}

impl Warp {
    /// Each point moves by `factor` times its displacement.
    pub fn new(displacement: [&Raster; 2], factor: f64) -> Self {
        Warp { displacement: displacement.map(Raster::spread), factor }
    }

    fn moved(&self, position: Position) -> Position {
        let indices = self.displacement[0].lattice.indices_at(position);
        [0, 1].map(|k| position[k] + self.factor * self.displacement[k].at(indices))
    }

    pub fn paths(&self, paths: &[Path]) -> Vec<Path> {
        let is_known = |[x, y]: &Position| x.is_finite() && y.is_finite();
        let moved = |path: &Path| path.iter().map(|&at| self.moved(at)).filter(is_known).collect();
        paths.iter().map(moved).collect()
    }

    /// The values where they have moved to, on another lattice. Each square goes as two triangles.
    pub fn raster(&self, from: &Raster, onto: Lattice) -> Raster {
        let (width, values) = (from.lattice.size[0], from.spread().values);
        let moved = |position| onto.indices_at(self.moved(position));
        let places: Vec<[f64; 2]> = from.lattice.positions().into_iter().map(moved).collect();
        let mut raster = Raster { lattice: onto, values: vec![f64::NAN; onto.count()] };
        for node in (0..values.len() - width).filter(|node| node % width + 1 < width) {
            for third in [node + 1, node + width] {
                let corners = [node, node + width + 1, third];
                fill(&mut raster, corners.map(|k| places[k]), corners.map(|k| values[k]));
            }
        }
        raster
    }
}

/// Interpolates between a triangle's corners, at the nodes within it.
fn fill(raster: &mut Raster, [a, b, c]: [[f64; 2]; 3], values: [f64; 3]) {
    let area = |p: [f64; 2], q: [f64; 2], r: [f64; 2]| {
        (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])
    };
    let (whole, size) = (area(a, b, c), raster.lattice.size);
    if !whole.is_normal() {
        return;
    }
    let [columns, rows] = [0, 1].map(|k| {
        let (low, high) = (a[k].min(b[k]).min(c[k]), a[k].max(b[k]).max(c[k]));
        low.ceil() as usize..((high + 1.0) as usize).min(size[k])
    });
    for (row, column) in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
        let at = [column as f64, row as f64];
        let shares = [area(at, b, c), area(a, at, c), area(a, b, at)].map(|part| part / whole);
        if shares.iter().all(|&share| share >= 0.0) {
            raster.values[row * size[0] + column] = (0..3).map(|k| shares[k] * values[k]).sum();
        }
    }
}
