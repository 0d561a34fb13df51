//! Building expressions from the grammar's matches.

use pest::iterators::Pair;

use super::faults::too_deep;
use super::grammar::Rule;
use super::tuning::{DEEPEST_NESTING, LONGEST_NAME};
use super::words::{MINUSES, QUOTES};
use super::{Argument, Expression, Form, Location, Name, Operator, Relation};
use crate::diagnostic::{Code, Diagnostic, Span};

pub type Match<'a> = Pair<'a, Rule>;
pub type Built<T> = Result<T, Diagnostic>;

/// Turns the matches in `text`, which lies at `offset` in the source, into a tree.
pub struct Builder<'a> {
    pub text: &'a str,
    pub offset: usize,
}

pub fn next<'a>(parts: &mut impl Iterator<Item = Match<'a>>) -> Match<'a> {
    parts.next().expect("the grammar requires this part")
}

/// The parts of a match that are of one rule.
pub fn parts_of(pair: Match<'_>, rule: Rule) -> impl Iterator<Item = Match<'_>> {
    pair.into_inner().filter(move |part| part.as_rule() == rule)
}

fn wrap(span: Span, inner: Expression, form: impl FnOnce(Box<Expression>) -> Form) -> Expression {
    Expression { span, form: form(Box::new(inner)) }
}

impl Builder<'_> {
    pub fn span(&self, pair: &Match) -> Span {
        // A match may end in the white space and comments skipped in search of more.
        let mut last = pair.clone();
        while let Some(inner) = last.clone().into_inner().next_back() {
            last = inner;
        }
        Span {
            start: self.offset + pair.as_span().start(),
            end: self.offset + last.as_span().end(),
        }
    }

    pub fn name(&self, pair: Match) -> Built<Name> {
        let span = self.span(&pair);
        if pair.as_rule() != Rule::string && pair.as_str().chars().count() > LONGEST_NAME {
            let message = format!("this name is longer than {LONGEST_NAME} characters");
            return Err(Diagnostic::error(Code::TooLarge, message).at(span, ""));
        }
        Ok(Name { text: pair.as_str().trim_matches(QUOTES).to_owned(), span })
    }

    /// A shape's name, with a dot and the name of one of its parts if that follows.
    pub fn place(&self, pair: Match) -> Built<Name> {
        let shape = self.name(next(&mut pair.clone().into_inner()))?;
        let Some(member) = parts_of(pair, Rule::member).next() else { return Ok(shape) };
        let part = self.name(next(&mut member.into_inner().rev()))?;
        Ok(Name { text: format!("{}.{}", shape.text, part.text), span: shape.span.to(part.span) })
    }

    pub fn expression(&self, mut pair: Match, depth: usize) -> Built<Expression> {
        // Most precedence levels hold one operand and no operator.
        while !matches!(pair.as_rule(), Rule::signed | Rule::power)
            && pair.clone().into_inner().len() == 1
        {
            pair = next(&mut pair.into_inner());
        }
        if depth > DEEPEST_NESTING {
            return Err(too_deep(self.span(&pair)));
        }
        match pair.as_rule() {
            Rule::power => self.power(pair, depth),
            Rule::negation => self.negation(pair, depth),
            Rule::comparison => self.operator_chain(pair, depth, relation, Form::Compare),
            _ => self.operator_chain(pair, depth, operator, Form::Chain),
        }
    }

    /// Operands with operators of one precedence between them, as in `a + b - c`.
    fn operator_chain<T>(
        &self,
        pair: Match,
        depth: usize,
        meaning: fn(Rule) -> T,
        form: fn(Box<Expression>, Vec<(T, Expression)>) -> Form,
    ) -> Built<Expression> {
        let mut parts = pair.into_inner();
        let first = self.expression(next(&mut parts), depth)?;
        let (mut span, mut rest) = (first.span, Vec::new());
        while let Some(sign) = parts.next() {
            let operand = self.expression(next(&mut parts), depth)?;
            span = span.to(operand.span);
            rest.push((meaning(sign.as_rule()), operand));
        }
        Ok(wrap(span, first, |first| form(first, rest)))
    }

    fn negation(&self, pair: Match, depth: usize) -> Built<Expression> {
        let span = self.span(&pair);
        let mut parts = pair.into_inner().rev();
        let test = self.expression(next(&mut parts), depth + parts.len())?;
        Ok(parts.fold(test, |test, _| wrap(span, test, Form::Not)))
    }

    /// Folds from the right, each sign taking in the powers after it: `-a^-b^c` is `-(a^(-(b^c)))`.
    fn power(&self, pair: Match, depth: usize) -> Built<Expression> {
        let levels: Vec<Match> = parts_of(pair, Rule::signed).collect();
        let depth = depth + levels.len() - 1;
        let mut levels = levels.into_iter().rev();
        let top = self.signed(next(&mut levels), None, depth)?;
        levels.try_fold(top, |exponent, base| self.signed(base, Some(exponent), depth))
    }

    fn signed(&self, pair: Match, exponent: Option<Expression>, depth: usize) -> Built<Expression> {
        let start = self.offset + pair.as_span().start();
        let mut parts = pair.into_inner().rev();
        let mut value = self.operand(next(&mut parts), depth)?;
        if let Some(exponent) = exponent {
            value = wrap(value.span.to(exponent.span), value, |base| {
                Form::Power(base, Box::new(exponent))
            });
        }
        if parts.filter(|sign| sign.as_rule() == Rule::minus).count() % 2 == 1 {
            value = wrap(Span { start, end: value.span.end }, value, Form::Negate);
        }
        Ok(value)
    }

    fn operand(&self, pair: Match, depth: usize) -> Built<Expression> {
        let mut parts = pair.into_inner();
        let depth = depth + parts.len() - 1;
        let first = next(&mut parts);
        if depth > DEEPEST_NESTING {
            return Err(too_deep(self.span(&first)));
        }
        let mut value = self.atom(first, depth)?;
        for suffix in parts {
            let span = value.span.to(self.span(&suffix));
            value = if suffix.as_rule() == Rule::primes {
                let order = suffix.as_str().chars().map(prime_order).sum();
                wrap(span, value, |inner| Form::Primes(inner, order))
            } else {
                let arguments = self.arguments(suffix, depth)?;
                wrap(span, value, |callee| Form::Call(callee, arguments))
            };
        }
        Ok(value)
    }

    fn atom(&self, pair: Match, depth: usize) -> Built<Expression> {
        let (span, rule) = (self.span(&pair), pair.as_rule());
        let form = match rule {
            Rule::number => Form::Number(number(pair.as_str(), span)?),
            Rule::imaginary => Form::Imaginary(number(pair.as_str().trim_end_matches('i'), span)?),
            Rule::name => Form::Name(self.name(pair)?.text),
            _ => {
                let items =
                    parts_of(pair, Rule::expression).map(|item| self.expression(item, depth + 1));
                let mut items = items.collect::<Built<Vec<_>>>()?;
                match rule {
                    Rule::list => Form::List(items),
                    Rule::round if items.len() == 1 => items.remove(0).form,
                    Rule::round => Form::Vector(items),
                    _ => {
                        let otherwise = items.remove(items.len() - 1);
                        let mut items = items.into_iter();
                        let branches = std::iter::from_fn(|| items.next().zip(items.next()));
                        Form::If(branches.collect(), Box::new(otherwise))
                    }
                }
            }
        };
        Ok(Expression { form, span })
    }

    /// The `at`, `on` or `between` of a condition or an integral, if it has one.
    pub fn location(&self, whole: Match, depth: usize) -> Built<Option<(Location, Span)>> {
        let is_location =
            |part: &Match| matches!(part.as_rule(), Rule::sites | Rule::shapes | Rule::between);
        let Some(pair) = whole.into_inner().find(is_location) else { return Ok(None) };
        let (span, rule) = (self.span(&pair), pair.as_rule());
        let pin = |pin: Match| {
            let mut parts = pin.into_inner();
            Ok((self.name(next(&mut parts))?, self.expression(next(&mut parts.rev()), depth)?))
        };
        let location = match rule {
            Rule::sites => {
                let pins = |site: Match| parts_of(site, Rule::pin).map(pin).collect::<Built<_>>();
                Location::At(parts_of(pair, Rule::site).map(pins).collect::<Built<_>>()?)
            }
            Rule::shapes => Location::On(
                parts_of(pair, Rule::place).map(|place| self.place(place)).collect::<Built<_>>()?,
            ),
            _ => {
                let names = &mut parts_of(pair, Rule::place);
                Location::Between([self.place(next(names))?, self.place(next(names))?])
            }
        };
        Ok(Some((location, span)))
    }

    pub fn names(&self, pair: Match) -> Built<Vec<Name>> {
        parts_of(pair, Rule::name).map(|name| self.name(name)).collect()
    }

    pub fn arguments(&self, pair: Match, depth: usize) -> Built<Vec<Argument>> {
        let argument = |pair: Match| {
            let name = parts_of(pair.clone(), Rule::name)
                .next()
                .map(|name| self.name(name))
                .transpose()?;
            let mut values = parts_of(pair.clone(), Rule::expression);
            let mut value = self.expression(next(&mut values), depth)?;
            if let Some(last) = values.next() {
                let last = self.expression(last, depth)?;
                value = wrap(value.span.to(last.span), value, |first| {
                    Form::Range(first, Box::new(last))
                });
            }
            if let Some((location, span)) = self.location(pair, depth)? {
                value = wrap(value.span.to(span), value, |inner| Form::Over(inner, location));
            }
            Ok(Argument { name, value })
        };
        parts_of(pair, Rule::argument).map(argument).collect()
    }
}

fn number(text: &str, span: Span) -> Built<f64> {
    let value = text.replace('_', "").replace(MINUSES, "-").parse().ok();
    value.filter(|value: &f64| value.is_finite()).ok_or_else(|| {
        Diagnostic::error(Code::NotFinite, "this number is too large to store")
            .at(span, "")
            .hint("the largest is about 1.8e308")
    })
}

fn prime_order(prime: char) -> usize {
    match prime {
        '″' => 2,
        '‴' => 3,
        '⁗' => 4,
        _ => 1,
    }
}

fn operator(rule: Rule) -> Operator {
    match rule {
        Rule::plus => Operator::Add,
        Rule::minus => Operator::Subtract,
        Rule::times => Operator::Multiply,
        Rule::divide => Operator::Divide,
        Rule::and => Operator::And,
        _ => Operator::Or,
    }
}

fn relation(rule: Rule) -> Relation {
    match rule {
        Rule::less => Relation::Less,
        Rule::less_equal => Relation::LessEqual,
        Rule::greater => Relation::Greater,
        _ => Relation::GreaterEqual,
    }
}
