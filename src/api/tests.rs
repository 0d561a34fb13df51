use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::*;

/// A private field can take an auto trait away, which would break users' code without any change here.
#[test]
fn the_public_types_keep_their_auto_traits() {
    fn has_them<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    has_them::<Problem>();
    has_them::<Solution>();
    has_them::<Options>();
    has_them::<Progress>();
    has_them::<Run>();
    has_them::<Error>();
    has_them::<Overrides>();
    has_them::<Values>();
}

const DECAY: &str = "const start = 1\nunknown k = 1\ntime t in [0, 1]\nfield y\nequation y' = -k*y\ninitial y = start\ndata y from \"y.csv\"";

fn with_table(name: &str) -> Overrides {
    let rows = (1..=10)
        .map(|row| 0.1 * f64::from(row))
        .map(|t| format!("{t},{}\n", 3.0 * (-2.0 * t).exp()));
    let table = format!("t,y\n{}", String::from_iter(rows));
    Overrides {
        constants: vec![("start".to_owned(), 3.0)],
        method: Some(Method::Cells),
        files: [(name.to_owned(), table.as_bytes().into())].into(),
        ..Overrides::default()
    }
}

#[test]
fn a_table_in_memory_is_fitted_and_expressions_survive_saving() {
    let problem = Problem::from_source_with(DECAY, &with_table("y.csv")).unwrap();
    let solution =
        problem.train(&Options::default(), |_| ControlFlow::Continue(())).unwrap().solution;
    let folder = tempfile::tempdir().unwrap();
    solution.save(folder.path()).unwrap();
    let loaded = Solution::load(folder.path()).unwrap();
    assert!(loaded.summary().is_some() && loaded.summary() == solution.summary());
    assert_eq!(loaded.report().unwrap(), solution.report().unwrap());
    for solution in [solution, loaded] {
        let at = |text, times: &[f64]| {
            solution.evaluate_expression(text, &[("t", times)]).unwrap().real.concat()
        };
        let values = at("y'/start", &[0.5, 2.0]);
        assert!(
            (values[0] + 2.0 * f64::exp(-1.0)).abs() < 1e-7 && values[1].is_nan(),
            "{values:?}"
        );
        assert_eq!(
            [at("y", &[0.5]), at("t", &[0.5])],
            [solution.evaluate(&[&[0.5]]).unwrap().concat(), vec![0.5]]
        );
        assert_eq!(
            solution.evaluate_expression("k", &[]).unwrap().real,
            [[solution.unknowns()[0].1]]
        );
        assert!(
            solution
                .evaluate_expression("y", &[])
                .unwrap_err()
                .to_string()
                .contains("depends on `t`")
        );
    }
}

#[test]
fn a_fault_tells_its_kind_and_its_place() {
    let error =
        Problem::from_source("time t in [0, 1]\nfield y\nequation y' = -q*y\ninitial y = 1", &[])
            .err()
            .unwrap();
    let [fault] = error.diagnostics() else { panic!("{error}") };
    assert_eq!((fault.is_error, fault.code, fault.position), (true, "unknown-name", Some((3, 16))));
}

#[test]
fn a_table_that_nothing_reads_is_refused() {
    let mut overrides = with_table("y.csv");
    overrides.files.extend(with_table("z.csv").files);
    let error = Problem::from_source_with(DECAY, &overrides).err().unwrap();
    assert!(error.to_string().starts_with("a table is given for `z.csv`"), "{error}");
}

#[test]
fn only_a_pair_of_parts_is_complex() {
    let values =
        |names: [&str; 2]| Values::new(&names.map(String::from), vec![vec![1.0], vec![2.0]]);
    assert_eq!(
        values(["re(2*u)", "im(2*u)"]),
        Values { real: vec![vec![1.0]], imaginary: vec![vec![2.0]] }
    );
    assert_eq!(values(["im(u)*grad(v)[1]", "im(u)*grad(v)[2]"]).real.len(), 2);
}
