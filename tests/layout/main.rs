//! The source keeps to the order of `docs/architecture.md`, and no files import each other in a circle.

mod imports;

use std::fs;
use std::path::Path;

use imports::{Crate, circles};

/// The paths within `src/` and the texts of the Rust files in a folder, other than tests.
fn sources_under(folder: &str) -> Vec<(String, String)> {
    let mut sources = Vec::new();
    for entry in fs::read_dir(Path::new("src").join(folder)).unwrap().map(Result::unwrap) {
        let file = format!("{folder}{}", entry.file_name().display());
        if entry.path().file_stem().is_some_and(|stem| stem == "tests") {
            continue;
        } else if entry.path().is_dir() {
            sources.extend(sources_under(&format!("{file}/")));
        } else if file.ends_with(".rs") {
            sources.push((file, fs::read_to_string(entry.path()).unwrap()));
        }
    }
    sources
}

fn pdec() -> Crate {
    let sources = sources_under("");
    assert!(sources.len() > 100);
    Crate::parse(sources.iter().map(|(file, text)| (file.as_str(), text.as_str())))
}

/// A sentence for each import of a top-level module that comes later in the order.
fn imports_out_of_order(source: &Crate, order: &[&str]) -> Vec<String> {
    let mut faults = Vec::new();
    for (file, named) in source.top_level_modules_named() {
        let own = file.split(['/', '.']).next().unwrap();
        if ["lib", "main", "fuzzing"].contains(&own) {
            continue;
        }
        let place = order.iter().position(|&module| module == own);
        let place = place.unwrap_or_else(|| panic!("the pipeline's table leaves out `{own}`"));
        if order[place + 1..].contains(&named.as_str()) {
            faults.push(format!("{file} imports {named}"));
        }
    }
    faults
}

#[test]
fn each_module_imports_only_those_before_it() {
    let page = fs::read_to_string("docs/architecture.md").unwrap();
    let (_, pipeline) = page.split_once("## Pipeline").unwrap();
    let rows = pipeline.split("\n## ").next().unwrap().lines().filter(|row| row.starts_with("| `"));
    let order: Vec<&str> =
        rows.flat_map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2)).collect();
    assert!(order.len() > 10);
    assert_eq!(imports_out_of_order(&pdec(), &order), [""; 0]);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let imports = pdec().imports();
    let mut listing = String::new();
    for circle in circles(&imports) {
        listing += "\ncircle:\n";
        for &file in &circle {
            for (other, items) in &imports[file] {
                if circle.contains(other.as_str()) {
                    listing += &format!("  {file} takes {items:?} from {other}\n");
                }
            }
        }
    }
    assert!(listing.is_empty(), "move what these files share to where it belongs:\n{listing}");
}

/// The circles among made-up files, each as its files with spaces between.
fn circles_among(files: &[(&str, &str)]) -> Vec<String> {
    let imports = Crate::parse([("lib.rs", "")].iter().chain(files).copied()).imports();
    circles(&imports).into_iter().map(|circle| Vec::from_iter(circle).join(" ")).collect()
}

#[test]
fn a_circle_is_found_however_its_imports_are_written() {
    for import in [
        "use crate::b::B;",
        "use super::{b::{B as Other}};",
        "use crate::b::{self}; fn f(_: b::B) {}",
        "use crate::b::*; fn f(_: Vec<B>) {}",
        "pub use crate::b::B; fn f(_: B) {}",
        "fn f() { crate::b::B::new(); }",
        "fn f() { use crate::b::B; }",
        "fn f() { println!(\"{:?}\", (crate::b::B::new(), 1)); }",
        "mod inner { use super::super::b::B; }",
    ] {
        let files = [
            ("a.rs", &*format!("pub struct A; {import}")),
            ("b.rs", "use crate::c::C; pub struct B;"),
            ("c.rs", "use crate::a::A; pub struct C;"),
            ("outside.rs", "use crate::a::A;"),
        ];
        assert_eq!(circles_among(&files), ["a.rs b.rs c.rs"], "{import}");
    }
}

#[test]
fn re_exports_are_followed_to_the_defining_file() {
    for exports in ["pub use self::{a::a, b::B};", "pub use a::a; pub use b::*;"] {
        let files = [
            ("m/mod.rs", exports),
            ("m/a.rs", "use super::B; pub fn a() {}"),
            ("m/b.rs", "use crate::m::a; pub struct B;"),
        ];
        assert_eq!(circles_among(&files), ["m/a.rs m/b.rs"], "{exports}");
    }
}

#[test]
fn a_child_may_take_from_its_parent_only_if_the_parent_does_not_use_it() {
    let with_parent = |code: &str| {
        let parent = format!("mod child; pub use child::work; pub struct Shared; {code}");
        circles_among(&[
            ("m/mod.rs", &parent),
            ("m/child.rs", "use super::Shared; pub fn work() {}"),
        ])
    };
    assert_eq!(with_parent("fn f() { child::work() }"), ["m/child.rs m/mod.rs"]);
    assert_eq!(with_parent("fn f() { work() }"), ["m/child.rs m/mod.rs"]);
    for harmless in [
        "",
        "/// See [`child::work`].\nconst NAME: &str = \"child::work\";",
        "fn f(x: X) { assert!(x.work()) }",
        "#[cfg(test)] mod tests { use super::child::work; }",
    ] {
        assert_eq!(with_parent(harmless), [""; 0], "{harmless}");
    }
}

#[test]
fn an_import_from_later_in_the_pipeline_is_found() {
    for import in [
        "use crate::{early::E, late::L};",
        "pub use crate::late::*;",
        "fn f(_: super::super::late::L) {}",
        "#[cfg(test)] mod tests { use crate::late::L; }",
    ] {
        let source = Crate::parse([("early/a.rs", import), ("late.rs", "use crate::early::a;")]);
        let faults = imports_out_of_order(&source, &["early", "late"]);
        assert_eq!(faults, ["early/a.rs imports late"], "{import}");
    }
}
