//! Sound problems that a careless rule would flag.

use super::*;

#[track_caller]
fn assert_sound(cases: &[(&str, &str)]) {
    assert_finds(&[], cases);
}

#[test]
fn singular_and_degenerate_faces_need_no_condition() {
    let disk = "domain r in [0, 1]; time t in [0, 1]; field u; initial u = 1 - r^2; boundary u = 0 at r = 1";
    assert_sound(&[
        (LINE, "equation u'' + 2/x*u' + u^5 = 0; boundary u = 1 at x = 0"),
        (LINE, "equation x^2*u'' + x*u' + (x^2 - 1)*u = 0; boundary u = 1 at x = 1"),
        (LINE, "equation (x*(1 - x)*u')' + 2*u = 0; boundary u = 1 at x = 1"),
        (LINE, "equation (x - 0.3)*u' + u = 1"),
        (disk, "equation u_t = u_rr + u_r/r"),
        (disk, "equation r*u_t = diff(r*u_r, r)"),
        (disk, "equation u_t = u_rr + u_r/(r + 1e-8)"),
        (disk, "equation u_t = u_rr + (if r > 0 then 1/r else 0)*u_r"),
        (
            "domain r in [0, 1], a in [0, pi]; field u",
            "equation diff(r^2*u_r, r) + diff(sin(a)*u_a, a)/sin(a) = 0; boundary u = cos(a) at r = 1",
        ),
        (
            "domain r in [0, 1], a in [0, 2*pi]; field u; periodic a",
            "equation u_rr + u_r/r + u_aa/r^2 = 0; boundary u = cos(a) at r = 1",
        ),
        // Black-Scholes, Cox-Ingersoll-Ross and Wright-Fisher.
        (
            ROD,
            "equation u_t = 0.02*x^2*u_xx + 0.05*x*u_x - 0.05*u; initial u = x; boundary u_x = 1 at x = 1",
        ),
        (
            ROD,
            "equation u_t = 0.01*x*u_xx + (0.05 - x)*u_x - x*u; initial u = 1; boundary u_x = 0 at x = 1",
        ),
        (ROD, "equation u_t = x*(1 - x)*u_xx; initial u = x^2"),
        (ROD, "equation u_t = sqrt(x)*u_xx; initial u = 0; boundary u = t"),
        (CLOCK, "equation t*u' + u = cos(t)"),
    ]);
}

#[test]
fn first_order_equations_need_only_the_inflow() {
    assert_sound(&[
        (ROD, "equation u_t + u_x = 0; initial u = x; boundary u = -t at x = 0"),
        (ROD, "equation u_t = u_x; initial u = x; boundary u = 1 + t at x = 1"),
        (ROD, "equation u_t + (x - 0.5)*u_x = 0; initial u = x"),
        (ROD, "equation u_t + u_x = 0; initial u = exp(-400*(x - 0.3)^2); boundary u = 0"),
        (ROD, "equation u_t + u*u_x = 0; initial u = x - 0.5"),
        (
            ROD,
            "equation u_t + (1 - u/100)*u_x = 0; initial u = 150 + x; boundary u = 151 + t/2 at x = 1",
        ),
        (
            PLATE,
            "let w = (0.5 - y, x - 0.5); equation u_t + dot(w, grad(u)) = 0; initial u = 0; \
             boundary u = t^2 where dot(w, normal) < 0",
        ),
        (SQUARE, "equation u_x + u_y = 0; boundary u = x - y at x = 0 or y = 0"),
        (SQUARE, "equation u_x^2 + u_y^2 = 1; boundary u = 0 at x = 0"),
        (
            "domain x in [0, 1]; time t in [0, 1]; field p, v; initial (p, v) = 0",
            "equation p_t + 3*p_x + v_x = 0; equation v_t + 3*v_x + p_x = 0; boundary (p, v) = (t, t) at x = 0",
        ),
        (
            "domain x in [0, 1]; time t in [0, 1]; field p, v; initial (p, v) = (cos(pi*x), 0)",
            "equation p_t + v_x = 0; equation v_t + p_x = 0; boundary v = 0",
        ),
        (
            "domain x in [0, 1], v in [-1, 1]; time t in [0, 1]; field f; initial f = 0",
            "equation f_t + v*f_x = f_vv; boundary f = t*(1 - v^2) at x = 0 where v > 0; \
             boundary f = 0 at x = 1 where v < 0; boundary f = 0 at v = -1 or v = 1",
        ),
    ]);
}

#[test]
fn time_may_run_backwards_or_be_bounded_at_both_ends() {
    assert_sound(&[
        (ROD, "equation u_t + u_xx = 0; constraint u = sin(pi*x) at t = 1; boundary u = 0"),
        (ROD, "equation u_t + u_x = 0; constraint u = x at t = 1; boundary u = 2 - t at x = 1"),
        (
            ROD,
            "equation u_tt + u_xx = 0; initial u = sin(pi*x); constraint u = 0 at t = 1; boundary u = 0",
        ),
        (CLOCK, "equation u'' = -9.8; initial u = 0; constraint u = 0 at t = 1"),
        (CLOCK, "equation u'' + u = 1; constraint u = 0 at t = 0.25 or t = 0.75"),
        (
            SQUARE,
            "equation u_y = u_xx; boundary u = sin(pi*x) at y = 0; boundary u = 0 at x = 0 or x = 1",
        ),
        (
            SQUARE,
            "equation u_yy = u_xx; boundary (u, u_y) = (sin(pi*x), 0) at y = 0; boundary u = 0 at x = 0 or x = 1",
        ),
        (ROD, "equation u_xx = t; boundary u = 0"),
    ]);
}

#[test]
fn periodic_problems_need_no_faces() {
    assert_sound(&[
        (ROD, "equation u_t = u_xx; initial u = sin(2*pi*x); periodic x"),
        (
            ROD,
            "equation u_t = u_xx; initial u = sin(2*pi*x); boundary u(x = 0) = u(x = 1); \
             boundary u_x(x = 0) = u_x(x = 1)",
        ),
        (ROD, "equation u_t = u_x; initial u = sin(2*pi*x); boundary u(x = 0) = u(x = 1)"),
        (ROD, "equation u_t = u_xx; boundary u = sin(2*pi*t); periodic t"),
        (CLOCK, "equation u' + u = sin(2*pi*t); constraint u(t = 0) = u(t = 1)"),
        // Kuramoto-Sivashinsky and Cahn-Hilliard, whose backward diffusion a higher derivative tames.
        (ROD, "equation u_t + u*u_x + u_xx + 1e-9*u_xxxx = 0; initial u = sin(2*pi*x); periodic x"),
        (
            "domain x in [0, 1]; time t in [0, 1]; field u, m; periodic x",
            "equation u_t = m_xx; equation m = u^3 - u - 1e-4*u_xx; initial u = sin(2*pi*x)/10",
        ),
        (
            ROD,
            "equation u_t = diff((u - 300)*(400 - u)*u_x, x); initial u = 350 + sin(2*pi*x); periodic x",
        ),
    ]);
}

#[test]
fn systems_are_counted_as_a_whole() {
    assert_sound(&[
        (STOKES, "boundary (u, v) = (x*(1 - x)*y, 0); constraint p = 0 at x = 0 and y = 0"),
        (
            STOKES,
            "boundary (u, v) = (y*(1 - y), 0) at x = 0 or y = 0 or y = 1; boundary (u_x - p, v) = 0 at x = 1",
        ),
        (STOKES, "boundary (u, v, p) = (y*(1 - y), 0, -2*x)"),
        (
            FLOW,
            "initial w = 0; boundary w = (t*x*(1 - x)*y, 0); constraint p = 0 at x = 0 and y = 0",
        ),
        (
            SOLID,
            &format!(
                "{PULLED}; constraint (u, v) = 0 at x = 0 and y = 0; constraint v = 0 at x = 1 and y = 0"
            ),
        ),
        (
            "domain x in [0, 1], y in [0, 1]; field s, w",
            "equation laplacian(s) = -w; equation laplacian(w) = 1; boundary s = 0; boundary dn(s) = 0",
        ),
        (
            "domain x in [0, 1], y in [0, 1]; field p, u, v",
            "equation (u, v) = -grad(p); equation div((u, v)) = 1; boundary p = 0",
        ),
        (
            "domain x in [0, 1]; time t in [0, 1]; field u, w",
            "equation u_t = u_xx - w; equation w_t = u - w; initial (u, w) = (cos(pi*x), 0); boundary u_x = 0",
        ),
        (
            "domain x in [0, 1]; time t in [0, 1]; field a, b",
            "equation a_t = -b_xx; equation b_t = a_xx; initial (a, b) = (sin(pi*x), 0); boundary (a, b) = 0",
        ),
        // Prandtl's boundary layer.
        (
            "domain x in [0, 1], y in [0, 1]; field u, v",
            "equation u*u_x + v*u_y = u_yy; equation u_x + v_y = 0; boundary u = y at x = 0 or y = 0 or y = 1; \
             boundary v = 0 at y = 0",
        ),
        (
            ROD,
            "equation u_tt + u_xxxx = 0; initial (u, u_t) = (sin(pi*x), 0); boundary (u, u_xx) = 0",
        ),
    ]);
}

#[test]
fn algebraic_equations_and_parameters_need_no_conditions() {
    assert_sound(&[
        (LINE, "equation u^3 + u = x"),
        ("domain k in [1, 2]; time t in [0, 1]; field u", "equation u_t = -k*u; initial u = 1"),
        (SQUARE, "equation u_xx = (1 + y)*u; boundary (u, u_x) = (1, 0) at x = 0"),
        ("time t in [0, 1]; field a, b", "equation a' = -b; equation a + b = 1; initial a = 0"),
        (
            "time t in [0, 1]; field a, b",
            "equation a' = -b; equation a + b = 1; initial (a, b) = (0, 1)",
        ),
        ("time t in [0, 1]; field a, b", "equation a' + b' = a; equation a = b; initial a = 1"),
        (
            "time t in [0, 1]; field a, b, m",
            "equation (a, b)'' = (-m*a, -m*b - 1); equation a^2 + b^2 = 1; initial (a, b') = (1, 0)",
        ),
    ]);
}

#[test]
fn constraints_and_patchwork_count_as_conditions() {
    assert_sound(&[
        (LINE, "equation u'' = 1; constraint u = 0 at x = 0; constraint u' = 0 at x = 0.5"),
        (ROD, "equation u_t = u_xx; constraint u = 0 at t = 0; constraint u = t at x = 0 or x = 1"),
        (
            SQUARE,
            "equation laplacian(u) = 1; boundary u = 0 where x < 0.5; boundary dn(u) = 0 where x >= 0.5",
        ),
        (
            SQUARE,
            "equation laplacian(u) = 1 where x > 0.2; constraint u = 0 where x <= 0.2; boundary dn(u) = 0",
        ),
        (LINE, "equation u'' = 1 where x < 0.4; equation u'' = 2 where x > 0.4; boundary u = 0"),
        (
            SQUARE,
            "equation laplacian(u) = cos(pi*x); boundary dn(u) = 0; constraint u = 0 at x = 0 and y = 0",
        ),
        (LINE, "equation u'' = cos(pi*x); boundary u' = 0; boundary u = 0 at x = 0"),
        (LINE, "equation u'' = 1 + (if x < 1e-4 then u else 0); boundary u' = 0"),
        (LINE, "equation u'' = x - (if u > 1e3 then 1 else 0); boundary u' = 0"),
        (SQUARE, "equation laplacian(u) = 1; boundary dn(u) = -1e-9*u"),
        (ROD, "equation u_t = u_xx - u(x = 0.5); initial u = 1; boundary u_x = 0"),
        (
            ROD,
            "field q(x); equation u_t = u_xx + q; initial u = 0; boundary u = 0; constraint u = x*(1 - x) at t = 1",
        ),
        (
            ROD,
            "field w(t); equation u_t = u_xx; initial (u, w) = (1, 1); boundary u = w; boundary w_t = u_x - 1 at x = 0",
        ),
    ]);
}

#[test]
fn eigenvalue_problems_may_be_normalised_in_any_way() {
    assert_sound(&[
        (LINE, "equation u'' + pi^2*u = 0; boundary u = 0; constraint u = 1 at x = 0.5"),
        (LINE, "equation u'' + pi^2*u = 0; boundary u = 0; boundary u' = 1 at x = 0"),
        (
            LINE,
            "field k; equation u'' + k*u = 0; equation k' = 0; boundary u = 0; boundary u' = 1 at x = 0",
        ),
    ]);
}

#[test]
fn an_unknown_may_be_found_by_any_spare_condition() {
    assert_sound(&[
        (LINE, "unknown k = 9; equation u'' + k*u = 0; boundary u = 0; boundary u' = 1 at x = 0"),
        (
            LINE,
            "unknown k = 9; equation u'' + k*u = 0; boundary u = 0; constraint integral(u^2) = 1",
        ),
        (LINE, "unknown c = 2; equation u'' = c; boundary u' = x; constraint u = 0 at x = 0"),
        (CLOCK, "unknown k = 0; equation u' = -k*u; initial u = 1; constraint u = 0.5 at t = 1"),
        (
            ROD,
            "unknown c = -1; equation u_t + c*u_x = 0; initial u = x; boundary u = -t at x = 0; constraint u = 0 at x = 1 and t = 1",
        ),
    ]);
}

#[test]
fn true_solutions_pass_however_they_are_written() {
    assert_sound(&[
        (
            ROD,
            "equation u_t = u_xx; initial u = sin(3.14159*x); boundary u = 0; exact u = sin(pi*x)*exp(-9.8696*t)",
        ),
        (
            ROD,
            "equation u_t = u_xx; initial u = 1; boundary u = 0; allow corner-mismatch; \
             exact u = sum(4*sin((2*n - 1)*pi*x)*exp(-((2*n - 1)*pi)^2*t)/((2*n - 1)*pi), n = 1..30)",
        ),
        (
            ROD,
            "equation u_tt = u_xx; initial (u, u_t) = (0, 1); boundary u = 0; let k(n) = (2*n - 1)*pi; \
             exact u = sum(4*sin(k(n)*x)*sin(k(n)*t)/k(n)^2, n = 1..10)",
        ),
        (LINE, "equation u'^2 = 1; boundary u = 0"),
        (CLOCK, "equation u'' = 0; initial (u, u') = (0, 1); exact u = if t > 0 then t else 0"),
        (LINE, "equation u'' = 0; boundary u = 1; exact u = sin(3*x)^2 + cos(3*x)^2"),
        (LINE, "equation u'' = 200*u; boundary u = 1 - x; exact u = exp(-sqrt(200)*x)"),
        (LINE, "equation u'' = 2; boundary u = x; boundary u' = 2*x; exact u = x^2"),
        (LINE, "equation u' = sin(x - 0.3)/(x - 0.3); boundary u = 0 at x = 0"),
        (
            LINE,
            "equation u' = 1/(x - 0.3) where x > 0.5; equation u' = 0 where x <= 0.5; boundary u = 0 at x = 0",
        ),
        (CLOCK, "equation u' = -u; initial (u, u') = (1, -1)"),
        (LINE, "equation u'' = 1; boundary u = 0; boundary u = sin(pi*x) at x = 1"),
    ]);
}

#[test]
fn radial_problems() {
    assert_sound(&[
        (DISK, "equation u'' + 2*u'/r + u^3 = 0; boundary (u, u') = (1, 0) at r = 0"),
        (DISK, "equation u'' + u'/r = 2; boundary u' = 1 at r = 1; boundary u = 0 at r = 0"),
        (DISK, "equation u'' + u'/r - u/r^2 = 1; boundary u = 0"),
        (DISK, "equation u'' + 2*u'/r - 2*u/r^2 = 0; boundary u' = 1 at r = 0"),
        (DISK, "equation u'' + 0.5*u'/r = 1; boundary u = 0"),
        (LINE, "equation 1e-6*u'' + u' = 1; boundary u = 0"),
        (DISK, "equation div(r*grad(u)) = r; boundary u = 0 at r = 1"),
        (SPHERE, "equation u_t = u_rr; initial u = 0; boundary u = r*t"),
    ]);
}
