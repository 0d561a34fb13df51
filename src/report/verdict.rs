//! The verdict at the top of the page: how far to trust the solution, and why, in plain words.

use super::FinishedRun;
use super::tuning::{LARGEST_ROUGH_ERROR, LARGEST_SOUND_ERROR};
use crate::assess::{Grade, Judgement};
use crate::train::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Sound,
    Rough,
    Wrong,
}

pub struct Assessment {
    pub level: Level,
    /// Sentences with names between backquotes, the gravest first.
    pub reasons: Vec<String>,
}

impl Level {
    pub fn headline(self) -> &'static str {
        match self {
            Level::Sound => "No check casts doubt on this solution",
            Level::Rough => "Use this solution with care",
            Level::Wrong => "Do not trust this solution",
        }
    }

    fn of(fraction: f64) -> Self {
        match fraction {
            ..=LARGEST_SOUND_ERROR => Level::Sound,
            ..=LARGEST_ROUGH_ERROR => Level::Rough,
            _ => Level::Wrong,
        }
    }
}

impl Assessment {
    pub fn new(FinishedRun { findings, problem, .. }: &FinishedRun) -> Self {
        let Judgement { grade, explanation } = findings.judgement;
        let level = match grade {
            Grade::Good => Level::Sound,
            Grade::Rough => Level::Rough,
            Grade::Unreliable => Level::Wrong,
        };
        let caveat = " That is judged without any reference. It is no bound, and cannot tell whether the equations have another solution.";
        let text = sentence(explanation.trim_start_matches("do not trust this solution: "));
        let mut reasons = vec![(level, if level == Level::Wrong { text } else { text + caveat })];
        for doubt in findings.doubts.iter().filter(|doubt| *doubt != explanation) {
            reasons.push((Level::Rough, sentence(doubt)));
        }
        let unknowns = findings.unknowns.iter();
        if let Some((name, share)) =
            worst(unknowns.filter_map(|unknown| Some((unknown.name, unknown.uncertainty?))))
        {
            let text = match problem.has_data() {
                true => format!("`{name}` has a standard error of {share:.1e} of its value."),
                false => format!("`{name}` is uncertain by about {share:.0e} of its value."),
            };
            reasons.push((Level::of(share), text));
        }
        if let Some((field, error)) =
            worst(findings.scores.iter().map(|score| (&score.field, score.relative_l2)))
        {
            let rank = if findings.scores.len() > 1 { ", the largest of any field" } else { "" };
            let text = format!(
                "Against what is known of `{field}`, the relative L2 error is {error:.1e}{rank}."
            );
            reasons.push((Level::of(error), text));
        }
        match findings.stop {
            Stop::Interrupted => {
                reasons.push((Level::Rough, "Training was interrupted.".to_owned()))
            }
            Stop::NotFinite => {
                let text =
                    "The loss kept turning infinite or undefined, so this is the last good state.";
                reasons.push((Level::Rough, text.to_owned()))
            }
            _ => {}
        }
        let warned = |warning| (Level::Rough, format!("The compiler warned: {warning}."));
        reasons.extend(findings.warnings.iter().map(warned));
        reasons.sort_by_key(|(level, _)| std::cmp::Reverse(*level));
        Assessment {
            level: reasons[0].0,
            reasons: reasons.into_iter().map(|(_, text)| text).collect(),
        }
    }
}

/// The largest, where whatever is not a number counts as infinite.
fn worst<T>(figures: impl Iterator<Item = (T, f64)>) -> Option<(T, f64)> {
    let sized = figures.map(|(name, size)| (name, crate::assess::size_of_error(size)));
    sized.max_by(|a, b| a.1.total_cmp(&b.1))
}

pub fn sentence(clause: &str) -> String {
    let mut letters = clause.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}
