//! Trains a problem into a run folder until its loss is small, then loads and evaluates the folder.
//!
//!     cargo run --release --example save_and_load

use std::ops::ControlFlow;

use pdec::{Error, Options, Problem, Solution};

const FOLDER: &str = "runs/save_and_load";

fn main() -> Result<(), Error> {
    let problem = Problem::from_file("problems/helmholtz.pde", &[("a2", 2.0)])?;
    let mut options = Options::default();
    options.folder = Some(FOLDER.into());
    let run = problem.train(&options, |progress| match progress.loss < 1e-12 {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    })?;
    println!("relative L2 error {:.1e}", run.errors["u"]);

    let solution = Solution::load(FOLDER)?;
    let (x, y) = ([0.25, 0.5], [0.25, 0.25]);
    let values = solution.evaluate(&[&x, &y])?;
    println!("{:?} at {:?} = {x:?}, {y:?}: {values:?}", solution.fields(), solution.variables());
    Ok(())
}
