//! Where the solution is estimated to be most wrong.

use super::plot::{Plot, Topic};
use crate::assess::ErrorEstimate;
use crate::geometry::Domain;
use crate::report::chart::{COLOURS, Figure, Line, Map, Merge, Series, Shading, Style};
use crate::report::drawing::Label;
use crate::report::views::{Plane, Slice};

pub fn plot(ErrorEstimate { points, map, .. }: &ErrorEstimate, domain: &Domain) -> Option<Plot> {
    map.first()?;
    let mut caption = "The estimated error over the size of the field's variation, for the field that is furthest off. No reference went into it.".to_owned();
    let (title, label, last) =
        ("Estimated error", || Label::plain("error"), domain.dimension() - 1);
    let mut planes = vec![[0, 1], [0, last]];
    planes.dedup();
    let of_plane = |plane: &[usize; 2]| {
        let slice = Slice::new(domain, plane, plane.to_vec());
        let plane = Plane::new(&slice);
        let spots = plane.spots(points, map, Merge::Largest);
        let shading = Shading::of_weights(label(), spots.values());
        plane.panel(title, Map::of(spots, shading))
    };
    let panels = if last == 0 {
        let mut curve: Vec<[f64; 2]> =
            points.coordinates[0].iter().zip(map).map(|(&at, &error)| [at, error]).collect();
        curve.sort_by(|a, b| a[0].total_cmp(&b[0]));
        vec![Slice::new(domain, &[0], vec![0]).curves(
            title,
            label(),
            vec![Series { style: Style(COLOURS[0], Line::Solid), points: curve }],
        )]
    } else {
        planes.iter().map(of_plane).collect()
    };
    if last > 1 {
        caption += " Each spot has the largest along the variables that are not drawn.";
    }
    Some(Plot {
        name: "estimated_error".to_owned(),
        topic: Topic::Residuals,
        caption,
        figure: Figure::of(panels),
    })
}
