//! The special functions against SciPy's values, and their derivatives against the equations that define them.

use crate::symbolic::*;

/// An order, an argument and the value.
type Known = (i16, f64, f64);

const J: &[Known] = &[
    (0, 0.5, 0.938469807240813),
    (1, -7.25, -0.06858170065313174),
    (-3, 2.5, -0.21660039103911358),
    (20, 4.0, 3.559511628593859e-13),
    (2, 150.0, -9.451180670874019e-05),
];
const Y: &[Known] = &[
    (0, 0.001, -4.471416611375924),
    (1, 7.25, -0.2893479941975871),
    (-3, 2.5, 0.7560554967536711),
    (20, 4.0, -45637199262.22013),
    (2, 150.0, 0.06514964759369818),
];
const I: &[Known] = &[
    (0, 0.001, 1.0000002500000158),
    (0, 24.9, 5235629675.804421),
    (0, 25.1, 6369018573.803497),
    (1, -7.25, -197.30156586563817),
    (-3, 2.5, 0.4743704087780359),
    (5, 37.0, 547859934493506.6),
    (5, 38.0, 1482802116635142.5),
    (40, 3.0, 1.431604265712083e-41),
    (40, 600.0, 1.6191484155763934e+258),
    (2, 690.0, 6.974242274116546e+297),
];
const K: &[Known] = &[
    (0, 1e-09, 20.839197352604824),
    (1, 1e-09, 999999999.9999999),
    (0, 0.999, 0.4216268573081353),
    (1, 0.999, 0.6029312763230122),
    (0, 1.0, 0.42102443824070834),
    (1, 1.0, 0.6019072301972346),
    (-3, 2.5, 0.26822714639344925),
    (40, 3.0, 8.706994065608117e+38),
    (1, 30.0, 2.167732001891549e-14),
    (2, 600.0, 1.3603517240552286e-262),
];
const POLYGAMMA: &[Known] = &[
    (0, 0.001, -1000.5755719318103),
    (0, 1.0, -0.5772156649015329),
    (0, 9.5, 2.1977378764029494),
    (0, 1000000.0, 13.81551005796419),
    (0, -2.3, 3.3173231575618236),
    (1, 0.5, 4.93480220054468),
    (1, -2.3, 14.725912160961292),
    (2, 11.9, -0.007679939159328306),
    (2, -0.75, -124.5869991967962),
    (3, 40.0, 3.24414001515635e-05),
    (6, 0.3, -3292298.1329083717),
    (12, 7.5, -0.002543191739694395),
];
const GAMMA: &[(f64, f64)] = &[
    (0.25, 3.625609908221908),
    (5.0, 24.0),
    (-2.5, -0.9453087204829419),
    (1e-05, 99999.42279422554),
    (150.3, 1.7112969992195767e+261),
];

fn at(pool: &Pool, expr: Expr, x: f64) -> f64 {
    let program = Program::new(pool, &[expr]);
    program.evaluate(&vec![&[x][..]; program.inputs.len()], 1)[0][0]
}

fn assert_near(found: f64, expected: f64, what: impl std::fmt::Debug) {
    assert!((found / expected - 1.0).abs() < 5e-14, "{what:?}: {found:e} is not {expected:e}");
}

#[test]
fn values_are_scipys() {
    let mut pool = Pool::default();
    let x = pool.variable(0);
    for (kind, known) in Bessel::ALL.into_iter().zip([J, Y, I, K]) {
        for &(order, argument, value) in known {
            let function = pool.bessel(kind, order, x);
            assert_near(at(&pool, function, argument), value, (kind, order, argument));
        }
    }
    for &(argument, value) in GAMMA {
        let number = pool.number(argument);
        let function = pool.gamma(number);
        assert_near(pool.as_number(function).unwrap(), value, argument);
    }
    for &(order, argument, value) in POLYGAMMA {
        assert_near(Special::Polygamma(order as u16).apply(argument), value, (order, argument));
    }
}

#[test]
fn poles_and_ends_are_infinite_or_undefined() {
    let [i, k] =
        [Bessel::I, Bessel::K].map(|kind| move |order, x| Special::Bessel(kind, order).apply(x));
    let infinity = f64::INFINITY;
    assert_eq!(
        [i(0, 0.0), i(3, 0.0), i(0, 800.0), i(999, 4e5), i(1, -infinity)],
        [1.0, 0.0, infinity, infinity, -infinity]
    );
    assert_eq!(
        [k(0, 0.0), k(2, 800.0), k(2, infinity), k(900, 1.0)],
        [infinity, 0.0, 0.0, infinity]
    );
    let undefined =
        [k(0, -1.0), k(1, f64::NAN), i(1, f64::NAN), Special::Polygamma(1).apply(f64::NAN)];
    assert!(undefined.iter().all(|value| value.is_nan()));
}

/// The equation holds everywhere, so its derivatives do too.
#[test]
fn derivatives_meet_bessels_equation() {
    for kind in Bessel::ALL {
        for order in [0, 1, -2, 5] {
            let mut pool = Pool::default();
            let (x, sign) =
                (pool.variable(0), if matches!(kind, Bessel::J | Bessel::Y) { 1.0 } else { -1.0 });
            let value = pool.bessel(kind, order, x);
            let slope = pool.diff(value, 0);
            let curvature = pool.diff(slope, 0);
            let mut sides = [
                x * x * curvature + x * slope,
                (f64::from(order * order) - sign * (x * x)) * value,
            ]
            .map(|side| pool.build(side));
            for _ in 0..4 {
                let [left, right] = sides.map(|side| at(&pool, side, 1.7));
                assert!((left / right - 1.0).abs() < 1e-11, "{kind:?} {order}: {left} and {right}");
                sides = sides.map(|side| pool.diff(side, 0));
            }
        }
    }
}

#[test]
fn derivatives_of_gamma_keep_its_recurrence() {
    let mut pool = Pool::default();
    let x = pool.variable(0);
    let (next, gamma) = (pool.shift(x, 1.0), pool.gamma(x));
    let mut sides = [pool.gamma(next), pool.mul(x, gamma)];
    for _ in 0..5 {
        sides = sides.map(|side| pool.diff(side, 0));
        for x in [2.6, -1.4] {
            let [left, right] = sides.map(|side| at(&pool, side, x));
            assert!((left / right - 1.0).abs() < 1e-11, "{left} and {right} at {x}");
        }
    }
    let slope = pool.diff(gamma, 0);
    assert_near(at(&pool, slope, 1.0), -EULER, "the slope at 1");
}

#[test]
fn a_remainder_has_the_divisors_sign_and_steps_at_its_multiples() {
    let mut pool = Pool::default();
    let x = pool.variable(0);
    for (divisor, remainders) in [(2.0, [1.5, 0.5, 0.0]), (-2.0, [-0.5, -1.5, 0.0])] {
        let divisor = pool.number(divisor);
        let remainder = pool.modulo(x, divisor);
        assert_eq!([5.5, -5.5, 4.0].map(|x| at(&pool, remainder, x)), remainders);
        let (slope, steps) = (pool.diff(remainder, 0), pool.steps(remainder));
        assert_eq!((pool.as_number(slope), steps.len()), (Some(1.0), 1));
        assert!(at(&pool, steps[0], 3.9) * at(&pool, steps[0], 4.1) < 0.0);
    }
}
