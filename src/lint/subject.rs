//! The problem as the lints see it: linearised, with sample points and trial values of the fields.

use std::collections::HashMap;

use rand::RngExt;

use crate::analysis::prescribed::{self, Prescribed};
use crate::analysis::survey;
use crate::diagnostic::Span;
use crate::geometry::{Patch, Place, Points, Sampler};
use crate::plan::Plan;
use crate::problem::{Annotations, Condition, Kind, Problem};
use crate::symbolic::{Expr, FieldRef, Names, Node, Program, Site};

const SAMPLE_POINTS: usize = 64;
/// How far trial fields stray from their middle, in expected sizes. Each is tried with both signs.
const REACHES: [f64; 4] = [1.0, 0.3, 1e-3, 30.0];
pub const TRIALS: usize = 2 * REACHES.len();

/// One field reference in a residual, and the residual's derivative by it.
pub struct Term {
    pub leaf: Expr,
    pub reference: FieldRef,
    pub slope: Expr,
}

pub struct Subject<'a> {
    /// A copy, since lints add to its pool.
    pub problem: Problem,
    pub plan: &'a Plan,
    pub annotations: &'a Annotations,
    pub names: Names,
    pub prescribed: Vec<Prescribed>,
    /// For each condition.
    pub terms: Vec<Vec<Term>>,
    /// The same on every run. Points on a patch are these, moved onto it.
    pub interior: Points,
    /// For each reference, a number of either sign whose size is between a half and one.
    draws: HashMap<Expr, [f64; REACHES.len()]>,
}

impl<'a> Subject<'a> {
    pub fn new(problem: &Problem, plan: &'a Plan, annotations: &'a Annotations) -> Self {
        let mut problem = problem.clone();
        let mut prescribed = prescribed::find(&mut problem);
        prescribed
            .retain(|given| given.patch.is_pinned() && !problem.pool.has_unknown(given.value));
        let Problem { pool, domain, conditions, .. } = &mut problem;
        let mut random = survey::fixed_random();
        let interior =
            Place::interior().sample(domain, pool, SAMPLE_POINTS, Sampler::Latin, &mut random);
        let mut draws = HashMap::new();
        let linearise = |condition: &Condition| {
            let references = pool.field_refs(&[condition.residual]).into_iter();
            let term = |(leaf, reference)| {
                let draw =
                    |_| random.random_range(0.5..1.0) * if random.random() { 1.0 } else { -1.0 };
                draws.insert(leaf, REACHES.map(draw));
                Term { leaf, reference, slope: pool.partial(condition.residual, leaf) }
            };
            references.map(term).collect()
        };
        let terms = conditions.iter().map(linearise).collect();
        let names = problem.names();
        Subject { problem, plan, annotations, names, prescribed, terms, interior, draws }
    }

    /// Whether the problem is made only of parts whose effect on the solution the lints know.
    ///
    /// Anything else might supply what seems to be missing.
    pub fn is_plain(&self) -> bool {
        obstacle(&self.problem).is_none()
    }

    /// The conditions that speak of one time.
    pub fn at_fixed_times(&self) -> impl Iterator<Item = &Condition> {
        let pins_time = |site: &Site| {
            self.problem.domain.time().is_some_and(|time| site.value_of(time).is_some())
        };
        let is_fixed = move |(condition, terms): &(&Condition, &Vec<Term>)| {
            condition.place.patches.iter().any(|patch| pins_time(&patch.site))
                || terms.iter().any(|term| pins_time(&term.reference.site))
        };
        self.problem
            .conditions
            .iter()
            .zip(&self.terms)
            .filter(is_fixed)
            .filter(|(condition, _)| !condition.is_derived)
            .map(|(condition, _)| condition)
    }

    /// Whether an equation holds with every field zero.
    pub fn is_homogeneous(&self, equation: &Condition) -> bool {
        let (program, points) =
            (Program::new(&self.problem.pool, &[equation.residual]), &self.interior);
        self.run(&program, points, |_, _| vec![0.0; points.count()])[0].iter().all(|&x| x == 0.0)
    }

    /// Whether a field depends on every variable.
    pub fn is_full(&self, field: usize) -> bool {
        self.problem.fields[field].variables.len() == self.problem.domain.dimension()
    }

    pub fn equations(&self) -> impl Iterator<Item = (usize, &Condition)> {
        let conditions = self.problem.conditions.iter().enumerate();
        conditions.filter(|(_, condition)| condition.kind == Kind::Equation)
    }

    pub fn points_on(&self, patch: &Patch) -> Points {
        if !patch.is_pinned() {
            return self.points_in(&patch.clone().into());
        }
        let mut points = moved(&self.interior, &patch.site);
        if let Some((variable, side)) = patch.face(&self.problem.domain) {
            points.normals[variable].fill(side.outward());
        }
        points
    }

    /// For each point, whether the condition's `where` and the region keep it.
    pub fn holds_at(&self, condition: &Condition, points: &Points) -> Vec<bool> {
        let Problem { pool, domain, .. } = &self.problem;
        let passes = condition.place.filter.map(|filter| points.evaluate(pool, filter));
        let holds = |index: usize| {
            passes.as_ref().is_none_or(|passes| passes[index] != 0.0)
                && (domain.region.is_none() || domain.contains(&points.point(index)))
        };
        (0..points.count()).map(holds).collect()
    }

    /// Some points of a condition's place, on each of its patches.
    pub fn points_of(&self, condition: &Condition) -> Points {
        self.points_in(&condition.place)
    }

    pub fn points_in(&self, place: &Place) -> Points {
        let Problem { pool, domain, .. } = &self.problem;
        let mut random = survey::fixed_random();
        place.sample(domain, pool, SAMPLE_POINTS, Sampler::Latin, &mut random)
    }

    /// How large a reference is expected to be, about its middle.
    pub fn size_of(&self, reference: &FieldRef) -> f64 {
        let scales = &self.plan.scales;
        scales.fields[reference.field].size * scales.growth(&reference.derivative)
    }

    /// Runs a program with the fields in one of the trial states, which is the same at every point.
    pub fn run_trial(&self, program: &Program, points: &Points, trial: usize) -> Vec<Vec<f64>> {
        self.run(program, points, |leaf, reference| {
            let is_value = reference.derivative.order() == 0;
            let middle =
                if is_value { self.plan.scales.fields[reference.field].offset } else { 0.0 };
            let reach = REACHES[trial / 2] * [1.0, -1.0][trial % 2];
            let draw = self.draws.get(&leaf).map_or(f64::NAN, |draws| draws[trial / 2]);
            vec![middle + reach * draw * self.size_of(reference); points.count()]
        })
    }

    /// Runs a program, given each reference's values. If it needs more, such as measurements, all is NaN.
    pub fn run(
        &self,
        program: &Program,
        points: &Points,
        values: impl Fn(Expr, &FieldRef) -> Vec<f64>,
    ) -> Vec<Vec<f64>> {
        let pool = &self.problem.pool;
        let column = |&input: &Expr| match &pool[input] {
            Node::Field(reference) => Some((input, values(input, reference))),
            _ => None,
        };
        let columns: HashMap<Expr, Vec<f64>> = program.inputs.iter().filter_map(column).collect();
        let is_given = |input: &Expr| {
            columns.contains_key(input)
                || matches!(pool[*input], Node::Variable(_) | Node::Normal(_))
        };
        match program.inputs.iter().all(is_given) {
            true => points.run_with(pool, program, |input| &columns[&input]),
            false => vec![vec![f64::NAN; points.count()]; program.outputs.len()],
        }
    }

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

    /// The equations' term with the highest derivative along a variable, among those that `admits`.
    pub fn highest_term(
        &self,
        variable: usize,
        admits: impl Fn(&Term) -> bool,
    ) -> Option<(usize, &Term)> {
        let terms = self
            .equations()
            .flat_map(|(index, _)| self.terms[index].iter().map(move |term| (index, term)));
        terms
            .filter(|(_, term)| admits(term))
            .min_by_key(|(_, term)| std::cmp::Reverse(term.reference.derivative.order_in(variable)))
    }
}

/// What keeps a problem's conditions from being counted, if anything.
pub fn obstacle(problem: &Problem) -> Option<&'static str> {
    let obstacles = [
        (problem.has_data(), "measurements"),
        (problem.domain.region.is_some(), "a shape"),
        (!problem.integrals.is_empty(), "an integral"),
        (!problem.kinks.is_empty(), "a stepped flux"),
    ];
    obstacles.into_iter().find_map(|(is_there, name)| is_there.then_some(name))
}

/// The points with the site's variables pinned.
pub fn moved(points: &Points, site: &Site) -> Points {
    let mut points = points.clone();
    site.pins().for_each(|(variable, value)| points.coordinates[variable].fill(value));
    points
}
