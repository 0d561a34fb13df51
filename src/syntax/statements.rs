//! Building statements from the grammar's matches.

use super::expressions::{Builder, Built, Match, next, parts_of};
use super::faults::missing_operator;
use super::grammar::Rule;
use super::words::tokens;
use super::{
    Argument, Content, DataFile, Equality, Expression, Form, Guess, Interval, Location,
    Measurements, Name, Region, Signature, Solid,
};
use crate::diagnostic::{Code, Diagnostic, Span};

impl Builder<'_> {
    pub fn statement(&self, pair: Match) -> Built<Content> {
        let all = |rule| parts_of(pair.clone(), rule);
        let one = |rule| next(&mut all(rule));
        let value = || self.expression(one(Rule::expression), 0);
        let keyword = self.name(one(Rule::keyword))?;
        Ok(match pair.as_rule() {
            Rule::title => Content::Title(self.name(one(Rule::string))?),
            Rule::constant => Content::Const(self.name(one(Rule::name))?, value()?),
            Rule::domain => Content::Domain(
                all(Rule::interval).map(|part| self.interval(part)).collect::<Built<_>>()?,
            ),
            Rule::time => Content::Time(self.interval(one(Rule::interval))?),
            Rule::fields => Content::Fields(
                all(Rule::signature).map(|part| self.signature(part)).collect::<Built<_>>()?,
            ),
            Rule::definition => Content::Let(self.signature(one(Rule::signature))?, value()?),
            Rule::periodic => Content::Periodic(self.names(pair)?),
            Rule::allow => {
                Content::Allow(all(Rule::code).map(|code| self.name(code)).collect::<Built<_>>()?)
            }
            Rule::condition => Content::Condition(Box::new(self.equality(keyword, pair)?)),
            Rule::exact => Content::Exact(self.name(one(Rule::name))?, value()?),
            Rule::reference => Content::Reference(self.file(pair)?),
            Rule::table => Content::Table(self.signature(one(Rule::signature))?, self.file(pair)?),
            Rule::data => Content::Data(Measurements {
                label: all(Rule::label).next().map(|label| self.first_name(label)).transpose()?,
                names: all(Rule::measured)
                    .map(|part| self.first_name(part))
                    .collect::<Built<_>>()?,
                deviations: all(Rule::measured)
                    .map(|part| self.deviation(part))
                    .collect::<Built<_>>()?,
                file: self.file(pair)?,
            }),
            Rule::unknown => Content::Unknowns(
                all(Rule::guess).map(|part| self.guess(part)).collect::<Built<_>>()?,
            ),
            Rule::shape => {
                Content::Shape(self.name(one(Rule::name))?, self.region(one(Rule::region))?)
            }
            Rule::geometry => Content::Geometry(self.region(one(Rule::region))?),
            Rule::weights => Content::Weights {
                target: self.name(one(Rule::name))?,
                settings: self.settings(pair)?,
            },

            _ => Content::Block { keyword, settings: self.settings(pair)? },
        })
    }

    fn file(&self, statement: Match) -> Built<DataFile> {
        let renames = parts_of(statement.clone(), Rule::rename).map(|part| self.rename(part));
        Ok(DataFile {
            path: self.name(next(&mut parts_of(statement, Rule::string)))?,
            renames: renames.collect::<Built<_>>()?,
        })
    }

    fn deviation(&self, measured: Match) -> Built<Option<Expression>> {
        parts_of(measured, Rule::expression).next().map(|part| self.expression(part, 0)).transpose()
    }

    fn guess(&self, pair: Match) -> Built<Guess> {
        let name = self.first_name(pair.clone())?;
        let mut values = parts_of(pair, Rule::expression)
            .map(|part| self.expression(part, 0))
            .collect::<Built<Vec<_>>>()?;
        let value = values.remove(0);
        let bounds = <[_; 2]>::try_from(values).ok().map(|[low, high]| Interval {
            name: name.clone(),
            low,
            high,
        });
        Ok(Guess { name, value, bounds })
    }

    fn region(&self, pair: Match) -> Built<Region> {
        let (mut region, mut operator) =
            (Region { parts: Vec::new(), span: self.span(&pair) }, '+');
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::plus => operator = '+',
                Rule::minus => operator = '-',
                Rule::ampersand => operator = '&',
                _ => region.parts.push((operator, self.solid(part)?)),
            }
        }
        Ok(region)
    }

    fn solid(&self, pair: Match) -> Built<Solid> {
        if let Some(inner) = parts_of(pair.clone(), Rule::region).next() {
            return self.region(inner).map(Solid::Group);
        }
        let (name, span) = (self.first_name(pair.clone())?, self.span(&pair));
        if let Some(path) = parts_of(pair.clone(), Rule::string).next() {
            return Ok(Solid::File(name, self.name(path)?));
        } else if parts_of(pair.clone(), Rule::open_round).next().is_none() {
            return self.place(pair).map(Solid::Named);
        }
        let intervals = parts_of(pair.clone(), Rule::interval)
            .map(|part| self.interval(part))
            .collect::<Built<_>>()?;
        Ok(Solid::Made(name, intervals, self.arguments(pair, 1)?, span))
    }

    /// A shape's name, with a dot and the name of one of its parts if that follows.
    fn place(&self, pair: Match) -> Built<Name> {
        let shape = self.first_name(pair.clone())?;
        let Some(member) = parts_of(pair, Rule::member).next() else { return Ok(shape) };
        let part = self.name(next(&mut member.into_inner().rev()))?;
        Ok(Name { text: format!("{}.{}", shape.text, part.text), span: shape.span.to(part.span) })
    }

    fn names(&self, pair: Match) -> Built<Vec<Name>> {
        parts_of(pair, Rule::name).map(|name| self.name(name)).collect()
    }

    fn first_name(&self, pair: Match) -> Built<Name> {
        self.name(next(&mut pair.into_inner()))
    }

    fn signature(&self, pair: Match) -> Built<Signature> {
        let mut parameters = self.names(pair)?;
        Ok(Signature { name: parameters.remove(0), parameters })
    }

    fn sides(&self, pair: Match) -> Built<(Expression, Expression)> {
        let mut sides = parts_of(pair, Rule::expression);
        Ok((self.expression(next(&mut sides), 0)?, self.expression(next(&mut sides), 0)?))
    }

    fn interval(&self, pair: Match) -> Built<Interval> {
        let (low, high) = self.sides(pair.clone())?;
        Ok(Interval { name: self.first_name(pair)?, low, high })
    }

    fn rename(&self, pair: Match) -> Built<(Name, Name)> {
        Ok((self.first_name(pair.clone())?, self.name(next(&mut pair.into_inner().rev()))?))
    }

    fn equality(&self, keyword: Name, pair: Match) -> Built<Equality> {
        let (left, right) = self.sides(pair.clone())?;
        let mut equality =
            Equality { keyword, label: None, left, right, location: None, filter: None };
        for part in pair.into_inner() {
            let span = self.span(&part);
            match part.as_rule() {
                Rule::label => equality.label = Some(self.first_name(part)?),
                Rule::shapes => {
                    let places = parts_of(part, Rule::place).map(|place| self.place(place));
                    equality.location = Some((Location::On(places.collect::<Built<_>>()?), span));
                }
                Rule::sites => {
                    let sites = parts_of(part, Rule::site).map(|site| self.pins(site));
                    equality.location = Some((Location::At(sites.collect::<Built<_>>()?), span));
                }
                Rule::filter => {
                    equality.filter = Some(self.expression(next(&mut part.into_inner().rev()), 0)?)
                }
                _ => {}
            }
        }
        Ok(equality)
    }

    fn pins(&self, site: Match) -> Built<Vec<(Name, Expression)>> {
        let pin = |pin: Match| {
            Ok((
                self.first_name(pin.clone())?,
                self.expression(next(&mut pin.into_inner().rev()), 0)?,
            ))
        };
        parts_of(site, Rule::pin).map(pin).collect()
    }

    fn settings(&self, block: Match) -> Built<Vec<Argument>> {
        let mut settings: Vec<Argument> = Vec::new();
        for pair in parts_of(block, Rule::setting) {
            let setting = self.setting(pair)?;
            if let Some(previous) = settings.last() {
                self.require_separator(previous.span(), &setting)?;
            }
            settings.push(setting);
        }
        Ok(settings)
    }

    /// The grammar cannot see line breaks, so it reads `rate = 2pi` as two settings.
    fn require_separator(&self, previous: Span, setting: &Argument) -> Built<()> {
        let written = |start: usize, end: usize| &self.text[start - self.offset..end - self.offset];
        let span = setting.span();
        if written(previous.end, span.start).contains(['\n', ';', ',']) {
            return Ok(());
        }
        let (left, right) = (written(previous.start, previous.end), written(span.start, span.end));
        Err(match (tokens(left).last(), tokens(right).next()) {
            (Some(left), Some(right)) if left.is_number() && setting.name.is_none() => {
                let both =
                    Span { start: previous.start + left.start, end: span.start + right.end() };
                missing_operator(left, right, both)
            }
            _ => Diagnostic::error(Code::Syntax, "this setting runs on from the one before it")
                .at(span, "")
                .hint("put `;` or a line break between settings"),
        })
    }

    fn setting(&self, pair: Match) -> Built<Argument> {
        let (name, span) = (self.first_name(pair.clone())?, self.span(&pair));
        let last = next(&mut pair.into_inner().rev());
        if last.as_rule() == Rule::expression {
            return Ok(Argument { name: Some(name), value: self.expression(last, 0)? });
        }
        let mut value = Expression { form: Form::Name(name.text), span: name.span };
        if last.as_rule() == Rule::arguments {
            value =
                Expression { form: Form::Call(Box::new(value), self.arguments(last, 1)?), span };
        }
        Ok(Argument { name: None, value })
    }
}
