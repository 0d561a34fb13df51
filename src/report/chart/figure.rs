//! Panels in rows, with one legend beneath them, where it hides nothing.

use super::panel::Panel;
use super::style_sheet::{
    ABOVE, BELOW, CAP_HEIGHT, GUTTER, LABEL_SIZE, LEGEND_ROW, MARGIN, SWATCH, WIDEST_NAME,
};
use super::text::text;
use super::{Line, Style};
use crate::report::drawing::{Drawing, Frame, Label, Mark};
use crate::report::tuning::COLUMNS;

#[derive(Default)]
pub struct Figure {
    rows: Vec<Vec<Panel>>,
    legend: Vec<(Style, Label)>,
}

impl Figure {
    /// Panels in full rows, except that four make a square.
    pub fn of(panels: Vec<Panel>) -> Self {
        let columns = if panels.len() == 4 { 2 } else { COLUMNS };
        let mut panels = panels.into_iter();
        let row = || {
            Some(panels.by_ref().take(columns).collect::<Vec<_>>()).filter(|row| !row.is_empty())
        };
        Figure::in_rows(std::iter::from_fn(row).collect())
    }

    pub fn in_rows(rows: Vec<Vec<Panel>>) -> Self {
        Figure { rows, legend: Vec::new() }
    }

    pub fn with_legend(self, legend: Vec<(Style, Label)>) -> Self {
        Figure { legend, ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn draw(&self) -> Drawing {
        let count = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        // For each column, the room left of its axes and the room from there on.
        let mut columns = vec![[0.0_f32; 2]; count];
        for (column, panel) in self.rows.iter().flat_map(|row| row.iter().enumerate()) {
            let size = panel.size(count);
            let ([left, right], [before, after]) = (panel.margins(size), columns[column]);
            columns[column] = [before.max(left), after.max(size[0] + right)];
        }
        let (mut marks, mut top) = (Vec::new(), MARGIN);
        for row in &self.rows {
            let (mut left, mut tallest) = (MARGIN, 0.0_f32);
            for (panel, [before, after]) in row.iter().zip(&columns) {
                let [width, height] = panel.size(count);
                panel.draw(
                    Frame { left: left + before, top: top + ABOVE, width, height },
                    &mut marks,
                );
                (left, tallest) = (left + before + after + GUTTER, tallest.max(height));
            }
            top += ABOVE + tallest + BELOW + MARGIN;
        }
        let gutters = GUTTER * count.saturating_sub(1) as f32;
        let width = 2.0 * MARGIN + gutters + columns.as_flattened().iter().sum::<f32>();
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
        let mut rest = &entries[..];
        while !rest.is_empty() {
            let fits = |count: &usize| total(&rest[..*count]) <= width - 2.0 * MARGIN;
            let row;
            (row, rest) = rest.split_at((1..=rest.len()).take_while(fits).last().unwrap_or(1));
            let (mut left, middle) = (0.5 * (width - total(row)), top + 0.3 * LEGEND_ROW);
            for entry @ (style, name) in row {
                let places = match style.1 {
                    Line::Solid | Line::Bold | Line::Dashed => vec![0.0, SWATCH],
                    Line::Dots | Line::Rings => vec![0.7 * SWATCH],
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
