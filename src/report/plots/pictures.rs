//! The pictures of a subject itself: whole, at several times, across each parameter, and through a solid.

use super::painter::{Painter, Painting};
use super::plot::{Plot, Topic};
use super::scene::Scene;
use crate::report::chart::{Figure, Line, Panel, Shading, Style, family_colour};
use crate::report::subjects::Subject;
use crate::report::tuning::{
    FAMILY, PARAMETER_CUTS, ROUND_TIMES, SNAPSHOTS, SPACE_CUTS, WATCHED_POINTS,
};
use crate::report::views::{Plane, Slice, SolidView};

/// The chief figure of a subject that has more than one variable, and its planes if it is a solid.
pub fn chief(scene: &Scene, subject: &Subject) -> Vec<Plot> {
    let (painter, base) = (scene.painter(subject), scene.base(subject));
    let (domain, what) = (base.domain, &subject.description);
    let plot = |kind: &str, topic, (caption, figure): (String, Figure)| Plot {
        name: file_stem(kind, subject),
        topic,
        caption,
        figure,
    };
    let maps = |slices: &[Slice], place: &str| {
        let Painting { panels, remark } = painter.paint(slices, slices.len() == 1);
        (format!("{what}{place}.{remark}"), of_maps(panels))
    };
    let time = domain.time().filter(|time| base.held.contains(time));
    let mut plots = Vec::new();
    let (caption, figure) = match (&scene.solids[..], time) {
        _ if scene.is_parameter(base.free[0]) => against_each(scene, &painter),
        _ if base.is_line() => across(&painter, &base, base.held[0]),
        (views @ [_, ..], _) if scene.fills_space(subject) => {
            let planes = match time {
                Some(time) => {
                    maps(&snapshots(&painter, &base, time), " on one plane, at four times")
                }
                None => maps(&base.stepped(base.held[0], &SPACE_CUTS), " on three planes"),
            };
            plots.push(plot("planes", Topic::Solution, planes));
            solid(&painter, &base, views)
        }
        (_, Some(time)) => maps(&snapshots(&painter, &base, time), " at four times"),
        _ => match base.held.iter().rfind(|held| domain.space().contains(held)) {
            Some(&last) => maps(&base.stepped(last, &SPACE_CUTS), " on three planes"),
            None => maps(std::slice::from_ref(&base), ""),
        },
    };

    plots.insert(
        0,
        plot("solution", Topic::Solution, (caption + &scene.range_in_words(subject), figure)),
    );
    plots
}

/// The figures across the parameters that the chief one does not vary.
pub fn across_parameters(scene: &Scene, subject: &Subject) -> Vec<Plot> {
    let (painter, base) = (scene.painter(subject), scene.base(subject));
    let shown = if scene.is_parameter(base.free[0]) {
        base.held.len()
    } else {
        usize::from(base.is_line())
    };
    let others = base.held.iter().skip(shown);
    let plot = |(index, &variable): (usize, &usize)| {
        let (caption, figure) = across(&painter, &base, variable);
        Plot {
            name: file_stem(&format!("across{}", index + 1), subject),
            topic: Topic::Solution,
            caption,
            figure,
        }
    };
    others.filter(|&&variable| scene.is_parameter(variable)).enumerate().map(plot).collect()
}

fn file_stem(kind: &str, subject: &Subject) -> String {
    format!("{kind}_{}", subject.stem)
}

fn of_maps(panels: Vec<Panel>) -> Figure {
    Figure::of(panels).large().with_one_bar()
}

/// A plane at round times between which the subject changes about equally. The last is the end.
fn snapshots<'a>(painter: &Painter, base: &Slice<'a>, time: usize) -> Vec<Slice<'a>> {
    let (slices, evaluator) = (
        base.stepped(time, &ROUND_TIMES),
        &mut painter.subjects.evaluator(&[painter.subject.value]),
    );
    let watch = |slice: &Slice| {
        let plane = Plane::new(slice);
        plane.sample(&plane.lattice(WATCHED_POINTS).positions(), evaluator).0.swap_remove(0)
    };
    let mut changes = ROUND_TIMES.to_vec();
    if !painter.subject.has_integral {
        let states: Vec<Vec<f64>> = slices.iter().map(watch).collect();
        for (index, pair) in states.windows(2).enumerate() {
            let gaps = pair[0].iter().zip(&pair[1]).map(|(before, after)| (after - before).abs());
            changes[index + 1] = changes[index] + gaps.filter(|gap| gap.is_finite()).sum::<f64>();
        }
    }
    let (last, mut chosen) = (slices.len() - 1, 0);
    let choose = |number: usize| {
        let miss = |index: &usize| {
            (changes[*index] - changes[last] * number as f64 / SNAPSHOTS as f64).abs()
        };
        let candidates = if number == SNAPSHOTS {
            last..=last
        } else {
            chosen + 1..=last - (SNAPSHOTS - number)
        };
        chosen = candidates.min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(last);
        slices[chosen].clone()
    };
    (1..=SNAPSHOTS).map(choose).collect()
}

/// For what depends on parameters alone.
fn against_each(scene: &Scene, painter: &Painter) -> (String, Figure) {
    let Subject { variables, description, .. } = painter.subject;
    let lines: Vec<Slice> =
        variables.iter().map(|&along| scene.slice(variables, vec![along])).collect();
    let Painting { panels, remark } = painter.paint(&lines, false);
    (format!("{description} against each parameter.{remark}"), Figure::of(panels).large())
}

/// A family of curves, or a row of maps, at several values of a variable.
fn across(painter: &Painter, base: &Slice, variable: usize) -> (String, Figure) {
    let (subject, name) = (painter.subject, &base.domain.variables[variable].name);
    if !base.is_line() {
        let Painting { panels, remark } =
            painter.paint(&base.stepped(variable, &PARAMETER_CUTS), false);
        return (format!("{} across `{name}`.{remark}", subject.description), of_maps(panels));
    }
    let lines = base.stepped(variable, &FAMILY);
    let style = |index: usize| Style(family_colour(index, lines.len()), Line::Solid);
    let legend =
        lines.iter().enumerate().map(|(index, line)| (style(index), line.setting(variable)));
    let mut shared = base.clone();
    shared.held.retain(|&held| held != variable);
    let panel = shared.curves("", subject.label.clone(), painter.curves(&lines, style));
    let caption = format!("{} across `{name}`.{}", subject.description, shared.remark());
    (caption, Figure::of(vec![panel]).large().with_legend(legend.collect()))
}

fn solid(
    Painter { subjects, subject, reach, .. }: &Painter,
    base: &Slice,
    views: &[SolidView],
) -> (String, Figure) {
    let evaluator = &mut subjects.evaluator(&[subject.value]);
    let rasters: Vec<_> = views.iter().map(|view| view.sample(evaluator)).collect();
    let values = rasters.iter().flat_map(|raster| raster.values.iter().copied());
    let shading =
        Shading::of_values(subject.label.clone(), values.chain(reach.iter().flatten().copied()));
    let mut place = Slice { at: views[0].camera.at.clone(), ..base.clone() };
    place.held.retain(|held| !base.domain.space().contains(held));
    let panel = |(view, raster): (&SolidView, _)| {
        view.panel(place.title(""), view.map(Some((raster, &shading))))
    };
    let caption = format!(
        "{}{} on the surface of the solid, and with the nearest eighth of its box cut away.{}",
        subject.description,
        if subject.vector.is_some() { ", by its length," } else { "" },
        if views[0].camera.is_to_scale() { "" } else { " The solid is too thin to draw to scale." }
    );
    (caption, of_maps(views.iter().zip(&rasters).map(panel).collect()))
}
