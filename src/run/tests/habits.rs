//! What people write from habit gets one error, whose hint has our spelling.

use super::*;

const ROD: &str = "domain x in [0, 1]\ntime t in [0, 1]\nfield u\nequation u_t = u_xx\n";

#[track_caller]
fn assert_hints(cases: &[(&str, &str)]) {
    for (statement, spelling) in cases {
        let text = format!("{ROD}{statement}");
        let hints: Vec<_> =
            diagnostics(&text).iter().map(|d| d.to_json(&source(&text))["hint"].clone()).collect();
        let has_spelling = hints[0].as_str().is_some_and(|hint| hint.contains(spelling));
        assert!(hints.len() == 1 && has_spelling, "{statement}: {hints:?}");
    }
}

#[test]
fn derivatives() {
    assert_hints(&[
        ("equation du/dt = d2u/dx2", "`u_t`"),
        ("equation u_t = d^2u/dx^2", "`u_xx`"),
        ("equation ∂u/∂t = ∂²u/∂x²", "`u_t`"),
        ("equation dt(u) = dxx(u)", "`u_xx`"),
        ("equation dudt = du_dx", "`u_t`"),
        ("equation u.diff(t) = 0", "`diff(u, t)`"),
        ("equation D[u, t] = 0", "`diff(u, t)`"),
        ("equation u_t = uxx", "`u_xx`"),
        ("equation u_t = uₓₓ", "`u_xx`"),
        ("equation u_t = u_{xx}", "`u_xx`"),
        ("equation u_t = Δu", "`laplacian(u)`"),
        ("equation u_t = ∇²u", "`laplacian(u)`"),
        ("equation \\frac{\\partial u}{\\partial t} = 0", "LaTeX"),
        ("equation u\" = 0", "`u''`"),
        ("boundary du/dn = 0", "`dn(u)`"),
        ("boundary u_n = 0", "`dn(u)`"),
    ]);
}

#[test]
fn arithmetic() {
    assert_hints(&[
        ("let f = np.sin(x)", "`sin(x)`"),
        ("let f = Sin[x]", "`sin(x)`"),
        ("let f = sin^2(x)", "`sin(x)^2`"),
        ("let f = 2x", "`2*x`"),
        ("let f = 1e-3x", "`1e-3*x`"),
        ("let f = sin(πx)", "`π*x`"),
        ("let f = x²", "`x^2`"),
        ("let f = 10⁻³", "`10^-3`"),
        ("let f = 1.0d-3", "`1e-3`"),
        ("let f = 0,5", "`0.5`"),
        ("let f = x.^2", "no dot"),
        ("let f = cot(x)", "`1/tan(x)`"),
        ("let f = e^x", "`exp(1)`"),
        ("let f = |x|", "`abs(x)`"),
        ("let f = x < 1 ? 1 : 0", "`if x < 0 then"),
        ("let f = 1 if x < 1 else 0", "`if x < 0 then"),
        ("let f = where(x < 1, 1, 0)", "`if x < 0 then"),
        ("let f = lambda s: s", "`let f(s)"),
        ("let f = x + ...\n  1", "continues"),
        ("let f = x \\\n  + 1", "continues"),
        ("let f = x // note", "`#`"),
        ("let f ＝ x", "U+FF1D"),
        ("const \u{b5} = 1\nlet f = \u{3bc}", "looks the same"),
    ]);
}

#[test]
fn statements_and_places() {
    assert_hints(&[
        ("u(x, 0) = sin(x)", "`initial u(x, 0)"),
        ("u_t + u = 0", "`equation`"),
        ("f(s) = s", "`let f(s)"),
        ("neumann u_x = 0", "`boundary dn(u)"),
        ("initial condition u = 0", "leave out"),
        ("initial u == 0", "single `=`"),
        ("equation u_t - u", "`= 0`"),
        ("equation u_t = u, 0 < x < 1", "`where"),
        ("boundary u = 0 on x = 0", "`at x = 0`"),
        ("boundary u = 0 where x = 0", "`at x = 0`"),
        ("boundary u = 0 at x = 0, 1", "`at x = 0 or x = 1`"),
        ("boundary u = 0 at x = 0 and x = 1", "`at x = 0 or x = 1`"),
        ("boundary u(0, t) = u(1, t) = 0", "one `=`"),
        ("boundary periodic", "`periodic x`"),
        ("const a = 1, b = 2", "one name"),
        ("domain 0 < y < 1", "`x in [0, 1]`"),
        ("domain y in [0, inf]", "finite"),
        ("exact u(x, t) = 0", "`exact u = "),
        ("reference heat.csv", "double quotes"),
        ("points { equation = 10,000 }", "`10_000`"),
        ("network { layers = [20] }", "`hidden`"),
        ("train { epochs = 100 }", "`adam(steps"),
        ("train { adam(lr = 0.1) }", "`rate`"),
    ]);
}
