//! Panels in rows, with one legend beneath them, where it hides nothing.

use super::bar::{bar_room, draw_bar};
use super::panel::Panel;
use super::style_sheet::{
    ABOVE, CAP_HEIGHT, GUTTER, LABEL_SIZE, LEGEND_ROW, MARGIN, RIGHT_OF_CURVES, SWATCH, WIDE_MAPS,
    WIDEST_LEGEND, WIDEST_NAME,
};
use super::text::text;
use super::{Line, Style};
use crate::report::drawing::{Drawing, Frame, Label, Mark};
use crate::report::tuning::COLUMNS;

#[derive(Default)]
pub struct Figure {
    rows: Vec<Vec<Panel>>,
    legend: Vec<(Style, Label)>,
    /// Whether each entry of the legend has a row to itself.
    is_legend_a_list: bool,
    is_large: bool,
}

impl Figure {
    /// Panels in full rows, except that four make a square, and wide maps go fewer to a row.
    pub fn of(panels: Vec<Panel>) -> Self {
        let widest = panels.iter().filter_map(|panel| panel.aspect).fold(0.0, f64::max);
        let columns = match panels.len() {
            _ if widest > WIDE_MAPS[0] => 1,
            count if count == 4 || (widest > WIDE_MAPS[1] && count % COLUMNS != 0) => 2,
            _ => COLUMNS,
        };
        let mut panels = panels.into_iter();
        let row = || {
            Some(panels.by_ref().take(columns).collect::<Vec<_>>()).filter(|row| !row.is_empty())
        };
        Figure { rows: std::iter::from_fn(row).collect(), ..Figure::default() }
    }

    pub fn large(self) -> Self {
        Figure { is_large: true, ..self }
    }

    /// With one colour bar for all its maps, which must have the same scale.
    pub fn with_one_bar(mut self) -> Self {
        self.rows.iter_mut().flatten().for_each(|panel| panel.shares_bar = true);
        self
    }

    pub fn with_legend(self, legend: Vec<(Style, Label)>) -> Self {
        Figure { legend, ..self }
    }

    pub fn with_legend_as_a_list(self) -> Self {
        Figure { is_legend_a_list: true, ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn draw(&self) -> Drawing {
        let count = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        // For each column, the room left of its axes and the room from there on.
        let mut columns = vec![[0.0_f32; 2]; count];
        for (column, panel) in self.rows.iter().flat_map(|row| row.iter().enumerate()) {
            let size = panel.size(count, self.is_large);
            let ([left, right], [before, after]) = (panel.margins(size), columns[column]);
            columns[column] = [before.max(left), after.max(size[0] + right)];
        }
        let gutters = GUTTER * count.saturating_sub(1) as f32;
        let span = gutters + columns.as_flattened().iter().sum::<f32>();
        let names = self.legend.iter().map(|(_, name)| name.width(LABEL_SIZE) + SWATCH + GUTTER);
        let indent = 0.5 * (names.fold(0.0, f32::max).min(WIDEST_LEGEND) - span).max(0.0);
        let (mut marks, mut top, mut bottom) = (Vec::new(), MARGIN, 0.0_f32);
        for row in &self.rows {
            let (mut left, mut deepest) = (MARGIN + indent, 0.0_f32);
            for (panel, [before, after]) in row.iter().zip(&columns) {
                let [width, height] = panel.size(count, self.is_large);
                let frame = Frame { left: left + before, top: top + ABOVE, width, height };
                panel.draw(frame, &mut marks);
                (left, deepest) =
                    (left + before + after + GUTTER, deepest.max(panel.depth(height)));
                bottom = bottom.max(frame.bottom());
            }
            top += ABOVE + deepest + MARGIN;
        }
        let mut width = 2.0 * (MARGIN + indent) + span;
        if let Some(shading) =
            self.rows.iter().flatten().filter(|panel| panel.shares_bar).find_map(Panel::shading)
        {
            let (top, left) = (MARGIN + ABOVE, MARGIN + indent);
            let maps =
                Frame { left, top, width: span - 0.5 * RIGHT_OF_CURVES, height: bottom - top };
            draw_bar(maps, shading, &mut marks);
            width += bar_room(shading, maps.height);
        }
        let height = self.draw_legend(width, top, &mut marks);
        Drawing { width, height, marks }
    }

    /// Centred rows of entries from `top` down. Gives where they end.
    fn draw_legend(&self, width: f32, mut top: f32, marks: &mut Vec<Mark>) -> f32 {
        let fitted =
            |(style, name): &(Style, Label)| (*style, name.fitted(LABEL_SIZE, WIDEST_NAME));
        let entries: Vec<(Style, Label)> = self.legend.iter().map(fitted).collect();
        let room = |(_, name): &(Style, Label)| SWATCH + name.width(LABEL_SIZE) + 2.0 * GUTTER;
        let total = |row: &[(Style, Label)]| row.iter().map(room).sum::<f32>() - 1.5 * GUTTER;
        let (mut rest, widest) = (&entries[..], entries.chunks(1).map(total).fold(0.0, f32::max));
        while !rest.is_empty() {
            let fits = |count: &usize| {
                !self.is_legend_a_list && total(&rest[..*count]) <= width - 2.0 * MARGIN
            };
            let row;
            (row, rest) = rest.split_at((1..=rest.len()).take_while(fits).last().unwrap_or(1));
            let span = if self.is_legend_a_list { widest } else { total(row) };
            let (mut left, middle) = (0.5 * (width - span), top + 0.3 * LEGEND_ROW);
            for entry @ (style, name) in row {
                let places = match style.1 {
                    Line::Solid | Line::Bold | Line::Dashed => vec![0.0, SWATCH],
                    Line::Dots | Line::Rings | Line::Beads => vec![0.7 * SWATCH],
                };
                marks
                    .extend(style.marks(vec![places.iter().map(|x| [left + x, middle]).collect()]));
                let at = [left + SWATCH + 0.5 * GUTTER, middle + 0.5 * CAP_HEIGHT * LABEL_SIZE];
                marks.push(Mark::Text(text(name.clone(), LABEL_SIZE, at, 0.0)));
                left += room(entry);
            }
            top += LEGEND_ROW;
        }
        top
    }
}
