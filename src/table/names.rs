//! Matches the requested names to those in a file.

use super::error::{Fault, quote};
use super::tuning::{MOST_LISTED, MOST_UNNAMED_COLUMNS};
use super::{Assumption, Request};
use crate::diagnostic::{counted, listed, nearest};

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
const LIKENESSES: [fn(&str, &Wanted, &Request) -> bool; 3] = [
    |name, wanted, _| name == wanted.theirs,
    |name, wanted, _| bare(name) == wanted.theirs,
    is_loose_match,
];

/// The headings of time in the files of ParaView, Fluent, Tecplot and loggers.
const TIME_HEADINGS: [&str; 6] =
    ["TIME", "FLOW-TIME", "FLOW TIME", "SOLUTIONTIME", "TIMESTAMP", "DATETIME"];
/// ParaView's and Fluent's headings of each coordinate.
const SPACE_HEADINGS: [(&str, [&str; 3]); 3] = [
    ("x", ["POINTS:0", "POINTS_0", "X-COORDINATE"]),
    ("y", ["POINTS:1", "POINTS_1", "Y-COORDINATE"]),
    ("z", ["POINTS:2", "POINTS_2", "Z-COORDINATE"]),
];

/// The name in another case, or what other programs call the variable. These count equally, so that
/// neither `time` nor `T` is silently preferred as `t`.
fn is_loose_match(name: &str, wanted: &Wanted, request: &Request) -> bool {
    let (heading, theirs) = (bare(name).to_uppercase(), wanted.theirs.to_uppercase());
    let is_usual = match SPACE_HEADINGS.iter().find(|(variable, _)| *variable == wanted.ours) {
        _ if wanted.renamed => false,
        _ if request.time.as_deref() == Some(wanted.ours) => TIME_HEADINGS.contains(&&*heading),
        usual => usual.is_some_and(|(_, headings)| headings.contains(&&*heading)),
    };
    let is_alike = is_usual || heading == theirs || name.to_uppercase() == theirs;
    // A name that was renamed no longer claims the column that is headed so.
    let is_claimed = |name| request.declares(name) && request.name_in_file(name) == name;
    is_alike && !is_claimed(bare(name))
}

/// The names of the real and the imaginary part of something complex.
pub fn part_names(name: &str) -> [String; 2] {
    ["re", "im"].map(|part| format!("{part}({name})"))
}

/// The name of what is complex, if this is that of its real part.
pub fn whole_name(name: &str) -> Option<&str> {
    name.strip_prefix("re(")?.strip_suffix(')')
}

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
    let mut wanted: Vec<Wanted> = (request.names())
        .map(|ours| {
            let theirs = request.name_in_file(ours);
            Wanted { ours, theirs, renamed: theirs != ours, matches: Vec::new() }
        })
        .collect();
    for alike in LIKENESSES {
        for renamed in [true, false] {
            let taken: Vec<usize> = wanted.iter().flat_map(|w| w.matches.clone()).collect();
            for w in wanted.iter_mut().filter(|w| w.matches.is_empty() && w.renamed == renamed) {
                let fits = |i: &usize| !taken.contains(i) && alike(names[*i], w, request);
                w.matches = (0..names.len()).filter(fits).collect();
            }
        }
    }
    wanted
}

/// How many of the requested names are among `names`.
pub fn count_found(names: &[String], request: &Request) -> usize {
    search(&Vec::from_iter(names.iter().map(String::as_str)), request)
        .iter()
        .filter(|wanted| !wanted.matches.is_empty())
        .count()
}

/// Finds the request among `names`. `noun` is what the format calls a named thing.
pub fn select(
    names: &[impl AsRef<str>],
    request: &Request,
    noun: &str,
) -> Result<Selection, Fault> {
    let names = &Vec::from_iter(names.iter().map(AsRef::as_ref));
    let wanted = search(names, request);
    check_unambiguous(&wanted, names, request, noun)?;
    let (variables, values) = wanted.split_at(request.variables.len());
    let required = variables.iter().chain(values.iter().filter(|value| value.renamed));
    let mut missing: Vec<&Wanted> = required.filter(|w| w.matches.is_empty()).collect();
    if missing.is_empty() && values.iter().all(|value| value.matches.is_empty()) {
        missing.extend(values);
    }
    if let Some(first) = missing.first() {
        let sought: Vec<String> = missing.iter().map(|w| quote(w.theirs)).collect();
        let rename = |theirs| request.how_to_rename(&[(first.ours, theirs)]);
        let unclaimed = names.iter().map(|name| bare(name)).filter(|name| !request.declares(name));
        let mut hint = match nearest(first.theirs, unclaimed) {
            Some(near) => format!("did you mean {}? Then {}", quote(near), rename(near)),
            None => format!("the file has {}; rename one, or {}", list(names), rename("NAME")),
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

/// Whether the request names a column by its position, as `#2`.
pub fn has_positions(request: &Request) -> bool {
    let is_position =
        |name: &str| name.strip_prefix('#').is_some_and(|count| count.parse::<usize>().is_ok());
    request.renames.iter().any(|(_, theirs)| is_position(theirs))
}

/// Names for the columns of a table without a header: their positions if the request uses those, and
/// else the request's own names in order, provided that there are just as many.
pub fn by_position(
    width: usize,
    request: &Request,
) -> Result<(Vec<String>, Option<Assumption>), Fault> {
    let positions =
        |count: usize| Vec::from_iter((1..=count).map(|position| format!("#{position}")));
    if has_positions(request) && width <= MOST_UNNAMED_COLUMNS {
        return Ok((positions(width), None));
    }
    let (ours, theirs) = (Vec::from_iter(request.names()), positions(request.names().count()));
    let pairs = Vec::from_iter(ours.iter().copied().zip(theirs.iter().map(String::as_str)));
    let hint = format!("to say which column is which, {}", request.how_to_rename(&pairs));
    if width != ours.len() || !request.renames.is_empty() {
        return Err(
            Fault::new(format!("no header names the {}", counted(width, "column"))).hint(hint)
        );
    }
    let message =
        format!("there is no header, so the columns are taken to be {}", listed(&ours, "and"));
    Ok((ours.into_iter().map(str::to_owned).collect(), Some(Assumption { message, hint })))
}

fn check_unambiguous(
    wanted: &[Wanted],
    names: &[&str],
    request: &Request,
    noun: &str,
) -> Result<(), Fault> {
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
        let hint = match candidates[..] {
            [first, second, ..] if first != second => {
                format!("to choose one, {}", request.how_to_rename(&[(one.ours, first)]))
            }
            _ => format!("give each {noun} a name of its own"),
        };
        return Err(Fault::new(cause).hint(hint));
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
