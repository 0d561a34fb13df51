//! Where a finding is: in the file, and in the domain.

use super::context::LintContext;
use crate::analysis::survey;
use crate::diagnostic::Span;
use crate::geometry::Points;
use crate::symbolic::{Expr, Site, format_number};

impl LintContext<'_> {
    /// Where a part of a condition is written, or else the whole condition.
    pub fn span_in(&self, condition: usize, part: Expr) -> Span {
        let whole = self.problem.conditions[condition].span;
        let origin = self.annotations.origins.get(&part).copied();
        origin.filter(|&origin| whole.contains(origin)).unwrap_or(whole)
    }

    pub fn declaration_of(&self, field: usize) -> Span {
        self.annotations.declarations.get(&self.names.fields[field]).copied().unwrap_or_default()
    }

    /// `x = 0.3, t = 0.8`, to three digits.
    pub fn show_point(&self, points: &Points, index: usize) -> String {
        let round = |value: f64| format!("{value:.2e}").parse().unwrap_or(value);
        let pins = points.point(index).into_iter().zip(&self.problem.domain.variables);
        let site = pins.enumerate().fold(Site::default(), |site, (variable, (value, range))| {
            // Far from zero, three digits of the value might leave the range.
            let is_short = range.side_at(value).is_none() && value.abs() <= range.length();
            site.and(&Site::at(variable, if is_short { round(value) } else { value }))
        });
        self.names.site(&site)
    }

    /// `x = 0 and y = 0`, at this share of each range, or at another point if a shape has cut that one away.
    pub fn place(&self, variables: &[usize], share: f64) -> String {
        let domain = &self.problem.domain;
        let mut point: Vec<f64> = domain.variables.iter().map(|range| range.at(share)).collect();
        if !domain.contains(&point) {
            let inside = (0..self.interior.count()).map(|index| self.interior.point(index));
            let mut rounded =
                inside.map(|point| point.into_iter().map(survey::round).collect::<Vec<_>>());
            point = rounded.find(|point| domain.is_inside(point)).unwrap_or(self.interior.point(0));
        }
        let pin = |&index: &usize| {
            format!("{} = {}", domain.variables[index].name, format_number(point[index]))
        };
        variables.iter().map(pin).collect::<Vec<_>>().join(" and ")
    }
}
