//! `pdec check`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::Overrides;
use super::compile::{examine, show_diagnostics};
use super::failure::Failure;
use super::output::print;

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
}

pub fn check(arguments: &Check) -> Result<(), Failure> {
    let (mut failed, mut listed) = (false, Vec::new());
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
    }
    if arguments.json {
        print(&serde_json::Value::from(listed).to_string())?;
    }
    if failed { Err(Failure::Diagnosed) } else { Ok(()) }
}
