//! An integral between limits, written as a sum of its integrand at computed places.
//!
//! The range is cut where the integrand kinks or jumps. Each piece gets the shortest rule that integrates it well
//! with smooth trial functions in place of the fields.

use std::collections::HashMap;

use super::rules::{Grading, Rule, finer, rule};
use crate::check::sampling::sample;
use crate::check::state::{Declarations, OrReported, Sink};
use crate::check::tuning::{
    END_PROBE, MOST_CUTS_OF_AN_INTEGRAL, NODE_COUNTS, POWER_ROUNDING, ROUGH_SUM, SUM_PROBES,
    SUM_TOLERANCE, TRIAL_RADIANS,
};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::geometry::{Domain, Place, Points};
use crate::problem::Condition;
use crate::symbolic::{Expr, FieldRef, Formula, Pool, Program, Site};

pub struct Summation<'c, 'a> {
    pub sink: &'c mut Sink,
    pub pool: &'c mut Pool,
    pub declared: &'c Declarations<'a>,
    pub start_powers: &'c mut Vec<f64>,
    pub is_finer: bool,
    /// The variable of the integral.
    pub dummy: usize,
    pub span: Span,
}

impl Summation<'_, '_> {
    pub fn integrate(&mut self, integrand: Expr, limits: [Expr; 2]) -> OrReported<Expr> {
        let mut terms = Vec::new();
        for ends in self.cuts(integrand, limits).windows(2) {
            let ends = [ends[0], ends[1]];
            let (width, powers) = (self.pool.sub(ends[1], ends[0]), self.powers(integrand, ends)?);
            let (rule, is_singular) = self.choose_rule(integrand, ends, powers);
            let cost = self.sink.parts(self.pool, integrand, self.span)?.len();
            self.sink.spend(self.pool, cost * rule.len(), self.span)?;
            let term = |[share, weight]: [f64; 2]| {
                let node = self.pool.build(ends[0] + share * width);
                let value = self.pool.define_variable(integrand, self.dummy, node);
                self.pool.scale(weight, value)
            };
            let values: Vec<Expr> = rule.into_iter().map(term).collect();
            let sum = width * self.pool.sum(values);
            // A piece without width has all its nodes on the singular point.
            terms.push(self.pool.build(if is_singular {
                Formula::from(0.0).is_below(width.abs()).select(sum, 0.0)
            } else {
                sum
            }));
        }
        Ok(self.pool.sum(terms))
    }

    /// The limits, and between them in order each place where a switch that is linear in the variable changes sign.
    fn cuts(&mut self, integrand: Expr, [low, high]: [Expr; 2]) -> Vec<Expr> {
        let (pool, dummy, mut roots) = (&mut *self.pool, self.dummy, Vec::new());
        let zero = pool.number(0.0);
        for switch in pool.switches(integrand) {
            let slope = pool.diff(switch, dummy);
            if pool.site_at(dummy, switch).is_some()
                && !pool.is_zero(slope)
                && !pool.mentions(slope, dummy)
            {
                let rest = pool.define_variable(switch, dummy, zero);
                let root = pool.build(-rest / slope);
                roots.extend(
                    Some(root).filter(|root| !roots.contains(root) && ![low, high].contains(root)),
                );
            }
        }
        let mut shares: Vec<Expr> = Vec::new();
        for root in roots.into_iter().take(MOST_CUTS_OF_AN_INTEGRAL) {
            // Where the limits meet, the share must still be a number.
            let width = pool.sub(high, low);
            let mut share = pool.build(
                Formula::from(0.0)
                    .is_below(width.abs())
                    .select((root - low) / width, 0.0)
                    .at_least(0.0)
                    .at_most(1.0),
            );
            for earlier in &mut shares {
                (*earlier, share) =
                    (pool.build(earlier.at_most(share)), pool.build(earlier.at_least(share)));
            }
            shares.push(share);
        }
        let between =
            Vec::from_iter(shares.into_iter().map(|share| pool.build(low + share * (high - low))));
        let mut cuts = [vec![low], between, vec![high]].concat();
        cuts.dedup();
        cuts
    }

    /// For each of a few points of the domain, the integrand at these shares of the way between the ends.
    fn trials(&self, integrand: Expr, ends: [Expr; 2], shares: &[f64]) -> Vec<Vec<f64>> {
        let (pool, domain) = (&*self.pool, &self.declared.domain);
        let mut probes = sample(pool, domain, &Place::interior(), SUM_PROBES).coordinates;
        // The variables of the integrals around this one may be anything, and the first variable's values are as likely as any.
        probes.resize(self.dummy + 1, probes[0].clone());
        let repeated = (0..probes[0].len() * shares.len()).map(|index| index / shares.len());
        let mut points = Points::new(probes).select(&Vec::from_iter(repeated));
        let [low, high] = ends.map(|end| points.evaluate(pool, end));
        let nodes = low.iter().zip(high).zip(shares.iter().cycle());
        points.coordinates[self.dummy] =
            nodes.map(|((low, high), share)| low + share * (high - low)).collect();
        let trial = |(leaf, reference): (Expr, FieldRef)| {
            let there = points.moved(&reference.site);
            (
                leaf,
                Vec::from_iter(
                    (0..there.count()).map(|index| self.trial_field(&there.point(index))),
                ),
            )
        };
        let fields: HashMap<Expr, Vec<f64>> =
            pool.field_refs(&[integrand]).into_iter().map(trial).collect();
        let values = points
            .run_with(pool, &Program::new(pool, &[integrand]), |leaf| &fields[&leaf])
            .swap_remove(0);
        let has_width = |&(probe, _): &(usize, &[f64])| {
            let nodes = &points.coordinates[self.dummy][probe * shares.len()..][..shares.len()];
            nodes[0] != nodes[shares.len() - 1]
        };
        values
            .chunks(shares.len())
            .enumerate()
            .filter(has_width)
            .map(|(_, values)| values.to_vec())
            .collect()
    }

    /// Between 0 and 1, and as rough at the start as the solution is known to be.
    fn trial_field(&self, point: &[f64]) -> f64 {
        let domain = &self.declared.domain;
        let share = |variable: usize| {
            (point[variable] - domain.variables[variable].low) / domain.variables[variable].length()
        };
        let phase: f64 = (0..domain.dimension()).map(share).sum();
        let start = domain
            .time()
            .zip(self.start_powers.first())
            .map_or(0.0, |(time, &power)| share(time).max(0.0).powf(power));
        0.4 + 0.2 * (TRIAL_RADIANS * phase).sin() + 0.2 * start
    }

    /// At each end, the power of the distance with which the integrand grows, if that is not whole.
    fn powers(&mut self, integrand: Expr, ends: [Expr; 2]) -> OrReported<[f64; 2]> {
        let powers = [0.0, 1.0].map(|end: f64| {
            let shares = [1.0, 2.0, 4.0].map(|distance| (end - distance * END_PROBE).abs());
            // The second ratio takes out the effect of a smooth factor.
            let power = |values: &Vec<f64>| {
                2.0 * (values[1] / values[0]).log2() - (values[2] / values[1]).log2()
            };
            let mut powers = Vec::from_iter(
                self.trials(integrand, ends, &shares)
                    .iter()
                    .map(power)
                    .filter(|power| power.is_finite()),
            );
            powers.sort_by(f64::total_cmp);
            powers.get(powers.len() / 2).copied().unwrap_or(0.0)
        });
        if powers.iter().any(|&power| power < POWER_ROUNDING - 1.0) {
            let hint = "an integrand may grow like a power of the distance above -1, such as `1/sqrt(t - s)`";
            return self.sink.refuse(Code::NotFinite, self.span, "this integral is infinite", hint);
        }
        let powers = powers.map(|power| {
            if (power - power.round()).abs() < POWER_ROUNDING {
                0.0
            } else {
                power.min(power.fract())
            }
        });
        // Memory with a singular kernel makes the solution start like a fractional power.
        let now = self.declared.domain.time().map(|time| self.pool.variable(time));
        if powers[1] < 0.0
            && now == Some(ends[1])
            && self.start_powers.is_empty()
            && self.pool.has_field(integrand)
        {
            self.start_powers.push((1e6 * (1.0 + powers[1])).round() / 1e6);
        }
        Ok(powers)
    }

    /// Also tells whether the integrand may be infinite at an end.
    fn choose_rule(&mut self, integrand: Expr, ends: [Expr; 2], powers: [f64; 2]) -> (Rule, bool) {
        let sums = |rule: &Rule| -> Vec<[f64; 2]> {
            let values =
                self.trials(integrand, ends, &Vec::from_iter(rule.iter().map(|node| node[0])));
            let sum = |values: &Vec<f64>| {
                let terms = values.iter().zip(rule).map(|(value, node)| value * node[1]);
                terms.fold([0.0; 2], |[sum, size], term| [sum + term, size + term.abs()])
            };
            values.iter().map(sum).collect()
        };
        let mut best = (f64::INFINITY, NODE_COUNTS[0], Grading::None);
        let gradings = [Grading::None, Grading::AtTheStart, Grading::AtBothEnds];
        for (count, grading) in
            NODE_COUNTS.into_iter().flat_map(|count| gradings.map(|grading| (count, grading)))
        {
            let [ours, better] =
                [false, true].map(|is_finer| sums(&rule(finer(count, is_finer), powers, grading)));
            let size = better
                .iter()
                .map(|sum| sum[1])
                .filter(|size| size.is_finite())
                .fold(f64::MIN_POSITIVE, f64::max);
            let error = ours
                .iter()
                .zip(&better)
                .map(|(ours, better)| (ours[0] - better[0]).abs() / size)
                .fold(0.0, f64::max);
            if error < best.0 {
                best = (error, count, grading);
            }
            if error < SUM_TOLERANCE {
                break;
            }
        }
        let (error, count, grading) = best;
        if error > ROUGH_SUM {
            let warning = Diagnostic::warning(
                Code::RoughIntegrand,
                format!("this integral is summed to only about {error:.0e} of its size"),
            );
            self.sink.report(
                warning.at(self.span, "").hint(
                    "write it as several integrals, cut where the integrand is steep or jumps",
                ),
            );
        }
        (
            rule(finer(count, self.is_finer), powers, grading),
            powers.iter().any(|&power| power < 0.0),
        )
    }
}

/// The powers of the time since the start, raised so that every derivative which is needed at the start is finite there.
pub fn raised_powers(
    pool: &Pool,
    domain: &Domain,
    conditions: &[Condition],
    powers: &[f64],
) -> Vec<f64> {
    let Some(time) = domain.time().filter(|_| !powers.is_empty()) else { return Vec::new() };
    let is_the_start = |site: &Site| site.value_of(time) == Some(domain.variables[time].low);
    let orders = conditions.iter().flat_map(|Condition { residual, place, .. }| {
        let holds_there = place.patches.iter().any(|patch| is_the_start(&patch.site));
        let references = pool.field_refs(&[*residual]).into_iter().map(|(_, reference)| reference);
        references
            .filter(move |own| holds_there || is_the_start(&own.site))
            .map(|own| own.derivative.order_in(time))
    });
    let highest = orders.max().unwrap_or(0) as f64;
    powers.iter().map(|power| power + highest).collect()
}
