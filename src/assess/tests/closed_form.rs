//! A second kind of model, with no network, no parameters and no Jacobian, is judged and evaluated
//! like any other.

use std::path::Path;
use std::sync::Arc;

use faer::Mat;
use rand::SeedableRng;

use crate::analysis::{Expectations, FieldScale, Scaled, Scales};
use crate::assess::{Measurement, Verdict};
use crate::check;
use crate::diagnostic::Source;
use crate::geometry::{Domain, Points, Random};
use crate::graph::Evaluation;
use crate::model::{Compiled, Model, Stored};
use crate::problem::{Problem, Reference};
use crate::solution::{Definitions, Solution};
use crate::symbolic::{Expr, Interpolant, Pool};

/// Its solution is `x^2`.
const PARABOLA: &str =
    "domain x in [0, 1]\nfield u\nequation bend: u'' = 2\nboundary ends: u = x\n";
/// The factor by which the judge is told that each derivative grows the field.
const WAVENUMBER: f64 = 3.0;

/// Fields that are expressions of the variables.
#[derive(Debug)]
struct ClosedForm {
    domain: Domain,
    field_names: Vec<String>,
    pool: Pool,
    fields: Vec<Expr>,
}

impl Model for ClosedForm {
    fn domain(&self) -> &Domain {
        &self.domain
    }

    fn field_names(&self) -> &[String] {
        &self.field_names
    }

    fn unknowns(&self) -> Vec<(String, f64)> {
        Vec::new()
    }

    fn tables(&self) -> &[Arc<Interpolant>] {
        &[]
    }

    fn parameter_count(&self) -> usize {
        0
    }

    fn compile(&self, from: &Pool, groups: &[Vec<Scaled>]) -> Box<dyn Compiled + '_> {
        let mut pool = self.pool.clone();
        let mut define = |scaled: &Scaled| {
            let Scaled { expr, is_jump, divisor } = scaled.imported(from, &mut pool);
            assert!(!is_jump, "these problems have no interfaces");
            let defined = pool.define_fields(expr, &self.fields);
            pool.build(defined / divisor)
        };
        let groups = groups
            .iter()
            .map(|group| (group.iter().map(&mut define).collect(), Points::default()))
            .collect();
        Box::new(Substituted { pool, groups })
    }

    fn store(&self) -> Stored {
        unreachable!("judging and evaluating do not store a model")
    }
}

/// Each group's expressions with the fields put in, and its points.
struct Substituted {
    pool: Pool,
    groups: Vec<(Vec<Expr>, Points)>,
}

impl Compiled for Substituted {
    fn set_points(&mut self, group: usize, points: &Points) {
        self.groups[group].1 = points.clone();
    }

    fn evaluate(&mut self) -> Evaluation {
        let mut evaluation = Evaluation::default();
        for (expressions, points) in &self.groups {
            for &expr in expressions {
                let values = points.evaluate(&self.pool, expr);
                let squares: f64 = values.iter().map(|value| value * value).sum();
                evaluation.losses.push(squares / values.len() as f64);
                evaluation.values.push(values);
            }
        }
        evaluation
    }

    fn jacobian(&mut self) -> Option<Arc<Mat<f64>>> {
        None
    }

    fn numbers_per_point(&self) -> usize {
        1
    }

    fn take_work(&mut self) -> f64 {
        0.0
    }
}

/// A problem with the one field `u`, and the model in which that is the formula.
fn proposed(problem: &str, formula: &str) -> (Problem, Arc<dyn Model>) {
    let source = Source { name: "test.pde".into(), text: format!("{problem}exact u = {formula}") };
    let checked = check::check(&source, Path::new("."), &[]);
    let (Some(problem), [Reference::Exact { value, .. }]) =
        (checked.problem, &checked.references[..])
    else {
        panic!("{:?}", checked.diagnostics)
    };
    let model = ClosedForm {
        domain: problem.domain.clone(),
        field_names: vec!["u".into()],
        pool: problem.pool.clone(),
        fields: vec![*value],
    };
    (problem, Arc::new(model))
}

/// Judges a formula as a solution of [`PARABOLA`], with no plan.
fn judged(formula: &str) -> (Measurement, Verdict) {
    let (problem, model) = proposed(PARABOLA, formula);
    let scales = Scales {
        fields: vec![FieldScale { offset: 0.0, size: 1.0 }],
        wavenumbers: vec![WAVENUMBER],
        singularities: Vec::new(),
    };
    let Problem { domain, pool, .. } = &problem;
    let expected = Expectations { domain, pool, scales: &scales, thin_layers: &[] };
    let random = &mut Random::seed_from_u64(0);
    let measurement = Measurement::new(&problem, expected, model, |_| false, random);
    let verdict = Verdict::new(&[&measurement], random);
    (measurement, verdict)
}

fn explained(measurement: &Measurement, verdict: Verdict) -> String {
    let problem = &measurement.audit.problem;
    crate::assess::Judgement::new(&verdict.with_estimate(None, problem, false), problem, "")
        .explanation
}

/// Ranges and means are measured at random points, which leaves them a little off.
#[track_caller]
fn assert_near(measured: f64, expected: f64) {
    assert!((measured / expected - 1.0).abs() < 5e-3, "{measured} is not {expected}");
}

#[test]
fn the_true_solution_passes_without_an_estimate_of_uncertainty() {
    let (measurement, verdict) = judged("x^2");
    assert!(!measurement.is_poor() && verdict.residual < 1e-14, "{verdict:?}");
    assert!(verdict.warnings.is_empty() && verdict.uncertainties.is_empty(), "{verdict:?}");
    assert_eq!(Vec::from_iter(verdict.terms.iter().map(|term| &term.name)), ["bend", "ends"]);
    assert_near(measurement.ranges[0].offset, 0.5);
    assert_near(measurement.ranges[0].size, 0.5);
}

#[test]
fn a_wrong_solution_is_flagged_with_the_residual_of_the_equation() {
    // `x^3` meets both ends and leaves `6x - 2`, whose mean square on [0, 1] is 4 and whose largest
    // value is 4. The size of `u''` is half the range of `u`, times the wavenumber squared.
    let size = 0.5 * WAVENUMBER * WAVENUMBER;
    let (measurement, verdict) = judged("x^3");
    assert!(measurement.is_poor());
    assert_near(verdict.residual, 2.0 / size);
    assert_near(verdict.terms[0].rms, 2.0 / size);
    assert_near(verdict.terms[0].largest, 4.0 / size);
    assert_eq!(verdict.terms[1].largest, 0.0);
    assert!(explained(&measurement, verdict).contains("`bend` is not met"));
}

#[test]
fn a_wrong_solution_is_flagged_with_the_residual_of_the_dirichlet_condition() {
    // It is off by 0.1 at both ends, and half of its range is 0.5.
    let (measurement, verdict) = judged("x^2 + 0.1");
    assert_eq!(verdict.terms[0].largest, 0.0);
    assert_near(verdict.terms[1].rms, 0.1 / 0.5);
    assert!(explained(&measurement, verdict).contains("`ends` is not met"));
}

#[test]
fn a_solution_gives_its_derivatives_and_pinned_values() {
    let rod = "domain x in [0, 1]\ntime t in [0, 2]\nfield u\nequation u_t = u_xx\n";
    let solution = Solution::new(vec![proposed(rod, "sin(2*x)*exp(-4*t)").1], Default::default());
    let texts = ["u_x", "u_xxt", "u_x(t = 0)"].map(String::from);
    let quantities = solution.quantities(&Definitions::bare(&solution), &texts).unwrap();
    let points = Points::new(vec![vec![0.0, 0.3, 1.0], vec![0.1, 0.7, 2.0]]);
    let columns = solution.evaluate(&quantities, &points);
    assert_eq!(columns.len(), 4);
    for row in 0..points.count() {
        let (x, t) = (points.coordinates[0][row], points.coordinates[1][row]);
        let ((sin, cos), decay) = ((2.0 * x).sin_cos(), (-4.0 * t).exp());
        let expected = [sin * decay, 2.0 * cos * decay, 16.0 * sin * decay, 2.0 * cos];
        for (column, expected) in columns.iter().zip(expected) {
            assert!((column[row] - expected).abs() < 1e-13, "{} is not {expected}", column[row]);
        }
    }
}
