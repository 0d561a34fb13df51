//! Times that may be a spreadsheet's dates, which it stores as the days since 1900.

use super::tuning::{DAYS_OF_LIKELY_DATES, ROUND_TIME, WIDEST_SPAN_OF_DATES};
use super::{Assumption, Columns, Request};

/// Nothing in a file tells such a date from a number. But a true time seldom has all its values in a
/// narrow band just there, so that is worth a warning.
pub fn doubt(columns: &Columns, request: &Request) -> Option<Assumption> {
    let name = request.time.as_ref()?;
    let times = &columns.variables[request.variables.iter().position(|ours| ours == name)?];
    let first = times.iter().copied().fold(f64::INFINITY, f64::min);
    let last = times.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let is_like_dates = [first, last].iter().all(|time| DAYS_OF_LIKELY_DATES.contains(time))
        && last - first < WIDEST_SPAN_OF_DATES
        && times.iter().any(|time| time % ROUND_TIME != 0.0);
    is_like_dates.then(|| Assumption {
        message: format!(
            "`{name}` is read as the plain numbers {first} to {last}, though they look like a spreadsheet's dates in {}",
            (1900.0 + (first - 2.0) / 365.25).floor()
        ),
        hint: "if they are dates, format them as in `2024-03-01 14:30:00` and save the file again; if not, ignore this".to_owned(),
    })
}
