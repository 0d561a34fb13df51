//! Expressions that are asked of a solved problem, and may use its constants and definitions.

use std::collections::HashMap;

use crate::geometry::Domain;
use crate::symbolic::{Expr, Node, Pool};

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
}

#[derive(Clone, Copy, Debug)]
pub struct Mean {
    pub integrand: Expr,
    /// Whether the integrand changes with time, so that each point needs the mean at its own time.
    pub follows_time: bool,
}

impl Quantities {
    pub fn of_fields(names: &[String]) -> Self {
        let mut pool = Pool::default();
        let quantity = |(field, name): (usize, &String)| Quantity {
            name: name.clone(),
            components: vec![pool.field(field)],
        };
        let list = names.iter().enumerate().map(quantity).collect();
        Quantities { pool, list, means: HashMap::new() }
    }

    pub fn components(&self) -> Vec<Expr> {
        self.list.iter().flat_map(|quantity| quantity.components.iter().copied()).collect()
    }

    /// Whether a quantity changes along a variable.
    pub fn varies(&self, quantity: &Quantity, domain: &Domain, variable: usize) -> bool {
        self.pool.reachable(&quantity.components).into_iter().any(|part| {
            match self.means.get(&part) {
                Some(mean) => mean.follows_time && domain.time() == Some(variable),
                None => {
                    matches!(self.pool[part], Node::Variable(_) | Node::Field(_))
                        && self.pool.depends_on(part, variable)
                }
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
