//! What the file declares: its variables and region, its fields and its unknowns.

use std::ops::Range;

use super::sink::{OrReported, Reported, Sink};
use crate::diagnostic::{Code, Span, listed};
use crate::geometry::{Domain, Metric};
use crate::problem::{Field, Kind, Stretch, Unknown};
use crate::symbolic::{Expr, FieldRef, Names, Node, Pool};
use crate::syntax::{Content, Name, Statement};

pub struct Declarations<'a> {
    pub statements: &'a [Statement],
    pub domain: Domain,
    /// Whether every variable's range and the region are sound, so that points can be drawn.
    pub ranges_known: bool,
    /// The file's own, and then two for each integral.
    pub fields: Vec<Field>,
    pub unknowns: Vec<Unknown>,
    /// The variables whose ends move.
    pub stretches: Vec<Stretch>,
    /// Each field that has values before the first time, with those values and their statement.
    pub histories: Vec<(usize, Expr, Span)>,
    /// The variables of the integrals with limits that are being lowered. They are numbered after the domain's.
    pub dummies: Vec<String>,
    /// The likely keyword of each statement that did not parse.
    broken: Vec<Option<&'static str>>,
}

pub fn kind_named(word: &str) -> Option<Kind> {
    Kind::ALL.into_iter().find(|kind| kind.keyword() == word)
}

impl<'a> Declarations<'a> {
    pub fn new(statements: &'a [Statement]) -> Self {
        let broken = statements.iter().filter_map(|statement| match statement.content {
            Content::Broken { keyword, .. } => Some(keyword),
            _ => None,
        });
        Declarations {
            statements,
            domain: Domain::new(Vec::new(), false),
            ranges_known: false,
            fields: Vec::new(),
            unknowns: Vec::new(),
            stretches: Vec::new(),
            histories: Vec::new(),
            dummies: Vec::new(),
            broken: broken.collect(),
        }
    }

    /// Whether a statement of this kind may be missing only because it did not parse.
    pub fn may_lack(&self, keyword: &str) -> bool {
        self.broken.iter().any(|broken| broken.is_none_or(|broken| broken == keyword))
    }

    /// Fails, without a report, unless the count and names of the variables can be relied on.
    pub fn require_variables(&self) -> OrReported<()> {
        let doubtful = self.broken.iter().any(|broken| matches!(broken, Some("domain" | "time")));
        if doubtful || self.domain.variables.is_empty() { Err(Reported) } else { Ok(()) }
    }

    /// The space variables. It fails if there are none.
    pub fn require_space(&self, sink: &mut Sink, span: Span) -> OrReported<Range<usize>> {
        self.require_variables()?;
        if self.domain.space().is_empty() {
            let hint = "declare them with `domain`; time is not one of them";
            return sink.refuse(
                Code::BadDerivative,
                span,
                "this needs space variables, and there are none",
                hint,
            );
        }
        Ok(self.domain.space())
    }

    pub fn names(&self) -> Names {
        Names {
            variables: [self.domain.names(), self.dummies.clone()].concat(),
            fields: self.fields.iter().map(|field| field.name.clone()).collect(),
            unknowns: self.unknowns.iter().map(|unknown| unknown.name.clone()).collect(),
            ends: Vec::new(),
        }
    }

    pub fn variables_hint(&self) -> String {
        let lead =
            if self.domain.dimension() == 1 { "the only variable is" } else { "the variables are" };
        format!("{lead} {}", listed(self.domain.names(), "and"))
    }

    /// Each condition's kind, label and statement, whether or not it is sound.
    pub fn condition_statements(
        &self,
    ) -> impl Iterator<Item = (Kind, Option<&'a Name>, &'a Statement)> + use<'a> {
        self.statements.iter().filter_map(|statement| match &statement.content {
            Content::Condition(equality) => {
                // `final` and `interface` are constraints with a place of their own.
                Some((
                    kind_named(&equality.keyword.text).unwrap_or(Kind::Constraint),
                    equality.label.as_ref(),
                    statement,
                ))
            }
            Content::Data(data) => Some((Kind::Data, data.label.as_ref(), statement)),
            _ => None,
        })
    }

    /// Whether `part` is the variable itself, or a field that changes along it.
    pub fn is_leaf_along(&self, pool: &Pool, part: Expr, variable: usize) -> bool {
        match &pool[part] {
            Node::Variable(index) => *index == variable,
            Node::Field(reference) => {
                reference.site.is_computed_from(variable)
                    || !reference.site.sets(variable)
                        && self.fields[reference.field].variables.contains(&variable)
            }
            _ => false,
        }
    }

    pub fn stretch(&self, variable: usize) -> Option<&Stretch> {
        self.stretches.iter().find(|stretch| stretch.variable == variable)
    }

    /// What the name of a variable means: the variable itself, unless its ends move.
    pub fn position(&self, pool: &mut Pool, variable: usize) -> Expr {
        match self.stretch(variable) {
            Some(stretch) => stretch.position(pool),
            None => pool.variable(variable),
        }
    }

    /// The value of the variable that is solved on, at which its name has this value.
    pub fn share_at(&self, pool: &mut Pool, variable: usize, position: Expr) -> Expr {
        let Some(stretch) = self.stretch(variable) else { return position };
        match stretch.ends.iter().position(|&end| end == position) {
            Some(end) => pool.number(end as f64),
            None if position == stretch.position(pool) => pool.variable(variable),
            None => {
                let width = stretch.width(pool);
                pool.build((position - stretch.ends[0]) / width)
            }
        }
    }

    pub fn metric(&self, pool: &mut Pool) -> Metric {
        let point =
            Vec::from_iter(self.domain.space().map(|variable| self.position(pool, variable)));
        Metric::new(pool, self.domain.coordinates, &point)
    }

    /// The product of the widths between moving ends, leaving out one variable's.
    pub fn stretching(&self, pool: &mut Pool, except: Option<usize>) -> Expr {
        let others = self.stretches.iter().filter(|stretch| Some(stretch.variable) != except);
        others.fold(pool.number(1.0), |all, stretch| {
            let width = stretch.width(pool);
            pool.mul(all, width)
        })
    }

    /// 1 where all the fields exist that the expression takes at its own place in space. `None` if that is everywhere.
    pub fn where_fields_exist(&self, pool: &mut Pool, expr: Expr) -> Option<Expr> {
        let is_here = |reference: &FieldRef| {
            !self.domain.space().any(|variable| reference.site.sets(variable))
        };
        let references =
            pool.field_refs(&[expr]).into_iter().filter(|(_, reference)| is_here(reference));
        let mut tests =
            Vec::from_iter(references.filter_map(|(_, reference)| {
                Some(self.fields[reference.field].home.as_ref()?.test)
            }));
        tests.sort_unstable();
        tests.dedup();
        tests.into_iter().reduce(|a, b| pool.mul(a, b))
    }

    /// Simplifies by the fact that `field q(x)` is constant along every other variable.
    pub fn restrict_fields(&self, pool: &mut Pool, expr: Expr) -> Expr {
        let fields = &self.fields;
        if fields.iter().all(|field| field.variables.len() == self.domain.dimension()) {
            return expr;
        }
        pool.substitute(expr, |pool, node| {
            let Node::Field(reference) = node else { return None };
            let own = |variable: &usize| fields[reference.field].variables.contains(variable);
            if !reference.derivative.variables().iter().all(own) {
                return Some(pool.number(0.0));
            }
            let site = reference.site.restricted(|variable| own(&variable));
            Some(pool.field_ref(FieldRef { site, ..reference.clone() }))
        })
    }
}
