//! Counting on shapes, and with materials, integrals and measurements.

use super::*;

const HOLE: &str = "shape hole = disk(center = (0.5, 0.5), radius = 0.2); geometry domain - hole";
const WEDGE: &str = "shape wedge = polygon((0, 0), (1, 0), (0, 1)); geometry wedge";
const LAYERS: &str = "let k = if x < 0.5 then 1 else 9";
/// The file has `T` at many places and times.
const WIRE: &str = "domain x in [0, 0.1]; time t in [0, 120]; field T";

#[test]
fn shapes_need_as_many_conditions_as_faces() {
    assert_finds(
        &[Code::MissingCondition],
        &[
            (
                SQUARE,
                &format!("{HOLE}; equation div((1 + x)*grad(u)) = 1; boundary u = 0 on domain"),
            ),
            (
                SQUARE,
                &format!(
                    "{HOLE}; equation laplacian(laplacian(u)) = 1; boundary u = 0; boundary dn(u) = 0 on domain"
                ),
            ),
            (SOLID, &format!("{HOLE}; boundary (u, v) = (x, 0) on domain; boundary u = 0 on hole")),
            (
                PLATE,
                &format!("{HOLE}; equation u_t + u_x = 0; initial u = 0; boundary u = t at x = 0"),
            ),
            (
                SQUARE,
                &format!("{WEDGE}; equation laplacian(u) = 1; boundary u = 0 at x = 0 or y = 0"),
            ),
        ],
    );
    assert_finds(
        &[Code::MissingInitialCondition],
        &[(
            PLATE,
            &format!("{HOLE}; equation u_tt = laplacian(u); initial u = 0; boundary u = t^2"),
        )],
    );
    assert_finds(
        &[Code::TooManyConditions],
        &[(
            SQUARE,
            &format!(
                "{HOLE}; equation laplacian(u) = 1; boundary u = 0; boundary dn(u) = 0 on hole"
            ),
        )],
    );
    assert_finds(
        &[Code::ConflictingValues],
        &[
            (
                SQUARE,
                &format!(
                    "{HOLE}; equation laplacian(u) = u; boundary dn(u) = 0; boundary 2*dn(u) = 1 on hole"
                ),
            ),
            (
                SQUARE,
                &format!(
                    "{WEDGE}; equation laplacian(u) = 0; boundary u = 0 on wedge; boundary u = 1 at x = 0"
                ),
            ),
        ],
    );
    assert_finds(
        &[Code::FreeConstant],
        &[(
            STOKES,
            &format!("{HOLE}; boundary (u, v) = (1, 0) on domain; boundary (u, v) = 0 on hole"),
        )],
    );
    assert_finds(
        &[Code::TooFewEquations],
        &[(
            SQUARE,
            &format!("{HOLE}; field v; equation laplacian(u) = v; boundary (u, v) = (x, 0)"),
        )],
    );
}

#[test]
fn sound_shapes_pass() {
    let disk = "shape d = disk(center = (0.5, 0.5), radius = 0.5); geometry d";
    assert_finds(
        &[],
        &[
            (SQUARE, &format!("{disk}; equation laplacian(u) = 1; boundary u = 0 on d")),
            (
                SQUARE,
                &format!(
                    "{disk}; equation u - div((0.25 - (x - 0.5)^2 - (y - 0.5)^2)*grad(u)) = x"
                ),
            ),
            (SQUARE, &format!("{WEDGE}; equation u_xx = 1; boundary u = 0 where y > 0")),
            (
                SQUARE,
                &format!(
                    "{HOLE}; equation laplacian(u) = 1; boundary u = 0; boundary 2*u = 0 on hole"
                ),
            ),
            (
                PLATE,
                &format!(
                    "{HOLE}; equation u_t + u_x = 0; initial u = 0; boundary u = t where normal_x < 0"
                ),
            ),
            (SQUARE, &format!("{HOLE}; periodic x; equation laplacian(u) = 1; boundary u = 0")),
            (
                SQUARE,
                &format!(
                    "{HOLE}; equation laplacian(u) = 1; boundary u = 0 on hole; boundary u = 0 at y = 0 or y = 1; \
            boundary u(x = 0) = u(x = 1); boundary u_x(x = 0) = u_x(x = 1)"
                ),
            ),
        ],
    );
}

#[test]
fn materials_and_integrals_are_counted() {
    assert_finds(
        &[Code::MissingCondition],
        &[
            (LINE, &format!("{LAYERS}; equation (k*u')' = 1; boundary u = 0 at x = 0")),
            (
                SQUARE,
                &format!("{LAYERS}; equation div(k*grad(u)) = 1; boundary u = 0 at x = 0 or x = 1"),
            ),
            (ROD, "equation u_t = u_xx + integral(u); initial u = 1; boundary u = 1 at x = 0"),
            (
                SQUARE,
                "equation laplacian(u) = x; boundary u = 0 at x = 0; constraint integral(u) = 1",
            ),
        ],
    );
    assert_finds(
        &[Code::FreeConstant],
        &[
            (LINE, &format!("{LAYERS}; equation (k*u')' = cos(pi*x); boundary u' = 0")),
            (LINE, "equation u'' = u - integral(u) + cos(pi*x); boundary u' = 0"),
        ],
    );
    assert_finds(
        &[],
        &[
            (
                ROD,
                "equation u_t = u_xx; initial u = 1; boundary u = 1 at x = 0; constraint integral(u) = 1 + t",
            ),
            (LINE, "equation u'' = 1; boundary u = 0 at x = 0; constraint integral(u) = 1"),
            (
                SQUARE,
                "equation laplacian(u) = cos(pi*x); boundary dn(u) = 0; constraint integral(u) = 0",
            ),
        ],
    );
}

#[test]
fn measurements_stand_in_for_what_they_can_determine() {
    // This file has `u` along the rod at one time.
    let (rod, profile) =
        ("domain x in [0, 1]; time t in [0, 0.5]; field u", "data u from \"heated_rod.csv\"");
    assert_finds(
        &[],
        &[
            (WIRE, "unknown D = 1e-5; equation T_t = D*T_xx; data T from \"rod.csv\""),
            (rod, &format!("equation u_t = u_xx/100; boundary u = 0; {profile}")),
        ],
    );
    assert_finds(
        &[Code::Undetermined],
        &[(
            rod,
            &format!("field q; equation u_t = u_xx + q; initial u = 0; boundary u = 0; {profile}"),
        )],
    );
    assert_finds(
        &[Code::MissingCondition],
        &[(rod, &format!("equation u_t = u_xx; initial u = 0; {profile}"))],
    );
    assert_finds(
        &[Code::FreeConstant],
        &[(
            WIRE,
            "equation T_t = 1e-5*T_xx; boundary T_x = 0; data T_x from \"rod.csv\" (T_x = \"gradient\")",
        )],
    );
}
