//! Bessel's functions and the gamma function: their spellings and values.

use serde::{Deserialize, Serialize};

use super::{bessel, polygamma};

/// The four solutions of Bessel's equation and of the modified one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Bessel {
    J,
    Y,
    I,
    K,
}

impl Bessel {
    pub const ALL: [Bessel; 4] = [Bessel::J, Bessel::Y, Bessel::I, Bessel::K];

    pub fn name(self) -> &'static str {
        ["besselj", "bessely", "besseli", "besselk"][self as usize]
    }
}

/// A function of one number that belongs to a family, whose members are each other's slopes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Special {
    Bessel(Bessel, u16),
    Gamma,
    /// A derivative of `gamma'/gamma`. No file can name it.
    Polygamma(u16),
}

impl Special {
    pub fn name(self) -> &'static str {
        match self {
            Special::Bessel(kind, _) => kind.name(),
            Special::Gamma => "gamma",
            Special::Polygamma(_) => "polygamma",
        }
    }

    /// It is written before the argument.
    pub fn order(self) -> Option<u16> {
        match self {
            Special::Bessel(_, order) | Special::Polygamma(order) => Some(order),
            Special::Gamma => None,
        }
    }

    pub fn apply(self, a: f64) -> f64 {
        match self {
            Special::Bessel(Bessel::J, order) => libm::jn(order.into(), a),
            Special::Bessel(Bessel::Y, order) => libm::yn(order.into(), a),
            Special::Bessel(Bessel::I, order) => bessel::growing(order, a),
            Special::Bessel(Bessel::K, order) => bessel::decaying(order, a),
            Special::Gamma => libm::tgamma(a),
            Special::Polygamma(order) => polygamma::value(order, a),
        }
    }
}
