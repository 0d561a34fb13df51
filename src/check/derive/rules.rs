//! Quadrature rules on [0, 1], for integrands that may be singular at an end.

use crate::check::tuning::{
    CAPUTO_NODES, FINER_SUMS, GRADING_AT_BOTH_ENDS, GRADING_AT_THE_START, LEAST_DISTANCE_OF_A_NODE,
};

/// Each node with its weight.
pub type Rule = Vec<[f64; 2]>;

/// How the nodes crowd towards the ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grading {
    None,
    AtTheStart,
    AtBothEnds,
}

/// A rule for a function that is smooth but for the factor `w^powers[0]·(1 - w)^powers[1]`, or for whatever the grading takes up.
pub fn rule(count: usize, [first, last]: [f64; 2], grading: Grading) -> Rule {
    let (crowding, powers) = match grading {
        Grading::None => (1.0, [first, last]),
        Grading::AtTheStart => {
            (GRADING_AT_THE_START, [(GRADING_AT_THE_START * (first + 1.0) - 1.0).fract(), last])
        }
        Grading::AtBothEnds => (GRADING_AT_BOTH_ENDS, [0.0; 2]),
    };
    let node = |[z, weight]: [f64; 2]| {
        let weight = crowding * weight / (z.powf(powers[0]) * (1.0 - z).powf(powers[1]));
        let (near, far) = (z.powf(crowding), (1.0 - z).powf(crowding));
        match grading {
            Grading::AtBothEnds => {
                [near / (near + far), weight * near * far / (z * (1.0 - z) * (near + far).powi(2))]
            }
            _ => [near, weight * near / z],
        }
    };
    let is_clear = |&[at, _]: &[f64; 2]| {
        grading != Grading::AtBothEnds || at.min(1.0 - at) > LEAST_DISTANCE_OF_A_NODE
    };
    gauss_jacobi(count, powers).into_iter().map(node).filter(is_clear).collect()
}

/// Gauss's rule for the weight `w^b·(1 - w)^a`. Its nodes are the eigenvalues of the orthonormal polynomials' recurrence.
fn gauss_jacobi(count: usize, [b, a]: [f64; 2]) -> Rule {
    let middle = |k: usize| {
        let sum = 2.0 * k as f64 + a + b;
        0.5 + 0.5
            * if k == 0 { (b - a) / (sum + 2.0) } else { (b * b - a * a) / (sum * (sum + 2.0)) }
    };
    let coupling = |k: usize| {
        let (n, sum) = (k as f64, 2.0 * k as f64 + a + b);
        let ratio = if k == 1 { 1.0 } else { (n + a + b) / (sum - 1.0) };
        if k == 0 {
            0.0
        } else {
            (n * (n + a) * (n + b) * ratio / (sum * sum * (sum + 1.0))).sqrt()
        }
    };
    let recurrence = Vec::from_iter((0..=count).map(|k| (middle(k), coupling(k))));
    let nodes_below = |at: f64| {
        let pivots = recurrence[..count].iter().scan(1.0, |pivot, (middle, coupling)| {
            *pivot = middle - at - coupling * coupling / *pivot;
            Some(*pivot)
        });
        pivots.filter(|pivot| *pivot < 0.0).count()
    };
    let mass = libm::tgamma(a + 1.0) * libm::tgamma(b + 1.0) / libm::tgamma(a + b + 2.0);
    let node = |index: usize| {
        let mut ends = [0.0f64, 1.0];
        for _ in 0..f64::MANTISSA_DIGITS + 12 {
            let at = ends[0].midpoint(ends[1]);
            ends[usize::from(nodes_below(at) > index)] = at;
        }
        let (at, mut before, mut value, mut squares) = (ends[0], 0.0, 1.0, 0.0);
        for pair in recurrence.windows(2) {
            squares += value * value;
            (before, value) = (value, ((at - pair[0].0) * value - pair[0].1 * before) / pair[1].1);
        }
        [at, mass / squares]
    };
    (0..count).map(node).collect()
}

/// A function's value, or its rate times the time elapsed, at some share of that time.
pub struct CaputoTerm {
    pub share: f64,
    pub weight: f64,
    pub is_rate: bool,
}

/// Caputo's derivative is their weighted sum over the time elapsed to the power of the `order`.
///
/// The first half of its integral is taken by parts, since a solution's rate is infinite at the start.
pub fn caputo_terms(order: f64, is_finer: bool) -> Vec<CaputoTerm> {
    let [early, late] = CAPUTO_NODES.map(|count| finer(count, is_finer));
    let scale = libm::tgamma(1.0 - order).recip();
    let term = |share: f64, weight: f64, is_rate: bool| CaputoTerm {
        share,
        weight: scale * weight,
        is_rate,
    };
    let mut terms = vec![term(0.5, 2f64.powf(order), false)];
    for [at, weight] in rule(early, [0.0; 2], Grading::AtTheStart) {
        terms.push(term(
            0.5 * at,
            -0.5 * order * weight * (1.0 - 0.5 * at).powf(-order - 1.0),
            false,
        ));
    }
    // A constant has no derivative.
    let weight = -terms.iter().map(|term| term.weight).sum::<f64>();
    terms.push(CaputoTerm { share: 0.0, weight, is_rate: false });
    for [at, weight] in gauss_jacobi(late, [0.0, -order]) {
        terms.push(term(0.5 + 0.5 * at, 0.5f64.powf(1.0 - order) * weight, true));
    }
    terms
}

pub fn finer(count: usize, is_finer: bool) -> usize {
    if is_finer { (FINER_SUMS * count as f64) as usize } else { count }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_integrate_singular_functions() {
        let sum = |rule: Rule, f: fn(f64) -> f64| {
            rule.iter().map(|&[at, weight]| weight * f(at)).sum::<f64>()
        };
        assert!((sum(rule(24, [0.0; 2], Grading::None), f64::exp) - 1f64.exp_m1()).abs() < 1e-14);
        let arc = |w: f64| (w * (1.0 - w)).powf(-0.5);
        assert!((sum(rule(8, [-0.5; 2], Grading::None), arc) - std::f64::consts::PI).abs() < 1e-13);
        let chord = |w: f64| (w / (1.0 - w)).sqrt();
        assert!(
            (sum(rule(24, [0.0, -0.5], Grading::AtTheStart), chord) - std::f64::consts::FRAC_PI_2)
                .abs()
                < 1e-12
        );
        assert!((sum(rule(64, [0.0; 2], Grading::AtBothEnds), f64::ln) + 1.0).abs() < 1e-8);
    }

    #[test]
    fn caputo_derivatives_of_powers_are_right() {
        for (order, power) in [(0.5, 0.5), (0.5, 2.0), (0.9, 0.9), (0.2, 0.2), (0.3, 1.0)] {
            let of_term = |term: &CaputoTerm| match term.is_rate {
                true => term.weight * power * term.share.powf(power - 1.0),
                false => term.weight * term.share.powf(power),
            };
            let ours: f64 = caputo_terms(order, false).iter().map(of_term).sum();
            let exact = libm::tgamma(power + 1.0) / libm::tgamma(power + 1.0 - order);
            assert!((ours - exact).abs() < 1e-9, "{order} {power}: {ours} against {exact}");
        }
    }
}
