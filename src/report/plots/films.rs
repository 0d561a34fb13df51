//! Figures that a slider moves through: in time, across a parameter, or along a third variable of space.

use rayon::prelude::*;

use super::painter::{Allowance, Painter, Painting};
use super::scene::Scene;
use crate::report::chart::Figure;
use crate::report::subjects::Subject;
use crate::report::tuning::{FILM_POINTS, FRAME_POINTS, FRAMES, MOST_FILMS, WORK_FOR_FILMS};
use crate::report::views::Slice;

pub struct Film {
    pub caption: String,
    /// The name of the variable that changes.
    pub variable: String,
    /// Each with where it is, as in `t = 0.5`.
    pub frames: Vec<(String, Figure)>,
}

pub fn all(scene: &Scene) -> Vec<Film> {
    let mut reels: Vec<(&Subject, Slice, usize)> = Vec::new();
    for subject in scene
        .subjects
        .drawn()
        .into_iter()
        .filter(|subject| !subject.is_part && !subject.has_integral)
    {
        let base = scene.base(subject);
        let mut moves: Vec<(Slice, usize)> =
            base.held.iter().rev().map(|&held| (base.clone(), held)).collect();
        // A map over time and one variable of space is played as a curve.
        if let [time, along] = base.free[..]
            && scene.domain.time() == Some(time)
        {
            moves.insert(0, (scene.slice(&subject.variables, vec![along]), time));
        }
        let in_space = |(_, variable): &(Slice, usize)| scene.domain.space().contains(variable);
        let (through_space, others): (Vec<_>, Vec<_>) = moves.into_iter().partition(in_space);
        let moves = others.into_iter().chain(through_space.into_iter().take(1));
        reels.extend(moves.map(|(slice, variable)| (subject, slice, variable)));
    }
    reels.truncate(MOST_FILMS);
    let count = reels.len().max(1);
    let allowance = Allowance {
        work: WORK_FOR_FILMS / count as f64,
        points: (FILM_POINTS / count).min(FRAME_POINTS * FRAMES[0]),
    };
    let film = |(subject, slice, variable): &(&Subject, Slice, usize)| {
        let frames = FRAMES[usize::from(count > 2 && !slice.is_line())];
        // The faces of the box are left out, since the region often just touches them.
        let inset = if scene.domain.space().contains(variable) { 0.5 } else { 0.0 };
        let fraction = |frame: usize| (frame as f64 + inset) / ((frames - 1) as f64 + 2.0 * inset);
        let slices = slice.stepped(*variable, &Vec::from_iter((0..frames).map(fraction)));
        let Painting { panels, remark } =
            Painter { allowance, ..scene.painter(subject) }.paint(&slices, false);
        let name = scene.domain.variables[*variable].name.clone();
        let frame = |(slice, panel): (&Slice, _)| {
            (slice.setting(*variable).to_string(), Figure::of(vec![panel]))
        };
        Film {
            caption: format!(
                "{} as `{name}` changes, on one scale throughout.{remark}",
                subject.description
            ),
            variable: name,
            frames: slices.iter().zip(panels).map(frame).collect(),
        }
    };
    reels.par_iter().map(film).collect()
}
