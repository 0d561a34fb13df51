mod blocks;
mod faults;
mod features;
mod lowering;
mod places;
mod special;

use std::path::Path;

use super::{Checked, check};
use crate::diagnostic::{Code, Source};
use crate::problem::Problem;

/// A sound problem for a test to add to.
const PLATE: &str =
    "domain x in [0, 1], y in [0, 2]\ntime t in [1, 3]\nfield u, v\nequation u_t = v\n";

fn source(text: &str) -> Source {
    Source { name: "test.pde".into(), text: text.into() }
}

fn checked(text: &str) -> Checked {
    check(&source(text), Path::new("."), &[])
}

#[track_caller]
fn sound(text: &str) -> Problem {
    let Checked { problem, diagnostics, .. } = checked(text);
    assert_eq!(diagnostics, [], "{text}");
    problem.unwrap()
}

fn codes(text: &str) -> Vec<Code> {
    checked(text).diagnostics.iter().map(|diagnostic| diagnostic.code).collect()
}

/// Asserts that each addition to [`PLATE`] has this fault and no other.
#[track_caller]
fn assert_refused(code: Code, additions: &[&str]) {
    for addition in additions {
        assert_eq!(codes(&format!("{PLATE}{addition}")), [code], "{addition}");
    }
}
