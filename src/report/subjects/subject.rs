//! The quantities that a report shows.

use std::collections::BTreeSet;

use super::vectors::{Motion, vectors};
use crate::diagnostic::Source;
use crate::problem::{Field, Problem, Quantities, Quantity, Reference, Stretch};
use crate::report::FinishedRun;
use crate::report::drawing::Label;
use crate::report::tuning::{LONGEST_FILE_NAME, MOST_FIELDS};
use crate::solution::{Definitions, Evaluator, Solution};
use crate::symbolic::{Expr, FieldRef, Node, Pool};
use crate::table::{part_names, whole_name};

/// A field, an output, or one number that is made of several of those.
#[derive(Clone)]
pub struct Subject {
    /// As in a table or a caption.
    pub name: String,
    /// As on an axis.
    pub label: Label,
    /// As in the names of its files.
    pub stem: String,
    /// What it is, to start a caption.
    pub description: String,
    /// Those that it depends on, in order.
    pub variables: Vec<usize>,
    pub value: Expr,
    /// The vector that it is the length of, with a component for each variable of space.
    pub vector: Option<(Motion, Vec<Expr>)>,
    /// The fields of different shapes that it is pieced together from.
    pub pieces: Vec<Expr>,
    /// Its number, if it is a field.
    pub field: Option<usize>,
    pub exact: Option<Expr>,
    /// Whether another subject is made of it, and whether that one shows all that it does.
    pub is_part: bool,
    pub is_redundant: bool,
    /// Then each time, and each value of the parameters, costs as much as a map.
    pub has_integral: bool,
    pub is_drawn: bool,
}

pub struct Subjects<'a> {
    solution: &'a Solution,
    /// Holds the subjects' expressions.
    quantities: Quantities,
    pub all: Vec<Subject>,
    /// The outputs that are plain numbers.
    pub numbers: Vec<(String, f64)>,
}

impl<'a> Subjects<'a> {
    pub fn new(run: &FinishedRun<'a>) -> Self {
        let source = Source { name: String::new(), text: run.source.to_owned() };
        let outputs =
            run.solution.outputs(&Definitions { source, overrides: run.overrides.to_vec() });
        let (mut quantities, stated) = (outputs.columns, run.problem.stated_fields());
        let of_field = |(index, field)| of_field(run, &mut quantities.pool, index, field);
        let mut scalars: Vec<Subject> = stated.iter().enumerate().map(of_field).collect();
        let mut all = Vec::new();
        for (motion, parts) in vectors(run.problem) {
            let names = Vec::from_iter(parts.iter().map(|&part| &*scalars[part].name)).join(", ");
            let (stem, length, description) = match motion {
                Motion::Velocity => ("flow", "speed", "The flow"),
                Motion::Displacement => ("deformed", "displacement", "The displacement"),
            };
            let vector = vector_of(&mut quantities.pool, &mut scalars, &parts, motion);
            all.push(Subject {
                name: format!("|({names})|"),
                label: Label::plain(length),
                stem: format!("{stem}_{}", vector.stem),

                description: format!("{description} `({names})`"),
                ..vector
            });
        }
        for parts in joined(run.problem) {
            all.push(patchwork(&mut quantities.pool, &mut scalars, &parts));
        }
        let mut of_outputs = Vec::new();
        for (index, output) in quantities.list.split_off(stated.len()).iter().enumerate() {
            let (first, space) = (scalars.len(), run.problem.domain.space());
            scalars.extend(
                of_output(run, &quantities, output)
                    .map(|part| Subject { is_drawn: index < MOST_FIELDS, ..part }),
            );
            let fills_space = space.clone().all(|variable| quantities.varies(output, variable));
            if index < MOST_FIELDS
                && fills_space
                && space.len() > 1
                && output.components.len() == space.len()
            {
                let parts = Vec::from_iter(first..scalars.len());
                let vector =
                    vector_of(&mut quantities.pool, &mut scalars, &parts, Motion::Velocity);
                of_outputs.push(Subject {
                    description: format!("The output `{}`", output.name),
                    ..modulus(&output.name, vector)
                });
                scalars[first..].iter_mut().for_each(|part| part.is_drawn = false);
            }
        }
        for real in 0..scalars.len() {
            let Some(name) = whole_name(&scalars[real].name)
                .filter(|_| scalars[real].is_drawn)
                .map(str::to_owned)
            else {
                continue;
            };
            let imaginary = scalars.iter().position(|part| part.name == part_names(&name)[1]);
            let list = if real < stated.len() { &mut all } else { &mut of_outputs };
            list.extend(imaginary.map(|imaginary| Subject {
                stem: format!("abs_{}", file_name(&name)),
                ..modulus(&name, length_of(&mut quantities.pool, &mut scalars, &[real, imaginary]))
            }));
        }
        all.iter_mut().skip(MOST_FIELDS).for_each(|subject| subject.is_drawn = false);
        all.extend(scalars.into_iter().chain(of_outputs));
        number_clashing_stems(&mut all);
        Subjects { solution: run.solution, quantities, all, numbers: outputs.numbers }
    }

    pub fn drawn(&self) -> Vec<&Subject> {
        self.all.iter().filter(|subject| subject.is_drawn).collect()
    }

    /// For expressions of any subjects.
    pub fn evaluator(&self, expressions: &[Expr]) -> Evaluator<'_> {
        Evaluator::with_integrals(self.solution, &self.quantities, expressions)
    }
}

impl Subject {
    /// `noun` says what sort of thing it is.
    fn new(noun: &str, name: &str, value: Expr, variables: Vec<usize>) -> Self {
        let part = |(start, word): (&str, &str)| {
            let whole = name.strip_prefix(start)?.strip_suffix(')')?;
            Some(Label::plain(word).and(&Label::symbol(whole)))
        };
        let label = [("re(", "Re "), ("im(", "Im ")].into_iter().find_map(part);
        Subject {
            name: name.to_owned(),
            label: label.unwrap_or_else(|| Label::symbol(name)),

            stem: file_name(name),
            description: format!("The {noun} `{name}`"),
            variables,
            value,
            vector: None,
            pieces: Vec::new(),
            field: None,
            exact: None,
            is_part: false,
            is_redundant: false,
            has_integral: false,
            is_drawn: true,
        }
    }
}

fn of_field(run: &FinishedRun, pool: &mut Pool, index: usize, field: &Field) -> Subject {
    let (value, view) = (pool.field(index), &run.solution.view);
    let exact = run.references.iter().find_map(|reference| match reference {
        Reference::Exact { field, value } if *field == index => {
            Some(pool.import(&run.problem.pool, *value))
        }
        _ => None,
    });
    // It is in the user's variables, and is shown only where the field exists.
    let exact = exact.map(|exact| {
        let in_shares = pool.substitute(exact, |pool, leaf| {
            let stretch =
                view.stretches.iter().find(|stretch| *leaf == Node::Variable(stretch.variable))?;
            let ends = stretch.ends.map(|end| pool.import(&view.pool, end));
            Some(Stretch { ends, ..stretch.clone() }.position(pool))
        });
        if view.is_plain() {
            exact
        } else {
            pool.build(value.is_below(f64::INFINITY).select(in_shares, f64::NAN))
        }
    });
    let subject = Subject::new("field", &field.name, value, field.variables.clone());
    Subject { field: Some(index), exact, is_drawn: index < MOST_FIELDS, ..subject }
}

/// One for each of its components.
fn of_output(
    run: &FinishedRun,
    quantities: &Quantities,
    output: &Quantity,
) -> impl Iterator<Item = Subject> + use<> {
    let variables = Vec::from_iter(
        (0..run.problem.domain.dimension()).filter(|&variable| quantities.varies(output, variable)),
    );
    let has_integral = quantities
        .pool
        .reachable(&output.components)
        .iter()
        .any(|part| quantities.means.contains_key(part));
    let names =
        Quantities { list: vec![output.clone()], ..Quantities::of_fields(&[]) }.component_names();
    let parts = names.into_iter().zip(output.components.clone());
    parts.map(move |(name, value)| Subject {
        has_integral,
        ..Subject::new("output", &name, value, variables.clone())
    })
}

/// The sets of fields that have shapes of their own, and are equated where those meet.
fn joined(problem: &Problem) -> Vec<Vec<usize>> {
    let mut sets: Vec<Vec<usize>> = Vec::new();
    for condition in problem.conditions.iter().filter(|condition| condition.meeting.is_some()) {
        let references = problem.pool.field_refs(&[condition.residual]);
        let is_plain = |(_, reference): &(Expr, FieldRef)| {
            reference.derivative.order() == 0 && problem.fields[reference.field].home.is_some()
        };
        if references.len() == 2 && references.iter().all(is_plain) {
            let pair: Vec<usize> =
                references.iter().map(|(_, reference)| reference.field).collect();
            let touching = sets.extract_if(.., |set| pair.iter().any(|field| set.contains(field)));
            let set = BTreeSet::from_iter(touching.flatten().chain(pair.iter().copied()));
            sets.push(Vec::from_iter(set));
        }
    }
    sets
}

/// Whichever of some fields exists at each point.
fn patchwork(pool: &mut Pool, fields: &mut [Subject], parts: &[usize]) -> Subject {
    parts.iter().for_each(|&part| (fields[part].is_part, fields[part].is_redundant) = (true, true));
    let (first, others) = (&fields[parts[0]], parts[1..].iter().map(|&part| &fields[part]));
    let value = others.clone().fold(first.value, |value, other| {
        pool.build(value.is_below(f64::INFINITY).select(value, other.value))
    });
    let name =
        others.clone().fold(first.name.clone(), |name, other| format!("{name}, {}", other.name));
    Subject {
        label: others.fold(first.label.clone(), |label, other| label.then(", ").and(&other.label)),
        stem: format!("joined_{}", first.stem),
        description: format!("The fields `{name}`, each in its own shape"),
        pieces: parts.iter().map(|&part| fields[part].value).collect(),
        ..Subject::new("field", &name, value, first.variables.clone())
    }
}

/// Names a length after what it is the length of.
fn modulus(name: &str, length: Subject) -> Subject {
    Subject {
        name: format!("|{name}|"),
        label: Label::plain("|").and(&Label::symbol(name)).then("|"),
        stem: file_name(name),
        description: format!("The modulus of `{name}`"),
        ..length
    }
}

fn vector_of(pool: &mut Pool, scalars: &mut [Subject], parts: &[usize], motion: Motion) -> Subject {
    let length = length_of(pool, scalars, parts);
    parts.iter().for_each(|&part| scalars[part].is_redundant = true);
    Subject {
        vector: Some((motion, parts.iter().map(|&part| scalars[part].value).collect())),
        ..length
    }
}

/// The length of the vector of some fields, which become its parts. It has still to be named.
fn length_of(pool: &mut Pool, fields: &mut [Subject], parts: &[usize]) -> Subject {
    parts.iter().for_each(|&part| fields[part].is_part = true);
    let squares: Vec<Expr> =
        parts.iter().map(|&part| pool.power(fields[part].value, 2.0)).collect();
    let sum = pool.sum(squares);
    let variables = parts.iter().flat_map(|&part| fields[part].variables.iter().copied());
    let variables = Vec::from_iter(BTreeSet::from_iter(variables));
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
