//! A subject along lines, and beside what is known of it.

use super::comparison::Comparison;
use super::painter::{Allowance, coloured, contoured};
use super::plot::{Plot, Topic};
use super::scene::Scene;
use crate::geometry::Points;
use crate::report::chart::{
    Axis, COLOURS, Figure, GREY, Line, Map, Merge, Panel, Series, Shading, Style,
};
use crate::report::drawing::Label;
use crate::report::subjects::Subject;
use crate::report::tuning::{COLUMNS, COMPARISON_SHARE, SECTIONS_SHARE};
use crate::report::views::{Plane, Sheet, Slice};
use crate::solution::Evaluator;

const OURS: Style = Style(COLOURS[0], Line::Solid);
const OURS_UNDER_EXACT: Style = Style(COLOURS[5], Line::Bold);
const EXACT: Style = Style(COLOURS[6], Line::Dashed);
const TABLE: Style = Style(COLOURS[6], Line::Rings);
const TABLE_ERROR: Style = Style(COLOURS[0], Line::Dots);

pub fn plots(scene: &Scene, subject: &Subject) -> Vec<Plot> {
    let expressions: Vec<_> = [subject.value].into_iter().chain(subject.exact).collect();
    let mut evaluator = scene.subjects.evaluator(&expressions);
    let table =
        subject.field.and_then(|field| Comparison::of_tables(scene.run, field, &mut evaluator));
    let mut plotter =
        FieldPlotter { scene, subject, evaluator, table, has_exact: subject.exact.is_some() };
    let plot = |(kind, caption, figure)| {
        let topic = if kind == "solution" { Topic::Solution } else { Topic::Details };
        Plot { name: format!("{kind}_{}", subject.stem), topic, caption, figure }
    };
    plotter.figures().into_iter().map(plot).collect()
}

/// Makes the figures of one subject.
struct FieldPlotter<'a> {
    scene: &'a Scene<'a>,
    subject: &'a Subject,
    /// Evaluates the subject and then, if there is one, its exact solution.
    evaluator: Evaluator<'a>,
    table: Option<Comparison>,
    has_exact: bool,
}

/// The subject on one line.
struct View<'a> {
    slice: Slice<'a>,
    points: Points,
    ours: Vec<f64>,
    exact: Option<Comparison>,
    table: Option<Comparison>,
}

impl<'a> FieldPlotter<'a> {
    /// Each figure's kind and caption.
    fn figures(&mut self) -> Vec<(&'static str, String, Figure)> {
        let (scene, Subject { name, variables, description, .. }) = (self.scene, self.subject);
        let of_errors = " The error is the solution minus what is known.";
        if variables.len() == 1 {
            let views = self.views(vec![scene.base(self.subject)]);
            let panels: Vec<Panel> =
                self.profiles(&views).into_iter().chain(self.error_profile(&views[0])).collect();
            let caption = format!(
                "{description}.{}{}",
                scene.range_in_words(self.subject),
                if panels.len() > 1 { of_errors } else { "" }
            );
            return vec![(
                "solution",
                caption,
                Figure::of(panels).large().with_legend(self.legend(&views)),
            )];
        }
        let (mut figures, mut is_seen) = (Vec::new(), false);
        let own: Vec<usize> =
            variables.iter().copied().filter(|&variable| !scene.is_parameter(variable)).collect();
        if let [first, .., last] = own[..]
            && self.subject.field.is_some()
        {
            let sections = self.views(Slice::sections(scene.domain, variables, [first, last]));
            let panels = sections.chunks(COLUMNS).flat_map(|row| self.profiles(row)).collect();
            let caption = format!("Cross-sections of `{name}`.{}", sections[0].slice.remark());
            figures.push((
                "sections",
                caption,
                Figure::of(panels).with_legend(self.legend(&sections)),
            ));
            is_seen = variables.len() == 2 && sections.iter().any(|view| view.table.is_some());
        }
        if let Some((figure, remark)) = self.maps() {
            figures.push((
                "comparison",
                format!("{description} beside what is known of it.{of_errors}{remark}"),
                figure,
            ));
        }
        if let Some(table) = self.table.as_ref().filter(|_| !is_seen) {
            let caption =
                format!("{description} against its reference, at all of the reference's points.");
            figures.push(("agreement", caption, self.agreement(table)));
        }
        figures
    }

    fn resolution(&mut self, slices: &[Slice], share: f64) -> usize {
        let Allowance { work, points } = self.scene.allowance();
        slices[0].resolution(
            slices.len(),
            &mut self.evaluator,
            share * work,
            (share * points as f64) as usize,
        )
    }

    fn views(&mut self, mut lines: Vec<Slice<'a>>) -> Vec<View<'a>> {
        let tables =
            self.table.as_ref().map_or(vec![None; lines.len()], |table| table.meet(&mut lines));
        let count = self.resolution(&lines, SECTIONS_SHARE);
        let view = |(slice, table): (Slice<'a>, _)| {
            let (points, mut columns) = slice.sample(count, &mut self.evaluator);
            let ours = columns.swap_remove(0);
            let exact = columns.pop().map(|theirs| Comparison {
                points: points.clone(),
                ours: ours.clone(),
                theirs,
            });
            View { slice, points, ours, exact, table }
        };
        lines.into_iter().zip(tables).map(view).collect()
    }

    fn symbol(&self) -> Label {
        self.subject.label.clone()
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

    /// A panel for each, all on one scale.
    fn profiles(&self, views: &[View]) -> Vec<Panel> {
        let curves = |view: &View| {
            let mut series = vec![view.series(self.style(), &view.points, &view.ours)];
            for (style, known) in [(EXACT, &view.exact), (TABLE, &view.table)] {
                series.extend(
                    known.as_ref().map(|known| view.series(style, &known.points, &known.theirs)),
                );
            }
            series
        };
        let curves: Vec<Vec<Series>> = views.iter().map(curves).collect();
        let up = Axis::covering(
            self.symbol(),
            curves.iter().flat_map(|series| Series::coordinates(series, 1)),
        );
        let panel = |(View { slice, .. }, series): (&View, _)| {
            Panel::curves(slice.title(""), [slice.axis(), up.clone()], series, &[])
        };
        views.iter().zip(curves).map(panel).collect()
    }

    fn error_profile(&self, view: &View) -> Option<Panel> {
        let (style, known) = match (&view.exact, &view.table) {
            (Some(exact), _) => (OURS, exact),
            (None, table) => (TABLE_ERROR, table.as_ref()?),
        };
        let series = vec![view.series(style, &known.points, &known.errors())];
        Some(view.slice.curves("", self.error_label(), series))
    }

    /// On each plane of an overview: the solution, what is known of it in the same colours, and the error.
    fn maps(&mut self) -> Option<(Figure, &'static str)> {
        let mut slices = Slice::overview(self.scene.domain, &self.subject.variables);
        let tables = match &self.table {
            _ if self.has_exact => vec![None; slices.len()],
            table => table.as_ref()?.meet(&mut slices),
        };
        let (count, has_exact) = (self.resolution(&slices, COMPARISON_SHARE), self.has_exact);
        let known = slices.iter().zip(tables).filter(|(_, table)| has_exact || table.is_some());
        let sample = |(slice, table)| {
            let plane = Plane::new(slice);
            let sheets = plane.sheets(count, &mut self.evaluator);
            (plane, sheets, table)
        };
        let sampled: Vec<(Plane, Vec<Sheet>, Option<Comparison>)> = known.map(sample).collect();
        let sheets =
            sampled.iter().flat_map(|(_, sheets, _)| sheets).flat_map(|sheet| &sheet.raster.values);
        let tabulated =
            sampled.iter().flat_map(|(.., table)| table).flat_map(|table| &table.theirs);
        let shading = Shading::of_values(self.symbol(), sheets.chain(tabulated).copied());
        let row = |(plane, sheets, table): &(Plane, Vec<Sheet>, Option<Comparison>)| {
            let (heading, theirs, errors) = match table {
                None => {
                    let mut errors = sheets[0].clone();
                    errors
                        .raster
                        .values
                        .iter_mut()
                        .zip(&sheets[1].raster.values)
                        .for_each(|(ours, exact)| *ours -= exact);
                    let deviations =
                        Shading::of_deviations(self.error_label(), &errors.raster.values);
                    ("Exact", contoured(&sheets[1], &shading), coloured(&errors, &deviations))
                }
                Some(table) => {
                    let errors = plane.spots(&table.points, &table.errors(), Merge::Largest);
                    let deviations = Shading::of_deviations(self.error_label(), errors.values());
                    let theirs = plane.spots(&table.points, &table.theirs, Merge::Mean);
                    ("Reference", Map::of(theirs, shading.clone()), Map::of(errors, deviations))
                }
            };
            [("Solution", contoured(&sheets[0], &shading)), (heading, theirs), ("Error", errors)]
                .map(|(heading, map)| plane.panel(heading, map))
        };
        Some((Figure::of(sampled.iter().flat_map(row).collect()), slices[0].remark()))
    }

    /// The solution against a reference at all of its points, for one that the slices do not show.
    fn agreement(&self, table: &Comparison) -> Figure {
        let (domain, variables) = (self.scene.domain, &self.subject.variables);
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
