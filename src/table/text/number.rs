//! Numbers as people and spreadsheets spell them.

use std::borrow::Cow;

const GAPS: [&str; 11] =
    ["", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none", "-", "\u{2013}"];
/// Thousands separators that are never a decimal mark.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// A finite number, and what its spelling says about the file's decimal mark.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    pub value: f64,
    /// The decimal mark that `value` assumes, if the spelling depends on one.
    pub mark: Option<char>,
    /// The mark could separate thousands as well, as in `1,234`.
    pub doubtful: bool,
}

pub fn is_gap(cell: &str) -> bool {
    GAPS.iter().any(|gap| cell.eq_ignore_ascii_case(gap))
}

pub fn parse(cell: &str) -> Option<Number> {
    let cell = with_plain_symbols(cell);
    let read = |mark| read_with(&cell, mark).filter(|value| value.is_finite());
    let (value, mark, doubtful) = match (read('.'), read(',')) {
        (Some(value), Some(_)) if !cell.contains(['.', ',']) => (value, None, false),
        (Some(_), Some(value)) if cell.contains(',') => (value, Some(','), true),
        (Some(value), other) => (value, Some('.'), other.is_some()),
        (None, other) => (other?, Some(','), false),
    };
    Some(Number { value, mark, doubtful })
}

/// Replaces typographic minus signs and Fortran's `D` exponent.
fn with_plain_symbols(cell: &str) -> Cow<'_, str> {
    if cell.is_ascii() && !cell.contains(['d', 'D']) {
        return cell.into();
    }
    cell.replace(['\u{2212}', '\u{2013}'], "-").replace(['d', 'D'], "e").into()
}

/// The value if `mark` is the decimal mark, and any other separator stands between thousands.
fn read_with(cell: &str, mark: char) -> Option<f64> {
    let separates = |c: char| SPACERS.contains(&c) || (c != mark && matches!(c, '.' | ','));
    if !cell.contains(separates) {
        return if mark == '.' { cell.parse().ok() } else { cell.replace(',', ".").parse().ok() };
    }
    let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.trim_start_matches(['+', '-']).split(separates);
    let first = groups.next()?;
    let well_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && digits(group))
        && digits(fraction);
    well_grouped.then(|| format!("{}.{fraction}", whole.replace(separates, "")).parse().ok())?
}
