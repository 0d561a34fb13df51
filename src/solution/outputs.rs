//! A problem's `output` statements, once it is solved.

use super::{Definitions, Solution};
use crate::check::output_names;
use crate::geometry::Points;
use crate::problem::{Quantities, Quantity};

pub struct Outputs {
    /// Each component of those that are plain numbers, with its name.
    pub numbers: Vec<(String, f64)>,
    /// The fields, and then the other outputs.
    pub columns: Quantities,
}

impl Solution {
    pub fn outputs(&self, definitions: &Definitions) -> Outputs {
        let names = output_names(&definitions.source);
        let all = (!names.is_empty()).then(|| self.quantities(definitions, &names).ok()).flatten();
        let Some(all) = all else {
            return Outputs {
                numbers: Vec::new(),
                columns: Quantities::of_fields(self.field_names()),
            };
        };
        let (domain, mut columns) = (self.domain(), all.clone());
        let is_a_number = |quantity: &mut Quantity| {
            (0..domain.dimension()).all(|variable| !all.varies(quantity, variable))
        };
        let list = columns.list.extract_if(self.field_names().len().., is_a_number).collect();
        let constant = Quantities { list, ..all.clone() };
        let anywhere =
            Points::new(domain.variables.iter().map(|variable| vec![variable.low]).collect());
        let values = self.evaluate(&constant, &anywhere).concat();
        Outputs { numbers: constant.component_names().into_iter().zip(values).collect(), columns }
    }
}
