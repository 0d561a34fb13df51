//! The cells that a solution is made of.

use super::plot::{Plot, Topic};

use crate::model::cells::{Frame, Tree};
use crate::report::chart::{
    Axis, BOX_EDGE, BOX_FILL, COLOURS, Figure, Layer, Line, Map, Panel, Series, Style,
};
use crate::report::drawing::Label;
use crate::report::views::{Plane, Slice};
use crate::solution::Solution;

pub fn plot(tree: &Tree, solution: &Solution) -> Plot {
    let domain = &solution.solved_domain();
    let slices = Slice::overview(domain, &Vec::from_iter(0..domain.dimension()));
    let panel =
        |slice: &Slice| if slice.is_line() { widths(tree, slice) } else { outlines(tree, slice) };
    let subject = match domain.dimension() {
        1 => "The width of each cell.",
        2 => {
            "The boxes that hold cells. One that an edge or an interface crosses has a cell for each piece of the region in it."
        }
        _ => "The boxes that hold cells, where three planes cut them.",
    };
    let shares = if solution.view.stretches.is_empty() {
        ""
    } else {
        " A variable whose ends move is drawn as the share of the way between them."
    };
    Plot {
        name: "cells".to_owned(),
        topic: Topic::Cells,
        caption: format!(
            "{subject} They are smallest where the solution was hardest to resolve.{shares}"
        ),
        figure: Figure::of(slices.iter().map(panel).collect()),
    }
}

/// A dash along each cell, with a dot at its middle for those too narrow to see.
fn widths(tree: &Tree, line: &Slice) -> Panel {
    let frames = Vec::from_iter(
        tree.cell_ids().into_iter().map(|id| tree.cell(id).frame.overlap(&tree.boxes[id.0].frame)),
    );
    let dash = |frame: &Frame| [frame.low[0], frame.high[0], f64::NAN].map(|x| [x, frame.width(0)]);
    let dot = |frame: &Frame| [frame.centre()[0], frame.width(0)];
    let series = vec![
        Series {
            style: Style(COLOURS[0], Line::Solid),
            points: frames.iter().flat_map(dash).collect(),
        },
        Series { style: Style(COLOURS[0], Line::Dots), points: frames.iter().map(dot).collect() },
    ];
    let up = Axis::logarithmic(Label::plain("width"), Series::coordinates(&series, 1));
    Panel::curves(line.title("Cells"), [line.axis(), up], series, &[])
}

fn outlines(tree: &Tree, plane: &Slice) -> Panel {
    let whole = &tree.boxes[0].frame;
    // A plane on a cut shows the upper half, which is where the solution is evaluated.
    let is_cut = |frame: &&Frame| {
        plane.held.iter().all(|&axis| {
            let (at, high) = (plane.at[axis], frame.high[axis]);
            frame.low[axis] <= at && (at < high || high == whole.high[axis])
        })
    };
    let live = tree.boxes.iter().filter(|node| !node.cells.is_empty()).map(|node| &node.frame);
    let ranges = |frame: &Frame| {
        [plane.free[0], plane.free[1]].map(|axis| [frame.low[axis], frame.high[axis]])
    };
    let plane = Plane::new(plane);
    let boxes: Vec<_> = live.filter(is_cut).map(|frame| plane.rectangle(ranges(frame))).collect();
    // They are filled, so that a gap between them does not look like one more.
    let within = vec![Layer::Area(boxes.clone(), BOX_FILL), Layer::Lines(boxes, BOX_EDGE)];
    plane.panel("Cells", Map { within, ..Map::default() })
}
