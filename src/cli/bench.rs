//! `pdec bench`.

use super::arguments::Bench;
use super::check::compile;
use super::{Failure, print};
use crate::{driver, train};

pub fn bench(arguments: &Bench) -> Result<(), Failure> {
    let backend = arguments.hardware.backend()?;
    let compiled = compile(&arguments.file, &arguments.overrides)?;
    let (timing, threads) = driver::on_threads(arguments.hardware.threads(), || {
        let timing = backend.guard(|| train::time_adam_step(&compiled.plan, backend));
        (timing, rayon::current_num_threads())
    })?;
    let timing = timing.map_err(driver::RunError::Gpu)?;
    let (milliseconds, gflops) =
        (1e3 * timing.seconds, 1e-9 * timing.flops as f64 / timing.seconds);
    let device = timing.device.to_string();
    print(&if arguments.json {
        let (steps, parameters) = (timing.steps, compiled.plan.model.parameter_count());
        serde_json::json!({
            "ms_per_step": milliseconds, "gflops": gflops, "steps": steps,
            "parameters": parameters, "device": device, "threads": threads,
        })
        .to_string()
    } else {
        format!(
            "{milliseconds:.3} ms per step, {gflops:.1} GFLOP/s (median of {} steps; {device}; threads: {threads})",
            timing.steps
        )
    })
}
