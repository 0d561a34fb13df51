//! Showing training as it goes: a bar on a terminal, plain lines otherwise.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressStyle};

use super::output::tell;
use super::signals;
use super::tuning::{BAR_LENGTH, SECONDS_BETWEEN_BARS, SECONDS_BETWEEN_LINES};
use crate::problem::settings::Approach;
use crate::symbolic::format_number;
use crate::train::{Observer, Progress};

enum Display {
    Nothing,
    Lines,
    Bar(ProgressBar),
}

pub struct Monitor {
    display: Display,
    /// The attempt and the stage last shown, and when.
    shown: ((usize, &'static str), f64),
    unknowns: String,
    is_asked_to_stop: Arc<AtomicBool>,
}

impl Monitor {
    pub fn new(quiet: bool) -> Self {
        signals::quit_on_second_interrupt();
        let display = if quiet {
            Display::Nothing
        } else if std::io::stderr().is_terminal() {
            let style = ProgressStyle::with_template("{prefix:>9} {bar:12} {wide_msg}")
                .expect("the template is valid");
            Display::Bar(ProgressBar::new(BAR_LENGTH).with_style(style))
        } else {
            Display::Lines
        };
        Monitor {
            display,
            shown: ((0, ""), 0.0),
            unknowns: String::new(),
            is_asked_to_stop: signals::catch(),
        }
    }
}

impl Observer for Monitor {
    fn progress(&mut self, progress: &Progress) {
        let Progress { attempt, stage, step, loss, seconds, fraction } = *progress;
        let pause = if matches!(self.display, Display::Bar(_)) {
            SECONDS_BETWEEN_BARS
        } else {
            SECONDS_BETWEEN_LINES
        };
        if self.shown.0 == (attempt, stage)
            && (self.shown.1..self.shown.1 + pause).contains(&seconds)
        {
            return;
        }
        self.shown = ((attempt, stage), seconds);
        let state = match (stage == Approach::Cells.name(), step) {
            (false, _) => format!("step {step:<6} loss {loss:.2e}  attempt {attempt}"),
            // Their step is the last level that this process has done, and their loss is the square of its error.
            (true, 0) => "starting".to_owned(),
            (true, _) => format!("level {:<5} error {:.2e} so far", step + 1, loss.sqrt()),
        };
        let message = format!("{state}  {seconds:.1} s{}", self.unknowns);
        match &self.display {
            Display::Nothing => {}
            Display::Lines => tell(&format!("{stage:>9} {message}")),
            Display::Bar(bar) => {
                bar.set_prefix(stage);
                bar.set_position((fraction * BAR_LENGTH as f64) as u64);
                bar.set_message(message);
            }
        }
    }

    fn unknowns(&mut self, values: &[(String, f64)]) {
        self.unknowns = values
            .iter()
            .map(|(name, value)| format!("  {name} = {}", format_number(*value)))
            .collect();
    }

    fn note(&mut self, message: &str) {
        match &self.display {
            Display::Nothing => {}
            Display::Lines => tell(&format!("note: {message}")),
            Display::Bar(bar) => bar.println(format!("note: {message}")),
        }
    }

    fn should_stop(&mut self) -> bool {
        self.is_asked_to_stop.load(Ordering::Relaxed)
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        if let Display::Bar(bar) = &self.display {
            bar.finish_and_clear();
        }
    }
}
