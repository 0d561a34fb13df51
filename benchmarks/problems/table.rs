//! The Markdown table of results, printed a file at a time so that a long run shows its progress.

use crate::bars::{Bar, Run};

/// What became of one file.
pub enum Finding {
    NotRun(Vec<Bar>),
    /// Its header is faulty, or it has no finished run.
    Failed(String),
    Judged {
        seconds: Option<f64>,
        rows: Vec<Row>,
    },
}

pub struct Row {
    bar: Bar,
    figure: Result<f64, String>,
    is_met: bool,
}

impl Finding {
    pub fn judged(run: &Run, bars: Vec<Bar>) -> Self {
        let row = |bar: Bar| {
            let judgement = run.judge(&bar);
            let is_met = judgement.as_ref().is_ok_and(|judgement| judgement.is_met);
            Row { bar, figure: judgement.map(|judgement| judgement.figure), is_met }
        };
        Finding::Judged { seconds: run.seconds(), rows: bars.into_iter().map(row).collect() }
    }
}

/// The columns and their widths. The measure is last because an expression may be of any length.
const COLUMNS: [(&str, usize); 6] =
    [("file", 31), ("figure", 7), ("bar", 7), ("seconds", 7), ("result", 7), ("measure", 26)];

#[derive(Default)]
pub struct Table {
    passed: usize,
    not_run: usize,
    missed: Vec<String>,
}

impl Table {
    pub fn begin() -> Self {
        print_row(COLUMNS.map(|(title, _)| title));
        print_row(["---"; COLUMNS.len()]);
        Table::default()
    }

    pub fn add(&mut self, name: &str, finding: Finding) {
        match finding {
            Finding::NotRun(bars) => {
                for Bar { measure, limit } in bars {
                    print_row([name, "", &short(limit), "", "not run", &measure.to_string()]);
                }
                self.not_run += 1;
            }
            Finding::Failed(reason) => {
                print_row([name, "", "", "", "FAILED", ""]);
                eprintln!("{name}: {reason}");
                self.missed.push(name.into());
            }
            Finding::Judged { seconds, rows } => {
                let seconds = seconds.map(|seconds| format!("{seconds:.1}")).unwrap_or_default();
                rows.iter().for_each(|row| row.print(name, &seconds));
                if rows.iter().all(|row| row.is_met) {
                    self.passed += 1;
                } else {
                    self.missed.push(name.into());
                }
            }
        }
    }

    /// Prints the totals, and tells whether every file that was run met its bars.
    pub fn finish(self) -> bool {
        let Table { passed, not_run, missed } = self;
        println!("\n{passed} passed, {} missed or failed, {not_run} not run.", missed.len());
        if !missed.is_empty() {
            println!("Missed or failed: {}", missed.join(" "));
        }
        missed.is_empty()
    }
}

impl Row {
    fn print(&self, name: &str, seconds: &str) {
        let (figure, result) = match self.figure {
            Ok(figure) => (short(figure), if self.is_met { "pass" } else { "MISS" }),
            Err(_) => (String::new(), "FAILED"),
        };
        let Bar { measure, limit } = &self.bar;
        print_row([name, &figure, &short(*limit), seconds, result, &measure.to_string()]);
        if let Err(reason) = &self.figure {
            eprintln!("{name}: {reason}");
        }
    }
}

fn short(number: f64) -> String {
    format!("{number:.1e}")
}

fn print_row(cells: [&str; COLUMNS.len()]) {
    let padded = cells.iter().zip(COLUMNS).map(|(cell, (_, width))| format!("{cell:width$}"));
    println!("| {} |", padded.collect::<Vec<_>>().join(" | "));
}
