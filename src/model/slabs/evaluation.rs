//! A solution made of slabs as a [`Model`].

use std::sync::Arc;

use super::{SlabModel, storage};
use crate::analysis::Scaled;
use crate::geometry::Domain;
use crate::model::cells::{Piecewise, compile, split_orders};
use crate::model::{Compiled, Model, Stored};
use crate::symbolic::{FieldRef, Interpolant, Pool};

impl Piecewise for SlabModel {
    fn values(&self, references: &[&FieldRef], coordinates: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let channel = |reference: &&FieldRef| {
            let (orders, rate) = split_orders(&reference.derivative, self.domain.time());
            ((reference.field, orders), rate)
        };
        self.channels(&Vec::from_iter(references.iter().map(channel)), coordinates)
    }

    fn neurons_of_a_field(&self) -> usize {
        self.basis.neurons(0).len() * (self.degree + 1)
    }
}

impl Model for SlabModel {
    fn domain(&self) -> &Domain {
        &self.domain
    }

    fn field_names(&self) -> &[String] {
        &self.field_names
    }

    fn unknowns(&self) -> Vec<(String, f64)> {
        self.unknowns.clone()
    }

    fn tables(&self) -> &[Arc<Interpolant>] {
        &self.tables
    }

    fn parameter_count(&self) -> usize {
        self.slabs.iter().map(|slab| slab.weights.len()).sum()
    }

    fn compile(&self, from: &Pool, groups: &[Vec<Scaled>]) -> Box<dyn Compiled + '_> {
        compile(self, from, groups)
    }

    fn store(&self) -> Stored {
        storage::store(self)
    }
}
