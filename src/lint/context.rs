//! What every lint is given: the problem linearised, its plan, and a fixed sample of points and field values.

use std::collections::HashMap;

use rand::RngExt;

use super::tuning;
use crate::analysis::prescribed::{self, Prescribed};
use crate::analysis::{LinearTerm, Linearisation, survey};
use crate::geometry::{Place, Points, Sampler};
use crate::plan::Plan;
use crate::problem::{Annotations, Condition, Kind, Problem};
use crate::symbolic::{Expr, Names, Site};

pub struct LintContext<'a> {
    /// A copy, since lints add to its pool.
    pub problem: Problem,
    pub plan: &'a Plan,
    pub annotations: &'a Annotations,
    pub names: Names,
    /// The values given on faces, lines and points, without any that hold an unknown.
    pub prescribed: Vec<Prescribed>,
    pub linearisation: Linearisation,
    /// Sample points, the same on every run. Points on a patch are these, moved onto it.
    pub interior: Points,
    /// For each field reference and each reach of the trial states, a random factor of either sign.
    pub draws: HashMap<Expr, [f64; tuning::REACHES.len()]>,
}

impl<'a> LintContext<'a> {
    pub fn new(problem: &Problem, plan: &'a Plan, annotations: &'a Annotations) -> Self {
        let mut problem = problem.clone();
        let mut prescribed = prescribed::find(&mut problem);
        prescribed
            .retain(|given| given.patch.is_pinned() && !problem.pool.has_unknown(given.value));
        let linearisation = Linearisation::new(&mut problem);
        let (Problem { pool, domain, .. }, mut random) = (&problem, survey::fixed_random());
        let interior = Place::interior().sample(
            domain,
            pool,
            tuning::SAMPLE_POINTS,
            Sampler::Latin,
            &mut random,
        );
        let mut draw = |_| {
            random.random_range(tuning::TRIAL_FACTORS) * if random.random() { 1.0 } else { -1.0 }
        };
        let terms = linearisation.iter().flatten();
        let draws = terms.map(|term| (term.leaf, tuning::REACHES.map(&mut draw))).collect();
        let names = problem.names();
        LintContext {
            problem,
            plan,
            annotations,
            names,
            prescribed,
            linearisation,
            interior,
            draws,
        }
    }

    /// The stated conditions that hold at a fixed time, or refer to a field at one.
    pub fn at_fixed_times(&self) -> impl Iterator<Item = &Condition> {
        let pins_time = |site: &Site| {
            self.problem.domain.time().is_some_and(|time| site.value_of(time).is_some())
        };
        let is_fixed = move |(condition, terms): &(&Condition, &[LinearTerm])| {
            condition.place.patches.iter().any(|patch| pins_time(&patch.site))
                || terms.iter().any(|term| pins_time(&term.reference.site))
        };
        self.problem
            .conditions
            .iter()
            .zip(self.linearisation.iter())
            .filter(is_fixed)
            .filter(|(condition, _)| !condition.is_derived)
            .map(|(condition, _)| condition)
    }

    /// Whether a field is one of the file's own, and depends on every variable.
    pub fn is_full(&self, field: usize) -> bool {
        let stated = self.problem.stated_fields().get(field);
        stated.is_some_and(|field| field.variables.len() == self.problem.domain.dimension())
    }

    /// The file's own conditions, with their indices. Those that the compiler adds for integrals and interfaces
    /// settle just the freedom that it adds with them, so no count needs either.
    pub fn stated(&self) -> impl Iterator<Item = (usize, &Condition)> {
        self.problem.conditions.iter().enumerate().filter(|(_, condition)| !condition.is_derived)
    }

    pub fn equations(&self) -> impl Iterator<Item = (usize, &Condition)> {
        self.stated().filter(|(_, condition)| condition.kind == Kind::Equation)
    }

    /// The equations' term with the highest derivative along a variable, among those that `admits` accepts, and its equation's index.
    pub fn highest_term(
        &self,
        variable: usize,
        admits: impl Fn(&LinearTerm) -> bool,
    ) -> Option<(usize, &LinearTerm)> {
        let terms = self
            .equations()
            .flat_map(|(index, _)| self.linearisation[index].iter().map(move |term| (index, term)));
        terms
            .filter(|(_, term)| admits(term))
            .min_by_key(|(_, term)| std::cmp::Reverse(term.reference.derivative.order_in(variable)))
    }
}
