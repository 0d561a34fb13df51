//! What the mathematics implies about a solution before there is one, whichever method then finds it.

mod balance;
mod condition_groups;
mod data_wavenumbers;
mod determinant;
mod dispersion;
mod expectations;
mod inverse;
mod linearisation;
pub mod prescribed;
mod ranges;
mod residuals;
mod roots;
pub mod scales;
pub mod survey;
mod symbol;
#[cfg(test)]
mod tests;
pub mod thin_layers;
mod tuning;
pub mod wavenumbers;

pub use self::condition_groups::{ConditionGroup, PointBudget, condition_groups};
pub use self::expectations::Expectations;
pub use self::inverse::{
    DEVIATIONS, leverage, roughness, sought_fields, stated_noise, unknown_value,
};
pub use self::linearisation::{LinearTerm, Linearisation};
use self::prescribed::Prescribed;
pub use self::ranges::FieldScale;
pub use self::residuals::{Scaled, scaled_residual};
pub use self::roots::roots;
pub use self::scales::Scales;
pub use self::symbol::Symbol;
use self::thin_layers::ThinLayer;
use self::wavenumbers::Variation;
use crate::problem::Problem;

/// Everything that is known of a solution from its equations and conditions. No setting affects it.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// The values and derivatives that conditions state outright.
    pub prescribed: Vec<Prescribed>,
    pub linearisation: Linearisation,
    /// One for each variable.
    pub variations: Vec<Variation>,
    pub scales: Scales,
    pub thin_layers: Vec<ThinLayer>,
}

/// What earlier solutions of a problem have shown about its fields. By default, nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hindsight<'a> {
    /// Each field's range, to start from in place of the range of its prescribed values.
    pub ranges: Option<&'a [FieldScale]>,
    /// A lower bound on each field's size, or empty.
    pub least_sizes: &'a [f64],
}

impl Analysis {
    /// Extends the problem's pool with the expressions that the result holds, and changes nothing else.
    pub fn new(problem: &mut Problem, hindsight: Hindsight) -> Self {
        let prescribed = prescribed::find(problem);
        let linearisation = Linearisation::new(problem);
        let ranges = match hindsight.ranges {
            Some(ranges) => ranges.to_vec(),
            None => ranges::of_prescribed_values(problem, &prescribed),
        };
        let variations = wavenumbers::variations(problem, &linearisation, &prescribed, &ranges);
        let mut scales = balance::scales(problem, &linearisation, ranges, &variations);
        for (field, &least) in scales.fields.iter_mut().zip(hindsight.least_sizes) {
            field.size = field.size.max(least);
        }
        let thin_layers = thin_layers::find(&problem.domain, &variations);
        Analysis { prescribed, linearisation, variations, scales, thin_layers }
    }
}
