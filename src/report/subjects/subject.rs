//! The quantities that a report shows.

use super::vectors::{Motion, vectors};
use crate::problem::{Field, Quantities, Reference};
use crate::report::FinishedRun;
use crate::report::drawing::Label;
use crate::report::tuning::{LONGEST_FILE_NAME, MOST_FIELDS};
use crate::solution::{Evaluator, Solution};
use crate::symbolic::{Expr, Pool};

/// A field, or a number made of fields.
#[derive(Clone)]
pub struct Subject {
    /// As in a table or a caption.
    pub name: String,
    /// As on an axis.
    pub label: Label,
    /// As in the name of a file.
    pub stem: String,
    /// What it is, to start a caption.
    pub description: String,
    /// Those that it depends on, in order.
    pub variables: Vec<usize>,
    pub value: Expr,
    /// The vector that it is the length of, with a component for each variable of space.
    pub vector: Option<(Motion, Vec<Expr>)>,
    /// Its number, if it is a field.
    pub field: Option<usize>,
    pub exact: Option<Expr>,
    /// Whether it is one component of another subject, which says more.
    pub is_part: bool,
    pub is_drawn: bool,
}

pub struct Subjects<'a> {
    solution: &'a Solution,
    /// Holds the subjects' expressions.
    quantities: Quantities,
    pub all: Vec<Subject>,
}

impl<'a> Subjects<'a> {
    pub fn new(run: &FinishedRun<'a>) -> Self {
        let mut quantities =
            Quantities { pool: run.problem.pool.clone(), ..Quantities::of_fields(&[]) };
        let pool = &mut quantities.pool;
        let stated = run.problem.stated_fields().iter().enumerate();
        let mut fields: Vec<Subject> =
            stated.map(|(index, field)| of_field(run, pool, index, field)).collect();
        let mut all = Vec::new();
        for (motion, parts) in vectors(run.problem) {
            let names = Vec::from_iter(parts.iter().map(|&part| &*fields[part].name)).join(", ");
            let (stem, length, kind) = match motion {
                Motion::Velocity => ("flow", "speed", "The flow"),
                Motion::Displacement => {
                    ("deformed", "displacement", "The shape under the displacement")
                }
            };
            let stem = format!("{stem}_{}", file_name(&fields[parts[0]].name));
            all.push(Subject {
                name: format!("|({names})|"),
                label: Label::plain(length),
                stem,
                description: format!("{kind} `({names})`"),
                vector: Some((motion, parts.iter().map(|&part| fields[part].value).collect())),
                ..length_of(pool, &mut fields, &parts)
            });
        }
        for real in 0..fields.len().min(MOST_FIELDS) {
            let Some(name) = part_of(&fields[real].name, "re").map(str::to_owned) else { continue };
            let imaginary =
                fields.iter().position(|field| part_of(&field.name, "im") == Some(&name));
            all.extend(imaginary.map(|imaginary| Subject {
                name: format!("abs({name})"),
                label: Label::plain("|").and(&Label::symbol(&name)).then("|"),
                stem: file_name(&format!("abs({name})")),
                description: format!("The modulus of `{name}`"),
                ..length_of(pool, &mut fields, &[real, imaginary])
            }));
        }
        all.iter_mut().skip(MOST_FIELDS).for_each(|subject| subject.is_drawn = false);
        all.extend(fields);
        number_clashing_stems(&mut all);
        Subjects { solution: run.solution, quantities, all }
    }

    pub fn drawn(&self) -> Vec<&Subject> {
        self.all.iter().filter(|subject| subject.is_drawn).collect()
    }

    /// For expressions of any subjects.
    pub fn evaluator(&self, expressions: &[Expr]) -> Evaluator<'_> {
        Evaluator::with_integrals(self.solution, &self.quantities, expressions)
    }
}

fn of_field(
    run: &FinishedRun,
    pool: &mut Pool,
    index: usize,
    Field { name, variables, .. }: &Field,
) -> Subject {
    let exact = run.references.iter().find_map(|reference| match reference {
        Reference::Exact { field, value } if *field == index => Some(*value),
        _ => None,
    });
    let part = |(function, word): (&str, &str)| {
        Some(Label::plain(word).and(&Label::symbol(part_of(name, function)?)))
    };
    Subject {
        name: name.clone(),
        label: [("re", "Re "), ("im", "Im ")]
            .into_iter()
            .find_map(part)
            .unwrap_or_else(|| Label::symbol(name)),
        stem: file_name(name),
        description: format!("The field `{name}`"),
        variables: variables.clone(),
        value: pool.field(index),
        vector: None,
        field: Some(index),
        exact,
        is_part: false,
        is_drawn: index < MOST_FIELDS,
    }
}

/// The `u` of `re(u)`, which is what a complex field's real part is called.
fn part_of<'a>(name: &'a str, function: &str) -> Option<&'a str> {
    name.strip_prefix(function)?.strip_prefix('(')?.strip_suffix(')')
}

/// The length of the vector of some fields, which become its parts. It has still to be named.
fn length_of(pool: &mut Pool, fields: &mut [Subject], parts: &[usize]) -> Subject {
    parts.iter().for_each(|&part| fields[part].is_part = true);
    let squares: Vec<Expr> =
        parts.iter().map(|&part| pool.power(fields[part].value, 2.0)).collect();
    let sum = pool.sum(squares);
    let variables = parts.iter().flat_map(|&part| fields[part].variables.iter().copied());
    let variables = Vec::from_iter(std::collections::BTreeSet::from_iter(variables));
    let (value, first) = (pool.build(sum.sqrt()), fields[parts[0]].clone());
    Subject { variables, value, field: None, exact: None, is_part: false, is_drawn: true, ..first }
}

/// With `_` for an opening bracket, and nothing for a closing one.
fn file_name(name: &str) -> String {
    name.replace(['(', '['], "_").replace([')', ']'], "")
}

/// Gives a number for a name that some file system could refuse, or confuse with another.
fn number_clashing_stems(subjects: &mut [Subject]) {
    let drawn = subjects.iter().filter(|subject| subject.is_drawn);
    let stems: Vec<String> = drawn.map(|subject| subject.stem.to_lowercase()).collect();
    let mut next = subjects.iter().filter(|subject| subject.field.is_some()).count();
    for Subject { stem, field, .. } in subjects {
        let is_alone = stems.iter().filter(|other| other.eq_ignore_ascii_case(stem)).count() == 1;
        if !(is_alone && stem.is_ascii() && stem.len() <= LONGEST_FILE_NAME) {
            next += usize::from(field.is_none());
            *stem = field.map_or(next, |field| field + 1).to_string();
        }
    }
}
