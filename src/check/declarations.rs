//! The statements that introduce names. All are read before any expression, so order is free.

use super::calls::is_built_in;
use super::checker::{Checker, Definition, Outcome, Reported, Symbol, gather};
use super::tables::Table;
use crate::diagnostic::{Code, Diagnostic, Span, listed, nearest};
use crate::geometry::Variable;
use crate::problem::Field;
use crate::problem::limits::{MOST_FIELDS, MOST_STATEMENTS, MOST_VARIABLES};
use crate::symbolic::format_number;
use crate::syntax::{self, Content, Expression, Interval, Name, Signature};

/// One `--set NAME=VALUE`.
pub struct Override {
    name: String,
    value: Expression,
    argument: String,
}

pub fn parse_overrides(
    overrides: &[(String, String)],
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Override> {
    let parse = |(name, value): &(String, String)| {
        let argument = format!("--set {name}={value}");
        match syntax::parse_expression(value) {
            Ok(value) => Some(Override { name: name.trim().to_owned(), value, argument }),
            Err(fault) => {
                diagnostics.push(fault.outside_source(Code::BadOverride, &argument));
                None
            }
        }
    };
    overrides.iter().filter_map(parse).collect()
}

impl<'a> Checker<'a> {
    /// Fills in the names, the domain and the fields. It fails only if nothing else can be checked.
    pub fn declare(&mut self, overrides: &'a [Override]) -> Outcome<()> {
        let intervals = self.declare_variables()?;
        if let Some(extra) = self.statements.get(MOST_STATEMENTS) {
            let message = format!("there are more than {MOST_STATEMENTS} statements");
            return self.fail(Diagnostic::error(Code::TooLarge, message).at(extra.span, ""));
        }
        for statement in self.statements {
            match &statement.content {
                Content::Const(name, body) => self.define(name, &[], body, true),
                Content::Let(Signature { name, parameters }, body) => {
                    self.define(name, parameters, body, false)
                }
                Content::Fields(signatures) => {
                    signatures.iter().try_for_each(|field| self.declare_field(field))?
                }
                Content::Periodic(names) => names.iter().for_each(|name| self.make_periodic(name)),
                Content::Shape(name, _) if name.text == "domain" => {
                    let _: Outcome<()> = self.refuse(
                        Code::Duplicate,
                        name.span,
                        "`domain` is the outer box",
                        "choose another name",
                    );
                }
                Content::Shape(name, _) => _ = self.bind(name, Symbol::Shape),
                Content::Unknowns(guesses) => guesses
                    .iter()
                    .for_each(|guess| _ = self.bind(&guess.name, Symbol::Unknown(None))),
                Content::Table(signature, file) => {
                    let _ = self.bind(&signature.name, Symbol::Table(self.tables.len()));
                    self.tables.push(Table { signature, file, interpolant: None });
                }
                _ => {}
            }
        }
        self.excuse_faulty_names();
        self.refuse_names_of_derivatives();
        overrides.iter().for_each(|set| self.apply_override(set));
        let ranges = gather(intervals.iter().map(|interval| self.range(interval)));
        self.ranges_known = ranges.is_ok() && self.require_variables().is_ok();
        for (variable, range) in self.domain.variables.iter_mut().zip(ranges.unwrap_or_default()) {
            (variable.low, variable.high) = range;
        }
        self.declare_geometry();
        self.declare_unknowns();
        Ok(())
    }

    /// Gives a name its meaning, unless it has one.
    fn bind(&mut self, name: &'a Name, symbol: Symbol) -> Outcome<()> {
        let text = &name.text;
        if let Some((earlier, first)) = self.symbols.get_mut(&**text) {
            // Which meaning each use intends cannot be known.
            *earlier = Symbol::Faulty;
            let mut spans = [*first, name.span];
            spans.sort_by_key(|span| span.start);
            return self.duplicate(
                format!("`{text}` is declared twice"),
                spans[1],
                spans[0],
                "rename or remove one of them",
            );
        }
        if is_built_in(text) {
            self.symbols.insert(text, (Symbol::Faulty, name.span));
            return self.refuse(
                Code::Duplicate,
                name.span,
                format!("`{text}` is built in"),
                "use it as it is, or choose another name",
            );
        }
        self.symbols.insert(text, (symbol, name.span));
        Ok(())
    }

    /// The interval of each variable, in the domain's order.
    fn declare_variables(&mut self) -> Outcome<Vec<&'a Interval>> {
        let (mut intervals, mut times) = (Vec::new(), Vec::new());
        for statement in self.statements {
            match &statement.content {
                Content::Domain(space) => intervals.extend(space),
                Content::Time(time) => times.push(time),
                _ => {}
            }
        }
        if let [first, second, ..] = times[..] {
            let message = "there are two `time` statements".to_owned();
            return self.duplicate(
                message,
                second.name.span,
                first.name.span,
                "declare other variables with `domain`",
            );
        }
        self.domain.has_time = !times.is_empty();
        intervals.extend(times);
        if let Some(extra) = intervals.get(MOST_VARIABLES) {
            let message = format!("there are more than {MOST_VARIABLES} variables");
            return self.fail(Diagnostic::error(Code::TooLarge, message).at(extra.name.span, ""));
        }
        let bound = gather(
            intervals
                .iter()
                .enumerate()
                .map(|(index, interval)| self.bind(&interval.name, Symbol::Variable(index))),
        );
        let variable = |interval: &&Interval| Variable {
            name: interval.name.text.clone(),
            low: 0.0,
            high: 1.0,
            periodic: false,
        };
        self.domain.variables = intervals.iter().map(variable).collect();
        bound.map(|_| intervals)
    }

    pub fn range(&mut self, Interval { name, low, high }: &'a Interval) -> Outcome<(f64, f64)> {
        let span = low.span.to(high.span);
        let (low, high) = (self.constant(low), self.constant(high));
        let (low, high) = (low?, high?);
        if low >= high {
            let message = format!(
                "the range of `{}` is empty: it runs from {} to {}",
                name.text,
                format_number(low),
                format_number(high)
            );
            return self.refuse(
                Code::EmptyRange,
                span,
                message,
                "put the lower end first, and keep the ends apart",
            );
        }
        if !(high - low).is_normal() {
            let message = format!("the length of the range of `{}` cannot be stored", name.text);
            return self.refuse(
                Code::NotFinite,
                span,
                message,
                "choose units in which it is nearer 1",
            );
        }
        Ok((low, high))
    }

    fn define(
        &mut self,
        name: &'a Name,
        parameters: &'a [Name],
        body: &'a Expression,
        is_const: bool,
    ) {
        let distinct = self.require_distinct(parameters);
        if self.bind(name, Symbol::Definition(self.definitions.len())).is_ok() {
            let value = distinct.err().map(Err);
            self.definitions.push(Definition {
                name,
                parameters,
                body,
                is_const,
                set_by: None,
                value,
            });
        }
    }

    pub fn require_distinct<'n>(
        &mut self,
        names: impl IntoIterator<Item = &'n Name>,
    ) -> Outcome<()> {
        let mut seen = std::collections::HashMap::new();
        for name in names {
            if let Some(first) = seen.insert(&name.text, name.span) {
                return self.duplicate(
                    format!("`{}` is given twice", name.text),
                    name.span,
                    first,
                    "keep one of them",
                );
            }
        }
        Ok(())
    }

    fn declare_field(&mut self, Signature { name, parameters }: &'a Signature) -> Outcome<()> {
        if self.fields.len() == MOST_FIELDS {
            let message = format!("there are more than {MOST_FIELDS} fields");
            return self.fail(Diagnostic::error(Code::TooLarge, message).at(name.span, ""));
        }
        let chosen = self
            .require_distinct(parameters)
            .and_then(|()| gather(parameters.iter().map(|name| self.variable_named(name))));
        let symbol = if chosen.is_ok() { Symbol::Field(self.fields.len()) } else { Symbol::Faulty };
        let _ = self.bind(name, symbol);
        let chosen = chosen.unwrap_or_default();
        let variables = (0..self.domain.dimension())
            .filter(|index| chosen.is_empty() || chosen.contains(index));
        self.fields.push(Field { name: name.text.clone(), variables: variables.collect() });
        Ok(())
    }

    fn make_periodic(&mut self, name: &Name) {
        if let Ok(index) = self.variable_named(name)
            && std::mem::replace(&mut self.domain.variables[index].periodic, true)
        {
            let message = format!("`{}` is already periodic", name.text);
            self.report(
                Diagnostic::error(Code::Duplicate, message).at(name.span, "").hint("say it once"),
            );
        }
    }

    pub fn variable_named(&mut self, name: &Name) -> Outcome<usize> {
        match self.domain.variables.iter().position(|variable| variable.name == name.text) {
            Some(index) => Ok(index),
            None => self.no_such_variable(&name.text, name.span),
        }
    }

    pub fn no_such_variable<T>(&mut self, name: &str, span: Span) -> Outcome<T> {
        self.require_variables()?;
        if matches!(self.symbols.get(name), Some((Symbol::Faulty, _))) {
            return Err(Reported);
        }
        self.first_mention(name)?;
        let hint = match name {
            "t" if !self.domain.has_time => "declare it with `time t in [0, 1]`".to_owned(),
            _ => self.variables_hint(),
        };
        self.refuse(Code::UnknownName, span, format!("there is no variable `{name}`"), hint)
    }

    pub fn variables_hint(&self) -> String {
        let lead =
            if self.domain.dimension() == 1 { "the only variable is" } else { "the variables are" };
        format!("{lead} {}", listed(self.domain.names(), "and"))
    }

    /// Lets the names of statements that cannot be used pass, since those have their own errors.
    fn excuse_faulty_names(&mut self) {
        for statement in self.statements {
            if let Content::Broken { declares, .. } = &statement.content {
                for name in declares {
                    self.symbols.entry(&name.text).or_insert((Symbol::Faulty, name.span));
                }
            }
        }
    }

    /// A declared `u_x` would silently take the place of the derivative.
    fn refuse_names_of_derivatives(&mut self) {
        let sound =
            self.symbols.iter().filter(|(_, (symbol, _))| !matches!(symbol, Symbol::Faulty));
        let mut declared: Vec<(&str, Span)> =
            sound.map(|(name, (_, span))| (*name, *span)).collect();
        declared.sort_by_key(|(_, span)| span.start);
        for (name, span) in declared {
            if let Some(base) = self.base_of_derivative(name) {
                let message = format!("`{name}` already means a derivative of `{base}`");
                self.report(
                    Diagnostic::error(Code::Duplicate, message)
                        .at(span, "")
                        .hint("choose another name"),
                );
            }
        }
    }

    fn apply_override(&mut self, set: &'a Override) {
        let name = &*set.name;
        let constants =
            || self.definitions.iter().filter(|item| item.is_const).map(|item| &*item.name.text);
        let hint = match self.symbols.get(name) {
            Some((Symbol::Faulty, _)) => return,
            Some(&(Symbol::Definition(index), _)) if self.definitions[index].is_const => {
                let definition = &mut self.definitions[index];
                (definition.body, definition.set_by) = (&set.value, Some(&*set.argument));
                return;
            }
            Some(_) => "only a name declared with `const` can be set".to_owned(),
            None => match nearest(name, constants()) {
                Some(near) => format!("did you mean `{near}`?"),
                None if constants().next().is_none() => "the file declares no `const`".to_owned(),
                None => format!("the file's constants are {}", listed(constants(), "and")),
            },
        };
        let fault = Diagnostic::error(Code::BadOverride, format!("there is no constant `{name}`"))
            .hint(hint);
        self.report(fault.outside_source(Code::BadOverride, &set.argument));
    }
}
