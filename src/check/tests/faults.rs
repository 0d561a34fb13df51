//! Faulty files: what is said about them, and that nothing more is.

use super::*;
use crate::check::Checked;
use crate::diagnostic::Diagnostic;

#[test]
fn types_are_kept_apart() {
    assert_refused(
        Code::WrongType,
        &[
            "equation v = x < 1",
            "equation v = (x < 1)*u",
            "equation v = if x then 1 else 2",
            "equation v = 0 where x",
            "equation grad(v) = 1",
            "equation v = div(u)",
            "equation v = div((u, u, u))",
            "equation v = sin(grad(u))",
            "equation v = dot(grad(u), (1, 2, 3))",
            "equation grad(u)*grad(v) = 0",
            "equation grad(u) = 1/grad(v)",
            "equation v = if x < 1 then (u, u) else u",
            "equation v = [u]",
            "equation dot(grad((u, v)), (u, v)) = 0",
            "equation grad(grad((u, v))) = 0",
            "equation grad((u, v)) = (1, 2, 3, 4)",
            "equation v = sin^2(x)",
            "equation v = sin",
        ],
    );
}

#[test]
fn one_fault_causes_no_others() {
    assert_refused(
        Code::Syntax,
        &[
            "const k = 1 +\nequation v = k*u",
            "let f(s) = *\nequation v = f(u) + f_x",
            "domain z in 0, 1\nboundary u_z = 0 at z = 5",
            "field p q,\nequation p_x = q\nexact p = 0",
            "boundary lid: u =\nweights lid { fixed = 1 }\npoints { boundary = 9 }",
        ],
    );
    assert_refused(Code::UnknownStatement, &["k = 1\nequation v = k", "feild p\nequation p_x = 0"]);
    assert_refused(
        Code::UnknownName,
        &[
            "let f(s) = s*k\nequation v = f(1) + f(2)",
            "let unused(s) = s*k",
            "equation v = k*u + k\ninitial u = k",
            "equation du/dt = d2u/dx2\nboundary du/dn = 0",
            "equation v = u_z + z\nboundary u = 0 at z = 0",
            "equation v = sum(k*n, n = 1..9)",
        ],
    );
    assert_refused(
        Code::Cycle,
        &["let f(s) = g(s)\nlet g(s) = f(s)\nequation v = g(u)", "const a = a\nequation v = a"],
    );
}

#[test]
fn long_expressions_work_and_explosive_ones_stop() {
    let flat: Vec<String> = (1..=5_000).map(|n| format!("sin({n}*x)")).collect();
    sound(&format!("{PLATE}equation v = {}", flat.join(" + ")));
    sound(&format!("{PLATE}initial u = sum(sin(n*x)/n, n = 1..10_000)"));
    let links = |count, link: fn(usize) -> String| (0..count).map(link).collect::<String>();
    let doubling =
        links(60, |n| format!("let f{}(s) = f{n}(s) + f{n}(s)\n", n + 1)) + "let f0(s) = s";
    let descending = links(250, |n| format!("let a{n} = -a{}\n", n + 1)) + "let a250 = x";
    assert_refused(
        Code::TooLarge,
        &[
            &doubling,
            &descending,
            &links(5_000, |n| format!("const c{n} = 1\n")),
            &format!("equation v = x{}", "+x".repeat(100_000)),
            "equation v = sum(n, n = 1..1e300)",
            "equation v = u_xxxxxxxxx",
            "equation v = sum(u(x = n/600), n = 1..600)",
            "equation v = diff(u_xxxxx, y, 4)",
            "equation v = diff(u, x, 1e18)",
            "equation v = sum(sum(sin(n*x + m*y), n = 1..10_000), m = 1..10_000)",
        ],
    );
}

#[test]
fn a_file_cut_short_or_missing_a_character_gets_sound_diagnostics() {
    let text = format!(
        "{PLATE}let g(θ) = if θ ≤ 0 then 1 else sum(θ^n, n = 1..2) # note\nboundary a: dn(u) = g(x) at x = 0 where y < 1\n\
         problem “A”\ntrain {{ adam(rate = 1e-3)\n lbfgs }}"
    );
    sound(&text);
    for (at, removed) in text.char_indices() {
        for damaged in
            [text[..at].to_owned(), [&text[..at], &text[at + removed.len_utf8()..]].concat()]
        {
            let Checked { problem, diagnostics, .. } = checked(&damaged);
            assert_eq!(
                problem.is_none(),
                diagnostics.iter().any(Diagnostic::is_error),
                "{damaged}"
            );
            for fault in diagnostics {
                assert!(
                    fault.span().is_none_or(|span| damaged.get(span.start..span.end).is_some()),
                    "{damaged}"
                );
                assert!(
                    fault.render(&source(&damaged), false).contains(fault.code.name()),
                    "{damaged}"
                );
            }
        }
    }
}
