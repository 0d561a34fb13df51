//! The page: one HTML file with nothing to fetch. Whatever a user wrote is escaped here.

use super::drawing::escape;
use super::film::{SCRIPT, SCRIPT_DIGEST};
use super::markup::{code, prose, svg_address};
use super::plots::{Plot, Scene, Topic};
use super::tuning::MOST_FIELDS;
use super::verdict::{Assessment, Level, sentence};
use super::{Findings, FinishedRun};
use crate::diagnostic::counted;
use crate::problem::Condition;
use crate::symbolic::format_number;

/// The content security policy: even text that was not escaped could neither run nor load anything. The
/// sliders' script is allowed by its digest.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
const ABSENT: &str = "–";

/// The whole page. Each plot comes with its SVG, which is embedded, and the `films` are HTML already.
pub fn page(scene: &Scene, plots: &[(&Plot, &[u8])], films: &str) -> String {
    let (run, assessment) = (scene.run, Assessment::new(scene.run));
    let figures = |topic: Topic| -> String {
        let chosen = plots.iter().filter(|(plot, _)| plot.topic == topic);
        chosen.map(|(plot, svg)| figure(plot, svg)).collect()
    };
    let sections = [
        ("solution", "Solution", figures(Topic::Solution) + films + &fields(scene)),
        ("verdict", "Verdict", verdict(&assessment)),
        ("details", "In detail", figures(Topic::Details)),
        ("problem", "The problem as read", problem(run)),
        ("residuals", "Residuals", residuals(run) + &figures(Topic::Residuals)),
        ("cells", "Cells", figures(Topic::Cells)),
        ("training", "Training", figures(Topic::Training)),
        ("weights", "Self-adaptive weights", figures(Topic::Weights)),
        ("kernel", "Neural tangent kernel", figures(Topic::TangentKernel)),
        ("source", "Source", format!("<pre>\n{}</pre>\n", escape(run.source))),
    ];
    let (mut links, mut body) = (String::new(), String::new());
    for (id, heading, content) in sections.iter().filter(|(.., content)| !content.is_empty()) {
        links += &format!("<a href=\"#{id}\">{heading}</a>\n");
        body += &format!("<section id=\"{id}\">\n<h2>{heading}</h2>\n{content}</section>\n");
    }
    format!(
        r##"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}; script-src 'sha256-{SCRIPT_DIGEST}'">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<header>
<h1>{title}</h1>
<p><a href="#verdict" class="badge {class}">{headline}</a> {ending}</p>
<nav>
{links}</nav>
</header>
<main>
{body}</main>
<footer>Written by pdec {version}.</footer>
{script}</body>
</html>
"##,
        title = escape(&run.problem.title),
        style = include_str!("page.css"),
        ending = prose(&how_it_ended(run)),
        class = class(assessment.level),
        headline = assessment.level.headline(),
        script =
            if films.is_empty() { String::new() } else { format!("<script>{SCRIPT}</script>\n") },
        version = env!("CARGO_PKG_VERSION"),
    )
}

/// One sentence on how training ended and what it took.
fn how_it_ended(FinishedRun { findings, solution, .. }: &FinishedRun) -> String {
    let Findings { stop, seed, seconds, steps, .. } = findings;
    let parameters = solution.parameter_count();
    let parts = solution.parts();
    let (steps, parameters) = (counted(*steps, "step"), counted(parameters, "parameter"));
    sentence(&format!(
        "{} after {seconds:.1} s and {steps}, with {parameters} in {parts} and seed {seed}",
        stop.describe()
    ))
}

fn class(level: Level) -> &'static str {
    match level {
        Level::Sound => "sound",
        Level::Rough => "rough",
        Level::Wrong => "wrong",
    }
}

fn verdict(Assessment { level, reasons }: &Assessment) -> String {
    let class = class(*level);
    let items: String =
        reasons.iter().map(|reason| format!("<li>{}</li>\n", prose(reason))).collect();
    let headline = level.headline();
    format!("<div class=\"verdict {class}\">\n<h3>{headline}</h3>\n<ul>\n{items}</ul>\n</div>\n")
}

fn problem(FinishedRun { problem, overrides, .. }: &FinishedRun) -> String {
    let list =
        |items: Vec<String>| items.iter().map(|item| code(item)).collect::<Vec<_>>().join(", ");
    let variables = problem.domain.variables.iter().map(|variable| {
        let [low, high] = [variable.low, variable.high].map(format_number);
        format!(
            "{} in [{low}, {high}]{}",
            variable.name,
            if variable.periodic { ", periodic" } else { "" }
        )
    });
    let mut text = format!("<p>The variables are {}.", list(variables.collect()));
    if !overrides.is_empty() {
        let set = overrides.iter().map(|(name, value)| format!("{name} = {value}"));
        text += &format!(" The command line set {}.", list(set.collect()));
    }
    let row = |condition: &Condition| {
        let residual = problem.pool.display(condition.residual, &problem.names());
        let jump = if condition.place.is_interface() { "the jump of " } else { "" };
        let place = condition.place.describe(&problem.pool, &problem.names());
        vec![escape(&condition.name), code(&format!("{jump}{residual} = 0")), escape(&place)]
    };
    let rows = problem.conditions.iter().map(row);
    text + "</p>\n" + &table("conditions", &["Condition", "Written out", "Holds"], rows)
}

fn fields(scene: &Scene) -> String {
    let FinishedRun { problem, findings, .. } = scene.run;
    let names = problem.domain.names();
    let mut subjects: Vec<_> = scene.subjects.all.iter().collect();
    subjects.sort_by_key(|subject| subject.field.is_none());
    let rows = subjects.into_iter().map(|subject| {
        let score = findings.scores.iter().find(|score| score.field == subject.name);
        let variables: Vec<&str> = match subject.variables[..] {
            [first, _, _, _, .., last] if subject.variables.len() == names.len() => {
                vec![&names[first], "…", &names[last]]
            }
            _ => subject.variables.iter().map(|&variable| &*names[variable]).collect(),
        };
        let figures = [
            subject.field.and_then(|field| findings.estimate.errors.get(field).copied()),
            score.map(|score| score.relative_l2),
            score.map(|score| score.largest),
        ];
        let figures = figures.map(|figure| figure.map_or(ABSENT.to_owned(), number));
        let range = scene.range_of(subject).unwrap_or([ABSENT; 2].map(str::to_owned));
        let name =
            format!("{} <small>of {}</small>", code(&subject.name), code(&variables.join(", ")));
        [name].into_iter().chain(range).chain(figures).collect()
    });
    let headings = [
        "Field",
        "Least",
        "Greatest",
        "Estimated error, of its variation",
        "Relative L2 error",
        "Largest error",
    ];
    let mut text = table("figures", &headings, rows);
    if !scene.subjects.numbers.is_empty() {
        let row = |(name, value): &(String, f64)| vec![code(name), format_number(*value)];
        text += &table("figures", &["Output", "Value"], scene.subjects.numbers.iter().map(row));
    }
    if !findings.unknowns.is_empty() {
        let rows = findings.unknowns.iter().map(|unknown| {
            let uncertainty = unknown.uncertainty.map_or(ABSENT.to_owned(), number);
            vec![code(unknown.name), format_number(unknown.value), uncertainty]
        });
        let margin = if problem.has_data() {
            "Standard error, of its value"
        } else {
            "Uncertainty, of its value"
        };
        text += &table("figures", &["Unknown", "Value found", margin], rows);
    }
    if problem.stated_fields().len() > MOST_FIELDS {
        let note =
            format!("Only the first {MOST_FIELDS} fields are drawn. `pdec eval` gives them all.");
        text += &format!("<p>{}</p>\n", prose(&note));
    }
    text
}

fn residuals(FinishedRun { findings, solution, .. }: &FinishedRun) -> String {
    let rows = findings.residuals.iter().map(|term| {
        let remark = if term.built_in { " <small>built in</small>" } else { "" };
        vec![escape(&term.name) + remark, number(term.rms), number(term.largest)]
    });
    let remark = match solution.has_cells() {
        true => {
            " Beside a singular point, such as a corner, they stay large however good the cells are. The estimated error is the better guide."
        }
        false => "",
    };
    format!(
        "<p>Measured on points that training never saw, relative to the size of each condition's terms.{remark}</p>\n"
    ) + &table("figures", &["Condition", "Root mean square", "Largest"], rows)
}

fn figure(Plot { name, caption, .. }: &Plot, svg: &[u8]) -> String {
    format!(
        "<figure>\n<img alt=\"{}\" src=\"{}\">\n<figcaption>{} <small>plots/{}.png, .svg</small></figcaption>\n</figure>\n",
        escape(&caption.replace('`', "")),
        svg_address(svg),
        prose(caption),
        escape(name)
    )
}

/// The cells are HTML already.
fn table(class: &str, headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let head: String = headings.iter().map(|heading| format!("<th>{heading}</th>")).collect();
    let row = |cells: Vec<String>| format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"));
    format!(
        "<div class=\"scrolls\"><table class=\"{class}\">\n<tr>{head}</tr>\n{}</table></div>\n",
        rows.map(row).collect::<String>()
    )
}

fn number(value: f64) -> String {
    match value {
        0.0 => "0".to_owned(),
        _ if value.is_finite() => format!("{value:.2e}"),
        _ => "not finite".to_owned(),
    }
}
