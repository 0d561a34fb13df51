//! Expressions written out in the language's own spelling.

use std::collections::HashMap;

use super::{Binary, Derivative, Expr, FieldRef, Node, Pool, Site, Unary, tuning};

/// What to call the variables and fields.
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub variables: Vec<String>,
    pub fields: Vec<String>,
    pub unknowns: Vec<String>,
    /// The variables that run from 0 to 1 between moving ends, and what to call those.
    pub ends: Vec<(usize, [String; 2])>,
}

/// How tightly the outermost operation of a text binds, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Sum,
    Product,
    Power,
    Atom,
}

/// A number rounded for reading, without trailing zeros.
pub fn format_number(value: f64) -> String {
    let decimals = tuning::SIGNIFICANT_DIGITS - 1;
    let rounded: f64 = format!("{value:.decimals$e}").parse().unwrap_or(value);
    if rounded == 0.0 || tuning::PLAIN_SIZES.contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

impl Names {
    /// `_xxt`, or nothing for the plain value.
    pub fn suffix(&self, derivative: &Derivative) -> String {
        let letters: String = derivative.variables().iter().map(|&v| &*self.variables[v]).collect();
        if letters.is_empty() { letters } else { format!("_{letters}") }
    }

    /// `x = 0, t = 1`.
    pub fn site(&self, site: &Site) -> String {
        let mut pool = Pool::default();
        let coordinates = pool.coordinates(site);
        let shown = |&(variable, value): &(usize, Expr)| {
            let (name, ends) =
                (&self.variables[variable], self.ends.iter().find(|ends| ends.0 == variable));
            match (ends, pool.as_number(value)) {
                (Some((_, [low, _])), Some(0.0)) => format!("{name} = {low}"),
                (Some((_, [_, high])), Some(1.0)) => format!("{name} = {high}"),
                (Some((_, [low, high])), Some(share)) => {
                    format!("{name} at {:.0}% of the way from {low} to {high}", 100.0 * share)
                }
                _ => format!("{name} = {}", pool.display(value, self)),
            }
        };
        coordinates.iter().map(shown).collect::<Vec<_>>().join(", ")
    }

    pub fn field_ref(&self, reference: &FieldRef) -> String {
        let name =
            format!("{}{}", self.fields[reference.field], self.suffix(&reference.derivative));
        if reference.site.is_empty() {
            name
        } else {
            format!("{name}({})", self.site(&reference.site))
        }
    }
}

impl Pool {
    pub fn display(&self, root: Expr, names: &Names) -> String {
        let mut texts: HashMap<Expr, (String, Binding)> = HashMap::new();
        for part in self.reachable(&[root]) {
            let operand = |expr: Expr, needed: Binding| {
                let (text, binding) = &texts[&expr];
                if *binding < needed { format!("({text})") } else { text.clone() }
            };
            let (mut text, binding) = match self[part] {
                Node::Number(number) if number.get() < 0.0 => {
                    (format_number(number.get()), Binding::Product)
                }
                Node::Number(number) => (format_number(number.get()), Binding::Atom),
                Node::Variable(index) => (names.variables[index].clone(), Binding::Atom),
                Node::Normal(index) => {
                    (format!("normal_{}", names.variables[index]), Binding::Atom)
                }
                Node::Unknown(index, _) => (names.unknowns[index].clone(), Binding::Atom),
                Node::Table(ref table, arguments) => {
                    let given =
                        arguments[..table.interpolant.bounds.len()].iter().zip(table.orders);
                    let primed = |(argument, order): (&Expr, u8)| {
                        (texts[argument].0.clone(), "'".repeat(order.into()))
                    };
                    let (arguments, primes): (Vec<String>, Vec<String>) = given.map(primed).unzip();
                    let primes = primes.join(",");
                    (
                        format!(
                            "{}{}({})",
                            table.interpolant.name,
                            primes.trim_end_matches(','),
                            arguments.join(", ")
                        ),
                        Binding::Atom,
                    )
                }
                Node::Datum(_) => ("measured".to_owned(), Binding::Atom),
                Node::Field(ref reference) => (names.field_ref(reference), Binding::Atom),
                Node::Unary(Unary::Special(function), a) => {
                    let order =
                        function.order().map_or(String::new(), |order| format!("{order}, "));
                    (format!("{}({order}{})", function.name(), texts[&a].0), Binding::Atom)
                }
                Node::Unary(operation, a) => {
                    (format!("{}({})", operation.name(), texts[&a].0), Binding::Atom)
                }
                Node::Binary(operation, a, b) => self.display_binary(operation, a, b, operand),
                Node::Select(condition, a, b) => {
                    let (a, b) = (operand(a, Binding::Sum), &texts[&b].0);
                    (format!("if {} then {a} else {b}", texts[&condition].0), Binding::Choice)
                }
            };
            if let Some((cut, _)) = text.char_indices().nth(tuning::LONGEST_TEXT) {
                text.replace_range(cut.., " …");
            }
            texts.insert(part, (text, binding));
        }
        texts.remove(&root).map(|(text, _)| text).unwrap_or_default()
    }

    fn display_binary(
        &self,
        operation: Binary,
        a: Expr,
        b: Expr,
        operand: impl Fn(Expr, Binding) -> String,
    ) -> (String, Binding) {
        let name = operation.name();
        let infix = |left, right| format!("{}{name}{}", operand(a, left), operand(b, right));
        match operation {
            Binary::Add => {
                let (left, right) = (operand(a, Binding::Sum), operand(b, Binding::Sum));
                match right.strip_prefix('-') {
                    Some(negated) => (format!("{left} - {negated}"), Binding::Sum),
                    None => (format!("{left} + {right}"), Binding::Sum),
                }
            }
            Binary::Mul if self.as_number(a) == Some(-1.0) => {
                (format!("-{}", operand(b, Binding::Product)), Binding::Product)
            }
            Binary::Mul => (infix(Binding::Product, Binding::Product), Binding::Product),
            Binary::Div => (infix(Binding::Product, Binding::Power), Binding::Product),
            Binary::Pow => (infix(Binding::Atom, Binding::Atom), Binding::Power),
            Binary::Less | Binary::LessEqual => {
                let (left, right) = (operand(a, Binding::Sum), operand(b, Binding::Sum));
                (format!("{left} {name} {right}"), Binding::Choice)
            }
            Binary::Atan2 | Binary::Min | Binary::Max => {
                let (left, right) = (operand(a, Binding::Choice), operand(b, Binding::Choice));
                (format!("{name}({left}, {right})"), Binding::Atom)
            }
        }
    }
}
