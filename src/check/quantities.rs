//! Expressions that are asked of a solved problem, and may use its constants and definitions.

use std::collections::HashMap;
use std::sync::Arc;

use super::checker::{Checker, Outcome, gather};
use super::declarations::parse_overrides;
use crate::diagnostic::{Code, Diagnostic, Source, Span};
use crate::geometry::Domain;
use crate::problem::{Mean, Quantities, Quantity};
use crate::symbolic::{Expr, Interpolant, Node, Site};
use crate::syntax::{self, Expression};

/// In bytes. VTK reads no more than 255 of a name.
const LONGEST_NAME: usize = 200;

#[derive(Debug)]
pub enum QuantityError {
    /// The problem's text does not declare the variables and fields that were solved for.
    OtherProblem,
    /// Each with the text that its spans are in.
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
            name: if name.len() > LONGEST_NAME { format!("expr{}", index + 1) } else { name },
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

/// The fields, and then a quantity for each text. Only declarations are read, so no data file is.
pub fn quantities(
    source: &Source,
    overrides: &[(String, String)],
    Solved { domain, fields, unknowns, tables }: Solved,
    texts: &[String],
) -> Result<Quantities, QuantityError> {
    let requests: Vec<Request> =
        texts.iter().enumerate().map(|(index, text)| Request::new(index, text)).collect();
    // With the file moved past the end of every text, a span tells which of the two it is in.
    let margin = texts.iter().map(String::len).max().unwrap_or(0);
    let (statements, mut diagnostics) =
        syntax::parse(&format!("{}\n{}", " ".repeat(margin), source.text));
    let overrides = parse_overrides(overrides, &mut diagnostics);
    let mut checker = Checker::new(&statements, diagnostics);
    checker.saved_tables = tables;
    if checker.declare(&overrides).is_err()
        || checker.diagnostics.iter().any(Diagnostic::is_error)
        || (&checker.domain.variables, &checker.names().fields[..]) != (&domain.variables, fields)
        || checker.unknowns.len() > unknowns.len()
    {
        return Err(QuantityError::OtherProblem);
    }
    checker.diagnostics.clear();
    checker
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
        checker.origins.clear();
        match expression {
            Ok(expression) => drop(checker.add_quantity(name, expression, &mut list)),
            Err(fault) => checker.report(fault.clone()),
        }
        for fault in checker.diagnostics.drain(..).filter(Diagnostic::is_error) {
            let (code, in_file) = (fault.code, fault.span().is_some_and(|at| at.start > margin));
            let fault = if in_file { fault.outside_source(code, &text.text) } else { fault };
            faults.push((text.clone(), fault));
        }
    }
    if faults.is_empty() {
        let means = checker.means(&list);
        Ok(Quantities { pool: checker.pool, list, means })
    } else {
        Err(QuantityError::Faults(faults))
    }
}

impl<'a> Checker<'a> {
    fn add_quantity(
        &mut self,
        name: &str,
        expression: &'a Expression,
        list: &mut Vec<Quantity>,
    ) -> Outcome<()> {
        let components = self
            .quantity(expression)?
            .try_map(|expr| Ok(self.piecewise(expr)))?
            .components()
            .to_vec();

        gather(components.iter().map(|&part| self.refuse_normal(part, expression.span)))?;
        // Some formats have no spaces in their names.
        let is_same = |other: &str| other.replace(' ', "") == name.replace(' ', "");
        let variable = self.domain.variables.iter().position(|variable| is_same(&variable.name));
        let earlier = match variable {
            Some(index) => Some(vec![self.pool.variable(index)]),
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
                return self.refuse(Code::Duplicate, span, message, "choose another name");
            }
        }
        Ok(())
    }

    fn means(&mut self, list: &[Quantity]) -> HashMap<Expr, Mean> {
        let mut pending: Vec<Expr> =
            list.iter().flat_map(|quantity| quantity.components.clone()).collect();
        let (mut means, time) = (HashMap::new(), self.domain.time());
        while let Some(expr) = pending.pop() {
            for (leaf, reference) in self.pool.field_refs(&[expr]) {
                let integral =
                    self.integrals.iter().find(|(integral, _)| integral.mean == reference.field);
                let Some((integral, _)) = integral.filter(|_| !means.contains_key(&leaf)) else {
                    continue;
                };
                let mut integrand = self.pool.diff_by(integral.integrand, &reference.derivative);
                if let Some((time, value)) =
                    time.and_then(|time| Some((time, reference.site.value_of(time)?)))
                {
                    integrand = self.pool.pin(integrand, &Site::at(time, value));
                }
                let follows_time = time.is_some_and(|time| self.pool.depends_on(integrand, time));
                means.insert(leaf, Mean { integrand, follows_time });
                pending.push(integrand);
            }
        }
        means
    }

    fn refuse_normal(&mut self, expr: Expr, span: Span) -> Outcome<()> {
        if !self.parts(expr, span)?.iter().any(|&part| matches!(self.pool[part], Node::Normal(_))) {
            return Ok(());
        }
        let message = "the points to evaluate at have no normal";
        self.refuse(Code::NoNormal, span, message, "name the direction, as in `u_x` or `grad(u)`")
    }
}
