//! `pdec explain`.

use super::arguments::Explain;
use super::check::compile;
use super::{Failure, print};
use crate::device::{Device, Machine};
use crate::driver::Compiled;
use crate::graph::Goal;

pub fn explain(arguments: &Explain) -> Result<(), Failure> {
    let Compiled { problem, plan, .. } = compile(&arguments.file, &arguments.overrides)?;
    if !arguments.dot {
        return print(&plan.explain(&problem));
    }
    let machine = Machine::new(
        Device::precise(),
        &plan.model,
        plan.groups.iter().map(|group| &group.formulas),
    );
    print(&machine.lower(Goal::Gradient).to_dot())
}
