//! Fundamental solutions: what makes the highest derivatives of an equation equal a unit source at a point.

use std::f64::consts::PI;

use crate::check::tuning::{DIRECTIONS_OF_A_RESPONSE, MOST_HARMONICS, NEGLIGIBLE_HARMONIC};
use crate::geometry::Points;
use crate::symbolic::{Derivative, Expr, FieldRef, Pool};

/// One of an equation's highest derivatives.
pub struct Principal {
    pub reference: FieldRef,
    /// Its factor in the equation, and that factor at the source.
    pub slope: Expr,
    pub coefficient: Expr,
}

pub struct Offsets {
    /// Each variable, with the distance from the source along it.
    pub each: Vec<(usize, Expr)>,
    /// The length at which a logarithm of the distance is zero.
    pub size: f64,
}

/// For an elliptic operator of the second order, or a plate's. Coefficients that vary are tested `anywhere`.
pub fn of_one_field(
    pool: &mut Pool,
    anywhere: &Points,
    terms: &[Principal],
    Offsets { each, size }: &Offsets,
) -> Option<Expr> {
    let zero = pool.number(0.0);
    let of = |axes: &[usize]| {
        let derivative = Derivative::new(axes.iter().map(|&axis| each[axis].0).collect());
        terms
            .iter()
            .find(|term| term.reference.derivative == derivative)
            .map_or(zero, |term| term.coefficient)
    };
    let order = terms.first()?.reference.derivative.order();
    let is_plain = |term: &Principal| {
        term.reference
            .derivative
            .variables()
            .iter()
            .all(|variable| each.iter().any(|own| own.0 == *variable))
    };
    terms.iter().all(is_plain).then_some(())?;
    let value = |pool: &Pool, expr: Expr| anywhere.evaluate(pool, expr)[0];
    let offset = |axis: usize| each[axis].1;
    if (order, each.len()) == (4, 2) {
        let [first, mixed, last] = [of(&[0; 4]), of(&[0, 0, 1, 1]), of(&[1; 4])]
            .map(|coefficient| value(pool, coefficient));
        let is_isotropic = terms.len() == 3
            && [0.5 * mixed, last]
                .iter()
                .all(|other| (other / first - 1.0).abs() < NEGLIGIBLE_HARMONIC);
        let square = pool.build(offset(0).pow(2.0) + offset(1).pow(2.0));
        return is_isotropic.then(|| {
            pool.build(square * (square / (size * size)).ln() / (16.0 * PI * of(&[0; 4])))
        });
    }
    (order == 2 && each.len() <= 3).then_some(())?;
    // The coefficients as a symmetric matrix over its first entry. With two variables its third row is that of the identity.
    let mut entry = |row: usize, column: usize| match row.max(column) < each.len() {
        true => {
            pool.build(if row == column { 1.0 } else { 0.5 } * of(&[row, column]) / of(&[0, 0]))
        }
        false => pool.number(f64::from(row == column)),
    };
    let matrix = [0, 1, 2].map(|row| [0, 1, 2].map(|column| entry(row, column)));
    let cofactor = |row: usize, column: usize| {
        let at = |down: usize, along: usize| matrix[(row + down) % 3][(column + along) % 3];
        at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1)
    };
    let determinant = pool.build(
        matrix[0][0] * cofactor(0, 0)
            + matrix[0][1] * cofactor(0, 1)
            + matrix[0][2] * cofactor(0, 2),
    );
    let minor = pool.build(cofactor(2, 2));
    (value(pool, determinant) > 0.0 && value(pool, minor) > 0.0).then_some(())?;
    let pairs = (0..each.len()).flat_map(|row| (0..each.len()).map(move |column| (row, column)));
    let products = Vec::from_iter(
        pairs.map(|(row, column)| pool.build(cofactor(row, column) * offset(row) * offset(column))),
    );
    let square = pool.sum(products);
    let response = if each.len() == 2 {
        (square / (size * size)).ln() / determinant.sqrt()
    } else {
        -square.pow(-0.5)
    };
    Some(pool.build(response / (4.0 * PI * of(&[0, 0]))))
}

/// For two fields in a plane, in two equations of the second order with constant coefficients. The source is in the first.
///
/// The response is the mean, over directions `ω`, of `A(ω)⁻¹·log|ω·x|/2π`, where `A` is the equations' symbol. That is a
/// logarithm of the distance plus a Fourier series in the angle, which has one term for an isotropic solid.
pub fn of_a_pair(
    pool: &mut Pool,
    fields: [usize; 2],
    rows: [&[Principal]; 2],
    Offsets { each, size }: &Offsets,
) -> Option<[Expr; 2]> {
    let &[(first, x), (second, y)] = &each[..] else { return None };
    let mut samples = Vec::new();
    for index in 0..DIRECTIONS_OF_A_RESPONSE {
        let (angle, mut symbol) =
            (PI * index as f64 / DIRECTIONS_OF_A_RESPONSE as f64, [[0.0; 2]; 2]);
        for (row, terms) in symbol.iter_mut().zip(rows) {
            for Principal { reference: FieldRef { field, derivative, .. }, coefficient, .. } in
                terms
            {
                let orders = [first, second].map(|variable| derivative.order_in(variable) as i32);
                (derivative.order() == 2 && orders[0] + orders[1] == 2).then_some(())?;
                row[fields.iter().position(|own| own == field)?] += pool.as_number(*coefficient)?
                    * angle.cos().powi(orders[0])
                    * angle.sin().powi(orders[1]);
            }
        }
        let determinant = symbol[0][0] * symbol[1][1] - symbol[0][1] * symbol[1][0];
        samples.push((angle, [symbol[1][1] / determinant, -symbol[1][0] / determinant]));
    }
    let mean = |field: usize, wave: &dyn Fn(f64) -> f64| {
        samples.iter().map(|(angle, column)| column[field] * wave(*angle)).sum::<f64>()
            / samples.len() as f64
    };
    let largest = samples.iter().flat_map(|sample| sample.1).map(f64::abs).fold(0.0, f64::max);
    let square = pool.build(x.pow(2.0) + y.pow(2.0));
    let turn =
        [(x.pow(2.0) - y.pow(2.0)) / square, 2.0 * x * y / square].map(|part| pool.build(part));
    let mut responses = [0, 1].map(|field| {
        pool.build(mean(field, &|_| 1.0) / (4.0 * PI) * (square / (size * size)).ln())
    });
    let mut waves = turn;
    for harmonic in 1..=MOST_HARMONICS {
        let (frequency, factor) =
            (2.0 * harmonic as f64, -(-1f64).powi(harmonic) / (2.0 * PI * harmonic as f64));
        for (field, response) in responses.iter_mut().enumerate() {
            for (wave, shape) in waves.into_iter().zip([f64::cos, f64::sin]) {
                let amplitude = mean(field, &|angle| shape(frequency * angle));
                if amplitude.is_nan() || amplitude.abs() > NEGLIGIBLE_HARMONIC * largest {
                    (harmonic + 1 < MOST_HARMONICS).then_some(())?;
                    *response = pool.build(*response + factor * amplitude * wave);
                }
            }
        }
        waves = [waves[0] * turn[0] - waves[1] * turn[1], waves[0] * turn[1] + waves[1] * turn[0]]
            .map(|part| pool.build(part));
    }
    Some(responses)
}
