//! The slabs of time that a solution is made of.

use super::plot::{Plot, Topic};
use crate::model::slabs::{Slab, SlabModel};
use crate::report::chart::{Axis, COLOURS, Figure, Line, Panel, Series, Style};
use crate::report::drawing::Label;

pub fn plot(model: &SlabModel) -> Plot {
    let time = &model.domain.variables[model.domain.space().len()];
    let panel = |title: &str, name: &str, figure: &dyn Fn(&Slab) -> f64| {
        let points =
            model.slabs.iter().flat_map(|slab| slab.span.map(|end| [end, figure(slab)])).collect();
        let series = vec![Series { style: Style(COLOURS[0], Line::Solid), points }];
        let axes = [
            Axis::spanning(Label::plain(&time.name), [time.low, time.high]),
            Axis::suiting(Label::plain(name), Series::coordinates(&series, 1)),
        ];
        Panel::curves(Label::plain(title), axes, series, &[])
    };
    let mut panels = vec![panel("Slabs", "length", &|slab| slab.span[1] - slab.span[0])];
    if !model.domain.space().is_empty() {
        panels.push(panel("Cells in a slab", "cells", &|slab| model.cells_in(slab) as f64));
    }
    Plot {
        name: "slabs".to_owned(),
        topic: Topic::Cells,
        caption: "The slabs of time. They are shortest where the solution changes fastest."
            .to_owned(),
        figure: Figure::of(panels),
    }
}
