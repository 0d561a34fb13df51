//! Inputs for breaks in initial data that a linear equation carries along at a constant speed.

use std::f64::consts::PI;

use crate::analysis::LinearTerm;
use crate::analysis::scales::Singularity;
use crate::geometry::Domain;
use crate::symbolic::{Formula, Pool, Site};

/// Along a characteristic, an equation of first order allows any jump, and the wave equation any kink.
/// So with such an input, a field that meets the equation on both sides is a true weak solution.
pub fn along_characteristics(
    pool: &mut Pool,
    domain: &Domain,
    equations: &[&[LinearTerm]],
    site: Site,
    [space, time]: [usize; 2],
) -> Option<Singularity> {
    let [terms] = equations else { return None };
    let transport = Transport::of(pool, terms, [space, time])?;
    let (range, origin, start) =
        (&domain.variables[space], site.value_of(space)?, site.value_of(time)?);
    // The distance from a break that starts at `origin`, in lengths of the range.
    let distance = |origin: f64, speed: f64| {
        let (x, t) = (Formula::Variable(space), Formula::Variable(time));
        range.length().recip() * (x - speed * t + (speed * start - origin))
    };
    let features = match transport {
        Transport::Advection { velocity } if range.periodic => {
            let laps = distance(origin, velocity);
            vec![laps.clone() - laps.floor() - 0.5]
        }
        Transport::Advection { velocity } => vec![0.5 * distance(origin, velocity).sign()],
        Transport::Waves { speed } => {
            // Between walls, a kink and its mirror image each go both ways, and repeat after two lengths.
            let (images, turn) = match range.periodic {
                true => (vec![origin], PI),
                false => (vec![origin, 2.0 * range.low - origin], 0.5 * PI),
            };
            let kinks = |image: f64| {
                [speed, -speed].map(|speed| (turn * distance(image, speed)).sin().abs())
            };
            images.into_iter().flat_map(kinks).collect()
        }
    };
    let features = features.into_iter().map(|feature| pool.build(feature)).collect();
    // On either side of a characteristic the derivatives are no larger than usual.
    let none = pool.number(0.0);
    Some(Singularity { site, features, wavenumbers: [(space, none), (time, none)] })
}

/// An equation's highest derivatives along one space variable and time.
enum Transport {
    /// `u_t + velocity·u_x`
    Advection { velocity: f64 },
    /// `u_tt - speed²·u_xx`
    Waves { speed: f64 },
}

impl Transport {
    /// `None` unless the highest derivatives have constant coefficients and one of the two forms.
    fn of(pool: &Pool, terms: &[LinearTerm], variables: [usize; 2]) -> Option<Self> {
        let order = terms.iter().map(|term| term.reference.derivative.order()).max()?;
        let (mut in_space, mut in_time) = (0.0, 0.0);
        for term in terms.iter().filter(|term| term.reference.derivative.order() == order) {
            let coefficient = pool.as_number(term.slope)?;
            match variables.map(|variable| term.reference.derivative.order_in(variable)) {
                [0, 0] => {}
                [along, 0] if along == order => in_space = coefficient,
                [0, along] if along == order => in_time = coefficient,
                _ => return None,
            }
        }
        let ratio = Some(in_space / in_time).filter(|ratio| ratio.is_finite())?;
        match order {
            1 => Some(Transport::Advection { velocity: ratio }),
            2 if ratio < 0.0 => Some(Transport::Waves { speed: (-ratio).sqrt() }),
            _ => None,
        }
    }
}
