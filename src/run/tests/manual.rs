//! The manual's snippets check clean, and the modules keep to the order that it gives.

use super::*;

/// What a fragment needs around it goes in a comment before it, with `;` for a line break.
const CONTEXT: &str = "<!-- with: ";

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(path).unwrap()
}

fn paths_under(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { paths_under(&path) } else { vec![path] }).collect()
}

#[test]
fn every_snippet_checks_clean() {
    let mut pages = paths_under(Path::new("docs"));
    // That page shows faulty files on purpose, and has a test of its own.
    pages.retain(|path| path.extension().unwrap() == "md" && !path.ends_with("diagnostics.md"));
    let mut checked = 0;
    for page in pages.into_iter().chain(["README.md".into()]) {
        let text = read(&page);
        for pair in Vec::from_iter(text.split("```")).chunks_exact(2) {
            let (language, snippet) = pair[1].split_once('\n').unwrap();
            assert!(!language.is_empty(), "{page:?} does not name the language of:\n{snippet}");
            if language == "pde" {
                let comment = pair[0].trim_end().lines().last().unwrap_or_default();
                let context = comment.strip_prefix(CONTEXT).unwrap_or_default();
                let text =
                    format!("{snippet}{}", context.trim_end_matches("-->").replace("; ", "\n"));
                let found =
                    examine_source(source(&text), Path::new("problems/capabilities"), &[], None);
                assert_eq!(found.diagnostics, [], "{page:?}:\n{text}");
                checked += 1;
            }
        }
    }
    assert!(checked > 10);
}

#[test]
fn each_module_imports_only_those_before_it() {
    let page = read("docs/architecture.md");
    let (_, pipeline) = page.split_once("## Pipeline").unwrap();
    let rows = pipeline.split("\n## ").next().unwrap().lines().filter(|row| row.starts_with("| `"));
    let modules: Vec<&str> =
        rows.flat_map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2)).collect();
    assert!(modules.len() > 10);
    let is_rust = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "rs");
    for path in paths_under(Path::new("src")).into_iter().filter(is_rust) {
        let own = path.iter().nth(1).unwrap().to_str().unwrap().trim_end_matches(".rs");
        if path.to_string_lossy().contains("tests") || ["lib", "main", "fuzzing"].contains(&own) {
            continue;
        }
        let later = &modules[modules.iter().position(|&module| module == own).unwrap() + 1..];
        let text = read(&path);
        for import in text.split("crate::").skip(1) {
            let names = import
                .strip_prefix('{')
                .map_or(import.split("::").next(), |list| list.split('}').next());
            let mut words = names.unwrap().split(|c: char| !c.is_alphanumeric());
            assert!(!words.any(|word| later.contains(&word)), "{path:?} imports {names:?}");
        }
    }
}
