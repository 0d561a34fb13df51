//! A subject on several slices, all on one scale: as curves, as contours, as a flow or as a deformed shape.

use rayon::prelude::*;

use crate::report::chart::{
    Axis, COLOURS, EDGE, GHOST, Layer, Line, Map, Panel, STREAMLINE, Series, Shading, Style, extent,
};
use crate::report::subjects::{Motion, Subject, Subjects};
use crate::report::tracing::{Path, Raster, Warp, streamlines};
use crate::report::tuning::{
    LARGEST_SHOWN_DISPLACEMENT, LARGEST_SHOWN_STRAIN, STREAMLINES, VISIBLE_DISPLACEMENT,
};
use crate::report::views::{Plane, Sheet, Slice};
use crate::symbolic::format_number;

/// What the panels of one figure may cost.
#[derive(Clone, Copy)]
pub struct Allowance {
    /// In floating-point operations.
    pub work: f64,
    /// Of all their planes together.
    pub points: usize,
}

pub struct Painting {
    /// One for each slice.
    pub panels: Vec<Panel>,
    /// What a caption should add, as whole sentences.
    pub remark: String,
}

pub struct Painter<'a> {
    pub subjects: &'a Subjects<'a>,
    pub subject: &'a Subject,
    pub allowance: Allowance,
    /// Values that its scale of colours should reach, whether or not a slice has them.
    pub reach: Option<[f64; 2]>,
}

impl Painter<'_> {
    /// The subject's curve along each line.
    pub fn curves(&self, lines: &[Slice], style: impl Fn(usize) -> Style) -> Vec<Series> {
        let evaluator = &mut self.subjects.evaluator(&[self.subject.value]);
        let count =
            lines[0].resolution(lines.len(), evaluator, self.allowance.work, self.allowance.points);
        let curve = |(index, line): (usize, &Slice)| {
            let (points, columns) = line.sample(count, evaluator);
            Series::new(style(index), &points.coordinates[line.free[0]], &columns[0])
        };
        lines.iter().enumerate().map(curve).collect()
    }

    /// `is_alone` says whether one panel will fill a large figure, and so have room for more detail.
    pub fn paint(&self, slices: &[Slice], is_alone: bool) -> Painting {
        if !slices[0].is_line() {
            let mut painting = self.maps(slices, STREAMLINES[usize::from(is_alone)]);
            painting.remark += slices[0].remark();
            return painting;
        }
        let curves = self.curves(slices, |_| Style(COLOURS[0], Line::Solid));
        let up = Axis::covering(self.subject.label.clone(), Series::coordinates(&curves, 1));
        let panel = |(line, curve): (&Slice, Series)| {
            Panel::curves(line.title(""), [line.axis(), up.clone()], vec![curve], &[])
        };
        Painting {
            panels: slices.iter().zip(curves).map(panel).collect(),
            remark: slices[0].remark().to_owned(),
        }
    }

    fn maps(&self, slices: &[Slice], lines_across: f64) -> Painting {
        let (subject, Allowance { work, points }) = (self.subject, self.allowance);
        let vector = subject.vector.as_ref().filter(|_| slices[0].is_in_space());
        let mut expressions = vec![subject.value];
        expressions.extend(vector.iter().flat_map(|(_, components)| components));
        expressions.extend(&subject.pieces);
        let evaluator = || self.subjects.evaluator(&expressions);
        let count = slices[0].resolution(slices.len(), &mut evaluator(), work, points);
        let sample = |slice| {
            let plane = Plane::new(slice);
            let mut sheets = plane.sheets(count, &mut evaluator());
            let vector = vector
                .map(|_| in_the_picture(&plane, [0, 1].map(|k| &sheets[1 + slice.free[k]].raster)));
            let pieces = sheets.split_off(sheets.len() - subject.pieces.len());
            let seams = pieces.into_iter().flat_map(|piece| piece.outline).collect();
            Sampled { plane, sheet: sheets.swap_remove(0), vector, seams }
        };
        let mut sampled: Vec<Sampled> = slices.par_iter().map(sample).collect();
        let values = sampled.iter().flat_map(|one| one.sheet.raster.values.iter().copied());
        let shading = Shading::of_values(
            subject.label.clone(),
            values.chain(self.reach.into_iter().flatten()),
        );

        let motion = vector.map(|(motion, _)| *motion);
        let of_part = if slices[0].domain.space().len() > 2 {
            " Only the components in each plane are followed."
        } else {
            ""
        };
        let mut heading = String::new();
        let remark = match motion {
            None => String::new(),
            Some(Motion::Velocity) => {
                format!(" The lines are its streamlines, and the colour is its length.{of_part}")
            }
            Some(Motion::Displacement) => {
                let size = match deform(&mut sampled) {
                    1.0 => "at its true size".to_owned(),
                    factor => {
                        heading = format!("Displacement × {}", format_number(factor));
                        format!("magnified {} times", format_number(factor))
                    }
                };
                format!(" It moves the shape from the dashed outline, and is {size}.{of_part}")
            }
        };
        let panel = |Sampled { plane, sheet, vector, seams }: Sampled| {
            let mut map = match vector.filter(|_| motion == Some(Motion::Velocity)) {
                Some(velocity) => {
                    let lines =
                        Layer::Arrows(streamlines(velocity.each_ref(), lines_across), STREAMLINE);
                    Map { within: vec![lines], ..coloured(&sheet, &shading) }
                }
                None => contoured(&sheet, &shading),
            };
            map.over.push(Layer::Lines(seams, EDGE));
            plane.panel(&heading, map)
        };
        Painting { panels: sampled.into_par_iter().map(panel).collect(), remark }
    }
}

/// A sheet's colours within its outline.
pub fn coloured(sheet: &Sheet, shading: &Shading) -> Map {
    let over = vec![Layer::Lines(sheet.surroundings.clone(), GHOST)];
    Map { outline: sheet.outline.clone(), over, ..Map::of(sheet.spots(), shading.clone()) }
}

pub fn contoured(sheet: &Sheet, shading: &Shading) -> Map {
    let contours = sheet.raster.spread().contours(&shading.contour_levels(), |_| true);
    Map { within: vec![Layer::Lines(contours, shading.contour)], ..coloured(sheet, shading) }
}

struct Sampled<'a> {
    plane: Plane<'a>,
    sheet: Sheet,
    /// The components across and up.
    vector: Option<[Raster; 2]>,
    /// The outlines of its pieces.
    seams: Vec<Path>,
}

fn in_the_picture(plane: &Plane, [first, second]: [&Raster; 2]) -> [Raster; 2] {
    let turn = |(node, at)| plane.in_the_picture(at, [first.values[node], second.values[node]]);
    let turned: Vec<[f64; 2]> =
        first.lattice.positions().into_iter().enumerate().map(turn).collect();
    [0, 1].map(|k| Raster {
        lattice: first.lattice,
        values: turned.iter().map(|vector| vector[k]).collect(),
    })
}

/// Moves each sheet by its displacement times one factor, which it gives, and widens the planes to hold them all.
fn deform(sampled: &mut [Sampled]) -> f64 {
    let factor = magnification(sampled);
    let warp =
        |one: &Sampled| one.vector.as_ref().map(|vector| Warp::new(vector.each_ref(), factor));
    let warps: Vec<Warp> = sampled.iter().filter_map(warp).collect();
    for (Sampled { sheet, .. }, warp) in sampled.iter_mut().zip(&warps) {
        let moved = warp.paths(&sheet.outline);
        sheet.surroundings.append(&mut std::mem::replace(&mut sheet.outline, moved));
    }
    let reach = |k: usize, own: [f64; 2], sampled: &[Sampled]| {
        let corners = sampled.iter().flat_map(|one| one.sheet.outline.iter().flatten());
        extent(corners.map(|at| at[k]).chain(own)).unwrap_or(own)
    };
    let ranges = [0, 1].map(|k| reach(k, sampled[0].plane.ranges[k], sampled));
    sampled.par_iter_mut().zip(warps).for_each(|(Sampled { plane, sheet, .. }, warp)| {
        plane.ranges = ranges;
        sheet.raster = warp.raster(&sheet.raster, plane.lattice(sheet.raster.lattice.count()));
    });
    factor
}

/// A round factor that makes the displacement plain to see without folding the shape, or 1 if it is so already.
fn magnification(sampled: &[Sampled]) -> f64 {
    let size = sampled[0].plane.ranges.iter().map(|[low, high]| high - low).fold(0.0, f64::max);
    let (mut largest, mut strain) = (0.0_f64, 0.0_f64);
    for Raster { lattice, values } in sampled.iter().flat_map(|one| one.vector.iter().flatten()) {
        largest = extent(values.iter().map(|value| value.abs()))
            .map_or(largest, |[_, most]| largest.max(most));
        for (stride, step) in [1, lattice.size[0]].into_iter().zip(lattice.steps()) {
            let has_next = |node: &usize| stride > 1 || !(node + 1).is_multiple_of(lattice.size[0]);
            let slopes = (0..values.len() - stride)
                .filter(has_next)
                .map(|node| (values[node + stride] - values[node]) / step);
            let squares: Vec<f64> =
                slopes.filter(|slope| slope.is_finite()).map(|slope| slope * slope).collect();
            strain = strain.max((squares.iter().sum::<f64>() / squares.len() as f64).sqrt());
        }
    }
    let most = (LARGEST_SHOWN_DISPLACEMENT * size / largest).min(LARGEST_SHOWN_STRAIN / strain);
    if VISIBLE_DISPLACEMENT.contains(&(largest / size)) || !most.is_normal() {
        return 1.0;
    }
    let decade = 10f64.powf(most.log10().floor());
    [5.0, 2.0]
        .map(|digit| digit * decade)
        .into_iter()
        .find(|&factor| factor <= most)
        .unwrap_or(decade)
}
