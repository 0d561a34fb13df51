//! Faulty files: what is said about them, and that nothing more is.

use std::collections::HashSet;

use super::*;
use crate::diagnostic::Diagnostic;
use crate::plan::{Effort, Plan};
use crate::problem::Checked;

/// Checks a file of the corpus. A first line `# --set NAME=VALUE` stands for that argument.
fn diagnose(path: &Path) -> (Source, Vec<Diagnostic>) {
    let name = path.file_name().unwrap().to_string_lossy().into_owned();
    match Source::decode(name.clone(), &std::fs::read(path).unwrap()) {
        Ok(source) => {
            let set = source
                .text
                .lines()
                .next()
                .and_then(|line| line.strip_prefix("# --set ")?.split_once('='));
            let overrides =
                Vec::from_iter(set.map(|(name, value)| (name.to_owned(), value.to_owned())));
            let Checked { problem, mut diagnostics, .. } =
                check(&source, Path::new("tests/bad"), &overrides);
            if let Some(problem) = problem {
                diagnostics.extend(Plan::new(&problem, &Effort::default()).unwrap().warnings);
            }
            (source, diagnostics)
        }
        Err(fault) => (Source { name, text: String::new() }, vec![fault]),
    }
}

#[test]
fn the_corpus_of_bad_files_shows_every_code() {
    let mut unseen: HashSet<Code> = Code::ALL.iter().copied().collect();
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../../tests/bad/snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let _bound = settings.bind_to_scope();
    for entry in std::fs::read_dir("tests/bad").unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "pde") {
            let (source, diagnostics) = diagnose(&path);
            assert!(!diagnostics.is_empty(), "{} has no fault", source.name);
            unseen.retain(|code| diagnostics.iter().all(|diagnostic| diagnostic.code != *code));
            let rendered: Vec<String> =
                diagnostics.iter().map(|diagnostic| diagnostic.render(&source, false)).collect();
            insta::assert_snapshot!(source.name.trim_end_matches(".pde"), rendered.join("\n"));
        }
    }
    assert_eq!(unseen, HashSet::new());
}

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
            "equation v = sum(k*n, n = 1..9)",
        ],
    );
    assert_refused(
        Code::Cycle,
        &["let f(s) = g(s)\nlet g(s) = f(s)\nequation v = g(u)", "const a = a\nequation v = a"],
    );
    assert_refused(
        Code::Unsupported,
        &["unknown D = 1\nequation v = D", "table k(x) from \"k.csv\"\nequation v = k(x)"],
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
            "equation v = sum(n, n = 1..1e300)",
            "equation v = u_xxxxxxxxx",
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
