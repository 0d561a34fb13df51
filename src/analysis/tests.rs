use std::path::Path;

use faer::c64;

use super::*;
use crate::diagnostic::Source;

fn checked(text: &str) -> Problem {
    let source = Source { name: "test.pde".into(), text: text.into() };
    crate::check::check(&source, Path::new("."), &[]).problem.unwrap()
}

#[test]
fn a_problem_is_analysed_without_a_plan() {
    let mut problem = checked(
        "domain x in [0, 1]\nfield u\nequation u' = 1e-4*u''\nboundary u = 2 + 4*x\ntrain { scaling = none }",
    );
    let analysis = Analysis::new(&mut problem, Hindsight::default());
    assert_eq!(analysis.prescribed.len(), 2);
    assert_eq!(analysis.scales.fields, [FieldScale { offset: 4.0, size: 2.0 }]);
    let [layer] = analysis.thin_layers[..] else { panic!("{:?}", analysis.thin_layers) };
    assert_eq!((layer.side, layer.thinness), (crate::geometry::Side::High, 1e4));

    let informed = Analysis::new(&mut problem, Hindsight { least_sizes: &[9.0], ranges: None });
    assert_eq!(informed.scales.fields[0].size, 9.0);
}

#[test]
fn the_symbol_vanishes_on_a_wave_that_solves_the_equation() {
    let mut problem = checked(
        "domain x in [0, 1]\ntime t in [0, 1]\nfield u\nequation u_t + 2*u_x = 3*u_xx\ninitial u = x",
    );
    let linearisation = Linearisation::new(&mut problem);
    let symbol = Symbol::new(linearisation.equations(&problem), |_| true);
    let coefficients: Vec<f64> =
        symbol.terms().map(|(_, term)| problem.pool.as_number(term.slope).unwrap()).collect();
    let at = |rate: c64| -> c64 {
        symbol.entries(&coefficients, &[c64::new(0.0, 5.0), rate]).map(|entry| entry.value).sum()
    };
    assert_eq!(at(c64::new(-75.0, -10.0)), c64::ZERO);
    assert_eq!(at(c64::ZERO), c64::new(75.0, 10.0));
}
