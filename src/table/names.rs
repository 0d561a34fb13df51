//! Matches the requested names to those in a file.

use super::Request;
use super::error::{Fault, quote};
use super::tuning::MOST_LISTED;
use crate::diagnostic::nearest;

/// Where each requested name is among the file's.
pub struct Selection {
    pub variables: Vec<usize>,
    pub values: Vec<Option<usize>>,
}

impl Selection {
    /// Every position in use, variables first.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.variables.iter().chain(self.values.iter().flatten()).copied()
    }
}

/// One requested name and the candidates for it.
struct Wanted<'a> {
    ours: &'a str,
    theirs: &'a str,
    renamed: bool,
    matches: Vec<usize>,
}

/// Ways for a name in the file to match a wanted one, strictest first.
const LIKENESSES: [fn(&str, &str) -> bool; 3] = [
    |name, wanted| name == wanted,
    |name, wanted| bare(name) == wanted,
    |name, wanted| [name, bare(name)].iter().any(|n| n.to_uppercase() == wanted.to_uppercase()),
];

/// A name without its unit or COMSOL parameters: `T` for `T (K) @ t=0`.
pub fn bare(name: &str) -> &str {
    let name = name.split_once('@').map_or(name, |(name, _)| name).trim_end();
    let mut depth = 0;
    for (index, c) in name.char_indices().rev() {
        match c {
            ')' | ']' => depth += 1,
            '(' | '[' if depth == 1 => return name[..index].trim_end(),
            '(' | '[' if depth > 1 => depth -= 1,
            _ if depth == 0 => break,
            _ => {}
        }
    }
    name
}

/// Runs each likeness over all the wanted names before the next, looser one. A name that is taken
/// stays taken, which keeps `t` and `T` apart.
fn search<'a>(names: &[&str], request: &'a Request) -> Vec<Wanted<'a>> {
    let mut wanted: Vec<Wanted> = (request.variables.iter().chain(&request.values))
        .map(|ours| {
            let theirs = request.name_in_file(ours);
            Wanted { ours, theirs, renamed: theirs != ours, matches: Vec::new() }
        })
        .collect();
    for alike in LIKENESSES {
        for renamed in [true, false] {
            let taken: Vec<usize> = wanted.iter().flat_map(|w| w.matches.clone()).collect();
            for w in wanted.iter_mut().filter(|w| w.matches.is_empty() && w.renamed == renamed) {
                let fits = |i: &usize| !taken.contains(i) && alike(names[*i], w.theirs);
                w.matches = (0..names.len()).filter(fits).collect();
            }
        }
    }
    wanted
}

/// How many of the requested names are among `names`.
pub fn count_found(names: &[&str], request: &Request) -> usize {
    search(names, request).iter().filter(|wanted| !wanted.matches.is_empty()).count()
}

/// Finds the request among `names`. `noun` is what the format calls a named thing.
pub fn select(names: &[&str], request: &Request, noun: &str) -> Result<Selection, Fault> {
    let wanted = search(names, request);
    check_unambiguous(&wanted, names, noun)?;
    let (variables, values) = wanted.split_at(request.variables.len());
    let required = variables.iter().chain(values.iter().filter(|value| value.renamed));
    let mut missing: Vec<&Wanted> = required.filter(|w| w.matches.is_empty()).collect();
    if missing.is_empty() && values.iter().all(|value| value.matches.is_empty()) {
        missing.extend(values);
    }
    if let Some(first) = missing.first() {
        let sought: Vec<String> = missing.iter().map(|w| quote(w.theirs)).collect();
        let ours = first.ours;
        let mut hint = match nearest(first.theirs, names.iter().map(|name| bare(name))) {
            Some(near) => format!(
                "did you mean {}? Then write `({ours} = \"{near}\")` after the file's name",
                quote(near)
            ),
            None => format!(
                "the file has {}; rename one, or write `({ours} = NAME)` after the file's name",
                list(names)
            ),
        };
        if missing.iter().any(|w| !w.theirs.is_ascii()) {
            hint += "; names outside ASCII need a file saved as UTF-8";
        }
        return Err(Fault::new(format!("no {noun} is named {}", sought.join(" or "))).hint(hint));
    }
    Ok(Selection {
        variables: variables.iter().map(|variable| variable.matches[0]).collect(),
        values: values.iter().map(|value| value.matches.first().copied()).collect(),
    })
}

fn check_unambiguous(wanted: &[Wanted], names: &[&str], noun: &str) -> Result<(), Fault> {
    for (index, one) in wanted.iter().enumerate() {
        let candidates: Vec<&str> = one.matches.iter().map(|&i| names[i]).collect();
        let rival = |other: &&Wanted| other.theirs != one.theirs && other.matches == one.matches;
        let cause = match (&candidates[..], wanted[..index].iter().find(rival)) {
            ([], _) | ([_], None) => continue,
            ([name], Some(other)) => {
                format!("{noun} {} could be `{}` or `{}`", quote(name), other.ours, one.ours)
            }
            _ => format!("more than one {noun} could be `{}`: {}", one.ours, list(&candidates)),
        };
        return Err(Fault::new(cause).hint(format!("give each {noun} a name of its own")));
    }
    Ok(())
}

fn list(names: &[&str]) -> String {
    let mut shown: Vec<String> = names.iter().take(MOST_LISTED).map(|name| quote(name)).collect();
    if names.len() > MOST_LISTED {
        shown.push(format!("and {} more", names.len() - MOST_LISTED));
    }
    if shown.is_empty() { "none".to_owned() } else { shown.join(", ") }
}
