//! Shapes, steps, unknowns, integrals, tables and measurements.

use super::*;
use crate::geometry::Support;
use crate::problem::Kind;

const ROD: &str = "domain x in [0, 1]\nfield u\nlet k = if x < 0.5 then 1 else 4\n";

fn names(problem: &Problem) -> Vec<&str> {
    problem.conditions.iter().map(|condition| &*condition.name).collect()
}

fn with_file(text: &str, content: &str) -> Checked {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("f.csv"), content).unwrap();
    check(&source(text), folder.path(), &[])
}

#[test]
fn a_boundary_is_what_the_region_leaves_of_the_faces_and_what_its_solids_add() {
    let parts = |text: &str| {
        let problem = sound(&format!(
            "{PLATE}shape a = disk((0.5, 0.5), 0.2)\nshape top = box(y in [1.5, 9])\n{text}"
        ));
        let patches = &problem.conditions[1].place.patches;
        [true, false]
            .map(|is_face| patches.iter().filter(|patch| patch.is_pinned() == is_face).count())
    };
    assert_eq!(parts("geometry domain - a - top\nboundary u = 0"), [3, 2]);
    assert_eq!(parts("geometry domain - (a + top)\nboundary dn(u) = 0 on domain, a"), [3, 1]);
    assert_eq!(parts("geometry a - top\nboundary u = normal_x"), [0, 1]);
}

#[test]
fn faulty_shapes_are_refused() {
    let hole = "shape a = disk((0.5, 0.5), 0.2)\n";
    assert_refused(
        Code::EmptyPlace,
        &[
            "geometry disk((5, 5), 1)",
            &format!("{hole}boundary u = 0 on a"),
            &format!("{hole}geometry a\nboundary u = 0 on domain"),
            &format!("{hole}geometry domain - a\nconstraint u = 0 at x = 0.5 and y = 0.5"),
        ],
    );
    assert_refused(
        Code::WrongArguments,
        &[
            "geometry polygon((0,0), (1,1), (1,0), (0,1))",
            "geometry polygon((0,0), (1,1))",
            "geometry box(1, 2)",
        ],
    );
    assert_refused(
        Code::UnknownName,
        &["geometry circle((0, 0), 1)", "geometry domain - hole", "boundary u = 0 on left"],
    );
    assert_refused(
        Code::WrongType,
        &["geometry disk((0, 0, 0), 1)", &format!("{hole}geometry a\ninitial u = a")],
    );
    assert_refused(Code::Cycle, &["shape a = b\nshape b = domain - a\ngeometry a"]);
    assert_refused(Code::BadPlace, &["geometry box(t in [1, 2])"]);
    assert_refused(Code::NoEffect, &[hole]);
    let doubling: String = (0..40).map(|n| format!("shape s{} = s{n} + s{n}\n", n + 1)).collect();
    assert_refused(Code::TooLarge, &[&format!("{doubling}shape s0 = domain\ngeometry s40")]);
}

#[test]
fn each_stepped_flux_gets_its_conditions_and_its_fields_their_kinks() {
    let derived = |text: &str| {
        let problem = sound(text);
        let orders: Vec<usize> = problem.kinks.iter().map(|kink| kink.order).collect();
        (
            orders,
            problem.conditions.iter().filter(|condition| condition.place.is_interface()).count(),
        )
    };
    assert_eq!(derived(&format!("{ROD}equation (k*u')' = 1")), (vec![1], 1));
    assert_eq!(derived(&format!("{ROD}equation (k*u)' = 1")), (vec![0], 1));
    assert_eq!(derived(&format!("{ROD}equation (k*u'')'' + u'' = 1")), (vec![2], 2));
    // One surface written in two ways, one that is outside, and a factor that steps too.
    let layers = "let c = if 0.5 <= x then 2 else if x < 7 then 3 else 5\nequation (c*k*u')'/c = u";
    assert_eq!(derived(&format!("{ROD}{layers}")), (vec![1], 1));
    let inclusion =
        "let k = if x^2 + y^2 < 0.5 then 9 else 1\nequation v_t = div(k*grad(v) - (u, 0))";
    assert_eq!(derived(&format!("{PLATE}{inclusion}")), (vec![0, 1], 1));
    assert_eq!(derived(&format!("{ROD}equation u'' = k\nboundary (k*u)' = 0")), (vec![], 0));
}

#[test]
fn a_step_is_never_differentiated_away_in_silence() {
    for equation in [
        "(k*u')' + u'' = 0",
        "((k*u')')^2 = 1",
        "u'' = k'",
        "u'' + (k*u)' = 0",
        "u'' = (if abs(x - 0.507) < 1e-3 then 2 else 1)'",
        "((if u < 1 then 1 else 2)*u')' = 0",
        "k*(k*u')' + (k*u)' = 0",
        "((if x < a then 1 else a)*u')' = 0\nunknown a = 0.5",
    ] {
        assert_eq!(
            codes(&format!("{ROD}equation {equation}")),
            [Code::DifferentiatedJump],
            "{equation}"
        );
    }
    assert_refused(
        Code::DifferentiatedJump,
        &[
            "equation laplacian(sign(x - 0.5)*laplacian(v)) = 0",
            "equation v = diff(if (x - 0.3)^2 + (y - 0.77)^2 < 0.02^2 then 10 else 1, x)",
        ],
    );
    assert_eq!(codes(&format!("{ROD}equation k*u'' = 1")), [Code::LostFlux]);
}

#[test]
fn faulty_unknowns_are_refused() {
    assert_refused(
        Code::Undetermined,
        &["unknown a = 1", "unknown a = 0.5\nequation v = if x < a then 1 else 0"],
    );
    assert_refused(Code::OutsideDomain, &["unknown a = 3 in [0, 1]\nequation v = a"]);
    assert_refused(Code::NotConstant, &["unknown a = 1\nconst b = 2*a"]);
    assert_refused(
        Code::MisplacedField,
        &["unknown a = 1\nequation v = a where x < a", "unknown a = 1\nconstraint u = 0 at x = a"],
    );
}

#[test]
fn a_known_integral_is_a_number_and_any_other_is_two_more_fields() {
    let problem = sound(&format!("{PLATE}equation v = integral(exp(x)*y^2)"));
    let numbers = problem.pool.reachable(&[problem.conditions[1].residual]);
    let expected = (1f64.exp() - 1.0) * 8.0 / 3.0;
    assert!(
        numbers
            .iter()
            .filter_map(|&part| problem.pool.as_number(part))
            .any(|number| (number + expected).abs() < 1e-10)
    );
    let problem = sound(&format!("{PLATE}constraint integral(u) = 1\nequation v = integral(u)"));
    assert_eq!((problem.fields.len(), problem.stated_fields().len()), (4, 2));
    assert_eq!(
        names(&problem)[3..],
        ["integral, interior", "integral, boundary", "integral, anchor"]
    );
}

#[test]
fn an_integral_that_no_condition_uses_adds_nothing() {
    let idle = "let total = integral(u^2)\n";
    assert_eq!(sound(&format!("{PLATE}{idle}equation v = 1")).fields.len(), 2);
    let nested = "let inner = integral(u)\nequation v = diff(integral(x*inner), t)";
    let shown = |text: String| {
        let problem = sound(&text);
        let names = problem.names();
        let residuals =
            problem.conditions.iter().map(|c| problem.pool.display(c.residual, &names).to_string());
        residuals.collect::<Vec<_>>()
    };
    assert_eq!(shown(format!("{PLATE}{idle}{nested}")), shown(format!("{PLATE}{nested}")));
}

#[test]
fn measurements_keep_each_value_that_is_there_and_say_what_is_left_out() {
    let text = format!(
        "{PLATE}let edge = u_x(x = 0, y = 0)\ndata probe: u, v from \"f.csv\"\ndata edge from \"f.csv\" (edge = u)"
    );
    let Checked { problem, diagnostics, .. } =
        with_file(&text, "t,x,y,v,u\n1,0,0,5,\n2,1,1,6,7\n2,4,1,8,9");
    let problem = problem.unwrap();
    assert_eq!(names(&problem)[1..], ["probe[u]", "probe[v]", "data 2"]);
    let measured = |condition: &crate::problem::Condition| match &condition.place.patches[0].support
    {
        Support::Measured(points) if condition.kind == Kind::Data => points.data[0].clone(),
        _ => Vec::new(),
    };
    assert_eq!(
        problem.conditions[1..].iter().map(measured).collect::<Vec<_>>(),
        [vec![7.0], vec![5.0, 6.0], vec![7.0, 9.0]]
    );
    assert!(
        diagnostics.len() == 1 && diagnostics[0].message.contains("only 2 of this file's 3 points")
    );
    assert_eq!(with_file(&text, "t,x,y,u\n1,0,0,5").diagnostics[0].code, Code::BadData);
}

const HEAT: &str = "domain x in [0, 1]\ntime t in [0, 600]\nfield T, k(x)\nequation T_t = k*T_xx\n";

#[test]
fn a_temperature_is_never_read_as_the_time() {
    let text = format!("{HEAT}let q = -T_x\ndata q from \"f.csv\"");
    let problem = with_file(&text, "time,x,T,q\n10,0.5,390,1\n").problem.unwrap();
    assert_eq!(problem.conditions[1].place.measured().unwrap().point(0), [0.5, 10.0]);
    assert!(
        with_file(&text, "x,T,q\n0.5,390,1\n").diagnostics[0]
            .message
            .contains("no column is named `t`")
    );
}

#[test]
fn what_a_reader_assumes_is_a_warning() {
    let text = format!("{HEAT}data T from \"f.csv\"\n");
    let Checked { problem, diagnostics, .. } = with_file(&text, "0.5 10 390\n");
    assert!(problem.is_some() && diagnostics[0].message.contains("taken to be `x`, `t` and `T`"));
    assert_eq!(with_file(&(text + "allow bad-data"), "0.5 10 390\n").diagnostics, []);
}

#[test]
fn a_reference_needs_only_the_variables_of_its_fields() {
    let text = format!("{HEAT}reference \"f.csv\"");
    let references = with_file(&text, "x,k\n0.25,3\n").references;
    let [crate::problem::Reference::Table { field: 1, points, values }] = &references[..] else {
        panic!("{references:?}")
    };
    assert_eq!((points.coordinates[0][0], &values[..]), (0.25, &[3.0][..]));
    assert!(
        with_file(&text, "x,k,T\n0.25,3,300\n").diagnostics[0]
            .message
            .contains("no column is named `t`")
    );
}

#[test]
fn a_long_file_is_condensed_unless_more_rows_are_asked_for() {
    let rows: String =
        (0..12_000).map(|row| format!("{},{row}\n", f64::from(row) / 12e3)).collect();
    let kept = |settings: &str| {
        let text = format!("{ROD}equation u'' = 0\ndata u from \"f.csv\"\n{settings}");
        let Checked { problem, notes, .. } = with_file(&text, &format!("x,u\n{rows}"));
        (problem.unwrap().conditions[1].place.measured().unwrap().count(), notes.len())
    };
    assert_eq!([kept(""), kept("points { data = 20000 }")], [(10_000, 1), (12_000, 0)]);
}

#[test]
fn a_table_that_falls_short_or_contradicts_itself_is_reported() {
    let text = format!("{ROD}table f(x) from \"f.csv\"\nequation u' = f + f_x + f(u)");
    let codes = |content: &str| {
        with_file(&text, content).diagnostics.iter().map(|found| found.code).collect::<Vec<_>>()
    };
    assert_eq!(codes("x,f\n0,1\n0.4,\n1,2"), []);
    assert!(matches!(codes("x,f\n0,1\n0.5,2")[..], [Code::OutsideDomain, ..]));
    assert_eq!(codes("x,f\n0,1\n1,2\n1,3"), [Code::BadData]);
}

#[test]
fn a_table_of_an_unknown_has_its_slope_at_every_row() {
    for guess in [0.0, 0.5, 1.0, 2.0, 3.0] {
        let text =
            format!("{ROD}unknown a = {guess}\ntable f(a) from \"f.csv\"\nequation u = f(a)");
        let mut problem = with_file(&text, "a,f\n0,0\n1,2\n2,6\n3,12").problem.unwrap();
        let unknown = problem.pool.unknown(0, guess);
        let slope = problem.pool.slope_by(problem.conditions[0].residual, unknown);
        let found = crate::geometry::Points::new(vec![vec![0.5]]).evaluate(&problem.pool, slope)[0];
        assert!((found + 2.0 * guess + 1.0).abs() < 1e-12, "{guess}: {found}");
    }
}

#[test]
fn an_integral_is_no_function() {
    let text = format!("{ROD}equation u'' = integral(u)(1 + x)");
    assert_eq!(codes(&text), [Code::MissingOperator]);
}
