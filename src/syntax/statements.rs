//! Building statements from the grammar's matches.

use super::expressions::{Builder, Built, Match, next, parts_of};
use super::faults::missing_operator;
use super::grammar::Rule;
use super::words::tokens;
use super::{
    Argument, Bound, Content, DataFile, Equality, Expression, FieldDeclaration, Form, Guess,
    Interval, Measurements, Name, Region, Signature, Solid,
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
            Rule::parameters => Content::Parameters(
                all(Rule::interval).map(|part| self.interval(part)).collect::<Built<_>>()?,
            ),
            Rule::coordinates => Content::Coordinates(self.signature(one(Rule::signature))?),
            Rule::fields => Content::Fields(self.fields(pair, keyword.text == "complex")?),
            Rule::output => Content::Output(self.name(one(Rule::name))?, value()?),
            Rule::history => Content::History(self.name(one(Rule::name))?, value()?),
            Rule::bound => Content::Bound(Box::new(self.bound(pair)?)),
            Rule::definition => Content::Let(self.signature(one(Rule::signature))?, value()?),
            Rule::periodic => Content::Periodic(self.names(pair)?),
            Rule::allow => {
                Content::Allow(all(Rule::code).map(|code| self.name(code)).collect::<Built<_>>()?)
            }
            Rule::condition | Rule::interface => {
                Content::Condition(Box::new(self.equality(keyword, pair)?))
            }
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
        let label = parts_of(pair.clone(), Rule::label)
            .next()
            .map(|label| self.first_name(label))
            .transpose()?;
        let (location, filter) = (self.location(pair.clone(), 0)?, self.filter(pair)?);
        Ok(Equality { keyword, label, left, right, location, filter })
    }

    fn filter(&self, statement: Match) -> Built<Option<Expression>> {
        let test = |filter: Match| self.expression(next(&mut filter.into_inner().rev()), 0);
        parts_of(statement, Rule::filter).next().map(test).transpose()
    }

    fn bound(&self, pair: Match) -> Built<Bound> {
        let mut falling: Vec<_> = parts_of(pair.clone(), Rule::sum)
            .map(|side| self.expression(side, 0))
            .collect::<Built<_>>()?;
        if pair
            .clone()
            .into_inner()
            .any(|part| matches!(part.as_rule(), Rule::less | Rule::less_equal))
        {
            falling.reverse();
        }
        Ok(Bound { falling, filter: self.filter(pair)? })
    }

    /// An `on` serves the fields before it, back to the previous `on`.
    fn fields(&self, pair: Match, is_complex: bool) -> Built<Vec<FieldDeclaration>> {
        let (mut fields, mut home) = (Vec::new(), None);
        for part in pair.into_inner().rev() {
            match part.as_rule() {
                Rule::home => home = Some(self.place(next(&mut part.into_inner().rev()))?),
                Rule::signature => fields.push(FieldDeclaration {
                    signature: self.signature(part)?,
                    is_complex,
                    home: home.clone(),
                }),
                _ => {}
            }
        }
        fields.reverse();
        Ok(fields)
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
