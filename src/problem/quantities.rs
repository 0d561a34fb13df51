//! Expressions that are asked of a solved problem, and may use its constants and definitions.

use std::collections::HashMap;

use crate::geometry::Patch;
use crate::symbolic::{Expr, FieldRef, Node, Pool, Site};

/// A named number or vector.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    pub name: String,
    pub components: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub struct Quantities {
    pub pool: Pool,
    pub list: Vec<Quantity>,
    /// For each reference to an integral's mean, what is to be averaged.
    pub means: HashMap<Expr, Mean>,
    /// Each field's variables, where that is known.
    pub variables: Vec<Vec<usize>>,
}

/// An integral over a divisor.
#[derive(Clone, Debug)]
pub struct Mean {
    pub integrand: Expr,
    /// The part of the boundary that it is over, unless it is over the region.
    pub over: Option<Vec<Patch>>,
    pub divisor: f64,
    /// Where it is taken, which chooses the region if that depends on the parameters.
    pub site: Site,
    /// Those of the parameters and time that it changes with, so that each point needs its own.
    pub follows: Vec<usize>,
}

impl Quantities {
    pub fn of_fields(names: &[String]) -> Self {
        let mut pool = Pool::default();
        let quantity = |(field, name): (usize, &String)| Quantity {
            name: name.clone(),
            components: vec![pool.field(field)],
        };
        let list = names.iter().enumerate().map(quantity).collect();
        Quantities { pool, list, means: HashMap::new(), variables: Vec::new() }
    }

    pub fn components(&self) -> Vec<Expr> {
        self.list.iter().flat_map(|quantity| quantity.components.iter().copied()).collect()
    }

    /// Whether a quantity changes along a variable.
    pub fn varies(&self, quantity: &Quantity, variable: usize) -> bool {
        self.pool.reachable(&quantity.components).into_iter().any(|part| {
            match (self.means.get(&part), &self.pool[part]) {
                (Some(mean), _) => mean.follows.contains(&variable),
                (_, Node::Variable(index)) => *index == variable,
                (_, Node::Field(FieldRef { field, site, .. })) => {
                    site.is_computed_from(variable)
                        || !site.sets(variable)
                            && self.variables.get(*field).is_none_or(|own| own.contains(&variable))
                }
                _ => false,
            }
        })
    }

    /// A name for each component. A vector's are numbered, as a condition's are.
    pub fn component_names(&self) -> Vec<String> {
        let names = |Quantity { name, components }: &Quantity| match components.len() {
            1 => vec![name.clone()],
            count => (1..=count).map(|number| format!("{name}[{number}]")).collect(),
        };
        self.list.iter().flat_map(names).collect()
    }
}
