//! Follows the lower branch of Bratu's equation towards its fold, starting each solve from the last.
//!
//!     cargo run --release --example continuation

use std::ops::ControlFlow;

use pdec::{Error, Options, Problem};

const BRATU: &str = "
    const heating = 1
    domain x in [0, 1]
    field u
    equation u'' + heating*exp(u) = 0
    boundary u = 0";

fn main() -> Result<(), Error> {
    let mut options = Options::default();
    for heating in [1.0, 2.0, 3.0, 3.5] {
        let mut steps = 0;
        let run = Problem::from_source(BRATU, &[("heating", heating)])?.train(&options, |_| {
            steps += 1;
            ControlFlow::Continue(())
        })?;
        let peak = run.solution.evaluate(&[&[0.5]])?[0][0];
        println!(
            "heating {heating}: u(0.5) = {peak:.8} after {steps} steps, residual {:.0e}",
            run.residual
        );
        run.warnings.iter().for_each(|warning| println!("  warning: {warning}"));
        options.start_from = Some(run.solution);
    }
    Ok(())
}
