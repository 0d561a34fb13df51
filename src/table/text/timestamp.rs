//! Dates and times in a column of coordinates, which are read as seconds since the earliest.

use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

#[derive(Clone, Copy)]
pub struct Stamp {
    since_1970: SignedDuration,
    /// Whether it says how far its clock is from UTC. Stamps with and without cannot be compared.
    pub has_offset: bool,
}

impl Stamp {
    /// The year must come first, as in ISO 8601, since `01/02/2024` is two different days.
    pub fn parse(cell: &str) -> Option<Self> {
        let (year, rest) = cell.split_at_checked(4)?;
        if !year.bytes().all(|byte| byte.is_ascii_digit()) || !rest.starts_with(['-', '/']) {
            return None;
        }
        let cell = cell.replacen('/', "-", 2);
        let (instant, has_offset) = match cell.parse::<Timestamp>() {
            Ok(instant) => (instant, true),
            Err(_) => (Offset::UTC.to_timestamp(cell.parse::<DateTime>().ok()?).ok()?, false),
        };
        Some(Stamp { since_1970: instant.as_duration(), has_offset })
    }

    pub fn seconds_since(self, other: Stamp) -> f64 {
        (self.since_1970 - other.since_1970).as_secs_f64()
    }
}

/// Whether a cell that is no [`Stamp`] was probably meant as a date or a time.
pub fn resembles(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_ascii_digit())
        && (cell.contains(':')
            || ['/', '.', '-'].iter().any(|&mark| cell.matches(mark).count() == 2))
}
