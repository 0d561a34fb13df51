//! Where conditions hold.

use super::*;
use crate::geometry::Side;

fn patches(statements: &str) -> String {
    let problem = sound(&format!("{PLATE}{statements}"));
    let sites =
        problem.conditions[1].place.patches.iter().map(|patch| problem.names().site(&patch.site));
    sites.collect::<Vec<_>>().join(" | ")
}

#[test]
fn each_kind_of_condition_finds_its_patches() {
    let cases = [
        ("equation v = u(x = 0)", ""),
        ("initial u = 0", "t = 1"),
        ("initial u(t = 1) = 0", "t = 1"),
        ("initial u = 0 at x = 0.5", "x = 0.5, t = 1"),
        ("boundary u = 0", "x = 0 | x = 1 | y = 0 | y = 2"),
        ("boundary u = 0 on domain\nperiodic x", "y = 0 | y = 2"),
        ("boundary u = 0 at y = 2 or x = 0 and t = 2 or y = 2", "y = 2 | x = 0, t = 2"),
        ("boundary u(x = 1) = u(x = 0)", "x = 0"),
        ("boundary u(x = 0.5) = u(x = 1)", "x = 1"),
        ("boundary u = v(x = 0) at y = 0", "y = 0"),
        ("boundary u = 0 where x < 0.5", "x = 0 | y = 0 | y = 2"),
        ("boundary u = 0 where x + y > 2.5", "x = 1 | y = 2"),
        ("boundary u = 0 where dot(normal, (1, 1)) < 0", "x = 0 | y = 0"),
        ("constraint u(x = 0.5) = 1", "x = 0.5"),
        ("constraint dn(u) = 0 at x = 0, y = 1", "x = 0, y = 1"),
    ];
    for (statements, expected) in cases {
        assert_eq!(patches(statements), expected, "{statements}");
    }
}

#[test]
fn a_pin_within_rounding_of_an_end_is_that_end() {
    let problem = sound(
        "domain x in [0, 0.3]\nfield u\nboundary u = 0 at x = 0.1*3 or x = sin(pi)\nequation u' = 1",
    );
    let faces = [Side::High, Side::Low].map(|side| problem.domain.face(0, side));
    assert_eq!(problem.conditions[0].place.patches, faces);
}

#[test]
fn unsuitable_places_are_refused() {
    assert_refused(
        Code::OutsideDomain,
        &["boundary u = 0 at x = 1.000001", "equation v = u(t = 0)"],
    );
    assert_refused(
        Code::BadPlace,
        &[
            "boundary u = 0 at x = 0.5",
            "boundary u(t = 3) = 0",
            "periodic x\nboundary u = 0 at x = 0",
            "periodic x, y\nboundary u = 0",
            "initial u(t = 2) = 0",
            "initial u = 0 at t = 3",
            "equation v = 0 at x = 0",
            "constraint u = 0",
        ],
    );
    assert_refused(
        Code::EmptyPlace,
        &["initial u = 0 where t > 1", "equation v = 0 where x*y > 2"],
    );
    assert_refused(Code::MisplacedField, &["equation v = 0 where u > 0", "exact u = v"]);
    assert_refused(
        Code::NoNormal,
        &[
            "initial dn(u) = 0",
            "equation v = 0 where normal_x > 0",
            "boundary dn(u)(x = 0.5) = u",
            "exact u = normal_x",
        ],
    );
}

#[test]
fn known_parts_must_be_finite_only_where_they_are_needed() {
    assert_refused(
        Code::NotFinite,
        &[
            "equation v = sqrt(x - 0.5)",
            "boundary u/x = 0",
            "initial u = log(t - 1)",
            "equation v/0 = 1",
            "equation v = if x < 0.7 then 0 else u*log(0.9 - x)",
            "exact u = log(y - 1)",
        ],
    );
    for guarded in [
        "equation v = u/x",
        "equation v = log(u - 2)",
        "boundary u/x = 0 at x = 1",
        "equation v = sqrt(x - 0.5) where x > 0.5",
        "boundary u = if x > 0 then sin(x)/x else 1",
        "equation v = if x < 0.5 then u else u*sqrt(x - 0.5)",
    ] {
        assert_eq!(codes(&format!("{PLATE}{guarded}")), [], "{guarded}");
    }
}
