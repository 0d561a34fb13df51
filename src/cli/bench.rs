//! `pdec bench`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::{Hardware, Overrides};
use super::compile::compile;
use super::failure::Failure;
use super::output::print;
use crate::train::cluster::Ranks;
use crate::{run, train};

#[derive(Args)]
pub struct Bench {
    /// The .pde file
    file: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    pub hardware: Hardware,
    /// Print the timing as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn bench(arguments: &Bench, ranks: Option<Ranks>) -> Result<(), Failure> {
    let backend = arguments.hardware.backend()?;
    let compiled = compile(&arguments.file, &arguments.overrides)?;
    let (timing, peak, threads) = run::on_threads(arguments.hardware.threads(), || {
        let timing = backend.guard(|| train::time_adam_step(&compiled.plan, backend, ranks));
        let peak = backend.device(compiled.plan.adam.precision).peak_flops();
        (timing, peak, rayon::current_num_threads())
    })?;
    let timing = timing.map_err(run::RunError::Gpu)?;
    let ranks = ranks.map_or(1, Ranks::count);
    let peak = peak.map(|peak| 1e-9 * peak * ranks as f64);
    let (milliseconds, gflops) =
        (1e3 * timing.seconds, 1e-9 * timing.flops as f64 / timing.seconds);
    let device = timing.device.to_string();
    print(&if arguments.json {
        let (steps, parameters) = (timing.steps, compiled.plan.ansatz.parameter_count());
        serde_json::json!({
            "ms_per_step": milliseconds, "gflops": gflops, "steps": steps,
            "parameters": parameters, "device": device, "threads": threads,
            "ranks": ranks, "peak_gflops": peak,
        })
        .to_string()
    } else {
        let share = peak
            .map_or(String::new(), |peak| format!(", {:.0}% of the peak", 100.0 * gflops / peak));
        format!(
            "{milliseconds:.3} ms per step, {gflops:.1} GFLOP/s{share} (median of {} steps; {device}; threads: {threads})",
            timing.steps
        )
    })
}
