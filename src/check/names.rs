//! What a name means: a declared thing, a definition to expand, or a derivative spelt with a suffix.

use super::calls::is_built_in;
use super::checker::{Checker, Outcome, Reported, Symbol, Value};
use crate::diagnostic::{Code, Diagnostic, Span, nearest};

/// The ways of reading a suffix as a list of variables.
enum Spelling {
    None,
    One(Vec<usize>),
    Several,
}

impl<'a> Checker<'a> {
    pub fn lookup(&mut self, name: &str, span: Span) -> Outcome<Value> {
        if let Some(value) = self.local(name) {
            return value.clone();
        }
        match self.symbols.get(name).map(|(symbol, _)| *symbol) {
            Some(Symbol::Variable(index)) => Ok(Value::Scalar(self.pool.variable(index))),
            Some(Symbol::Field(index)) => Ok(Value::Scalar(self.pool.field(index))),
            Some(Symbol::Definition(index)) => self.named_value(index, span),
            Some(Symbol::Unknown(Some(index))) => {
                Ok(Value::Scalar(self.pool.unknown(index, self.unknowns[index].guess)))
            }
            Some(Symbol::Unknown(None)) => {
                let message = format!("this must be a constant, but `{name}` is an unknown");
                self.refuse(
                    Code::NotConstant,
                    span,
                    message,
                    "use an unknown in conditions, or in a `let`",
                )
            }
            Some(Symbol::Table(index)) => self.bare_table(index, span),
            Some(Symbol::Shape) => {
                let hint = "a shape goes in `geometry` and after `on`; write a material's place as a comparison, such as `x^2 + y^2 < 1`";
                self.refuse(
                    Code::WrongType,
                    span,
                    format!("`{name}` is a shape, not a value"),
                    hint,
                )
            }
            Some(Symbol::Faulty) => Err(Reported),
            None if matches!(name, "pi" | "π") => {
                Ok(Value::Scalar(self.pool.number(std::f64::consts::PI)))
            }
            None if name == "normal" => self.normal(span),
            None if name == "dn" && self.has_met_differentials() => Err(Reported),
            None if is_built_in(name) => {
                let hint = format!("give it its arguments in brackets: `{name}(...)`");
                self.refuse(
                    Code::WrongType,
                    span,
                    format!("`{name}` is a function, not a value"),
                    hint,
                )
            }
            None => self.suffixed(name, span),
        }
    }

    pub fn local(&self, name: &str) -> Option<&Outcome<Value>> {
        self.locals.iter().rfind(|(local, _)| *local == name).map(|(_, value)| value)
    }

    /// Checks every definition, used or not. A function's parameters stand for anything.
    pub fn check_definitions(&mut self) {
        for index in 0..self.definitions.len() {
            let definition = &self.definitions[index];
            let _ = self.expand(
                index,
                vec![Err(Reported); definition.parameters.len()],
                definition.name.span,
            );
        }
    }

    fn named_value(&mut self, index: usize, span: Span) -> Outcome<Value> {
        let definition = &self.definitions[index];
        if definition.parameters.is_empty() {
            return self.expand(index, Vec::new(), span);
        }
        let (name, call) = (&definition.name.text, self.signature_of(index));
        self.refuse(
            Code::WrongType,
            span,
            format!("`{name}` is a function, not a value"),
            format!("give it its arguments: `{call}`"),
        )
    }

    pub fn signature_of(&self, index: usize) -> String {
        let definition = &self.definitions[index];
        let parameters: Vec<&str> = definition.parameters.iter().map(|name| &*name.text).collect();
        format!("{}({})", definition.name.text, parameters.join(", "))
    }

    /// The value of a definition's body, which sees its own parameters and none of the caller's.
    pub fn expand(
        &mut self,
        index: usize,
        arguments: Vec<Outcome<Value>>,
        span: Span,
    ) -> Outcome<Value> {
        let definition = &self.definitions[index];
        if let Some(value) = &definition.value {
            return value.clone();
        }
        let (parameters, body, set_by) =
            (definition.parameters, definition.body, definition.set_by);
        if let Some(start) = self.expanding.iter().position(|&outer| outer == index) {
            return self.cycle(start, span);
        }
        let scope = parameters.iter().map(|name| &*name.text).zip(arguments).collect();
        let outer_scope = std::mem::replace(&mut self.locals, scope);
        let earlier = set_by
            .map(|_| (std::mem::take(&mut self.diagnostics), std::mem::take(&mut self.origins)));
        self.expanding.push(index);
        let value = if self.definitions[index].is_const {
            self.constant(body).map(|number| Value::Scalar(self.pool.number(number)))
        } else {
            self.value(body)
        };
        self.expanding.pop();
        self.locals = outer_scope;
        // The spans of a `--set` value are not in the file.
        if let (Some(argument), Some((diagnostics, origins))) = (set_by, earlier) {
            self.origins = origins;
            for fault in std::mem::replace(&mut self.diagnostics, diagnostics) {
                self.diagnostics.push(fault.outside_source(Code::BadOverride, argument));
            }
        }
        if parameters.is_empty() {
            self.definitions[index].value = Some(value.clone());
        }
        value
    }

    fn cycle(&mut self, start: usize, span: Span) -> Outcome<Value> {
        let members = self.expanding[start..].to_vec();
        let first = self.definitions[members[0]].name;
        let mut path = String::new();
        for member in members {
            self.definitions[member].value = Some(Err(Reported));
            path += &format!("{} -> ", self.definitions[member].name.text);
        }
        self.fail(
            Diagnostic::error(
                Code::Cycle,
                format!("`{0}` is defined in terms of itself: {path}{0}", first.text),
            )
            .at(first.span, "")
            .at(span, "needed here")
            .hint("define one of them without the others, or make it a `field` with an equation"),
        )
    }

    /// Each way of cutting a name at an underscore into something differentiable and a suffix, longest first.
    fn cuts<'n>(&self, name: &'n str) -> impl Iterator<Item = (&'n str, &'n str)> {
        let cuts = name.rmatch_indices('_').map(|(at, _)| (&name[..at], &name[at + 1..]));
        cuts.filter(|(base, suffix)| {
            let differentiable = match self.symbols.get(base) {
                Some((Symbol::Definition(index), _)) => !self.definitions[*index].is_const,
                Some((Symbol::Field(_) | Symbol::Table(_) | Symbol::Faulty, _)) => true,
                _ => false,
            };
            !suffix.is_empty() && (differentiable || self.local(base).is_some())
        })
    }

    /// The field or `let` that a name reads as a derivative of, if any.
    pub fn base_of_derivative<'n>(&self, name: &'n str) -> Option<&'n str> {
        self.cuts(name).find(|(_, suffix)| self.spells_variables(suffix)).map(|(base, _)| base)
    }

    pub fn spells_variables(&self, suffix: &str) -> bool {
        !matches!(self.spell(suffix), Spelling::None)
    }

    fn spell(&self, suffix: &str) -> Spelling {
        // For each offset, how many readings reach it and the last step of one of them.
        let mut ways = vec![(0_usize, 0, None); suffix.len() + 1];
        ways[0].0 = 1;
        for (start, _) in suffix.char_indices() {
            let variables = self.domain.variables.iter().enumerate();
            let steps = variables.map(|(index, variable)| (&*variable.name, Some(index)));
            for (word, variable) in steps.chain([("_", None)]) {
                if ways[start].0 > 0 && suffix[start..].starts_with(word) {
                    let end = start + word.len();
                    ways[end] = (ways[end].0.saturating_add(ways[start].0), start, variable);
                }
            }
        }
        let (mut end, mut variables) = (suffix.len(), Vec::new());
        match ways[end].0 {
            0 => return Spelling::None,
            1 => {}
            _ => return Spelling::Several,
        }
        while end > 0 {
            variables.extend(ways[end].2);
            end = ways[end].1;
        }
        if variables.is_empty() { Spelling::None } else { Spelling::One(variables) }
    }

    fn suffixed(&mut self, name: &str, span: Span) -> Outcome<Value> {
        let cuts: Vec<(&str, &str)> = self.cuts(name).collect();
        for &(base, suffix) in &cuts {
            match self.spell(suffix) {
                Spelling::None => {}
                Spelling::One(variables) => {
                    let value = self.lookup(base, span)?;
                    return self.differentiate(&value, &variables, span);
                }
                Spelling::Several => {
                    let message =
                        format!("the suffix `{suffix}` spells the variables in more than one way");
                    return self.refuse(
                        Code::BadDerivative,
                        span,
                        message,
                        format!("write it with `diff({base}, ...)`"),
                    );
                }
            }
        }
        let along = |&index: &usize| {
            name.strip_prefix("normal_") == Some(&self.domain.variables[index].name)
        };
        if let Some(variable) = self.domain.space().find(along) {
            return Ok(Value::Scalar(self.normal(span)?.components()[variable]));
        }
        let Some(&(base, suffix)) = cuts.first() else { return self.unknown_name(name, span) };
        self.lookup(base, span)?;
        self.require_variables()?;
        let known = |letter: &char| {
            self.domain.variables.iter().any(|variable| variable.name.contains(*letter))
        };
        let mut strangers: Vec<char> = suffix.chars().filter(|letter| !known(letter)).collect();
        strangers.dedup();
        match strangers[..] {
            _ if nearest(name, self.symbols.keys().copied()).is_some() => {
                self.unknown_name(name, span)
            }
            ['n'] if suffix == "n" => {
                let hint = format!("the outward derivative is `dn({base})`");
                self.refuse(Code::UnknownName, span, "there is no variable `n`", hint)
            }
            [letter] if letter.is_alphabetic() => self.no_such_variable(&letter.to_string(), span),
            _ => {
                self.first_mention(name)?;
                let message =
                    format!("`{name}` is not declared, and `{suffix}` does not spell variables");
                self.refuse(Code::UnknownName, span, message, self.variables_hint())
            }
        }
    }
}
