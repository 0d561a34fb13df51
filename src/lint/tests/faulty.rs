//! Faulty problems, of which each gets one diagnostic. `tests/bad` shows the wording.

use super::*;

#[test]
fn missing_conditions_in_space() {
    let heated = "initial u = 0; boundary u = t at x = 0";
    assert_finds(
        &[Code::MissingCondition],
        &[
            (LINE, "equation u'' = 1; boundary u = 0 at x = 0"),
            (LINE, "equation u'''' = 1; boundary u = 0"),
            (LINE, "equation u'' = 1; boundary u = 0 at x = 0; constraint 2*u = 0 at x = 0"),
            (LINE, "equation (1 + u)*u'' = 1; boundary u = 0 at x = 0"),
            (ROD, &format!("equation u_t = u_xx; {heated}")),
            (ROD, &format!("equation u_t = 1e-12*u_xx - u_x; {heated}")),
            (ROD, &format!("equation u_t = diff((1 + u)*u_x, x); {heated}")),
            (ROD, &format!("equation u_t = u_x; {heated}")),
            (
                ROD,
                "equation u_t + u_xxx = 0; initial u = sin(pi*x); boundary u = 0; boundary u_x = pi at x = 0",
            ),
            (ROD, "equation u_t = u_xx; initial u = sin(2*pi*x); boundary u(x = 0) = u(x = 1)"),
            (ROD, "equation u_t = u_xx + u_x/x; initial u = 1; boundary u_x = 0 at x = 0"),
            (
                ROD,
                "equation u_t = u_xx; initial u = x*(1 - x); boundary u = 0 at x = 0; boundary u = 0 at x = 1 where t < 0.5",
            ),
            (SQUARE, "equation laplacian(u) = 1; boundary u = 0 at x = 0 or x = 1"),
            (SQUARE, "equation laplacian(laplacian(u)) = 1; boundary u = 0"),
            (PLATE, "equation u_t + u*u_x + u*u_y = laplacian(u)/500; initial u = x*y"),
            (STOKES, "boundary u = y*(1 - y); constraint p = 0 at x = 0 and y = 0"),
            (SOLID, "boundary (u, v) = (x, 0) at x = 0 or x = 1"),
        ],
    );
}

#[test]
fn missing_conditions_in_time() {
    assert_finds(
        &[Code::MissingInitialCondition],
        &[
            (CLOCK, "equation u' = 1"),
            (CLOCK, "equation u'' + sin(u) = 0; initial u = 1"),
            (CLOCK, "field v; equation u' = v; equation v' = -u; initial u = 1"),
            (ROD, "equation u_t = u_xx; boundary u = 1"),
            (ROD, "equation u_t = u_xx; initial u = 0 where x < 0.5; boundary u = t"),
            (
                ROD,
                "equation u_tt = u_xx; initial u = sin(pi*x); initial u_x = pi*cos(pi*x); boundary u = 0",
            ),
            (FLOW, "boundary w = (x*(1 - x)*y, 0); constraint p = 0 at x = 0 and y = 0"),
        ],
    );
}

#[test]
fn surplus_and_contradictory_conditions() {
    assert_finds(
        &[Code::TooManyConditions],
        &[
            (LINE, "equation u' = u; boundary u = 1"),
            (LINE, "equation u'' = 1; boundary u = 0; boundary u' = 0 at x = 1"),
            (SQUARE, "equation laplacian(u) = 1; boundary u = 0; boundary dn(u) = 0 at y = 1"),
        ],
    );
    assert_finds(
        &[Code::ConflictingValues],
        &[
            (CLOCK, "equation u'' = 1; initial u = 0; initial u = 1"),
            (LINE, "equation u'' = u; boundary dn(u) = 1; boundary u' = 1 at x = 0"),
            (
                SQUARE,
                "equation laplacian(u) = 0; boundary u = 0; boundary u = 1 at y = 1 where x > 0.5",
            ),
        ],
    );
    assert_finds(
        &[Code::InconsistentConditions],
        &[
            (CLOCK, "equation u' = -u; initial (u, u') = (1, 0)"),
            (CLOCK, "field v; equation u' = -v; equation u + v = 1; initial (u, v) = (1, 1)"),
            (ROD, "equation u_t = u_xx; initial u = sin(pi*x); initial u_t = 0; boundary u = 0"),
            (
                FLOW,
                "initial w = (sin(2*pi*x), 0); periodic x, y; constraint p = 0 at x = 0 and y = 0",
            ),
        ],
    );
    assert_finds(
        &[Code::CornerMismatch],
        &[
            (SQUARE, "equation laplacian(u) = 0; boundary u = normal_x"),
            (ROD, "equation u_t = u_xx; initial u = sin(x); periodic x"),
            (
                SQUARE,
                "equation laplacian(u) = 0; boundary u = 0; constraint u = 1 at x = 0 and y = 0.5",
            ),
        ],
    );
}

#[test]
fn fields_without_equations() {
    assert_finds(
        &[Code::TooFewEquations],
        &[
            (LINE, "field v; equation u'' = v; boundary u = 0"),
            (LINE, "field v; equation u' = 1; equation u'' = 0; boundary u = v"),
            (LINE, "equation u'' = 1 where x < 0.5; boundary u = 0"),
        ],
    );
    assert_finds(
        &[Code::Undetermined],
        &[
            (LINE, "field v; equation u'' = 1; boundary u = 0"),
            (CLOCK, "unknown k = 1; equation u' = -k*u; initial u = 1"),
            (ROD, "unknown k = 1; equation u_t = k*u_xx; initial u = sin(pi*x); boundary u = 0"),
            (ROD, "field q(x); equation u_t = u_xx + q; initial u = 0; boundary u = t"),
        ],
    );
}

#[test]
fn unwanted_solutions() {
    assert_finds(
        &[Code::ZeroSolution],
        &[
            (SQUARE, "equation laplacian(u) + 2*pi^2*u = 0; boundary u = 0"),
            (LINE, "unknown k = 9; equation u'' + k*u = 0; boundary u = 0"),
            (
                SQUARE,
                "shape d = disk(center = (0.5, 0.5), radius = 0.4); geometry d; equation laplacian(u) = -u; boundary u = 0",
            ),
            (
                ROD,
                "equation u_t = u_xx + u*(1 - u); initial u = 0; boundary u = x*t at x = 0; boundary dn(u) = 0 at x = 1",
            ),
        ],
    );
    assert_finds(
        &[Code::FreeConstant],
        &[
            (LINE, "equation u'' = sin(2*pi*x); periodic x"),
            (LINE, "equation u'' = sin(2*pi*x); boundary (u, u')(x = 0) = (u, u')(x = 1)"),
            (
                LINE,
                "field v; equation u'' = u - v + x; equation v'' = v - u; boundary (u', v') = 0",
            ),
            (
                LINE,
                "equation u'''' = 1; boundary u'' = 0; boundary u = 0 at x = 0; boundary u''' = 0 at x = 1",
            ),
            (STOKES, "boundary (u, v) = (x*(1 - x)*y, 0)"),
            (
                FLOW,
                "initial w = 0; boundary w = (t*x*(1 - x)*y, 0); constraint p = 0 at x = 0 and y = 0 and t = 0",
            ),
            (SOLID, &format!("{PULLED}; constraint (u, v) = 0 at x = 0 and y = 0")),
        ],
    );
}

#[test]
fn ill_posed_evolutions() {
    let start = "initial u = sin(2*pi*x); periodic x";
    assert_finds(
        &[Code::IllPosed],
        &[
            (ROD, &format!("equation u_t + u*u_x + 1e-9*u_xx = 0; {start}")),
            (ROD, &format!("equation u_t = u_xx + u_xxxx; {start}")),
            (ROD, &format!("equation u_t = (0.8 - t)*u_xx; {start}")),
            (ROD, &format!("equation u_tt + u_xx = 0; initial u_t = 0; {start}")),
            (PLATE, &format!("equation u_t = u_xx - u_yy/2; periodic y; {start}")),
            (ROD, "equation u_t = u_xx; constraint u = sin(pi*x) at t = 1; boundary u = 0"),
            (ROD, &format!("field m; equation u_t = m_xx; equation m = u^3 + u_xx; {start}")),
        ],
    );
}

#[test]
fn wrong_formulas() {
    let rod = "equation u_t = u_xx; initial u = 300 + sin(pi*x); boundary u = 300";
    assert_finds(
        &[Code::WrongExact],
        &[
            (ROD, &format!("{rod}; exact u = 300 + sin(pi*x)*exp(-pi*t)")),
            (ROD, &format!("{rod}; exact u = 300 + 1.01*sin(pi*x)*exp(-pi^2*t)")),
            (
                ROD,
                &format!("{rod}; exact u = 300 + sum(sin(n*pi*x)*exp(-(n*pi)^2*t)/n^2, n = 1..40)"),
            ),
            (LINE, "equation 1e12*u'' = 1; boundary u = 0; exact u = x*(x - 1)/1e12"),
        ],
    );
    assert_finds(
        &[Code::Pole],
        &[
            (LINE, "equation u'' = 1/(x - 0.3); boundary u = 0"),
            (LINE, "equation u'' = x*(3*x - 1)^-2; boundary u = 0"),
            (ROD, "equation u_t = u_xx; initial u = 0; boundary u = tan(3*t)"),
        ],
    );
    assert_finds(
        &[Code::TooLarge],
        &[
            (CLOCK, "equation u' = -u; initial u = 1e200"),
            (CLOCK, "equation u' = 1; initial u = 0; network { fourier = 2048; hidden = [4096] }"),
            (CLOCK, "equation u' = -u; initial u = 1e-200"),
            (CLOCK, "equation 1e200*u' = -1e200*u; initial u = 1"),
        ],
    );
}

#[test]
fn settings_that_the_plan_leaves_idle() {
    let rod = "equation u_t = u_xx; initial u = sin(pi*x); boundary u = 0";
    assert_finds(
        &[Code::NoEffect],
        &[
            (ROD, &format!("{rod}; weights initial {{ fixed = 100 }}")),
            (ROD, &format!("{rod}; points {{ boundary = 100 }}")),
            (ROD, &format!("{rod}; weights equation {{ rate = 1 }}; train {{ lbfgs }}")),
            (ROD, &format!("{rod}; network {{ precision = f32 }}; train {{ levenberg }}")),
            (LINE, "equation u'' = u; boundary u' = 1; points { boundary = 100 }"),
        ],
    );
    let soft = format!("{rod}; weights initial {{ fixed = 100 }}; train {{ conditions = soft }}");
    assert_finds(&[], &[(ROD, &soft)]);
}

#[test]
fn radial_problems() {
    let plate =
        "let lap(f) = diff(r*diff(f, r), r)/r; equation lap(lap(u)) = 1; boundary u = 0 at r = 1";
    assert_finds(
        &[Code::MissingCondition],
        &[
            (DISK, plate),
            (DISK, &format!("{plate}; boundary u' = 0 at r = 0")),
            (SPHERE, "equation u_t = u_rr + 2*u_r/r; initial u = r^2; boundary u_r = 0 at r = 0"),
        ],
    );
    assert_finds(
        &[Code::TooManyConditions],
        &[
            (SPHERE, "equation u_t = u_rr + 2/r*u_r; initial u = 0; boundary u = t"),
            (DISK, "equation r*u'' + u' = -r; boundary u = 0"),
            (DISK, "equation u'' + u'/r = 4*u; boundary u = 1"),
        ],
    );
    assert_finds(
        &[Code::CartesianOperator],
        &[(DISK, "equation laplacian(u) = 1; boundary u = 0")],
    );
}

#[test]
fn evolutions_whose_conditions_cannot_be_counted() {
    let pipe =
        "shape pipe = disk(center = (0.5, 0.5), radius = 0.4); geometry pipe; boundary u = t";
    assert_finds(
        &[Code::MissingInitialCondition],
        &[
            (PLATE, &format!("{pipe}; equation u_t = laplacian(u)")),
            (ROD, "equation u_t = u_xx + integral(u); boundary u = x"),
            (ROD, "equation u_t = u_xx; boundary u = x; let total = integral(u)"),
        ],
    );
    let backwards = format!("{pipe}; equation u_t = -laplacian(u); initial u = 0");
    assert_finds(&[Code::IllPosed], &[(PLATE, &backwards)]);
}

#[test]
fn a_series_does_not_hide_a_wrong_equation() {
    let quench = "initial u = 0; boundary u = 1 at r = 1; allow corner-mismatch; \
        exact u = 1 + 2/(pi*r)*sum((-1)^n/n*sin(n*pi*r)*exp(-0.3*(n*pi)^2*t), n = 1..200)";
    let with = |terms: &str| format!("equation u_t = {terms}; {quench}");
    assert_finds(&[], &[(SPHERE, &with("0.3*(u_rr + 2*u_r/r)"))]);
    for terms in ["0.6*(u_rr + 2*u_r/r)", "30*(u_rr + 2*u_r/r)", "0.3*(u_rr + u_r/r)"] {
        assert_finds(&[Code::WrongExact], &[(SPHERE, &with(terms))]);
    }
}

#[test]
fn allowing_one_warning_hides_no_other() {
    let lone = "equation u'' = 0; boundary u = 0 at x = 0; allow missing-condition";
    assert_finds(&[Code::ZeroSolution], &[(LINE, lone)]);
}
