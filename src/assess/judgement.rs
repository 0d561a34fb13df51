//! The verdict in one word, and in a sentence: the digits to expect, where the trouble is, and what to try.

use serde::Serialize;

use super::Verdict;
use super::tuning::{GOOD_ERROR, POOR_ERROR};
use crate::diagnostic::counted;
use crate::problem::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Grade {
    Good,
    Rough,
    Unreliable,
}

impl Grade {
    pub fn name(self) -> &'static str {
        match self {
            Grade::Good => "good",
            Grade::Rough => "rough",
            Grade::Unreliable => "unreliable",
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Judgement {
    #[serde(rename = "verdict")]
    pub grade: Grade,
    /// Without a capital or a full stop.
    pub explanation: String,
}

impl Judgement {
    /// `advice` says what may give a smaller error.
    pub fn new(verdict: &Verdict, problem: &Problem, advice: &str) -> Self {
        let (estimate, fields) = (&verdict.estimate, problem.stated_fields());
        if let Some(obstacle) = &verdict.obstacle {
            return Judgement { grade: Grade::Unreliable, explanation: obstacle.clone() };
        }
        let worst = fields.iter().zip(&estimate.errors).max_by(|a, b| a.1.total_cmp(b.1));
        let Some((field, &error)) = worst.filter(|(_, error)| error.is_finite()) else {
            let explanation = format!(
                "do not trust this solution: it is no solution of the stated problem; {advice}"
            );
            return Judgement { grade: Grade::Unreliable, explanation };
        };
        let grade = match error {
            _ if error < problem.settings.train.tolerance.unwrap_or(GOOD_ERROR)
                && !estimate.is_a_guess =>
            {
                Grade::Good
            }
            _ if error < POOR_ERROR => Grade::Rough,
            _ => Grade::Unreliable,
        };
        let digits = counted((-error.log10()).floor().max(0.0) as usize, "correct digit");
        let size =
            format!("the estimated error in `{}` is {error:.1e} of its variation", field.name);
        let unchecked =
            if estimate.is_a_guess { ", by a guess that was too costly to check" } else { "" };
        let place = estimate.worst_point().map_or(unchecked.to_owned(), |point| {
            let coordinates = problem.domain.variables.iter().zip(point).enumerate().map(
                |(index, (variable, at))| {
                    if problem.view.stretches(index) {
                        return format!("{:.0}% of the way along {}", 100.0 * at, variable.name);
                    }
                    let decimals = (3.0 - variable.length().log10()).round().max(0.0) as usize;
                    format!("{} = {at:.decimals$}", variable.name)
                },
            );
            format!(", and is largest near {}", Vec::from_iter(coordinates).join(", "))
        });
        let unmet = verdict
            .terms
            .iter()
            .filter(|term| term.noise.is_none() && term.is_unmet())
            .max_by(|a, b| a.rms.total_cmp(&b.rms));
        let unmet = unmet
            .map_or(String::new(), |term| format!("; `{}` is not met on fresh points", term.name));
        let explanation = match grade {
            Grade::Good => format!("expect {digits}: {size}"),
            Grade::Rough => format!("expect {digits}: {size}{place}; {advice}"),
            Grade::Unreliable => {
                format!("do not trust this solution: {size}{place}{unmet}; {advice}")
            }
        };
        Judgement { grade, explanation }
    }
}
