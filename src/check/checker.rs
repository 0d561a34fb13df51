//! The state that every part of checking shares: names, the expressions built, and the faults found.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use super::interfaces::Spike;
use super::tables::Table;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::geometry::Domain;
use crate::problem::limits::{MOST_NODES, MOST_STEPS};
use crate::problem::{Field, Integral, Unknown};
use crate::symbolic::{Expr, Interpolant, Names, Pool};
use crate::syntax::{Content, Expression, MOST_ERRORS, Name, Statement};

/// A failure whose cause has been reported. Whatever depends on it fails in silence.
#[derive(Clone, Copy, Debug)]
pub struct Reported;

pub type Outcome<T> = Result<T, Reported>;

/// Like `collect`, but goes on after a failure so that later faults are reported too.
pub fn gather<T>(outcomes: impl Iterator<Item = Outcome<T>>) -> Outcome<Vec<T>> {
    outcomes.collect::<Vec<_>>().into_iter().collect()
}

#[derive(Clone, Debug)]
pub enum Value {
    Scalar(Expr),
    Vector(Vec<Expr>),
    /// The gradient of a vector: for each space variable in turn, the slopes of all its components.
    Gradient(Vec<Expr>),
    /// 1 where a test holds and 0 elsewhere.
    Test(Expr),
}

impl Value {
    pub fn components(&self) -> &[Expr] {
        match self {
            Value::Scalar(expr) | Value::Test(expr) => std::slice::from_ref(expr),
            Value::Vector(components) | Value::Gradient(components) => components,
        }
    }

    /// A value of the same type with each component changed.
    pub fn try_map(&self, mut change: impl FnMut(Expr) -> Outcome<Expr>) -> Outcome<Value> {
        Ok(match self {
            Value::Scalar(expr) => Value::Scalar(change(*expr)?),
            Value::Test(expr) => Value::Test(change(*expr)?),
            Value::Vector(components) => {
                Value::Vector(components.iter().copied().map(change).collect::<Outcome<_>>()?)
            }
            Value::Gradient(slopes) => {
                Value::Gradient(slopes.iter().copied().map(change).collect::<Outcome<_>>()?)
            }
        })
    }

    pub fn description(&self) -> String {
        match self {
            Value::Scalar(_) => "a number".to_owned(),
            Value::Vector(components) => format!("a vector of {}", components.len()),
            Value::Gradient(slopes) => format!("a vector's gradient of {} slopes", slopes.len()),
            Value::Test(_) => "a comparison".to_owned(),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Symbol {
    Variable(usize),
    Field(usize),
    Definition(usize),
    /// It has its index once its guess is known.
    Unknown(Option<usize>),
    Table(usize),
    Shape,
    /// Declared by a statement that has an error.
    Faulty,
}

/// A `const` or a `let`.
pub struct Definition<'a> {
    pub name: &'a Name,
    pub parameters: &'a [Name],
    pub body: &'a Expression,
    pub is_const: bool,
    /// The `--set` argument that the body came from, if it is not the file's.
    pub set_by: Option<&'a str>,
    /// Kept once known. A function has one only if it failed.
    pub value: Option<Outcome<Value>>,
}

pub struct Checker<'a> {
    pub statements: &'a [Statement],
    pub diagnostics: Vec<Diagnostic>,
    pub pool: Pool,
    pub domain: Domain,
    /// Whether every variable is declared with a sound range, so that places can be judged.
    pub ranges_known: bool,
    pub fields: Vec<Field>,
    pub unknowns: Vec<Unknown>,
    pub integrals: Vec<(Integral, Span)>,
    /// Of the region, once an integral has needed it.
    pub volume: Option<f64>,
    /// What each marker stands for.
    pub spikes: Vec<Spike>,
    pub tables: Vec<Table<'a>>,
    /// Each use of a table: which, its arguments, its value and where it is written.
    pub table_calls: Vec<(usize, Vec<Expr>, Expr, Span)>,
    /// What paths are relative to. Without it no file is read.
    pub folder: Option<&'a Path>,
    /// Tables that were saved with a solution, which need no file.
    pub saved_tables: &'a [Arc<Interpolant>],
    pub checksums: BTreeMap<String, u32>,
    pub symbols: HashMap<&'a str, (Symbol, Span)>,
    pub definitions: Vec<Definition<'a>>,
    /// The parameters and sum indices in scope, innermost last.
    pub locals: Vec<(&'a str, Outcome<Value>)>,
    /// The definitions being expanded, outermost first.
    pub expanding: Vec<usize>,
    /// Where each expression was written, for faults that are found after it is built.
    pub origins: HashMap<Expr, Span>,
    /// The names that have been reported as not declared.
    pub undeclared: HashSet<String>,
    /// What each `sum` came to.
    pub series: HashSet<Expr>,
    pub first_divergence: Option<Span>,
    pub depth: usize,
    steps: usize,
    /// Set at a limit: nothing more is built or reported.
    stopped: bool,
    /// The likely keywords of the statements that did not parse.
    broken: Vec<Option<&'static str>>,
}

impl<'a> Checker<'a> {
    pub fn new(statements: &'a [Statement], diagnostics: Vec<Diagnostic>) -> Self {
        let broken = statements.iter().filter_map(|statement| match statement.content {
            Content::Broken { keyword, .. } => Some(keyword),
            _ => None,
        });
        Checker {
            statements,
            stopped: diagnostics.len() >= MOST_ERRORS,
            diagnostics,
            pool: Pool::default(),
            domain: Domain::new(Vec::new(), false),
            ranges_known: false,
            fields: Vec::new(),
            unknowns: Vec::new(),
            integrals: Vec::new(),
            volume: None,
            spikes: Vec::new(),
            tables: Vec::new(),
            table_calls: Vec::new(),
            folder: None,
            saved_tables: &[],
            checksums: BTreeMap::new(),
            symbols: HashMap::new(),
            definitions: Vec::new(),
            locals: Vec::new(),
            expanding: Vec::new(),
            origins: HashMap::new(),
            undeclared: HashSet::new(),
            series: HashSet::new(),
            first_divergence: None,
            depth: 0,
            steps: 0,
            broken: broken.collect(),
        }
    }

    /// Records a fault once, however often the function or sum that holds it is expanded.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let repeats = |earlier: &Diagnostic| match diagnostic.span() {
            Some(span) => earlier.code == diagnostic.code && earlier.span() == Some(span),
            None => *earlier == diagnostic,
        };
        if !self.stopped && !self.diagnostics.iter().any(repeats) {
            self.diagnostics.push(diagnostic);
            self.stopped =
                self.diagnostics.iter().filter(|fault| fault.is_error()).count() >= MOST_ERRORS;
        }
    }

    pub fn fail<T>(&mut self, diagnostic: Diagnostic) -> Outcome<T> {
        self.report(diagnostic);
        Err(Reported)
    }

    /// Fails with the usual kind of error: one place and one hint.
    pub fn refuse<T>(
        &mut self,
        code: Code,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Outcome<T> {
        self.fail(Diagnostic::error(code, message).at(span, "").hint(hint))
    }

    pub fn duplicate<T>(
        &mut self,
        message: String,
        span: Span,
        first: Span,
        hint: &str,
    ) -> Outcome<T> {
        self.fail(
            Diagnostic::error(Code::Duplicate, message)
                .at(span, "again here")
                .at(first, "first here")
                .hint(hint),
        )
    }

    /// Accounts for work done on the expression at `span`, and fails past a limit.
    pub fn spend(&mut self, steps: usize, span: Span) -> Outcome<()> {
        self.steps += steps;
        if !self.stopped && (self.steps > MOST_STEPS || self.pool.size() > MOST_NODES) {
            self.report(
                Diagnostic::error(
                    Code::TooLarge,
                    "the expressions grow too large when they are written out",
                )
                .at(span, "the limit is reached here")
                .hint("shorten the sums, or take fewer derivatives of long expressions"),
            );
            self.stopped = true;
        }
        if self.stopped { Err(Reported) } else { Ok(()) }
    }

    /// The parts of an expression, with the walk over them accounted for.
    pub fn parts(&mut self, expr: Expr, span: Span) -> Outcome<Vec<Expr>> {
        let parts = self.pool.reachable(&[expr]);
        self.spend(parts.len(), span)?;
        Ok(parts)
    }

    /// Whether a statement of this kind may be missing only because it did not parse.
    pub fn may_lack(&self, keyword: &str) -> bool {
        self.broken.iter().any(|broken| broken.is_none_or(|broken| broken == keyword))
    }

    /// Whether the variables are all declared, so that their count and names can be relied on.
    pub fn require_variables(&self) -> Outcome<()> {
        let doubtful = self.broken.iter().any(|broken| matches!(broken, Some("domain" | "time")));
        if doubtful || self.domain.variables.is_empty() { Err(Reported) } else { Ok(()) }
    }

    pub fn names(&self) -> Names {
        Names {
            variables: self.domain.names(),
            fields: self.fields.iter().map(|field| field.name.clone()).collect(),
            unknowns: self.unknowns.iter().map(|unknown| unknown.name.clone()).collect(),
        }
    }
}
