//! `pdec explain`.

use super::arguments::Explain;
use super::check::compile;
use super::{Failure, print};
use crate::device::{Device, Machine};
use crate::graph::Goal;
use crate::run::Compiled;

pub fn explain(arguments: &Explain) -> Result<(), Failure> {
    let Compiled { problem, plan, .. } = compile(&arguments.file, &arguments.overrides)?;
    if !arguments.dot {
        return print(&plan.explain(&problem));
    }
    let machine = Machine::new(
        Device::precise(),
        &plan.ansatz,
        plan.groups.iter().map(|group| &group.formulas),
    );
    print(&machine.lower(Goal::Gradient).to_dot())
}
