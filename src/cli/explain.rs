//! `pdec explain`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::Overrides;
use super::compile::compile;
use super::failure::Failure;
use super::output::print;
use crate::device::{Device, Machine};
use crate::graph::Goal;

#[derive(Args)]
pub struct Explain {
    /// The .pde file
    file: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
    /// Print the graph of the loss and its gradient, for Graphviz
    #[arg(long)]
    dot: bool,
}

pub fn explain(arguments: &Explain) -> Result<(), Failure> {
    let compiled = compile(&arguments.file, &arguments.overrides)?;
    if !arguments.dot {
        return print(&compiled.explain());
    }
    let plan = &compiled.plan;
    let machine = Machine::new(
        Device::precise(),
        &plan.ansatz,
        plan.groups.iter().map(|group| &group.formulas),
    );
    print(&machine.lower(Goal::Gradient).to_dot())
}
