//! A solution made of cells as a [`Model`].

use std::sync::Arc;

use super::basis::orders_of;
use super::compiled::{Piecewise, compile};
use super::frame::{Point, row};
use super::{CellModel, storage};
use crate::analysis::Scaled;
use crate::geometry::Domain;
use crate::model::{Compiled, Model, Stored};
use crate::symbolic::{FieldRef, Interpolant, Pool};

impl Piecewise for CellModel {
    fn values(&self, references: &[&FieldRef], coordinates: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let channel = |reference: &&FieldRef| (reference.field, orders_of(&reference.derivative));
        let points: Vec<Point> =
            (0..coordinates[0].len()).map(|index| row(coordinates, index)).collect();
        self.channels(&Vec::from_iter(references.iter().map(channel)), &points)
    }

    fn neurons_of_a_field(&self) -> usize {
        self.basis.neurons(0).len()
    }
}

impl Model for CellModel {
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
        self.tree.boxes.iter().map(|node| node.cells.len()).sum::<usize>()
            * self.basis.weight_count()
    }

    fn compile(&self, from: &Pool, groups: &[Vec<Scaled>]) -> Box<dyn Compiled + '_> {
        compile(self, from, groups)
    }

    fn store(&self) -> Stored {
        storage::store(self)
    }
}
