//! Lowering a name: a declared thing, a definition to expand, or a derivative spelt with a suffix.

use super::suffixes::{Spelling, cuts, spell};
use super::suggestions::{has_met_differentials, unknown_name};
use crate::check::checker::Checker;
use crate::check::state::{Binding, Definition, OrReported, Reported, Value, is_built_in};
use crate::diagnostic::{Code, Span, nearest};
use crate::syntax::Expression;

impl<'a> Checker<'a> {
    pub fn lookup(&mut self, name: &str, span: Span) -> OrReported<Value> {
        if let Some(value) = self.scope.local(name) {
            return value.clone();
        }
        match self.scope.binding(name) {
            Some(Binding::Variable(index)) => {
                Ok(Value::Scalar(self.declared.position(&mut self.pool, index)))
            }
            Some(Binding::ComplexField(index)) => Ok(Value::Complex(
                [index, index + 1].map(|part| Value::Scalar(self.pool.field(part))).into(),
            )),
            Some(Binding::Field(index)) => Ok(Value::Scalar(self.pool.field(index))),
            Some(Binding::Definition(index)) => self.named_value(index, span),
            Some(Binding::Unknown(Some(index))) => {
                Ok(Value::Scalar(self.pool.unknown(index, self.declared.unknowns[index].guess)))
            }
            Some(Binding::Unknown(None)) => {
                let message = format!("this must be a constant, but `{name}` is an unknown");
                self.sink.refuse(
                    Code::NotConstant,
                    span,
                    message,
                    "use an unknown in conditions, or in a `let`",
                )
            }
            Some(Binding::Table(index)) => self.bare_table(index, span),
            Some(Binding::Shape) => {
                let hint = "a shape goes in `geometry` and after `on`; write a material's place as a comparison, such as `x^2 + y^2 < 1`";
                self.sink.refuse(
                    Code::WrongType,
                    span,
                    format!("`{name}` is a shape, not a value"),
                    hint,
                )
            }
            Some(Binding::Faulty) => Err(Reported),
            None if matches!(name, "pi" | "π") => {
                Ok(Value::Scalar(self.pool.number(std::f64::consts::PI)))
            }
            None if name == "normal" => self.normal(span),
            None if name == "dn" && has_met_differentials(&self.sink) => Err(Reported),
            None if is_built_in(name) => {
                let hint = format!("give it its arguments in brackets: `{name}(...)`");
                self.sink.refuse(
                    Code::WrongType,
                    span,
                    format!("`{name}` is a function, not a value"),
                    hint,
                )
            }
            None => self.suffixed(name, span),
        }
    }

    /// Checks every definition, used or not. A function's parameters are given as failures that
    /// are already reported, so only the faults that do not depend on its arguments show.
    pub fn check_definitions(&mut self) {
        for index in 0..self.scope.definitions.len() {
            let definition = &self.scope.definitions[index];
            let _ = self.expand(
                index,
                vec![Err(Reported); definition.parameters.len()],
                definition.name.span,
            );
        }
    }

    /// A definition that is named without arguments.
    fn named_value(&mut self, index: usize, span: Span) -> OrReported<Value> {
        let definition = &self.scope.definitions[index];
        if definition.parameters.is_empty() {
            return self.expand(index, Vec::new(), span);
        }
        let (name, call) = (&definition.name.text, definition.signature());
        self.sink.refuse(
            Code::WrongType,
            span,
            format!("`{name}` is a function, not a value"),
            format!("give it its arguments: `{call}`"),
        )
    }

    /// Lowers a definition's body with these arguments. One without parameters is lowered only once.
    pub fn expand(
        &mut self,
        index: usize,
        arguments: Vec<OrReported<Value>>,
        span: Span,
    ) -> OrReported<Value> {
        let Definition { parameters, body, is_const, set_by, ref value, .. } =
            self.scope.definitions[index];
        if let Some(value) = value {
            return value.clone();
        }
        let callers = self.scope.enter(&mut self.sink, index, arguments, span)?;
        let overridden = set_by.map(|argument| (self.sink.begin_override(), argument));
        let value = if is_const { self.constant_value(body) } else { self.value(body) };
        if let Some((set_aside, argument)) = overridden {
            self.sink.end_override(set_aside, argument);
        }
        self.scope.leave(callers);
        if parameters.is_empty() {
            self.scope.definitions[index].value = Some(value.clone());
        }
        value
    }

    /// A number, real or complex.
    fn constant_value(&mut self, body: &'a Expression) -> OrReported<Value> {
        let value = self.value(body)?;
        self.by_parts(value, &mut |checker, part| {
            let expr = checker.as_scalar(part, body.span)?;
            checker.require_constant(expr, body.span).map(|_| Value::Scalar(expr))
        })
    }

    /// A name that is not declared: a derivative such as `u_xx`, a component such as `normal_x`, or a fault.
    fn suffixed(&mut self, name: &str, span: Span) -> OrReported<Value> {
        let cuts: Vec<(&str, &str)> = cuts(&self.scope, name).collect();
        for &(base, suffix) in &cuts {
            match spell(&self.declared.domain, suffix) {
                Spelling::None => {}
                Spelling::One(variables) => {
                    let value = self.lookup(base, span)?;
                    return self.differentiate(&value, &variables, span);
                }
                Spelling::Several => {
                    let message =
                        format!("the suffix `{suffix}` spells the variables in more than one way");
                    return self.sink.refuse(
                        Code::BadDerivative,
                        span,
                        message,
                        format!("write it with `diff({base}, ...)`"),
                    );
                }
            }
        }
        let along = |&index: &usize| {
            name.strip_prefix("normal_") == Some(&self.declared.domain.variables[index].name)
        };
        if let Some(variable) = self.declared.domain.space().find(along) {
            return Ok(Value::Scalar(self.normal(span)?.components()[variable]));
        }
        let Some(&(base, suffix)) = cuts.first() else {
            return unknown_name(&mut self.sink, &self.declared, &self.scope, name, span);
        };
        self.lookup(base, span)?;
        self.declared.require_variables()?;
        let known = |letter: &char| {
            self.declared.domain.variables.iter().any(|variable| variable.name.contains(*letter))
        };
        let mut foreign_letters: Vec<char> =
            suffix.chars().filter(|letter| !known(letter)).collect();
        foreign_letters.dedup();
        match foreign_letters[..] {
            _ if nearest(name, self.scope.declared_names()).is_some() => {
                unknown_name(&mut self.sink, &self.declared, &self.scope, name, span)
            }
            ['n'] if suffix == "n" => {
                let hint = format!("the outward derivative is `dn({base})`");
                self.sink.refuse(Code::UnknownName, span, "there is no variable `n`", hint)
            }
            [letter] if letter.is_alphabetic() => self.scope.no_such_variable(
                &mut self.sink,
                &self.declared,
                &letter.to_string(),
                span,
            ),
            _ => {
                self.sink.first_mention(name)?;
                let message =
                    format!("`{name}` is not declared, and `{suffix}` does not spell variables");
                self.sink.refuse(Code::UnknownName, span, message, self.declared.variables_hint())
            }
        }
    }
}
