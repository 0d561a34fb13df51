//! `pdec check`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::arguments::Overrides;
use super::compile::{examine, show_diagnostics};
use super::failure::Failure;
use super::output::{print, tell};
use crate::report::conditions_figure;
use crate::run::Compiled;

#[derive(Args)]
pub struct Check {
    /// The .pde files
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    /// Print the diagnostics as a JSON array
    #[arg(long)]
    json: bool,
    /// Fail on warnings too
    #[arg(long)]
    deny_warnings: bool,
    /// Draw the region and where each condition holds, as a .png or .svg file
    #[arg(long, value_parser = picture, value_name = "FILE")]
    plot: Option<PathBuf>,
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

fn picture(text: &str) -> Result<PathBuf, &'static str> {
    let is_known = ["png", "svg"].iter().any(|extension| has_extension(Path::new(text), extension));
    if is_known { Ok(text.into()) } else { Err("the name must end in .png or .svg") }
}

fn draw(Compiled { problem, source, .. }: &Compiled, path: &Path) -> Result<(), Failure> {
    let figure = conditions_figure(problem, &source.text);
    let bytes =
        if has_extension(path, "svg") { figure.to_svg().into_bytes() } else { figure.to_png() };
    std::fs::write(path, bytes).map_err(|cause| {
        let message = format!("cannot write `{}`: {}", path.display(), cause.kind());
        Failure::input(message, "give `--plot` a file in a folder that exists and has room")
    })
}

pub fn check(arguments: &Check) -> Result<(), Failure> {
    if arguments.plot.is_some() && arguments.files.len() > 1 {
        return Err(Failure::input("`--plot` draws one problem", "check the files one at a time"));
    }
    let (mut failed, mut listed, mut drawn) = (false, Vec::new(), Ok(()));
    for path in &arguments.files {
        let examined = examine(path, &arguments.overrides);
        failed |= examined
            .diagnostics
            .iter()
            .any(|diagnostic| diagnostic.is_error() || arguments.deny_warnings);
        if arguments.json {
            listed.extend(
                examined.diagnostics.iter().map(|diagnostic| diagnostic.to_json(&examined.source)),
            );
        } else if examined.diagnostics.is_empty() {
            print(&format!("{}: ok", examined.source.name))?;
        } else {
            show_diagnostics(&examined);
        }
        match (&arguments.plot, &examined.compiled) {
            (Some(path), Some(compiled)) => drawn = draw(compiled, path),
            (Some(_), None) => tell("note: nothing is drawn while the file has errors"),
            (None, _) => {}
        }
    }
    if arguments.json {
        print(&serde_json::Value::from(listed).to_string())?;
    }
    drawn?;
    if failed { Err(Failure::Diagnosed) } else { Ok(()) }
}
