//! The TextMate grammar knows the same words as the language.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::check::{SPECIAL_FUNCTIONS, built_in_names};
use crate::syntax::{RESERVED, keywords};

/// The alternatives in the first group of each named rule's pattern.
fn words_of(rules: &[&str]) -> BTreeSet<String> {
    let grammar: Value =
        serde_json::from_str(include_str!("../../../grammar/pde.tmLanguage.json")).unwrap();
    let words = rules.iter().flat_map(|rule| {
        let pattern = grammar["repository"][rule]["match"].as_str().unwrap();
        let (_, group) = pattern.split_once('(').unwrap();
        group.split_once(')').unwrap().0.split('|').map(str::to_owned)
    });
    words.collect()
}

#[test]
fn editors_highlight_every_keyword_and_built_in_name() {
    assert_eq!(
        words_of(&["statement", "labelled", "allow"]),
        keywords().map(String::from).collect()
    );
    assert_eq!(words_of(&["special"]), SPECIAL_FUNCTIONS.map(String::from).into());
    assert_eq!(words_of(&["reserved"]), RESERVED.map(String::from).into());
    assert_eq!(words_of(&["function", "constant"]), built_in_names().map(String::from).collect());
}
