//! The names that the language provides.

use crate::symbolic::Unary;

/// The functions beside those in [`Unary`].
const FUNCTIONS: [&str; 11] =
    ["atan2", "min", "max", "sum", "diff", "laplacian", "grad", "div", "dot", "dn", "integral"];
/// Unlike the others, a file may declare these names for itself.
pub const SPECIAL_FUNCTIONS: [&str; 11] = [
    "mod", "besselj", "bessely", "besseli", "besselk", "gamma", "re", "im", "conj", "arg", "delta",
];
const VALUES: [&str; 3] = ["pi", "π", "normal"];

pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    Unary::ALL.iter().map(|operation| operation.name()).chain(FUNCTIONS).chain(VALUES)
}

pub fn is_built_in(name: &str) -> bool {
    built_in_names().any(|built_in| built_in == name)
}

pub fn is_built_in_function(name: &str) -> bool {
    is_built_in(name) && !VALUES.contains(&name)
}

pub fn is_special_function(name: &str) -> bool {
    SPECIAL_FUNCTIONS.contains(&name)
}
