//! The region with each condition marked where it holds. It needs no solution.

use rand::SeedableRng;

use crate::geometry::{Domain, Place, Points, Random, Sampler, Side};
use crate::problem::{Condition, Kind, Problem};
use crate::report::chart::{
    Axis, BOX_FILL, COLOURS, Figure, Layer, Line, Map, OUTLINE, Panel, Pin, Style, extent,
};
use crate::report::drawing::{Colour, Label};
use crate::report::tracing::Position;
use crate::report::tuning::{
    LINE_ASPECT, LINE_POINTS, MOST_MARKED, MOST_PLANE_POINTS, NARROW_PARAMETER, POINTS_ON_A_PATCH,
    SKETCH_MARGIN,
};
use crate::report::views::{Camera, Plane, Slice, rounded};

/// One statement, or a periodic variable.
struct Marked {
    text: String,
    /// The points of each piece of its place.
    pieces: Vec<Points>,
}

/// `source` is the text that the problem was read from.
pub fn conditions_figure(problem: &Problem, source: &str) -> Figure {
    let domain = &problem.domain;
    let mut marked = marked(problem, source);
    let omitted = marked.len().saturating_sub(MOST_MARKED);
    marked.truncate(MOST_MARKED);
    let entry = |(index, marked): (usize, &Marked)| {
        (
            Style(colour(index), Line::Bold),
            Label::plain(&format!("{}   {}", index + 1, marked.text)),
        )
    };
    let mut legend: Vec<_> = marked.iter().enumerate().map(entry).collect();
    legend.extend(
        (omitted > 0)
            .then(|| (Style(BOX_FILL, Line::Bold), Label::plain(&format!("and {omitted} more")))),
    );

    for stretch in &problem.view.stretches {
        let name = Label::symbol(&domain.variables[stretch.variable].name);
        legend.push((
            Style(BOX_FILL, Line::Bold),
            name.then(" is drawn as the share of the way between its moving ends"),
        ));
    }

    let variables = Vec::from_iter(0..domain.dimension());
    let mut free: Vec<usize> = domain.space().chain(domain.time()).take(2).collect();
    free.resize(free.len().max(1), 0);
    let mut slice = Slice::new(domain, &variables, free);
    slice.held.retain(|&held| domain.time() != Some(held));
    let panels = match slice.is_line() {
        _ if Camera::suits(domain) => solid(&slice, &marked),
        true => vec![line(&slice, &marked)],
        false => vec![plane(&slice, &marked)],
    };
    Figure::of(panels).large().with_legend(legend).with_legend_as_a_list()
}

fn colour(index: usize) -> Colour {
    COLOURS[index % COLOURS.len()]
}

fn marked(problem: &Problem, source: &str) -> Vec<Marked> {
    // The parameters are held at their middles, since they may move the boundary.
    let mut domain = problem.domain.clone();
    let parameters = domain.parameters();
    for variable in &mut domain.variables[parameters] {
        (variable.low, variable.high) = (variable.at(0.5), variable.at(0.5 + NARROW_PARAMETER));
    }
    let pieces = |Place { patches, filter }: &Place| {
        let count = POINTS_ON_A_PATCH / patches.len().isqrt();
        let sample = |patch| {
            let place = Place { patches: vec![patch], filter: *filter };
            place.sample(
                &domain,
                &problem.pool,
                count,
                Sampler::Sobol,
                &mut Random::seed_from_u64(0),
            )
        };
        patches.iter().cloned().map(sample).collect()
    };
    let is_marked = |condition: &&Condition| {
        let is_thin = condition.place.dimension(&domain) < domain.dimension();
        match condition.kind {
            _ if condition.is_derived => false,
            // Where space fills the picture, the first time is all of it.
            Kind::Initial => domain.space().len() < 2,

            Kind::Boundary | Kind::Data => true,
            Kind::Equation | Kind::Constraint => {
                is_thin
                    && condition
                        .place
                        .patches
                        .iter()
                        .all(|patch| !patch.is_pinned() || !patch.site.is_empty())
            }
        }
    };
    let conditions: Vec<&Condition> = problem.conditions.iter().filter(is_marked).collect();
    let statement = |same: &[&Condition]| {
        let text = source.get(same[0].span.start..same[0].span.end).unwrap_or(&same[0].name);
        let code =
            text.lines().flat_map(|line| line.split('#').next().unwrap_or(line).split_whitespace());
        let mut places: Vec<&Place> = same.iter().map(|condition| &condition.place).collect();
        places.dedup();
        Marked {
            text: Vec::from_iter(code).join(" "),
            pieces: places.into_iter().flat_map::<Vec<_>, _>(pieces).collect(),
        }
    };
    let periodic = |variable: usize| {
        let faces = Place {
            patches: Side::BOTH.map(|side| domain.face(variable, side)).into(),
            filter: None,
        };
        Marked {
            text: format!("periodic {}", domain.variables[variable].name),
            pieces: pieces(&faces),
        }
    };
    let wrapped = domain.space().filter(|&variable| domain.variables[variable].periodic);
    conditions
        .chunk_by(|a, b| a.span == b.span)
        .map(statement)
        .chain(wrapped.map(periodic))
        .collect()
}

/// A band or dots for each statement, and then its number beside the middle of each of its pieces.
fn layers(marked: &[Marked], pins: impl Fn(&Points) -> Vec<Pin>, is_edge: bool) -> Vec<Layer> {
    let (mut layers, mut badges) = (Vec::new(), Vec::new());
    for (index, piece) in marked
        .iter()
        .enumerate()
        .flat_map(|(index, marked)| marked.pieces.iter().map(move |piece| (index, piece)))
    {
        let pins = pins(piece);
        let [x, y] =
            [0, 1].map(|k| pins.iter().map(|pin| pin.at[k]).sum::<f64>() / pins.len() as f64);
        let distance = |pin: &&Pin| (pin.at[0] - x).hypot(pin.at[1] - y);
        let Some(&(mut middle)) = pins.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))
        else {
            continue;
        };
        if is_edge && middle.away == [0.0; 2] {
            middle.away = [0.0, 1.0];
        }
        badges.push(Layer::Badge(middle, Label::plain(&(index + 1).to_string()), colour(index)));
        layers.push(match is_edge {
            true => Layer::Band(pins, colour(index)),
            false => Layer::Dots(pins.iter().map(|pin| pin.at).collect(), colour(index)),
        });
    }
    layers.extend(badges);
    layers
}

/// The outward normal along a variable. The first time faces backwards.
fn outward(domain: &Domain, points: &Points, variable: usize, row: usize) -> f64 {
    let is_first = domain.time() == Some(variable)
        && points.coordinates[variable][row] == domain.variables[variable].low;
    if is_first { -1.0 } else { points.normals[variable][row] }
}

fn widened(ranges: [[f64; 2]; 2], margins: [f64; 2]) -> [[f64; 2]; 2] {
    [0, 1].map(|k| {
        let [low, high] = ranges[k];
        [low - margins[k] * (high - low), high + margins[k] * (high - low)]
    })
}

fn plane(slice: &Slice, marked: &[Marked]) -> Panel {
    let mut plane = Plane::new(slice);
    let outline = plane.outline(MOST_PLANE_POINTS);
    let pins = |points: &Points| {
        let pin = |(row, at): (usize, Position)| {
            // A face across a variable that is not drawn would cover the whole picture.
            let is_edge_on = slice.domain.space().all(|variable| {
                slice.free.contains(&variable) || points.normals[variable][row] == 0.0
            });
            let normal = [0, 1].map(|k| outward(slice.domain, points, slice.free[k], row));
            is_edge_on.then(|| Pin { at, away: plane.in_the_picture(at, normal) })
        };
        plane.positions(points).into_iter().enumerate().filter_map(pin).collect()
    };
    let mut over = vec![Layer::Area(outline.clone(), BOX_FILL), Layer::Lines(outline, OUTLINE)];
    over.extend(layers(marked, pins, true));
    let aspect = plane.aspect();
    let margin = SKETCH_MARGIN * aspect.max(LINE_ASPECT.cbrt());
    plane.ranges = widened(plane.ranges, [margin / aspect, margin]);
    plane.unoutlined_panel("", Map { over, ..Map::default() })
}

fn line(slice: &Slice, marked: &[Marked]) -> Panel {
    let (along, range) = (slice.free[0], &slice.domain.variables[slice.free[0]]);
    let places =
        (0..=LINE_POINTS[1]).map(|index| [range.at(index as f64 / LINE_POINTS[1] as f64), 0.0]);
    let places: Vec<Position> = places.collect();
    let is_outside = |at: &Position| !slice.domain.contains(&slice.points_at(&[*at]).point(0));
    let mut over =
        vec![Layer::Lines(places.split(is_outside).map(<[_]>::to_vec).collect(), OUTLINE)];
    let pins = |points: &Points| {
        points.coordinates[along]
            .iter()
            .map(|&at| Pin { at: [at, 0.0], away: [0.0, 1.0] })
            .collect()
    };
    over.extend(layers(marked, pins, true));
    let ends = extent(places.iter().map(|at| at[0])).unwrap_or_default();
    let note =
        |(at, label): (f64, Label)| Layer::Note(Pin { at: [at, 0.0], away: [0.0, -1.0] }, label);
    let end = |at: f64| (at, rounded(at, range.length()));
    over.extend(
        [end(ends[0]), (range.at(0.5), Label::symbol(&range.name)), end(ends[1])].map(note),
    );
    let axes = [ends, [0.0, 1.0]].map(|range| Axis::spanning(Label::default(), range));
    Panel::map(slice.title(""), axes, LINE_ASPECT, Map { over, is_bare: true, ..Map::default() })
}

/// From opposite corners, and cut open too, so that every face shows and so do cavities.
fn solid(slice: &Slice, marked: &[Marked]) -> Vec<Panel> {
    let front = Camera::new(slice.domain, slice.at.clone());
    let mut cameras = vec![
        ("From the front and above", front.clone()),
        ("From behind and below", front.opposite()),
    ];
    if slice.domain.region.is_some() {
        cameras.extend([
            ("From the front, cut open", front.cut_open()),
            ("From behind, cut open", front.opposite().cut_open()),
        ]);
    }
    let panel = |(heading, camera): (&str, Camera)| {
        let view = camera.view(MOST_PLANE_POINTS);
        let pins = |points: &Points| {
            let faces = |&row: &usize| view.camera.faces([0, 1, 2].map(|k| points.normals[k][row]));
            let seen = (0..points.count())
                .filter(faces)
                .filter_map(|row| view.camera.sees(&points.point(row)));
            seen.map(|at| Pin { at, away: [0.0; 2] }).collect()
        };
        let mut map = view.map(None);
        map.over.extend(layers(marked, pins, false));
        view.panel(Label::plain(heading), map)
    };
    cameras.into_iter().map(panel).collect()
}
