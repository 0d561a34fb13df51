//! A solution made of cells, and the values of its fields.

use std::any::Any;
use std::sync::Arc;

use rayon::prelude::*;

use super::basis::{Basis, Orders};
use super::frame::{MOST_AXES, Point};
use super::surfaces::Surfaces;
use super::tree::{CellId, Tree};
use crate::geometry::Domain;
use crate::model::Model;
use crate::symbolic::Interpolant;

/// Points of one cell that go through its network together, few enough to stay in cache.
pub const POINTS_IN_A_PASS: usize = 256;

#[derive(Clone, Debug)]
pub struct CellModel {
    pub domain: Domain,
    /// Of the first fields. Any others stand for unknowns, integrals and values at fixed places.
    pub field_names: Vec<String>,
    pub unknowns: Vec<(String, f64)>,
    pub tables: Vec<Arc<Interpolant>>,
    pub basis: Arc<Basis>,
    pub surfaces: Arc<Surfaces>,
    /// It has at least one cell.
    pub tree: Tree,
}

impl CellModel {
    pub fn of(model: &dyn Model) -> Option<&Self> {
        (model as &dyn Any).downcast_ref()
    }

    /// For each field and derivative asked for, its value at each point.
    pub fn channels(&self, channels: &[(usize, Orders)], points: &[Point]) -> Vec<Vec<f64>> {
        let locate = |(index, point): (usize, &Point)| {
            let (cell, point) = self.tree.locate(&self.surfaces, &self.domain.variables, point);
            (cell, index, point)
        };
        let mut located: Vec<(CellId, usize, Point)> =
            points.par_iter().enumerate().map(locate).collect();
        located.sort_unstable_by_key(|&(cell, index, _)| (cell, index));
        let passes: Vec<_> = located
            .chunk_by(|a, b| a.0 == b.0)
            .flat_map(|same| same.chunks(POINTS_IN_A_PASS))
            .collect();
        let highest = highest_orders(channels);
        let of_pass = |pass: &&[(CellId, usize, Point)]| -> Vec<Vec<f64>> {
            let (cell, points) =
                (self.tree.cell(pass[0].0), Vec::from_iter(pass.iter().map(|entry| entry.2)));
            let layer = self.basis.layer(&cell.frame, &points, highest);
            channels
                .iter()
                .map(|(field, orders)| layer.channel(*field, orders, &cell.weights))
                .collect()
        };
        let results: Vec<_> = passes.par_iter().map(of_pass).collect();
        let mut columns = vec![vec![0.0; points.len()]; channels.len()];
        for (pass, values) in passes.iter().zip(results) {
            for (column, values) in columns.iter_mut().zip(values) {
                pass.iter().zip(values).for_each(|(&(_, index, _), value)| column[index] = value);
            }
        }
        columns
    }
}

/// Along each axis, the highest derivative among some channels.
pub fn highest_orders(channels: &[(usize, Orders)]) -> Orders {
    let highest = |axis: usize| channels.iter().map(|(_, orders)| orders[axis]).max().unwrap_or(0);
    let orders: [usize; MOST_AXES] = std::array::from_fn(highest);
    orders
}
