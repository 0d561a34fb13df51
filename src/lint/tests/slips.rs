//! Slips that leave a problem solvable, each beside sound problems that look like it.

use super::*;

const HELD: &str = "initial u = 0; boundary u = t";

/// The faulty cases get the code, and the sound ones nothing.
#[track_caller]
fn assert_tells(code: Code, faulty: &[(&str, &str)], sound: &[(&str, &str)]) {
    assert_finds(&[code], faulty);
    assert_finds(&[], sound);
}

#[test]
fn angles_in_degrees() {
    let arc = "domain a in [0, 180]; field u; boundary u = 0";
    assert_tells(
        Code::Degrees,
        &[
            (arc, "equation u'' = sin(2*a)"),
            (CLOCK, "const slope = 30; equation u' = 9.8*sin(slope); initial u = 0"),
            ("domain theta in [-90, 90]; field u", "equation u'' = 1; boundary u = 0"),
        ],
        &[
            (arc, "equation u'' = sin(a*pi/180)"),
            (arc, "equation u'' = 1"),
            (CLOCK, "equation u' = sum(sin(n)/n, n = 1..40); initial u = 0"),
            ("time t in [0, 90]; field u", "equation u' = sin(t); initial u = 0"),
        ],
    );
}

#[test]
fn an_else_that_runs_on() {
    let rod = |terms: &str| format!("equation u_t = {terms}; {HELD}");
    assert_tells(
        Code::LongElse,
        &[
            (ROD, &rod("u_xx + if x < 0.5 then 1 else 0 - u")),
            (ROD, &rod("u_xx + if x < 0.5 then 1 else 2*u_x")),
            (ROD, &rod("u_xx + if x < 0.5 then u else 2*u - u_x")),
        ],
        &[
            (ROD, &rod("u_xx + if x < 0.5 then x else 1 - x")),
            (ROD, &rod("u_xx + if x < 0.5 then 0 else 2*u_x")),
            (ROD, &rod("u_xx + if x < 0.5 then 1 else (2 + u_x)")),
            (ROD, &rod("if x < 0.5 then u_xx else 1 + u_xx")),
        ],
    );
}

#[test]
fn equations_that_repeat_others() {
    let pair = "time t in [0, 1]; field a, b; initial (a, b) = (1, 0)";
    assert_tells(
        Code::TooFewEquations,
        &[
            (pair, "equation a' = b; equation 2*b = 2*a' + t"),
            (
                pair,
                "field c; initial c = 0; equation a' = -a*b; equation b' = c; equation a' + b' = c - a*b",
            ),
        ],
        &[
            (pair, "equation a' = b; equation a' = b; equation b' = -a"),
            (pair, "equation a' = 1e9*(b - a); equation b' = 1e9*(a - b)"),
        ],
    );
}

#[test]
fn values_in_the_wrong_variable() {
    let sides =
        "equation laplacian(u) = 1; boundary dn(u) = 0 at y = 0 or y = 1; boundary u = 0 at x = 0";
    assert_tells(
        Code::FixedVariable,
        &[(SQUARE, &format!("{sides}; boundary u = sin(pi*x) at x = 1"))],
        &[
            (SQUARE, &format!("{sides}; boundary u = exp(x) at x = 1")),
            (ROD, "let wall = 1 + t; equation u_t = u_xx; initial u = wall; boundary u = wall"),
            (ROD, "equation u_t = u_xx; initial u = x + t; boundary u = x + t"),
            (CLOCK, "equation u' = u; initial u = exp(t)"),
        ],
    );
}

#[test]
fn steps_outside_the_domain() {
    let rod = |test: &str| format!("equation u_t = u_xx + (if {test} then 1 else 0); {HELD}");
    assert_tells(
        Code::ConstantTest,
        &[
            (ROD, &rod("20 < x < 30")),
            (ROD, &rod("abs(x - 50) < 5")),
            (ROD, &rod("t < 3600")),
            (
                SQUARE,
                "equation laplacian(u) = (if (x - 50)^2 + (y - 50)^2 < 100 then 1 else 2); boundary u = 0",
            ),
        ],
        &[
            (ROD, &rod("x > 0")),
            (ROD, &rod("t < 2")),
            (ROD, &rod("(x - 0.3)^2 < 1e-8")),
            (ROD, &rod("u < 50")),
            (ROD, &rod("-1 < x < 0.5")),
        ],
    );
}

#[test]
fn variables_that_are_not_space() {
    assert_tells(
        Code::NotSpace,
        &[
            (
                "domain x in [0, 1], k in [1, 2]; field u",
                "equation k*laplacian(u) = 1; boundary u = 0",
            ),
            ("domain x in [0, 1], t in [0, 1]; field u", "equation u_t = u_xx + 1; boundary u = 0"),
        ],
        &[
            (
                "domain x in [0, 1], k in [1, 2]; field u",
                "equation k*u_xx = 1; boundary u = 0 at x = 0 or x = 1",
            ),
            (
                "domain x in [0, 1], w in [1, 2]; field u",
                "equation laplacian(u) = w; boundary u = 0",
            ),
            ("domain t in [0, 1]; field u", "equation u'' = 1; boundary u = 0"),
        ],
    );
}

#[test]
fn terms_without_a_value() {
    assert_tells(
        Code::UndefinedTerm,
        &[
            (CLOCK, "equation u' = u^1.5; initial u = -1"),
            (LINE, "equation u'' = log(u - 273); boundary u = 20"),
        ],
        &[
            (ROD, "equation u_t = u_xx - sqrt(u); initial u = sin(pi*x); boundary u = sin(2*pi*x)"),
            (CLOCK, "equation u' = (if u > 0 then sqrt(u) else 1); initial u = -1"),
        ],
    );
}

#[test]
fn walls_that_feed_the_field() {
    let slab = "equation u_t = u_xx; initial u = 400";
    assert_tells(
        Code::RobinSign,
        &[
            (ROD, &format!("{slab}; boundary u_x = -5*(u - 300)")),
            (ROD, &format!("{slab}; boundary dn(u) = 1e-8*(u^4 - 300^4)")),
            (
                LINE,
                "equation u'' = 0; boundary u = 400 at x = 0; boundary u' = 5*(u - 300) at x = 1",
            ),
        ],
        &[
            (ROD, &format!("{slab}; boundary -dn(u) = 1e-8*(u^4 - 300^4)")),
            (
                ROD,
                &format!("{slab}; boundary u_x = 5*(u - 300) at x = 0; boundary -u_x = u at x = 1"),
            ),
            (LINE, "equation u'' = u; boundary u = 1 at x = 0; boundary u' = u at x = 1"),
        ],
    );
}

#[test]
fn fluxes_that_cannot_balance() {
    let (level, pressure) =
        ("constraint u = 0 at x = 0 and y = 0", "constraint p = 0 at x = 0 and y = 0");
    let hole = "shape hole = disk(center = (0.5, 0.5), radius = 0.2); geometry domain - hole";
    assert_tells(
        Code::UnbalancedFlux,
        &[
            (LINE, "equation u'' = 1; periodic x; constraint u = 0 at x = 0.5"),
            (
                SQUARE,
                &format!("equation div((1 + x)*grad(u)) = 0; boundary dn(u) = normal_x; {level}"),
            ),
            (SQUARE, &format!("{hole}; equation laplacian(u) = 1; boundary dn(u) = 0; {level}")),
            (STOKES, &format!("boundary (u, v) = ((1 + x)*y*(1 - y), 0); {pressure}")),
        ],
        &[
            (SQUARE, &format!("equation laplacian(u) = 4; boundary 3*dn(u) = 3; {level}")),
            (
                SQUARE,
                &format!("equation div((1 + x)*grad(u)) = 1; boundary dn(u) = normal_x; {level}"),
            ),
            (
                SQUARE,
                &format!("equation laplacian(u) + u_x = 1; boundary dn(u) = normal_x; {level}"),
            ),
            (
                SQUARE,
                &format!(
                    "{hole}; equation laplacian(u) = 4; boundary dn(u) = 2*dot((x, y), normal); {level}"
                ),
            ),
            (SQUARE, "equation laplacian(u) - u = 1; boundary dn(u) = 0"),
        ],
    );
}

#[test]
fn a_field_may_be_said_to_rest_far_away() {
    let far = "domain x in [0, 20]; field u";
    let rest = "boundary u = 1 at x = 0; boundary (u, u') = 0 at x = 20";
    assert_tells(
        Code::TooManyConditions,
        &[
            (far, &format!("equation u'' = u + 1; {rest}")),
            (far, &format!("equation u'' = u/400 + exp(-x); {rest}")),
            (far, &format!("equation u'' = -u + exp(-x); {rest}")),
        ],
        &[
            (far, &format!("equation u'' = u - exp(-x); {rest}")),
            (
                far,
                "equation u'' = u - 300; boundary u = 400 at x = 0; boundary (u, u') = (300, 0) at x = 20",
            ),
            (far, "equation u' = -u; boundary u = 1 at x = 0; boundary u' = 0 at x = 20"),
            (
                "domain x in [-20, 20]; field u",
                "equation u'' = u^3 - u; boundary u = sign(x); boundary u' = 0",
            ),
            (
                far,
                "time t in [0, 1]; equation u_t = u_xx; initial u = 0; boundary u = t at x = 0; boundary (u, u_x) = 0 at x = 20",
            ),
        ],
    );
}
