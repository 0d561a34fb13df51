//! Phrases that many messages share.

use std::cmp::Reverse;

use super::tuning::{LETTERS_PER_TYPO, MOST_LISTED, SHORTEST_MISSPELT_NAME};

/// The candidate that `word` is most likely a misspelling of, if any is close.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lowered = word.to_lowercase();
    let length = lowered.chars().count();

    let allowed = if length < SHORTEST_MISSPELT_NAME { 0 } else { (length + 1) / LETTERS_PER_TYPO };
    let close = |candidate: &'a str| {
        (candidate.chars().count().abs_diff(length) <= allowed)
            .then(|| (strsim::osa_distance(&lowered, &candidate.to_lowercase()), candidate))
            .filter(|&(distance, _)| distance <= allowed)
    };
    // A tie goes to the one that begins the same way for longest: `sinn` is `sin` rather than `sign`.
    let shared =
        |candidate: &str| word.chars().zip(candidate.chars()).take_while(|(a, b)| a == b).count();
    let rank = |&(distance, candidate): &(usize, &'a str)| {
        (distance, Reverse(shared(candidate)), candidate)
    };
    candidates.into_iter().filter_map(close).min_by_key(rank).map(|(_, candidate)| candidate)
}

/// Names in backquotes with commas between them, and `conjunction` before the last.
pub fn listed(names: impl IntoIterator<Item = impl AsRef<str>>, conjunction: &str) -> String {
    let mut names: Vec<String> =
        names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    if names.len() > MOST_LISTED {
        let rest = names.split_off(MOST_LISTED - 1);
        names.push(format!("{} more", rest.len()));
    }
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} {conjunction} {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// `1 argument`, `2 arguments`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
