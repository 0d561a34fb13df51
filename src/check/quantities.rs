//! Checking the expressions that are asked of a solved problem, which may use its constants and definitions.

use std::sync::Arc;

use super::checker::{Checker, Data};
use super::derive::refuse_delta;
use super::state::{DataFiles, Meshes, OrReported, Sink, Tables, Value};
use super::statements::{declare, parse_overrides};
use super::tuning::LONGEST_QUANTITY_NAME;
use crate::diagnostic::{Code, Diagnostic, Source, Span};
use crate::geometry::{Domain, Variable};
use crate::problem::{Quantities, Quantity};
use crate::symbolic::{Expr, Interpolant, Node, Pool};
use crate::syntax::{self, Content, Expression, Statement};
use crate::table::part_names;

#[derive(Debug)]
pub enum QuantityError {
    /// The problem's text does not declare the variables and fields that were solved for.
    OtherProblem,
    /// Each fault, with the text that its spans are in.
    Faults(Vec<(Source, Diagnostic)>),
}

/// One `EXPRESSION` or `NAME = EXPRESSION`.
struct Request {
    source: Source,
    name: String,
    expression: Result<Expression, Diagnostic>,
}

impl Request {
    fn new(index: usize, text: &str) -> Self {
        let is_name = |name: &str| {
            syntax::parse_expression(name).is_ok_and(|parsed| parsed.as_name() == Some(name.trim()))
        };
        let (name, body) = match text.split_once('=') {
            Some((name, body)) if is_name(name) && !body.starts_with('=') => {
                (name, " ".repeat(name.len() + 1) + body)
            }
            _ => (text, text.to_owned()),
        };
        let name = name.split('#').next().unwrap_or_default();
        let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
        Request {
            source: Source { name: "expression".to_owned(), text: text.to_owned() },
            name: if name.len() > LONGEST_QUANTITY_NAME {
                format!("expr{}", index + 1)
            } else {
                name
            },
            expression: syntax::parse_expression(&body),
        }
    }
}

/// What a saved solution knows of its problem.
pub struct Solved<'a> {
    pub domain: &'a Domain,
    pub fields: &'a [String],
    pub unknowns: &'a [(String, f64)],
    pub tables: &'a [Arc<Interpolant>],
}

/// The fields, and then a quantity for each text. Only the source's declarations are checked, so its
/// data files need not exist.
pub fn quantities(
    source: &Source,
    overrides: &[(String, String)],
    Solved { domain, fields, unknowns, tables }: Solved,
    texts: &[String],
) -> Result<Quantities, QuantityError> {
    let requests: Vec<Request> =
        texts.iter().enumerate().map(|(index, text)| Request::new(index, text)).collect();
    // The file is padded to start past the end of every text, so a span shows which of the two it is in.
    let margin = texts.iter().map(String::len).max().unwrap_or(0);
    let (statements, mut diagnostics) =
        syntax::parse(&format!("{}\n{}", " ".repeat(margin), source.text));
    let overrides = parse_overrides(overrides, &mut diagnostics);
    let (tables, meshes) = (Tables::with_saved(tables), Meshes::saved_in(domain));
    let data = Data { files: DataFiles::default(), tables, meshes };
    let mut checker = Checker::new(&statements, diagnostics, data);
    checker.derived.wants_finer_sums = true;
    if declare(&mut checker, &overrides).is_err()
        || checker.sink.has_errors()
        || !is_solved_on(&checker.declared.domain, domain)
        || checker.declared.names().fields != fields
        || checker.declared.unknowns.len() > unknowns.len()
    {
        return Err(QuantityError::OtherProblem);
    }
    // The file's warnings were shown when it was solved.
    checker.sink.take_diagnostics();
    checker
        .declared
        .unknowns
        .iter_mut()
        .zip(unknowns)
        .for_each(|(unknown, (_, found))| unknown.guess = *found);

    let Quantities { pool, mut list, .. } = Quantities::of_fields(fields);
    for component in list.iter_mut().flat_map(|quantity| &mut quantity.components) {
        *component = checker.pool.import(&pool, *component);
    }
    let mut faults = Vec::new();
    for Request { source: text, name, expression } in &requests {
        checker.sink.annotations.origins.clear();
        match expression {
            Ok(expression) => drop(add_quantity(&mut checker, name, expression, &mut list)),
            Err(fault) => checker.sink.report(fault.clone()),
        }
        for fault in checker.sink.take_diagnostics().into_iter().filter(Diagnostic::is_error) {
            let (code, in_file) = (fault.code, fault.span().is_some_and(|at| at.start > margin));
            let fault = if in_file { fault.outside_source(code, &text.text) } else { fault };
            faults.push((text.clone(), fault));
        }
    }
    if faults.is_empty() {
        let means =
            checker.derived.integrals.means(&mut checker.pool, &checker.declared.domain, &list);
        let variables =
            checker.declared.fields.iter().map(|field| field.variables.clone()).collect();
        Ok(Quantities { pool: checker.pool, list, means, variables })
    } else {
        Err(QuantityError::Faults(faults))
    }
}

/// Whether a solution's domain is the declared one, or as much of its time as was solved.
fn is_solved_on(declared: &Domain, solved: &Domain) -> bool {
    let is_alike = |(index, (ours, theirs)): (usize, (&Variable, &Variable))| match declared.time()
        == Some(index)
    {
        true => {
            ours.name == theirs.name
                && (ours.low == theirs.low || ours.high == theirs.high)
                && ours.length() >= theirs.length()
        }
        false => ours == theirs,
    };
    declared.dimension() == solved.dimension()
        && declared.variables.iter().zip(&solved.variables).enumerate().all(is_alike)
}

/// The names of the file's outputs.
pub fn output_names(source: &Source) -> Vec<String> {
    let name = |statement: Statement| match statement.content {
        Content::Output(name, _) => Some(name.text),
        _ => None,
    };
    syntax::parse(&source.text).0.into_iter().filter_map(name).collect()
}

/// Appends a quantity, or the two parts of a complex one.
fn add_quantity<'a>(
    checker: &mut Checker<'a>,
    name: &str,
    expression: &'a Expression,
    list: &mut Vec<Quantity>,
) -> OrReported<()> {
    match checker.quantity(expression)? {
        Value::Complex(parts) => part_names(name)
            .iter()
            .zip(*parts)
            .try_for_each(|(name, part)| add_real(checker, name, &part, expression, list)),
        real => add_real(checker, name, &real, expression, list),
    }
}

/// Appends a quantity, unless the same one is already a column under that name.
fn add_real(
    checker: &mut Checker,
    name: &str,
    value: &Value,
    expression: &Expression,
    list: &mut Vec<Quantity>,
) -> OrReported<()> {
    let Checker { sink, pool, derived, .. } = checker;
    let components = value.map(|expr| derived.spikes.piecewise(pool, expr)).components();
    for &part in &components {
        refuse_delta(sink, pool, part, expression.span)?;
        refuse_normal(sink, pool, part, expression.span)?;
    }
    // Some output formats allow no spaces in a name, so names must differ without them.
    let is_same = |other: &str| other.replace(' ', "") == name.replace(' ', "");
    let variable =
        checker.declared.domain.variables.iter().position(|variable| is_same(&variable.name));
    let earlier = match variable {
        Some(index) => Some(vec![checker.declared.position(&mut checker.pool, index)]),
        None => {
            list.iter().find(|other| is_same(&other.name)).map(|other| other.components.clone())
        }
    };
    match earlier {
        None => list.push(Quantity { name: name.to_owned(), components }),
        Some(earlier) if earlier == components => {}
        Some(_) => {
            let message = format!("another column is already named `{name}`");
            let span = Span { start: 0, ..expression.span };
            return checker.sink.refuse(Code::Duplicate, span, message, "choose another name");
        }
    }
    Ok(())
}

fn refuse_normal(sink: &mut Sink, pool: &Pool, expr: Expr, span: Span) -> OrReported<()> {
    if !sink.parts(pool, expr, span)?.iter().any(|&part| matches!(pool[part], Node::Normal(_))) {
        return Ok(());
    }
    let message = "the points to evaluate at have no normal";
    sink.refuse(Code::NoNormal, span, message, "name the direction, as in `u_x` or `grad(u)`")
}
