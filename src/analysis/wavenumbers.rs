//! How fast the solution is likely to vary along each variable, judged from the data and equations.

use faer::{Mat, c64};

use super::prescribed::Prescribed;
use super::scales::FieldScale;
use super::survey;
use crate::geometry::{Domain, Place, Points, Side};
use crate::problem::{Kind, Problem};
use crate::symbolic::{Expr, FieldRef, Program};

/// How the solution is expected to vary along one variable.
#[derive(Clone, Copy, Debug)]
pub struct Variation {
    /// How sharply it bends, in radians over half of the variable's range.
    pub frequency: f64,
    /// How often it turns, in the same units. This is lower for a single narrow pulse.
    pub turning: f64,
    /// How fast the equations' modes die away from the low and from the high end, in e-folds over half of the range.
    pub decay: [f64; 2],
}

impl Variation {
    /// The rate of decay from an end, if it makes a layer much thinner than anything else in the solution.
    pub fn layer(&self, side: Side) -> Option<f64> {
        Some(survey::round(self.decay[side as usize]))
            .filter(|&decay| decay > THINNEST_WITHOUT_HELP.max(3.0 * self.frequency))
    }
}

/// A plain network follows a decay up to this rate.
const THINNEST_WITHOUT_HELP: f64 = 15.0;
/// Survey points at which the linearised equations are solved for their modes.
const MODE_POINTS: usize = 16;
/// Rows of a file that are searched for waves.
const MOST_MEASUREMENTS: usize = 1000;
/// Beyond this, a frequency is a sign of singular data rather than of waves that a network could carry.
const HIGHEST_FREQUENCY: f64 = 400.0;

pub fn variations(
    problem: &mut Problem,
    prescribed: &[Prescribed],
    fields: &[FieldScale],
) -> Vec<Variation> {
    let symbol = Symbol::new(problem, fields);
    let [mut bending, mut turning] = data_wavenumbers(problem, prescribed, fields);
    let domain = &problem.domain;
    let has_start = problem.conditions.iter().any(|condition| condition.kind == Kind::Initial);
    // Time comes last, so it sees the wavenumbers that the equations gave to space.
    let variation = |variable: usize| {
        let (frequency, [from_low, from_high]) = symbol.propagate(domain, variable, &mut bending);
        let decay = match domain.time() {
            // Where a field evolves, its thin layers need not stay at the ends.
            Some(time) if time != variable => [0.0; 2],
            Some(_) if has_start => [from_low, 0.0],
            _ => [from_low, from_high],
        };
        Variation { frequency, turning: symbol.propagate(domain, variable, &mut turning).0, decay }
    };
    (0..domain.dimension()).map(variation).collect()
}

/// Along each variable, how sharply and how often the prescribed values and the sources turn.
fn data_wavenumbers(
    problem: &mut Problem,
    prescribed: &[Prescribed],
    fields: &[FieldScale],
) -> [Vec<f64>; 2] {
    let Problem { pool, domain, conditions, .. } = problem;
    let resting: Vec<Expr> = fields.iter().map(|field| pool.number(field.offset)).collect();
    let mut data: Vec<(Expr, Place)> =
        prescribed.iter().map(|given| (given.value, given.patch.clone().into())).collect();
    data.extend(conditions.iter().map(|condition| {
        (pool.define_fields(condition.residual, &resting), condition.place.clone())
    }));
    let [mut bending, mut turning] = [(); 2].map(|()| vec![0.0f64; domain.dimension()]);
    for points in conditions.iter().filter_map(|condition| condition.place.measured()) {
        for (index, variable) in domain.variables.iter().enumerate() {
            let found =
                dominant_wavenumber(&points.coordinates[index], &points.data[0], variable.length());
            (bending[index], turning[index]) =
                (bending[index].max(found), turning[index].max(found));
        }
    }
    for (expr, place) in data {
        let is_free = |&variable: &usize| {
            place.patches.iter().any(|patch| patch.site.value_of(variable).is_none())
        };
        let along: Vec<usize> = (0..domain.dimension())
            .filter(is_free)
            .filter(|&variable| pool.depends_on(expr, variable))
            .collect();
        if along.is_empty() {
            continue;
        }
        let points = survey::points(pool, domain, &place);
        let values = points.evaluate(pool, expr);
        let Some((middle, amplitude)) = survey::spread(values) else { continue };
        for variable in along {
            let slope = pool.diff(expr, variable);
            let curvature = pool.diff(slope, variable);
            let columns = points.run(pool, &Program::new(pool, &[slope, curvature]));
            let (slopes, curvatures) = (&columns[0], &columns[1]);
            let steepness = survey::trimmed_rms(slopes);
            if steepness * domain.variables[variable].length() > 1e-9 * (middle.abs() + amplitude) {
                let sharpness = survey::trimmed_rms(curvatures) / steepness;
                // A sine of wavenumber k climbs and falls by 2k/π of its amplitude per unit length. The
                // factor leaves room for the other variables' averaging.
                let travel = slopes
                    .iter()
                    .map(|slope| slope.abs())
                    .filter(|slope| slope.is_finite())
                    .sum::<f64>();
                let turns = 3.0 * travel / (slopes.len() as f64 * amplitude);
                bending[variable] = bending[variable].max(sharpness);
                turning[variable] =
                    turning[variable].max(turns.max(0.15 * sharpness).min(sharpness));
            }
        }
    }
    [bending, turning]
}

/// The wavenumber of the strongest wave in measurements, if it carries much of their variance, or else zero.
fn dominant_wavenumber(positions: &[f64], values: &[f64], length: f64) -> f64 {
    let mut rows: Vec<(f64, f64)> = positions
        .iter()
        .copied()
        .zip(values.iter().copied())
        .step_by(values.len().div_ceil(MOST_MEASUREMENTS))
        .collect();
    let (count, total) = (rows.len() as f64, rows.iter().map(|row| row.1).sum::<f64>());
    rows.iter_mut().for_each(|row| row.1 -= total / count);
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let variance = rows.iter().map(|row| row.1 * row.1).sum::<f64>() / count;
    let share = |wavenumber: f64| {
        let amplitude: c64 =
            rows.iter().map(|&(position, value)| c64::cis(wavenumber * position) * value).sum();
        2.0 * amplitude.norm_sqr() / (count * count * variance)
    };
    // A wave needs a few places to each period, or it cannot be told from slower ones.
    let steps = rows.chunk_by(|a, b| a.0 == b.0).count().min(256);
    let waves = (1..steps)
        .map(|step| 2.0 * step as f64 / length)
        .map(|wavenumber| (share(wavenumber), wavenumber));
    waves
        .filter(|&(share, _)| share > 0.2 + 12.0 / count)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(0.0, |(_, wavenumber)| wavenumber)
}

/// The equations linearised about plausible constant fields.
struct Symbol {
    fields: usize,
    /// For each equation, each reference with its coefficient at each survey point.
    equations: Vec<Vec<(FieldRef, Vec<f64>)>>,
}

impl Symbol {
    fn new(problem: &mut Problem, fields: &[FieldScale]) -> Self {
        let stated = problem.stated_fields().len();
        let Problem { pool, domain, conditions, integrals, .. } = problem;
        let points: Points = survey::points(pool, domain, &Place::interior());
        let mut equations = Vec::new();
        for equation in conditions.iter().filter(|condition| condition.kind == Kind::Equation) {
            let (leaves, references): (Vec<Expr>, Vec<FieldRef>) =
                pool.field_refs(&[equation.residual]).into_iter().unzip();
            if references
                .iter()
                .any(|r| integrals.iter().any(|integral| r.field == integral.mean + 1))
            {
                continue;
            }
            let slopes: Vec<Expr> =
                leaves.iter().map(|&leaf| pool.partial(equation.residual, leaf)).collect();
            let coefficients = survey::with_trial_fields(pool, &points, &slopes, |reference| {
                let FieldScale { offset, size } = fields[reference.field];
                if reference.derivative.order() == 0 { (offset, size) } else { (0.0, 0.0) }
            });
            equations.push(
                references
                    .into_iter()
                    .zip(coefficients)
                    .filter(|(r, _)| r.field < stated)
                    .collect(),
            );
        }
        Symbol { fields: stated, equations }
    }

    /// Raises a variable's wavenumber to that of the equations' own waves, given the other variables'.
    /// Gives it as a frequency, with the rates of decay from each end.
    fn propagate(
        &self,
        domain: &Domain,
        variable: usize,
        wavenumbers: &mut [f64],
    ) -> (f64, [f64; 2]) {
        let half = 0.5 * domain.variables[variable].length();
        let modes: Vec<Vec<c64>> =
            (0..MODE_POINTS).map(|point| self.modes(point, variable, wavenumbers, half)).collect();
        let typical = |size: fn(&c64) -> f64| {
            let largest: Vec<f64> =
                modes.iter().map(|modes| modes.iter().map(size).fold(0.0, f64::max)).collect();
            half * survey::quantile(&largest, 0.75)
        };
        let mut frequency = half * wavenumbers[variable];
        // In an evolution, only forcing in time sends waves of the equations' own choosing across space.
        if domain.time().is_none_or(|time| time == variable || wavenumbers[time] > 0.0) {
            // A mode that dies within a turn or so leaves a thin layer, not waves.
            frequency = frequency.max(typical(|mode| {
                if mode.im.abs() > 0.3 * mode.re.abs() { mode.im.abs() } else { 0.0 }
            }));
        }
        frequency = frequency.min(HIGHEST_FREQUENCY);
        wavenumbers[variable] = frequency / half;
        (frequency, [typical(|mode| -mode.re), typical(|mode| mode.re)])
    }

    /// The `λ` for which `exp(λ·variable)`, times waves along the other variables, solves the equations.
    ///
    /// They are the roots of a determinant, whose coefficients follow from its values on a circle.
    fn modes(
        &self,
        point: usize,
        variable: usize,
        wavenumbers: &[f64],
        half_length: f64,
    ) -> Vec<c64> {
        if self.equations.len() != self.fields {
            return Vec::new();
        }
        let order = |terms: &Vec<(FieldRef, _)>| {
            terms.iter().map(|(r, _)| r.derivative.order_in(variable)).max().unwrap_or(0)
        };
        let samples = 1 + self.equations.iter().map(order).sum::<usize>();
        let radius = (3.0 / half_length).max(wavenumbers[variable]);
        let turn = |index: usize| c64::cis(std::f64::consts::TAU * index as f64 / samples as f64);
        let determinant = |sample: usize| {
            let mut matrix = Mat::<c64>::zeros(self.fields, self.fields);
            for (row, terms) in self.equations.iter().enumerate() {
                for (reference, coefficients) in terms {
                    let factor = |&along: &usize| {
                        if along == variable {
                            turn(sample) * radius
                        } else {
                            c64::new(0.0, wavenumbers[along])
                        }
                    };
                    let product: c64 =
                        reference.derivative.variables().iter().map(factor).product();
                    matrix[(row, reference.field)] += product * coefficients[point];
                }
            }
            matrix.determinant()
        };
        let values: Vec<c64> = (0..samples).map(determinant).collect();
        let coefficient = |power: usize| {
            values.iter().enumerate().map(|(index, value)| value * turn(index * power).conj()).sum()
        };
        let coefficients: Vec<c64> = (0..samples).map(coefficient).collect();
        roots(&coefficients).into_iter().map(|root| root * radius).collect()
    }
}

/// A polynomial's roots, as the eigenvalues of its companion matrix.
pub fn roots(coefficients: &[c64]) -> Vec<c64> {
    let largest = coefficients.iter().map(|coefficient| coefficient.norm()).sum::<f64>();
    let degree = coefficients
        .iter()
        .rposition(|coefficient| coefficient.norm() > 1e-12 * largest)
        .unwrap_or(0);
    if degree == 0 {
        return Vec::new();
    }
    let companion = Mat::from_fn(degree, degree, |row, column| match column + 1 {
        last if last == degree => -coefficients[row] / coefficients[degree],
        below => c64::from(f64::from(row == below)),
    });
    companion.eigenvalues().unwrap_or_default()
}
