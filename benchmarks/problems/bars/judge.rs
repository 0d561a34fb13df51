//! Solving with a pdec binary, and measuring the result through its summary and `pdec eval`.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use super::bar::{Bar, Measure, Norm};

/// A finished run's folder, and the binary that evaluates it.
pub struct Run<'a> {
    pdec: &'a Path,
    folder: &'a Path,
    summary: Value,
}

/// What a bar's measure came to.
#[derive(Debug)]
pub struct Judgement {
    pub figure: f64,
    pub is_met: bool,
}

impl<'a> Run<'a> {
    pub fn solve(
        pdec: &'a Path,
        problem: &Path,
        folder: &'a Path,
        seed: u64,
        threads: usize,
    ) -> Result<Self, String> {
        let mut command = Command::new(pdec);
        command.arg("run").arg(problem).arg("--out").arg(folder).arg("--quiet");
        command.args(["--seed", &seed.to_string(), "--threads", &threads.to_string()]);
        output_of(&mut command)?;
        Run::open(pdec, folder)
    }

    pub fn open(pdec: &'a Path, folder: &'a Path) -> Result<Self, String> {
        let path = folder.join("summary.json");
        let summary = std::fs::read(&path)
            .and_then(|bytes| Ok(serde_json::from_slice(&bytes)?))
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        Ok(Run { pdec, folder, summary })
    }

    pub fn seconds(&self) -> Option<f64> {
        self.summary["seconds"].as_f64()
    }

    /// A figure that is not a number misses the bar. One that the run cannot give is an error.
    pub fn judge(&self, bar: &Bar) -> Result<Judgement, String> {
        let figure = match &bar.measure {
            Measure::Error { norm, fields } => self.worst_error(*norm, fields)?,
            Measure::Distance { expression, truth, is_relative } => {
                let unit = if *is_relative { truth.abs() } else { 1.0 };
                (self.value_of(expression)? - truth).abs() / unit
            }
        };
        Ok(Judgement { figure, is_met: figure <= bar.limit })
    }

    fn worst_error(&self, norm: Norm, fields: &[String]) -> Result<f64, String> {
        let key = match norm {
            Norm::RelativeL2 => "errors",
            Norm::Largest => "largest_errors",
        };
        let scored = self.summary[key].as_object().filter(|scored| !scored.is_empty());
        let scored = scored.ok_or("no field is scored: the file has no `exact` or `reference`")?;
        if let Some(field) = fields.iter().find(|&field| !scored.contains_key(field)) {
            return Err(format!("`{field}` is not a scored field"));
        }
        let errors = scored.iter().filter(|(field, _)| fields.is_empty() || fields.contains(field));
        // JSON has null for an error that is not finite.
        Ok(errors.map(|(_, error)| error.as_f64().unwrap_or(f64::INFINITY)).fold(0.0, f64::max))
    }

    fn value_of(&self, expression: &str) -> Result<f64, String> {
        let mut command = Command::new(self.pdec);
        command.arg("eval").arg(self.folder).arg(format!("--expr=judged_value = {expression}"));
        let table = output_of(&mut command)?;
        let value = match table.lines().collect::<Vec<_>>()[..] {
            [_header, row] => row.parse().ok(),
            _ => None,
        };
        value.ok_or_else(|| format!("`{expression}` does not come to one number"))
    }
}

/// The standard output of a command that must succeed.
fn output_of(command: &mut Command) -> Result<String, String> {
    let program = command.get_program().display().to_string();
    let output = command.output().map_err(|error| format!("cannot start {program}: {error}"))?;
    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{program} failed ({})\n{}", output.status, message.trim_end()));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
