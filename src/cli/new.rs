//! `pdec new`.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::failure::Failure;
use super::output::print;

#[derive(Args)]
pub struct New {
    /// The file to write; `.pde` is added if it lacks that
    #[arg(value_parser = file_name, value_name = "NAME")]
    file: PathBuf,
    /// The kind of problem to start from
    #[arg(long, default_value = "heat", value_name = "KIND")]
    template: Template,
}

#[derive(Clone, Copy, ValueEnum)]
enum Template {
    /// Diffusion along a rod, in time
    Heat,
    /// A steady problem on a rectangle, with a source and a flux
    Poisson,
    /// A string: second order in time
    Wave,
    /// A system of ordinary differential equations
    Ode,
    /// Steady incompressible flow: several fields and a constraint
    Flow,
}

impl Template {
    fn text(self) -> &'static str {
        match self {
            Template::Heat => include_str!("templates/heat.pde"),
            Template::Poisson => include_str!("templates/poisson.pde"),
            Template::Wave => include_str!("templates/wave.pde"),
            Template::Ode => include_str!("templates/ode.pde"),
            Template::Flow => include_str!("templates/flow.pde"),
        }
    }
}

fn file_name(name: &str) -> Result<PathBuf, &'static str> {
    let stem = name.strip_suffix(".pde").unwrap_or(name);
    match stem.rsplit(std::path::is_separator).next() {
        Some("" | "." | "..") | None => Err("expected a name for the file, such as `rod`"),
        Some(_) => Ok(format!("{stem}.pde").into()),
    }
}

pub fn new(arguments: &New) -> Result<(), Failure> {
    let name = arguments.file.display();
    create(&arguments.file, arguments.template.text()).map_err(|cause| match cause.kind() {
        ErrorKind::AlreadyExists => {
            Failure::input(format!("`{name}` already exists"), "choose another name")
        }
        _ => Failure::input(
            format!("cannot write `{name}`: {cause}"),
            "choose a folder that exists and can be written to",
        ),
    })?;
    print(&format!("wrote {name}; solve it with `pdec run {name}`"))
}

fn create(path: &Path, text: &str) -> std::io::Result<()> {
    let written = File::create_new(path)?.write_all(text.as_bytes());
    // A partly written file is removed, or the next try would find that it already exists.
    written.inspect_err(|_| drop(std::fs::remove_file(path)))
}
