//! A region of three variables as it looks from outside, found by following a ray through each cell of a picture.

use rayon::prelude::*;

use super::plane::Plane;
use super::slice::{Slice, rounded, values_at};
use super::tuning::{
    AMBIENT, DEPTH_BISECTIONS, DEPTH_JUMP, EDGE_NODES, EYE, LAMP, MOST_ELONGATED, SKIN,
    STEPS_IN_A_VOXEL, STRETCHED_ASPECT, VISIBLE_DEPTH, VOXELS,
};
use crate::geometry::{Domain, Points};
use crate::report::chart::{Axis, EDGE, Layer, Map, Panel, Pin, Shading, Spots, extent};
use crate::report::drawing::Label;
use crate::report::tracing::{Lattice, Path, Position, Raster, outline};
use crate::solution::Evaluator;

/// In a frame whose origin is the middle of the box, and whose unit is its longest side.
type Vector = [f64; 3];

fn dot(a: Vector, b: Vector) -> f64 {
    (0..3).map(|k| a[k] * b[k]).sum()
}

fn unit(vector: Vector) -> Vector {
    vector.map(|part| part / dot(vector, vector).sqrt())
}

/// Looks at the region along parallel rays.
#[derive(Clone)]
pub struct Camera<'a> {
    domain: &'a Domain,
    /// A value for every variable; those of space are not used.
    pub at: Vec<f64>,
    sides: Vector,
    /// Towards the right of the picture, its top, and the viewer.
    axes: [Vector; 3],
    /// Whether the eighth of the box that is nearest the viewer is left out.
    is_cut: bool,
    /// For each small box, whether any of its corners is in the region.
    is_occupied: Vec<bool>,
}

impl<'a> Camera<'a> {
    /// Whether the domain's space is three lengths.
    pub fn suits(domain: &Domain) -> bool {
        domain.space().len() == 3 && domain.coordinates.is_none()
    }

    /// `at` gives the variables that are not space.
    pub fn new(domain: &'a Domain, at: Vec<f64>) -> Self {
        let lengths = [0, 1, 2].map(|k| domain.variables[k].length());
        let side = |length: f64| match length / lengths.into_iter().fold(0.0, f64::max) {
            side if side < 1.0 / MOST_ELONGATED => 1.0 / STRETCHED_ASPECT,
            side => side,
        };
        let (sides, axes) = (lengths.map(side), facing(unit(EYE)));
        let mut camera = Camera { domain, at, sides, axes, is_cut: false, is_occupied: Vec::new() };
        let digits =
            |index: usize, base: usize| [index % base, index / base % base, index / base / base];
        let is_in = |point: &mut Vec<f64>, node: usize| {
            let shares = digits(node, VOXELS + 1).map(|digit| digit as f64 / VOXELS as f64 - 0.5);
            camera.contains([0, 1, 2].map(|k| (1.0 - SKIN) * shares[k] * sides[k]), point)
        };
        let nodes: Vec<bool> =
            (0..(VOXELS + 1).pow(3)).into_par_iter().map_with(camera.at.clone(), is_in).collect();
        let is_occupied = |voxel: usize| {
            let node = |corner: usize| {
                let [x, y, z] = [0, 1, 2].map(|k| digits(voxel, VOXELS)[k] + (corner >> k & 1));
                x + (VOXELS + 1) * (y + (VOXELS + 1) * z)
            };
            (0..8).any(|corner| nodes[node(corner)])
        };
        camera.is_occupied = (0..VOXELS.pow(3)).map(is_occupied).collect();
        camera
    }

    pub fn cut_open(&self) -> Self {
        Camera { is_cut: true, ..self.clone() }
    }

    /// From the opposite corner.
    pub fn opposite(&self) -> Self {
        Camera { axes: facing(self.axes[2].map(|part| -part)), ..self.clone() }
    }

    pub fn is_to_scale(&self) -> bool {
        let lengths = extent((0..3).map(|k| self.domain.variables[k].length()));
        lengths.is_some_and(|[shortest, longest]| longest <= MOST_ELONGATED * shortest)
    }

    fn set(&self, vector: Vector, point: &mut [f64]) {
        (0..3)
            .for_each(|k| point[k] = self.domain.variables[k].at(vector[k] / self.sides[k] + 0.5));
    }

    fn vector(&self, point: &[f64]) -> Vector {
        [0, 1, 2].map(|k| {
            let range = &self.domain.variables[k];
            ((point[k] - range.low) / range.length() - 0.5) * self.sides[k]
        })
    }

    /// `point` is room to work in.
    fn contains(&self, vector: Vector, point: &mut [f64]) -> bool {
        self.set(vector, point);
        self.domain.contains(point)
    }

    fn project(&self, vector: Vector) -> Position {
        [dot(vector, self.axes[0]), dot(vector, self.axes[1])]
    }

    /// The point of a ray at a height towards the viewer.
    fn on_ray(&self, [x, y]: Position, height: f64) -> Vector {
        [0, 1, 2].map(|k| x * self.axes[0][k] + y * self.axes[1][k] + height * self.axes[2][k])
    }

    /// The height at which a ray first meets the solid, or NaN.
    fn height(&self, position: Position, point: &mut [f64]) -> f64 {
        let (origin, eye) = (self.on_ray(position, 0.0), self.axes[2]);
        // The heights at which it crosses the near faces, the middle planes and the far faces.
        let crossings = |side: f64| {
            (0..3).map(move |k| (side * self.sides[k].copysign(eye[k]) - origin[k]) / eye[k])
        };
        let mut top = crossings(0.5).fold(f64::INFINITY, f64::min);
        if self.is_cut {
            top = top.min(crossings(0.0).fold(f64::NEG_INFINITY, f64::max));
        }
        let bottom = crossings(-0.5).fold(f64::NEG_INFINITY, f64::max);
        let step = (0..3).map(|k| self.sides[k] / eye[k].abs()).fold(f64::INFINITY, f64::min)
            / (STEPS_IN_A_VOXEL * VOXELS as f64);
        let (mut above, mut below) = (top - SKIN, top - SKIN);
        loop {
            if below < bottom {
                return f64::NAN;
            }
            let vector = self.on_ray(position, below);
            let [x, y, z] = [0, 1, 2].map(|k| {
                (((vector[k] / self.sides[k] + 0.5) * VOXELS as f64) as usize).min(VOXELS - 1)
            });
            if self.is_occupied[x + VOXELS * (y + VOXELS * z)] && self.contains(vector, point) {
                break;
            }
            // The last step stops just short of the far face.
            let last = bottom + SKIN;
            (above, below) =
                (below, if below > last { last.max(below - step) } else { below - step });
        }
        for _ in 0..if above > below { DEPTH_BISECTIONS } else { 0 } {
            let middle = above.midpoint(below);
            *(if self.contains(self.on_ray(position, middle), point) {
                &mut below
            } else {
                &mut above
            }) = middle;
        }
        below
    }

    fn heights(&self, positions: &[Position]) -> Vec<f64> {
        positions
            .par_iter()
            .map_with(self.at.clone(), |point, &at| self.height(at, point))
            .collect()
    }

    /// Where a point is in the picture, unless it is hidden or cut away.
    pub fn sees(&self, point: &[f64]) -> Option<Position> {
        let vector = self.vector(point);
        let is_cut_away = self.is_cut && (0..3).all(|k| vector[k] * self.axes[2][k] > SKIN);
        let (position, mut room) = (self.project(vector), self.at.clone());
        let is_hidden =
            self.height(position, &mut room) > dot(vector, self.axes[2]) + VISIBLE_DEPTH;
        (!is_cut_away && !is_hidden).then_some(position)
    }

    /// Whether a surface with this outward normal is not turned away.
    pub fn faces(&self, normal: Vector) -> bool {
        dot(normal, self.axes[2]) >= 0.0
    }

    /// The corner of the box that is on the viewer's side (1) or the far side (-1) along each variable.
    fn corner(&self, sides: Vector) -> Vector {
        [0, 1, 2].map(|k| 0.5 * sides[k] * self.sides[k].copysign(self.axes[2][k]))
    }

    /// The visible parts of the region's outline on the near faces of the box, and on those of the cut.
    fn edges(&self) -> Vec<Path> {
        let (mut paths, variables) = (Vec::new(), [0, 1, 2]);
        let planes = [1.0 - SKIN, 0.0].into_iter().take(1 + usize::from(self.is_cut));
        for (side, across) in planes.flat_map(|side| variables.map(|across| (side, across))) {
            // The plane is cut down to the part that shows: the cut's own face, or all but the cut.
            let free = variables.into_iter().filter(|&k| k != across).collect();
            let mut slice =
                Slice { at: self.at.clone(), ..Slice::new(self.domain, &variables, free) };
            self.set(self.corner([side; 3]), &mut slice.at);
            let point_at = |values: Position| {
                let mut point = slice.at.clone();
                (0..2).for_each(|axis| point[slice.free[axis]] = values[axis]);
                point
            };
            let shows = |values: &Position| {
                let (point, eye) = (point_at(*values), self.axes[2]);
                let is_in_the_cut =
                    slice.free.iter().all(|&k| self.vector(&point)[k] * eye[k] > 0.0);
                (self.is_cut && is_in_the_cut) == (side == 0.0) && self.domain.contains(&point)
            };
            let lattice = Plane::new(&slice).lattice(EDGE_NODES);
            let test = |positions: &[Position]| positions.iter().map(shows).collect::<Vec<_>>();
            for path in outline(&lattice, &test(&lattice.positions()), test) {
                let seen: Vec<_> = path.into_iter().map(|at| self.sees(&point_at(at))).collect();
                paths.extend(
                    seen.split(Option::is_none)
                        .map(|run| run.iter().flatten().copied().collect::<Path>()),
                );
            }
        }
        paths
    }

    /// Each variable's name and ends, beside an outer edge of the box.
    fn labels(&self) -> Vec<Layer> {
        let edges = [[0.0, 1.0, -1.0], [1.0, 0.0, -1.0], [-1.0, 1.0, 0.0]];
        let mut layers = Vec::new();
        for (index, middle) in edges.map(|sides| self.corner(sides)).into_iter().enumerate() {
            let along = |share: f64| {
                let mut vector = middle;
                vector[index] = share * self.sides[index];
                self.project(vector)
            };
            let ([x, y], [left, bottom], range) =
                (along(0.0), along(-0.5), &self.domain.variables[index]);
            let [across, up] = [bottom - y, x - left];
            let length = across.hypot(up).copysign(across * x + up * y);
            let note = |share: f64, label| {
                Layer::Note(Pin { at: along(share), away: [across / length, up / length] }, label)
            };
            let [low, high] = [range.low, range.high].map(|end| rounded(end, range.length()));
            layers.push(Layer::Lines(vec![vec![along(-0.5), along(0.5)]], EDGE));
            layers.push(note(
                0.0,
                low.then(" ≤ ").and(&Label::symbol(&range.name)).then(" ≤ ").and(&high),
            ));
        }
        layers
    }

    /// The picture, in about so many cells.
    pub fn view(self, count: usize) -> SolidView<'a> {
        let half = [0, 1].map(|axis| {
            (0..3).map(|k| 0.5 * self.sides[k] * self.axes[axis][k].abs()).sum::<f64>()
        });
        let lattice = Lattice::new(half.map(|half| [-half, half]), count, half[0] / half[1]);
        let heights = Raster { lattice, values: self.heights(&lattice.positions()) };
        let are_hit = |heights: &[f64]| Vec::from_iter(heights.iter().map(|at| !at.is_nan()));
        let outline = outline(&lattice, &are_hit(&heights.values), |at| are_hit(&self.heights(at)));
        let mut over = self.labels();
        over.push(Layer::Lines(self.edges(), EDGE));
        SolidView { light: light(&heights), camera: self, heights, outline, over }
    }
}

/// A picture's axes, for a viewer in this direction who holds the third variable upright.
fn facing(eye: Vector) -> [Vector; 3] {
    let right = unit([-eye[1], eye[0], 0.0]);
    let up = [-eye[2] * right[1], eye[2] * right[0], eye[0] * right[1] - eye[1] * right[0]];
    [right, up, eye]
}

/// How brightly each cell is lit. A slope is taken on the side where it is less, which is not across a jump.
fn light(Raster { lattice, values }: &Raster) -> Vec<f64> {
    let lit = |node: usize| {
        let [across, up] = [0, 1].map(|k| {
            let stride = [1, lattice.size[0]][k];
            let height = |other: usize| values.get(other).copied().unwrap_or(f64::NAN);
            let rises = [
                height(node + stride) - values[node],
                values[node] - height(node.wrapping_sub(stride)),
            ];
            let least = rises
                .into_iter()
                .filter(|rise| !rise.is_nan())
                .min_by(|a, b| a.abs().total_cmp(&b.abs()));
            least.unwrap_or(0.0) / lattice.steps()[k]
        });
        let brightness =
            AMBIENT + (1.0 - AMBIENT) * dot(unit([-across, -up, 1.0]), unit(LAMP)).max(0.0);
        if values[node].is_nan() { f64::NAN } else { brightness }
    };
    Raster { lattice: *lattice, values: (0..values.len()).map(lit).collect() }.spread().values
}

pub struct SolidView<'a> {
    pub camera: Camera<'a>,
    heights: Raster,
    light: Vec<f64>,
    outline: Vec<Path>,
    over: Vec<Layer>,
}

impl SolidView<'_> {
    /// An evaluator's first expression on the surface that is seen.
    pub fn sample(&self, evaluator: &mut Evaluator) -> Raster {
        let (camera, Raster { lattice, values: heights }) = (&self.camera, &self.heights);
        let (mut points, mut point) = (Points::empty(camera.at.len()), camera.at.clone());
        let no_normal = vec![0.0; point.len()];
        for (position, &height) in lattice.positions().into_iter().zip(heights) {
            camera.set(camera.on_ray(position, height), &mut point);
            points.push(&point, &no_normal);
        }
        let is_hit = Vec::from_iter(heights.iter().map(|height| !height.is_nan()));
        Raster { lattice: *lattice, values: values_at(evaluator, &points, &is_hit).swap_remove(0) }
    }

    /// The solid in the colours of some values, with their contours, or else in grey.
    pub fn map(&self, colours: Option<(&Raster, &Shading)>) -> Map {
        let (lattice, heights) = (self.heights.lattice, self.heights.spread().values);
        let is_smooth = |corners: [usize; 4]| {
            let range = extent(corners.map(|corner| heights[corner]));
            range.is_some_and(|[low, high]| high - low < DEPTH_JUMP * lattice.steps()[0])
        };
        let (raster, shading) = match colours {
            Some((raster, shading)) => (raster.spread(), shading.clone()),
            None => (
                Raster { lattice, values: vec![f64::NAN; lattice.count()] },
                Shading::of_values(Label::default(), []),
            ),
        };
        let contours =
            Layer::Lines(raster.contours(&shading.contour_levels(), is_smooth), shading.contour);
        let spots =
            Spots::Lit { width: lattice.size[0], values: raster.values, light: self.light.clone() };
        let (outline, over) = (self.outline.clone(), self.over.clone());
        Map { within: vec![contours], outline, over, is_bare: true, ..Map::of(spots, shading) }
    }

    pub fn panel(&self, title: Label, map: Map) -> Panel {
        let ranges = self.heights.lattice.ranges;
        let axes = ranges.map(|range| Axis::spanning(Label::default(), range));
        Panel::map(title, axes, ranges[0][1] / ranges[1][1], map)
    }
}
