//! The faulty files in `tests/bad`: their snapshots, and the manual's page that is drawn from them.

use std::sync::LazyLock;

use super::*;
use crate::diagnostic::Code;

const PAGE: &str = "docs/diagnostics.md";
const INTRODUCTION: &str = "\
# Diagnostics

`pdec check` reports every independent fault in one pass. An error stops a run and a warning does not.
The mathematics is checked once there are no other errors; [Checks on the mathematics](checks.md) says how.

`allow CODE, CODE` silences warnings for a whole file:

```
allow missing-condition, corner-mismatch
```

The examples are files from `tests/bad/`, and `INSTA_UPDATE=always cargo test` writes this page from them.
";

type Case = (Source, Vec<Diagnostic>);

static CORPUS: LazyLock<Vec<Case>> =
    LazyLock::new(|| files_in("tests/bad").iter().map(|path| diagnose(path)).collect());

/// A first line `# --set NAME=VALUE` stands for that argument.
fn diagnose(path: &Path) -> Case {
    let name = path.file_name().unwrap().to_string_lossy().into_owned();
    match Source::decode(name.clone(), &std::fs::read(path).unwrap()) {
        Ok(source) => {
            let first = source.text.lines().next().unwrap_or_default();
            let set = first.strip_prefix("# --set ").and_then(|set| set.split_once('='));
            let overrides = Vec::from_iter(set.map(|(name, value)| (name.into(), value.into())));
            let diagnostics = examined(&source, &overrides).diagnostics;
            (source, diagnostics)
        }
        Err(fault) => (Source { name, text: String::new() }, vec![fault]),
    }
}

#[test]
fn each_bad_file_gets_its_diagnostics() {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../../tests/bad/snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let _bound = settings.bind_to_scope();
    for (source, diagnostics) in CORPUS.iter() {
        assert!(!diagnostics.is_empty(), "{} has no fault", source.name);
        let rendered: Vec<String> =
            diagnostics.iter().map(|diagnostic| diagnostic.render(source, false)).collect();
        insta::assert_snapshot!(source.name.trim_end_matches(".pde"), rendered.join("\n"));
    }
}

#[test]
fn allow_silences_each_warning_and_no_error() {
    for (source, diagnostics) in CORPUS.iter() {
        let warnings = diagnostics.iter().filter(|diagnostic| !diagnostic.is_error());
        for code in warnings.map(|warning| warning.code) {
            let left = super::diagnostics(&format!("{}\nallow {}\n", source.text, code.name()));
            let mut others = diagnostics.clone();
            others.retain(|other| other.is_error() || other.code != code);
            assert_eq!(left, others, "{}", source.name);
        }
    }
    let outside = "domain x in [0, 1]\nfield u\nequation u = 1\nconstraint u = 1 at x = 2\n";
    assert!(diagnostics(&format!("{outside}allow outside-domain"))[0].is_error());
}

/// A code's meaning, with the file that shows it among the fewest other faults and in the fewest words.
fn section(code: Code) -> String {
    let has_code = |diagnostic: &&Diagnostic| diagnostic.code == code;
    let showing = CORPUS.iter().filter(|(_, diagnostics)| diagnostics.iter().any(|d| has_code(&d)));
    let (source, diagnostics) = showing
        .min_by_key(|(source, diagnostics)| (diagnostics.len(), source.text.len()))
        .unwrap_or_else(|| panic!("no file in tests/bad shows `{}`", code.name()));
    let example = diagnostics.iter().find(has_code).unwrap();
    assert!(!code.meaning().is_empty(), "`{}` has no comment", code.name());
    let meaning: Vec<&str> = code.meaning().iter().map(|line| line.trim()).collect();
    let file = match source.text.trim() {
        "" => String::new(),
        text => format!("```\n{text}\n```\n\n"),
    };
    let rendered = example.render(source, false);
    let rendered: Vec<&str> = rendered.lines().skip(2).map(str::trim_end).collect();
    format!(
        "\n## {}\n\n{}. {}\n\n{file}```text\n{}\n```\n",
        code.name(),
        if example.is_error() { "Error" } else { "Warning" },
        meaning.join("\n"),
        rendered.join("\n")
    )
}

#[test]
fn the_manual_shows_every_code_with_an_example() {
    let page = INTRODUCTION.to_owned() + &String::from_iter(Code::ALL.iter().map(|&c| section(c)));
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        std::fs::write(PAGE, &page).unwrap();
    }
    let stored = std::fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    assert!(stored == page, "{PAGE} is out of date: run `INSTA_UPDATE=always cargo test`");
}
