//! The `# Bar:` lines of a header. `docs/benchmarks.md` describes their syntax.

use std::fmt;
use std::str::FromStr;

const PREFIX: &str = "# Bar: ";

const FORMS: &str = "`relative L2 error [of FIELD, ...] <= LIMIT`, \
    `largest error [of FIELD, ...] <= LIMIT` or `EXPRESSION within LIMIT[%] of VALUE`";

/// A run meets the bar if the measure comes to no more than the limit.
#[derive(Clone, Debug, PartialEq)]
pub struct Bar {
    pub measure: Measure,
    pub limit: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Measure {
    /// The worst error among these fields, or among all scored fields if none is named.
    Error { norm: Norm, fields: Vec<String> },
    /// How far an expression that comes to one number is from its true value.
    Distance { expression: String, truth: f64, is_relative: bool },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Norm {
    RelativeL2,
    Largest,
}

impl Norm {
    fn phrase(self) -> &'static str {
        match self {
            Norm::RelativeL2 => "relative L2 error",
            Norm::Largest => "largest error",
        }
    }
}

/// The bars among the comments that open a file. There must be at least one.
///
/// A bar that is misspelt or misplaced is an error, since skipping it would weaken the check unseen.
pub fn bars_in_header(text: &str) -> Result<Vec<Bar>, String> {
    let header_lines = text.lines().take_while(|line| line.starts_with('#')).count();
    let mut bars = Vec::new();
    for (index, line) in text.lines().enumerate().filter(|(_, line)| resembles_a_bar(line)) {
        let bar = match line.strip_prefix(PREFIX) {
            None => Err(format!("a bar's line starts with `{PREFIX}`")),
            Some(_) if index >= header_lines => {
                Err("a bar belongs among the comments that open the file".into())
            }
            Some(statement) => statement.parse(),
        };
        bars.push(bar.map_err(|fault| format!("line {}: {fault}", index + 1))?);
    }
    if bars.is_empty() {
        return Err(format!("the header has no line that starts with `{PREFIX}`"));
    }
    Ok(bars)
}

fn resembles_a_bar(line: &str) -> bool {
    let label = line.split_once('#').and_then(|(_, comment)| comment.split_once(':'));
    label.is_some_and(|(label, _)| ["bar", "bars"].contains(&&*label.trim().to_lowercase()))
}

impl FromStr for Bar {
    type Err = String;

    fn from_str(statement: &str) -> Result<Self, String> {
        let statement = statement.trim();
        let malformed = || format!("`{statement}` is not of the form {FORMS}");
        let (measure, limit) = if let Some((expression, rest)) = statement.split_once(" within ") {
            let (limit, truth) = rest.split_once(" of ").ok_or_else(malformed)?;
            let (truth, percentage) = (number(truth)?, limit.strip_suffix('%'));
            let is_relative = percentage.is_some();
            if is_relative && truth == 0.0 {
                return Err("a percentage of 0 leaves no room; give an absolute limit".into());
            }
            let limit = percentage.map_or_else(|| number(limit), |text| Ok(number(text)? / 100.0));
            (Measure::Distance { expression: expression.into(), truth, is_relative }, limit?)
        } else {
            let (subject, limit) = statement.split_once(" <= ").ok_or_else(malformed)?;
            (error_measure(subject).ok_or_else(malformed)?, number(limit)?)
        };
        if limit <= 0.0 {
            return Err("a bar's limit must be positive".into());
        }
        Ok(Bar { measure, limit })
    }
}

fn error_measure(subject: &str) -> Option<Measure> {
    let (phrase, fields) = match subject.split_once(" of ") {
        Some((phrase, list)) => (phrase, list.split(", ").map(String::from).collect()),
        None => (subject, Vec::new()),
    };
    let norm =
        [Norm::RelativeL2, Norm::Largest].into_iter().find(|norm| norm.phrase() == phrase)?;
    let is_name =
        |name: &String| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    fields.iter().all(is_name).then_some(Measure::Error { norm, fields })
}

fn number(text: &str) -> Result<f64, String> {
    let finite = text.parse().ok().filter(|value: &f64| value.is_finite());
    finite.ok_or_else(|| format!("`{text}` is not a number"))
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Measure::Error { norm, fields } if fields.is_empty() => f.write_str(norm.phrase()),
            Measure::Error { norm, fields } => {
                write!(f, "{} of {}", norm.phrase(), fields.join(", "))
            }
            Measure::Distance { expression, is_relative, .. } => {
                write!(f, "{}error in {expression}", if *is_relative { "relative " } else { "" })
            }
        }
    }
}
