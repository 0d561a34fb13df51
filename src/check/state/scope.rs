//! What each name stands for, in the file and inside the function or sum that is being expanded.

use std::collections::HashMap;

use super::built_ins::is_built_in;
use super::declarations::Declarations;
use super::sink::{OrReported, Reported, Sink};
use super::value::Value;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::problem::limits::DEEPEST_EXPANSION;
use crate::syntax::{Expression, Name};

/// What a declared name stands for. A number is an index into the list of things of that kind.
#[derive(Clone, Copy)]
pub enum Binding {
    Variable(usize),
    Field(usize),
    /// Its real part is this field, and its imaginary part the next.
    ComplexField(usize),
    Definition(usize),
    /// `None` until its guess has been evaluated.
    Unknown(Option<usize>),
    Table(usize),
    Shape,
    /// Declared by a statement that has an error, so its uses fail without a report.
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
    /// Kept once it is lowered. A function, whose value depends on its arguments, keeps only a failure.
    pub value: Option<OrReported<Value>>,
}

impl Definition<'_> {
    /// How it is called, as in `f(a, b)`.
    pub fn signature(&self) -> String {
        let parameters: Vec<&str> = self.parameters.iter().map(|name| &*name.text).collect();
        format!("{}({})", self.name.text, parameters.join(", "))
    }
}

/// Parameters of a function and indices of sums, with their values, innermost last.
pub type Locals<'a> = Vec<(&'a str, OrReported<Value>)>;

#[derive(Default)]
pub struct Scope<'a> {
    pub definitions: Vec<Definition<'a>>,
    /// Each declared name, with where it is declared.
    bindings: HashMap<&'a str, (Binding, Span)>,
    locals: Locals<'a>,
    /// The definitions being expanded, outermost first.
    expanding: Vec<usize>,
    /// How many expressions enclose the current one, counted through those definitions.
    depth: usize,
}

impl<'a> Scope<'a> {
    /// What the file declares a name to be, even if a local hides it.
    pub fn binding(&self, name: &str) -> Option<Binding> {
        self.bindings.get(name).map(|&(binding, _)| binding)
    }

    /// The declared names, in no fixed order.
    pub fn bindings(&self) -> impl Iterator<Item = (&'a str, Binding, Span)> {
        self.bindings.iter().map(|(&name, &(binding, span))| (name, binding, span))
    }

    pub fn declared_names(&self) -> impl Iterator<Item = &'a str> {
        self.bindings.keys().copied()
    }

    pub fn local_names(&self) -> impl Iterator<Item = &'a str> {
        self.locals.iter().map(|&(name, _)| name)
    }

    /// Whether this is the body of a function or the term of a sum, which is lowered with many values.
    pub fn has_locals(&self) -> bool {
        !self.locals.is_empty()
    }

    pub fn local(&self, name: &str) -> Option<&OrReported<Value>> {
        self.locals.iter().rfind(|(local, _)| *local == name).map(|(_, value)| value)
    }

    /// Declares a name. It fails if the name is built in or already declared.
    pub fn bind(&mut self, sink: &mut Sink, name: &'a Name, binding: Binding) -> OrReported<()> {
        let text = &name.text;
        if let Some((earlier, first)) = self.bindings.get_mut(&**text) {
            // A use could mean either declaration, so no use is checked.
            *earlier = Binding::Faulty;
            let mut spans = [*first, name.span];
            spans.sort_by_key(|span| span.start);
            return sink.duplicate(
                format!("`{text}` is declared twice"),
                spans[1],
                spans[0],
                "rename or remove one of them",
            );
        }
        if is_built_in(text) {
            self.bindings.insert(text, (Binding::Faulty, name.span));
            return sink.refuse(
                Code::Duplicate,
                name.span,
                format!("`{text}` is built in"),
                "use it as it is, or choose another name",
            );
        }
        self.bindings.insert(text, (binding, name.span));
        Ok(())
    }

    /// Binds a name in place of whatever it stood for.
    pub fn rebind(&mut self, name: &'a Name, binding: Binding) {
        self.bindings.insert(&name.text, (binding, name.span));
    }

    /// Lets uses of a name pass without a report, because the statement that declares it did not parse.
    pub fn excuse(&mut self, name: &'a Name) {
        self.bindings.entry(&name.text).or_insert((Binding::Faulty, name.span));
    }

    /// Declares a `const` or a `let`.
    pub fn define(
        &mut self,
        sink: &mut Sink,
        name: &'a Name,
        parameters: &'a [Name],
        body: &'a Expression,
        is_const: bool,
    ) {
        let distinct = sink.require_distinct(parameters);
        if self.bind(sink, name, Binding::Definition(self.definitions.len())).is_ok() {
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

    pub fn variable_named(
        &self,
        sink: &mut Sink,
        declared: &Declarations,
        name: &Name,
    ) -> OrReported<usize> {
        match declared.domain.variables.iter().position(|variable| variable.name == name.text) {
            Some(index) => Ok(index),
            None => self.no_such_variable(sink, declared, &name.text, name.span),
        }
    }

    pub fn no_such_variable<T>(
        &self,
        sink: &mut Sink,
        declared: &Declarations,
        name: &str,
        span: Span,
    ) -> OrReported<T> {
        declared.require_variables()?;
        if matches!(self.binding(name), Some(Binding::Faulty)) {
            return Err(Reported);
        }
        sink.first_mention(name)?;
        let hint = match name {
            "t" if !declared.domain.has_time => "declare it with `time t in [0, 1]`".to_owned(),
            _ => declared.variables_hint(),
        };
        sink.refuse(Code::UnknownName, span, format!("there is no variable `{name}`"), hint)
    }

    /// Makes every definition be lowered again when it is next used.
    pub fn forget_values(&mut self) {
        self.definitions
            .iter_mut()
            .for_each(|definition| drop(definition.value.take_if(|value| value.is_ok())));
    }

    pub fn push_local(&mut self, name: &'a str, value: Value) {
        self.locals.push((name, Ok(value)));
    }

    pub fn pop_local(&mut self) {
        self.locals.pop();
    }

    /// Goes one expression deeper. Lowering recurses, so this fails before the stack would.
    pub fn descend(&mut self, sink: &mut Sink, span: Span) -> OrReported<()> {
        if self.depth == DEEPEST_EXPANSION {
            let message = format!("definitions are nested more than {DEEPEST_EXPANSION} deep here");
            let hint = "shorten the chain of names that depend on each other";
            return sink.refuse(Code::TooLarge, span, message, hint);
        }
        self.depth += 1;
        Ok(())
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    /// Enters a definition's body, which sees its own parameters and none of the caller's locals.
    /// Those are returned, to be given back to [`Scope::leave`].
    pub fn enter(
        &mut self,
        sink: &mut Sink,
        index: usize,
        arguments: Vec<OrReported<Value>>,
        span: Span,
    ) -> OrReported<Locals<'a>> {
        if let Some(start) = self.expanding.iter().position(|&outer| outer == index) {
            return self.refuse_cycle(sink, start, span);
        }
        self.expanding.push(index);
        let names = self.definitions[index].parameters.iter().map(|name| &*name.text);
        Ok(std::mem::replace(&mut self.locals, names.zip(arguments).collect()))
    }

    pub fn leave(&mut self, callers: Locals<'a>) {
        self.expanding.pop();
        self.locals = callers;
    }

    /// Fails for the definitions from `expanding[start]` on, which need each other.
    fn refuse_cycle<T>(&mut self, sink: &mut Sink, start: usize, span: Span) -> OrReported<T> {
        let members = self.expanding[start..].to_vec();
        let first = self.definitions[members[0]].name;
        let mut path = String::new();
        for member in members {
            self.definitions[member].value = Some(Err(Reported));
            path += &format!("{} -> ", self.definitions[member].name.text);
        }
        sink.fail(
            Diagnostic::error(
                Code::Cycle,
                format!("`{0}` is defined in terms of itself: {path}{0}", first.text),
            )
            .at(first.span, "")
            .at(span, "needed here")
            .hint("define one of them without the others, or make it a `field` with an equation"),
        )
    }
}
