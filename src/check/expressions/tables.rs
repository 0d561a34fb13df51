//! Lowering the uses of a `table`.

use std::sync::Arc;

use crate::check::checker::Checker;
use crate::check::state::{Binding, OrReported, Value, gather};
use crate::diagnostic::{Code, Span, counted};
use crate::symbolic::Interpolant;
use crate::syntax::{Argument, Signature};

impl<'a> Checker<'a> {
    /// A table's interpolant. Its file is read the first time.
    pub fn interpolant(&mut self, index: usize) -> OrReported<Arc<Interpolant>> {
        self.data.tables.load(&mut self.sink, &self.pool, &mut self.data.files, index)
    }

    /// A table with its arguments in brackets.
    pub fn call_table(
        &mut self,
        index: usize,
        arguments: &'a [Argument],
        span: Span,
    ) -> OrReported<Value> {
        let Signature { name, parameters } = self.data.tables.signature(index);
        self.interpolant(index)?;
        let names: Vec<&str> = parameters.iter().map(|name| &*name.text).collect();
        let usage = format!("{}({})", name.text, names.join(", "));
        let given = self.scalars(arguments, parameters.len(), &usage, span)?;
        self.data.tables.call(&mut self.sink, &mut self.pool, index, &given, span)
    }

    /// A table's name alone stands for its value at the variables or fields that its arguments are named after.
    pub fn bare_table(&mut self, index: usize, span: Span) -> OrReported<Value> {
        let Signature { name, parameters } = self.data.tables.signature(index);
        self.interpolant(index)?;
        let is_plain = |name: &str| {
            matches!(self.scope.binding(name), Some(Binding::Variable(_) | Binding::Field(_)))
        };
        if !parameters
            .iter()
            .all(|name| is_plain(&name.text) && self.scope.local(&name.text).is_none())
        {
            let message = format!("`{}` is a function, not a value", name.text);
            return self.sink.refuse(
                Code::WrongType,
                span,
                message,
                format!("give it its {}", counted(parameters.len(), "argument")),
            );
        }
        let arguments = gather(
            parameters.iter().map(|name| Ok(self.lookup(&name.text, span)?.components()[0])),
        )?;
        self.data.tables.call(&mut self.sink, &mut self.pool, index, &arguments, span)
    }
}
