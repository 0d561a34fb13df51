//! Each field, its reference and its error.

use super::comparison::Comparison;
use super::plot::{Plot, Topic};
use super::slice::Slice;
use crate::geometry::Points;
use crate::problem::{Field, Reference};
use crate::report::FinishedRun;
use crate::report::chart::{Axis, COLOURS, Figure, GREY, Line, Merge, Panel};
use crate::report::chart::{Series, Shading, Spots, Style};
use crate::report::drawing::Label;
use crate::report::tuning::{
    LONGEST_FILE_NAME, MOST_FIELDS, OVERVIEW_SHARE, SECTIONS_SHARE, WORK_FOR_FIELDS,
};
use crate::solution::Evaluator;

const OURS: Style = Style(COLOURS[0], Line::Solid);
const OURS_UNDER_EXACT: Style = Style(COLOURS[5], Line::Bold);
const EXACT: Style = Style(COLOURS[6], Line::Dashed);
const TABLE: Style = Style(COLOURS[6], Line::Rings);
const TABLE_ERROR: Style = Style(COLOURS[0], Line::Dots);

pub fn plots(run: &FinishedRun) -> Vec<Plot> {
    let fields = &run.problem.stated_fields()[..run.problem.stated_fields().len().min(MOST_FIELDS)];
    let mut pool = run.problem.pool.clone();
    let mut plots = Vec::new();
    for (index, field) in fields.iter().enumerate() {
        let exact = run.references.iter().find_map(|reference| match reference {
            Reference::Exact { field, value } if *field == index => Some(*value),
            _ => None,
        });
        let expressions: Vec<_> = [pool.field(index)].into_iter().chain(exact).collect();
        let mut evaluator = Evaluator::new(run.solution, &pool, &expressions);
        let table = Comparison::of_tables(run, index, &mut evaluator);
        let (work, has_exact) = (WORK_FOR_FIELDS / fields.len() as f64, exact.is_some());
        let mut plotter = FieldPlotter { run, field, evaluator, table, has_exact, work };
        plots.extend(plotter.figures().into_iter().map(|(kind, caption, figure)| Plot {
            name: format!("{kind}_{}", file_name(fields, index)),
            topic: Topic::Solution,
            caption,
            figure,
        }));
    }
    plots
}

/// The field's name, or its number if some file system could refuse the name or confuse it with another.
fn file_name(fields: &[Field], index: usize) -> String {
    let name = &fields[index].name;
    let is_alone = fields.iter().filter(|other| other.name.eq_ignore_ascii_case(name)).count() == 1;
    if is_alone && name.is_ascii() && name.len() <= LONGEST_FILE_NAME {
        name.clone()
    } else {
        (index + 1).to_string()
    }
}

/// Makes the figures of one field.
struct FieldPlotter<'a> {
    run: &'a FinishedRun<'a>,
    field: &'a Field,
    /// Evaluates the field and then, if there is one, its exact solution.
    evaluator: Evaluator<'a>,
    table: Option<Comparison>,
    has_exact: bool,
    work: f64,
}

/// The field on one slice.
struct View<'a> {
    slice: Slice<'a>,
    side: usize,
    points: Points,
    ours: Vec<f64>,
    exact: Option<Comparison>,
    table: Option<Comparison>,
}

impl<'a> FieldPlotter<'a> {
    /// Each figure's kind and caption.
    fn figures(&mut self) -> Vec<(&'static str, String, Figure)> {
        let (domain, Field { name, variables, .. }) = (&self.run.problem.domain, self.field);
        let overview = self.views(Slice::overview(domain, variables), OVERVIEW_SHARE);
        let is_compared = overview.iter().any(|view| view.exact.is_some() || view.table.is_some());
        let caption = format!(
            "The field `{name}`{}.{}{}",
            if overview.len() > 1 { " on three planes" } else { "" },
            if is_compared { " The error is the solution minus what is known." } else { "" },
            overview[0].slice.remark()
        );
        if let [view] = &overview[..]
            && view.slice.is_line()
        {
            let panels =
                [self.profile(view, "Solution")].into_iter().chain(self.error_profile(view));
            let figure = Figure::of(panels.collect()).with_legend(self.legend(&overview));
            return vec![("solution", caption, figure)];
        }
        let rows: Vec<Vec<Panel>> = overview.into_iter().map(|view| self.maps(view)).collect();
        let figure = if is_compared {
            Figure::in_rows(rows)
        } else {
            Figure::of(rows.into_iter().flatten().collect())
        };
        let mut figures = vec![("solution", caption, figure)];

        let sections = self.views(Slice::sections(domain, variables), SECTIONS_SHARE);
        let panels = sections.iter().map(|view| self.profile(view, "")).collect();
        let caption = format!("Cross-sections of `{name}`.{}", sections[0].slice.remark());
        figures.push(("sections", caption, Figure::of(panels).with_legend(self.legend(&sections))));
        let is_seen = variables.len() == 2 && sections.iter().any(|view| view.table.is_some());
        if let Some(table) = self.table.as_ref().filter(|_| !is_seen) {
            let caption = format!(
                "The field `{name}` against its reference, at all of the reference's points."
            );
            figures.push(("agreement", caption, self.agreement(table)));
        }
        figures
    }

    fn views(&mut self, mut slices: Vec<Slice<'a>>, share_of_work: f64) -> Vec<View<'a>> {
        let tables = match &self.table {
            Some(table) if slices[0].is_line() || !self.has_exact => table.meet(&mut slices),
            _ => vec![None; slices.len()],
        };
        let side =
            slices[0].resolution(slices.len(), &mut self.evaluator, share_of_work * self.work);
        let view = |(slice, table): (Slice<'a>, _)| {
            let (points, mut columns) = slice.sample(side, &mut self.evaluator);
            let ours = columns.swap_remove(0);
            let exact = columns.pop();
            let exact = exact.map(|theirs| Comparison {
                points: points.clone(),
                ours: ours.clone(),
                theirs,
            });
            View { slice, side, points, ours, exact, table }
        };
        slices.into_iter().zip(tables).map(view).collect()
    }

    fn symbol(&self) -> Label {
        Label::symbol(&self.field.name)
    }

    fn style(&self) -> Style {
        if self.has_exact { OURS_UNDER_EXACT } else { OURS }
    }

    fn error_label(&self) -> Label {
        Label::plain("error in ").and(&self.symbol())
    }

    fn legend(&self, views: &[View]) -> Vec<(Style, Label)> {
        let has_table = views.iter().any(|view| view.table.is_some());
        let entries = [
            (self.style(), "solution", self.has_exact || has_table),
            (EXACT, "exact", self.has_exact),
            (TABLE, "reference", has_table),
        ];
        let shown = entries.into_iter().filter(|(.., is_shown)| *is_shown);
        shown.map(|(style, name, _)| (style, Label::plain(name))).collect()
    }

    fn profile(&self, view: &View, heading: &str) -> Panel {
        let mut series = vec![view.series(self.style(), &view.points, &view.ours)];
        for (style, known) in [(EXACT, &view.exact), (TABLE, &view.table)] {
            series.extend(
                known.as_ref().map(|known| view.series(style, &known.points, &known.theirs)),
            );
        }
        view.slice.curves(heading, self.symbol(), series)
    }

    fn error_profile(&self, view: &View) -> Option<Panel> {
        let (style, known) = match (&view.exact, &view.table) {
            (Some(exact), _) => (OURS, exact),
            (None, table) => (TABLE_ERROR, table.as_ref()?),
        };
        let series = vec![view.series(style, &known.points, &known.errors())];
        Some(view.slice.curves("Error", self.error_label(), series))
    }

    /// A map of the solution. If there is an exact solution or a reference, also a map of that, in the
    /// same colour scale, and a map of the error.
    fn maps(&self, View { slice, side, ours, exact, table, .. }: View) -> Vec<Panel> {
        let cells = |values| Spots::Cells { width: side, values };
        let known = match (exact, table) {
            (Some(exact), _) => Some(("Exact", cells(exact.errors()), cells(exact.theirs))),
            (None, table) => table.map(|table| {
                let errors = slice.spots(&table.points, &table.errors(), Merge::Largest);
                ("Reference", errors, slice.spots(&table.points, &table.theirs, Merge::Mean))
            }),
        };
        let theirs = known.iter().flat_map(|(.., theirs)| theirs.values());
        let shading = Shading::of_values(self.symbol(), ours.iter().chain(theirs).copied());
        let mut panels = vec![slice.map("Solution", cells(ours), shading.clone())];
        if let Some((heading, errors, theirs)) = known {
            let deviations = Shading::of_deviations(self.error_label(), errors.values());
            panels.extend([
                slice.map(heading, theirs, shading),
                slice.map("Error", errors, deviations),
            ]);
        }
        panels
    }

    /// The solution against a reference at all of its points, for one that the slices do not show.
    fn agreement(&self, table: &Comparison) -> Figure {
        let (domain, variables) = (&self.run.problem.domain, &self.field.variables);
        let axis = |source: &str| {
            let values = table.ours.iter().chain(&table.theirs).copied();
            Axis::covering(Label::plain(source).and(&self.symbol()), values)
        };
        let mut diagonal = table.theirs.clone();
        diagonal.sort_unstable_by(f64::total_cmp);
        let series = vec![
            Series::new(Style(GREY, Line::Solid), &diagonal, &diagonal),
            Series::new(TABLE_ERROR, &table.theirs, &table.ours),
        ];
        let axes = [axis("reference "), axis("solved ")];
        let mut panels = vec![Panel::curves(Label::plain("Agreement"), axes, series, &[])];
        for &variable in [variables.first(), variables.last()].into_iter().flatten() {
            let errors =
                Series::new(TABLE_ERROR, &table.points.coordinates[variable], &table.errors());
            let line = Slice::new(domain, &[variable], vec![variable]);
            panels.push(line.curves("Error", self.error_label(), vec![errors]));
        }
        Figure::of(panels)
    }
}

impl View<'_> {
    fn series(&self, style: Style, points: &Points, values: &[f64]) -> Series {
        Series::new(style, &points.coordinates[self.slice.free[0]], values)
    }
}
