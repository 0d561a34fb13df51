//! `mod`, `gamma` and Bessel's functions.

use super::{PLATE, assert_refused, sound};
use crate::diagnostic::Code;

/// The last condition's residual, with these statements before it.
fn residual(declarations: &str, value: &str) -> String {
    let problem = sound(&format!("{PLATE}{declarations}\nequation v = {value}"));
    problem.pool.display(problem.conditions[1].residual, &problem.names())
}

#[test]
fn they_take_numbers_variables_and_fields() {
    assert_eq!(residual("", "gamma(5) + mod(-7, 3)"), "v - 26");
    assert_eq!(residual("const n = 2", "besselk(-n, u)"), "v - besselk(2, u)");
    assert_eq!(residual("", "diff(besselj(0, x), x)"), "v + besselj(1, x)");
    assert_eq!(residual("", "sum(besseli(n, x), n = 0..1)"), "v - (besseli(0, x) + besseli(1, x))");
}

#[test]
fn a_name_that_the_file_declares_wins() {
    assert_eq!(residual("const gamma = 1.4", "gamma"), "v - 1.4");
    assert_eq!(residual("let besselj(a) = 2*a", "besselj(4)"), "v - 8");
    assert_eq!(residual("field mod", "mod(x = 0)"), "v - mod(x = 0)");
    assert_eq!(residual("let twice(gamma) = 2*gamma", "twice(gamma(4))"), "v - 12");
}

#[test]
fn an_order_is_a_whole_constant_and_comes_first() {
    assert_refused(Code::NotConstant, &["equation v = besselj(x, 0)"]);
    assert_refused(Code::TooLarge, &["equation v = besseli(1e5, x)"]);
    let wrong = ["equation v = bessely(0.5, x)", "equation v = besselj(x)", "equation v = mod(x)"];
    assert_refused(Code::WrongArguments, &wrong);
}
