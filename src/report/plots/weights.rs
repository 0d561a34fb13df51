//! The self-adaptive weights over the domain.

use super::plot::{Plot, Topic, keep_first};
use crate::geometry::Domain;
use crate::report::chart::{COLOURS, Figure, Line, Map, Merge, Series, Shading, Style};
use crate::report::drawing::Label;
use crate::report::tuning::{MOST_FACES, MOST_PANELS};
use crate::report::views::{Plane, Slice, rounded};
use crate::train::{TermTrace, Weighted};

pub fn learnt(terms: &[TermTrace], domain: &Domain) -> Plot {
    let caption = "Each point's weight λ when the weights stopped ascending. They gather where a condition was hardest to meet.";
    plot("weights", caption, terms, domain, |term| term.learnt.as_ref(), Line::Dots)
}

pub fn maps(terms: &[TermTrace], domain: &Domain) -> Plot {
    let caption = "The last Gaussian-process map of the weights λ. Each fresh draw of points takes its weights from such a map.";
    plot("weight_maps", caption, terms, domain, |term| term.map.as_ref(), Line::Solid)
}

fn plot(
    name: &str,
    caption: &str,
    terms: &[TermTrace],
    domain: &Domain,
    part: fn(&TermTrace) -> Option<&Weighted>,
    line: Line,
) -> Plot {
    let mut shown: Vec<_> = terms
        .iter()
        .filter_map(|term| {
            let weighted = part(term).filter(|weighted| !weighted.weights.is_empty())?;
            let spread = Spread::of(weighted);
            (!spread.along.is_empty()).then_some((&*term.name, weighted, spread))
        })
        .collect();
    let mut caption = caption.to_owned() + &keep_first(&mut shown, MOST_PANELS, "terms");
    let (mut panels, mut legend) = (Vec::new(), Vec::new());
    for (name, weighted, spread) in &shown {
        panels.push(match spread.along[..] {
            [variable] if spread.faces.len() <= 1 => {
                let series = faces(
                    weighted,
                    variable,
                    spread.faces.first().copied(),
                    domain,
                    line,
                    &mut legend,
                );
                Slice::new(domain, &[variable], vec![variable]).curves(
                    name,
                    Label::symbol("λ"),
                    series,
                )
            }
            _ => {
                let plane = spread.plane(domain);
                let slice = Slice::new(domain, &plane, plane.to_vec());
                let plane = Plane::new(&slice);
                let spots = plane.spots(&weighted.points, &weighted.weights, Merge::Mean);
                let shading = Shading::of_weights(Label::symbol("λ"), spots.values());
                plane.panel(name, Map::of(spots, shading))
            }
        });
    }
    if shown.iter().any(|(.., spread)| spread.along.len() > 2) {
        caption += " The points are seen along the variables that are not drawn.";
    }
    let figure = Figure::of(panels).with_legend(legend);
    Plot { name: name.to_owned(), topic: Topic::Weights, caption, figure }
}

/// The variables that a term's points vary in.
struct Spread {
    /// Those that take many values.
    along: Vec<usize>,
    /// Those that take one value on each of a few faces.
    faces: Vec<usize>,
}

impl Spread {
    fn of(weighted: &Weighted) -> Self {
        let mut spread = Spread { along: Vec::new(), faces: Vec::new() };
        for (variable, column) in weighted.points.coordinates.iter().enumerate() {
            match first_values(column).len() {
                0 | 1 => {}
                ..=MOST_FACES => spread.faces.push(variable),
                _ => spread.along.push(variable),
            }
        }
        spread
    }

    /// The first variable, and time or else the second.
    fn plane(&self, domain: &Domain) -> [usize; 2] {
        let variables = [&self.along[..], &self.faces].concat();
        let time = domain.time().filter(|time| variables[1..].contains(time));
        [variables[0], time.unwrap_or(variables[1])]
    }
}

/// The different values, in order, up to one more than there can be faces.
fn first_values(column: &[f64]) -> Vec<f64> {
    let mut values = Vec::new();
    for &value in column {
        if values.len() > MOST_FACES {
            break;
        } else if !values.contains(&value) {
            values.push(value);
        }
    }
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// The weights along a variable: on each of the faces across another, or all together.
fn faces(
    Weighted { points, weights, .. }: &Weighted,
    along: usize,
    across: Option<usize>,
    domain: &Domain,
    line: Line,
    legend: &mut Vec<(Style, Label)>,
) -> Vec<Series> {
    let series = |style, is_member: &dyn Fn(usize) -> bool| {
        let rows = (0..weights.len()).filter(|&row| is_member(row));
        let mut points: Vec<_> =
            rows.map(|row| [points.coordinates[along][row], weights[row]]).collect();
        points.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        Series { style, points }
    };
    let Some(across) = across else { return vec![series(Style(COLOURS[0], line), &|_| true)] };
    let (variable, column) = (&domain.variables[across], &points.coordinates[across]);
    let face = |value: f64| {
        let name =
            Label::symbol(&variable.name).then(" = ").and(&rounded(value, variable.length()));
        let entry = legend.iter().position(|(_, earlier)| *earlier == name).unwrap_or_else(|| {
            legend.push((Style(COLOURS[1 + legend.len() % (COLOURS.len() - 1)], line), name));
            legend.len() - 1
        });
        series(legend[entry].0, &|row| column[row] == value)
    };
    first_values(column).into_iter().map(face).collect()
}
