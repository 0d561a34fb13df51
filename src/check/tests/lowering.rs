//! Expressions, checked against closed forms.

use super::*;
use crate::geometry::Points;
use crate::problem::Reference;

const X: f64 = 0.3;
const Y: f64 = 0.7;
const T: f64 = 1.5;
/// The test's fields are `u = x^3 y^2 t` and `v = sin(x) + y t`.
const U: f64 = X * X * X * Y * Y * T;

/// The residuals of the last statement at (X, Y, T), where the normal is (0.6, 0.8).
fn residuals(statements: &str) -> Vec<f64> {
    let text = format!("{PLATE}exact u = x^3*y^2*t\nexact v = sin(x) + y*t\n{statements}");
    let Checked { problem, references, diagnostics, .. } = checked(&text);
    assert_eq!(diagnostics, [], "{statements}");
    let Problem { mut pool, conditions, .. } = problem.unwrap();
    let exact = |reference: &Reference| match reference {
        Reference::Exact { value, .. } => *value,
        Reference::Table { .. } => panic!("no file is named"),
    };
    let solution: Vec<_> = references.iter().map(exact).collect();
    let point = Points {
        coordinates: [X, Y, T].map(|at| vec![at]).into(),
        normals: [0.6, 0.8, 0.0].map(|at| vec![at]).into(),
        data: Vec::new(),
    };
    let value = |condition: &crate::problem::Condition| {
        let known = pool.define_fields(condition.residual, &solution);
        point.evaluate(&pool, known)[0]
    };
    conditions[1..].iter().map(value).collect()
}

#[track_caller]
fn assert_values(definitions: &str, cases: &[(&str, f64)]) {
    for (expression, expected) in cases {
        // The last term keeps a field in the condition, and is zero here.
        let value = residuals(&format!("{definitions}\nboundary ({expression}) = v_yy"))[0];
        assert!(
            (value - expected).abs() < 1e-12 * (1.0 + expected.abs()),
            "{expression} is {value}, not {expected}"
        );
    }
}

#[test]
fn arithmetic_and_functions() {
    assert_values(
        "",
        &[
            ("-x^2 + 2^3^2/(y + 1)/t", -X * X + 512.0 / (Y + 1.0) / T),
            ("π - pi + atan2(y, x)", Y.atan2(X)),
            ("min(t, x, y) + max(x, y)", X + Y),
            ("sech(x)*log10(100)*floor(t)*sign(-y)", -2.0 / X.cosh()),
            ("sum(sum(x^n*m, m = 1..n), n = 1..3)", X + 3.0 * X * X + 6.0 * X * X * X),
        ],
    );
}

#[test]
fn choices() {
    assert_values(
        "let low = x < 0.5",
        &[
            ("if low and y > 1 then 1 else if not low or t >= 1.5 then 2 else 3", 2.0),
            ("if 0 < x <= 0.3 < y then 1 else 2", 1.0),
            ("if 0 < y < x then 1 else 2", 2.0),
            ("dot(if low then (1, 2) else (3, 4), (x, y))", X + 2.0 * Y),
        ],
    );
}

#[test]
fn definitions_in_any_order_and_with_their_own_scope() {
    let definitions = "let g(x, s) = x*f + s\nlet f = k*x\nconst k = 2*j\nconst j = 3\nlet along(w, e) = dot(w, grad(e))\nlet slope(e) = e_y";
    assert_values(
        definitions,
        &[
            ("g(y, t)", Y * 6.0 * X + T),
            ("g(1, g(0, 5))", 6.0 * X + 5.0),
            ("sum(f*x, x = 2..2)", 12.0 * X),
            ("along((0, 2), v) + slope(v)", 3.0 * T),
        ],
    );
}

#[test]
fn derivatives() {
    assert_values(
        "let w = u^2\nlet T_wall = x*t",
        &[
            ("u_xxyt", 12.0 * X * Y),
            ("u_tyxx - u_xx_y_t", 0.0),
            ("w_t", 2.0 * U * U / T),
            ("T_wall + T_wall_x", X * T + T),
            ("diff(u*v, t)", U / T * (X.sin() + Y * T) + U * Y),
            ("diff(v, x, 8) + diff(y, x, 0)", X.sin() + Y),
            ("diff(u, x, x, y)", 12.0 * X * Y * T),
            ("sin(2*x)''", -4.0 * (2.0 * X).sin()),
        ],
    );
}

#[test]
fn vector_operators_leave_out_time() {
    let (u_x, u_y) = (3.0 * U / X, 2.0 * U / Y);
    let laplacian = 6.0 * U / X / X + 2.0 * U / Y / Y;
    assert_values(
        "",
        &[
            ("laplacian(u)", laplacian),
            ("div(x*grad(u))", X * laplacian + u_x),
            ("laplacian(laplacian(u))", 24.0 * X * T),
            ("dot(-grad(u)/2 + (1, 0), (y, x))", (1.0 - u_x / 2.0) * Y - u_y / 2.0 * X),
            ("dn(u)", 0.6 * u_x + 0.8 * u_y),
            ("dot(normal, (1, 2)) + normal_y", 3.0),
        ],
    );
}

#[test]
fn a_vector_s_gradient_gives_convection_and_diffusion() {
    let (u_x, u_y) = (3.0 * U / X, 2.0 * U / Y);
    assert_values(
        "let w = (u, v)",
        &[
            ("dot(dot((2, 5), grad(w)), (1, 0))", 2.0 * u_x + 5.0 * u_y),
            ("dot(dot((2, 5), grad(w)), (0, 1))", 2.0 * X.cos() + 5.0 * T),
            ("dot(div(3*y*grad(w) - grad(w)*y), (0, 1))", 2.0 * (T - Y * X.sin())),
        ],
    );
}

#[test]
fn values_at_a_place() {
    assert_values(
        "let flux = x*dn(v)",
        &[
            ("u_x(x = 1)", 3.0 * Y * Y * T),
            ("u(y = 2, t = 3) + u(x, y, 1) - u(x, y, t)", 12.0 * X * X * X + U / T - U),
            ("flux(x = 1) + dn(v)(y = 0)", 1.0_f64.cos() - T),
        ],
    );
}

#[test]
fn a_vector_equation_gives_one_condition_for_each_component() {
    assert_eq!(residuals("equation grad(v) = (1, 2)"), [X.cos() - 1.0, T - 2.0]);
    assert_eq!(residuals("equation 0 = grad(v)"), [-X.cos(), -T]);
    let problem =
        sound(&format!("{PLATE}boundary wall: (u, v) = 0\nequation v = 1\ninitial u = 0"));
    let names: Vec<_> = problem.conditions.iter().map(|condition| &condition.name).collect();
    assert_eq!(names, ["equation 1", "wall[1]", "wall[2]", "equation 2", "initial"]);
}

fn first_residual(text: &str) -> String {
    let problem = sound(text);
    problem.pool.display(problem.conditions[0].residual, &problem.names())
}

#[test]
fn suffixes_spell_long_and_unicode_variables() {
    let text = "equation u_rrhoθ = u_τ\ntime τ in [0, 1]\nfield u\ndomain r in [0, 1], rho in [0, 1], θ in [0, 1]";
    assert_eq!(first_residual(text), "u_rrhoθ - u_τ");
    assert_refused(Code::BadDerivative, &["domain xy in [0, 1]\nequation u_xy = 0"]);
}

#[test]
fn a_field_is_constant_along_variables_it_does_not_list() {
    let text = "domain x in [0, 1]\ntime t in [0, 1]\nfield u, q(x)\nequation diff(q*u, t) + q_t = q'(t = 0)";
    assert_eq!(first_residual(text), "q*u_t - q_x");
    assert_eq!(sound(text).fields[1].variables, [0]);
}

#[test]
fn steps_are_never_differentiated_away() {
    let step = "let k = if y < 1 then 1 else 400\n";
    for equation in [
        "dot(grad(k), grad(u))",
        "diff(floor(3*x)*u, x)^2",
        "u + diff(sign(x - 0.5), x)",
        "laplacian(k*u)",
        "div((if u < 0 then 1 else 2)*grad(u))",
    ] {
        assert_refused(Code::DifferentiatedJump, &[&format!("{step}equation {equation} = 0")]);
    }
    let pieces_meet = "let w = if x < 0.1 then 0 else (x - 0.1)^2";
    assert_values(
        &format!("{step}{pieces_meet}"),
        &[
            ("k*v_y + diff(k*v, t)", T + Y),
            ("laplacian(w)", 2.0),
            ("diff(max(v, 0)^2, t, 2)", 2.0 * Y * Y),
        ],
    );
}

#[test]
fn overrides_replace_constants() {
    let text = source(
        "const k = 1\nconst n = 2\nconst L = 2*k\ndomain x in [0, L]\nfield u\nequation u = 0",
    );
    let set =
        |name: &str, value: &str| check(&text, Path::new("."), &[(name.into(), value.into())]);
    assert_eq!(
        set("k", "n*pi").problem.unwrap().domain.variables[0].high,
        4.0 * std::f64::consts::PI
    );
    for (name, value) in [
        ("kk", "1"),
        ("u", "1"),
        ("k", "1 +"),
        ("k", ""),
        ("k", "x"),
        ("k", "1/0"),
        ("k", "k"),
        ("k", "z"),
    ] {
        let faults: Vec<_> =
            set(name, value).diagnostics.iter().map(|fault| (fault.code, fault.span())).collect();
        assert_eq!(faults, [(Code::BadOverride, None)], "{name}={value}");
    }
}

#[test]
fn a_reference_file_gives_each_field_its_own_rows() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("r.csv"), "time,u,w\n0,1,\n0.5,2,5\n7,3,6\n").unwrap();
    let text = source(
        "time t in [0, 1]\nfield u, p, v\nequation u' = v\nreference \"r.csv\" (t = time, v = w)",
    );
    let Checked { problem, references, diagnostics, .. } = check(&text, folder.path(), &[]);
    assert_eq!(problem.unwrap().title, "test");
    assert!(matches!(&diagnostics[..], [warning] if warning.code == Code::OutsideDomain));
    let rows = |reference| match reference {
        Reference::Table { field, mut points, values } => {
            (field, points.coordinates.remove(0), values)
        }
        Reference::Exact { .. } => panic!("no exact solution is given"),
    };
    let tables: Vec<_> = references.into_iter().map(rows).collect();
    assert_eq!(tables, [(0, vec![0.0, 0.5], vec![1.0, 2.0]), (2, vec![0.5], vec![5.0])]);
}
