//! Where a field is taken: at fixed values of some variables, or at values computed from the point.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Binary, Unary};

/// A float compared by its bits, so that it can be part of a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Number(u64);

impl Number {
    pub fn new(value: f64) -> Self {
        // Adding zero turns -0 into 0.
        Self((value + 0.0).to_bits())
    }

    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// Variables that are given other values, such as the `x = 0` of a face or the `t - 1` of a delay.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Site(pub(super) Vec<(usize, Coordinate)>);

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Coordinate {
    Fixed(Number),
    Computed(Recipe),
}

/// A known formula that needs no pool, so that a site means the same in every one. Its last step is its value.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "Vec<Step>")]
pub(super) struct Recipe(pub(super) Arc<[Step]>);

/// Operands are the indices of earlier steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Step {
    Number(Number),
    Variable(usize),
    Normal(usize),
    Unary(Unary, usize),
    Binary(Binary, [usize; 2]),
    Select([usize; 3]),
}

impl TryFrom<Vec<Step>> for Recipe {
    type Error = &'static str;

    fn try_from(steps: Vec<Step>) -> Result<Self, Self::Error> {
        let is_in_order = |(index, step): (usize, &Step)| match step {
            Step::Unary(_, a) => *a < index,
            Step::Binary(_, operands) => operands.iter().all(|&a| a < index),
            Step::Select(operands) => operands.iter().all(|&a| a < index),
            _ => true,
        };
        match !steps.is_empty() && steps.iter().enumerate().all(is_in_order) {
            true => Ok(Recipe(steps.into())),
            false => Err("the steps of a stored place are out of order"),
        }
    }
}

impl Site {
    pub fn at(variable: usize, value: f64) -> Self {
        Self(vec![(variable, Coordinate::Fixed(Number::new(value)))])
    }

    /// The value that a variable is fixed at.
    pub fn value_of(&self, variable: usize) -> Option<f64> {
        self.pins().find(|&(v, _)| v == variable).map(|(_, value)| value)
    }

    /// The variables that are fixed, with their values.
    pub fn pins(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.0.iter().filter_map(|(variable, coordinate)| match coordinate {
            Coordinate::Fixed(value) => Some((*variable, value.get())),
            Coordinate::Computed(_) => None,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_computed(&self) -> bool {
        self.pins().count() < self.0.len()
    }

    /// Whether it gives the variable another value, fixed or computed.
    pub fn sets(&self, variable: usize) -> bool {
        self.0.iter().any(|(own, _)| *own == variable)
    }

    /// Whether the place moves with a variable of the current point.
    pub fn follows(&self, variable: usize) -> bool {
        !self.sets(variable) || self.is_computed_from(variable)
    }

    pub fn is_computed_from(&self, variable: usize) -> bool {
        self.0.iter().any(|(_, coordinate)| {
            matches!(coordinate, Coordinate::Computed(recipe) if recipe.0.contains(&Step::Variable(variable)))
        })
    }

    /// Both together; where they set the same variable, `self` wins.
    pub fn and(&self, other: &Site) -> Site {
        let mut all = self.0.clone();
        all.extend(other.0.iter().filter(|(variable, _)| !self.sets(*variable)).cloned());
        all.sort_unstable();
        Site(all)
    }

    /// The part of it that sets these variables.
    pub fn restricted(&self, is_kept: impl Fn(usize) -> bool) -> Site {
        Site(self.0.iter().filter(|(variable, _)| is_kept(*variable)).cloned().collect())
    }

    /// Every variable that it sets or reads.
    pub fn variables(&self) -> Vec<usize> {
        let mut all = Vec::new();
        for (variable, coordinate) in &self.0 {
            all.push(*variable);
            if let Coordinate::Computed(recipe) = coordinate {
                all.extend(recipe.0.iter().filter_map(|step| match step {
                    Step::Variable(index) | Step::Normal(index) => Some(*index),
                    _ => None,
                }));
            }
        }
        all
    }
}
