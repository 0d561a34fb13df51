//! A solution made of slabs, and the values of its fields.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::layout;
use super::slab::{Slab, polynomials_of_time};
use crate::geometry::{Domain, Variable};
use crate::model::Model;
use crate::model::cells::{
    Basis, CellId, Frame, Orders, POINTS_IN_A_PASS, Point, Surfaces, Tree, highest_orders, row,
};
use crate::symbolic::Interpolant;

#[derive(Clone, Debug)]
pub struct SlabModel {
    /// Its time spans the slabs.
    pub domain: Domain,
    /// Of the first fields. Any others stand for integrals and values at fixed places.
    pub field_names: Vec<String>,
    pub unknowns: Vec<(String, f64)>,
    pub tables: Vec<Arc<Interpolant>>,
    /// In space.
    pub basis: Arc<Basis>,
    /// In time.
    pub degree: usize,
    pub surfaces: Arc<Surfaces>,
    /// At least one, from the earliest to the latest.
    pub slabs: Vec<Arc<Slab>>,
}

/// A field, its derivative in space, and its order in time.
type Channel = ((usize, Orders), usize);

impl SlabModel {
    pub fn of(model: &dyn Model) -> Option<&Self> {
        (model as &dyn Any).downcast_ref()
    }

    fn space(&self) -> &[Variable] {
        &self.domain.variables[self.domain.space()]
    }

    /// The slab's tree, unless it is damaged.
    pub(super) fn checked_tree(&self, slab: &Slab) -> Option<Tree> {
        let whole = Frame::of(&Domain::new(self.space().to_vec(), false));
        layout::decode(&slab.layout, whole, self.space().len(), self.surfaces.list.len())
    }

    pub fn tree(&self, slab: &Slab) -> Tree {
        self.checked_tree(slab).expect("a model's trees were checked when it was read")
    }

    /// How many counts a slab has for each cell.
    pub(super) fn counts_of_a_cell(&self) -> usize {
        (self.degree + 1) * self.basis.design.axes.len()
    }

    pub fn cells_in(&self, slab: &Slab) -> usize {
        slab.counts.len() / self.counts_of_a_cell()
    }

    /// Over all the slabs.
    pub fn cell_count(&self) -> usize {
        self.slabs.iter().map(|slab| self.cells_in(slab)).sum()
    }

    /// A time at which two slabs meet belongs to the earlier.
    pub fn slab_at(&self, time: f64) -> usize {
        self.slabs.partition_point(|slab| slab.span[1] < time).min(self.slabs.len() - 1)
    }

    /// For each channel, its value at each point. The last column of `coordinates` is the time.
    pub fn channels(&self, channels: &[Channel], coordinates: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let times = &coordinates[self.space().len()];
        let mut order: Vec<(usize, usize)> =
            times.iter().map(|&time| self.slab_at(time)).zip(0..).collect();
        order.sort_unstable();
        let groups: Vec<_> = order.chunk_by(|a, b| a.0 == b.0).collect();
        let of_slab = |group: &&[(usize, usize)]| {
            let indices: Vec<usize> = group.iter().map(|&(_, index)| index).collect();
            self.in_slab(&self.slabs[group[0].0], channels, coordinates, &indices)
        };
        let passes: Vec<_> = groups.par_iter().flat_map_iter(of_slab).collect();
        let mut columns = vec![vec![0.0; times.len()]; channels.len()];
        for (indices, values) in passes {
            for (column, values) in columns.iter_mut().zip(values) {
                indices.iter().zip(values).for_each(|(&index, value)| column[index] = value);
            }
        }
        columns
    }

    /// Some of the points at a time, each with the channels there.
    fn in_slab(
        &self,
        slab: &Slab,
        channels: &[Channel],
        coordinates: &[Vec<f64>],
        indices: &[usize],
    ) -> Vec<(Vec<usize>, Vec<Vec<f64>>)> {
        let (tree, (times, space)) =
            (self.tree(slab), coordinates.split_last().expect("there is a time"));
        let locate = |&index: &usize| {
            let (cell, point) = tree.locate(&self.surfaces, self.space(), &row(space, index));
            (cell, index, point)
        };
        let mut located: Vec<(CellId, usize, Point)> = indices.iter().map(locate).collect();
        located.sort_by_key(|&(cell, ..)| cell);
        let (mut rest, mut kept) = (&slab.weights[..], HashMap::new());
        for (cell, counts) in
            tree.cell_ids().into_iter().zip(slab.counts.chunks(self.counts_of_a_cell()))
        {
            let (own, others) = rest.split_at(counts.iter().copied().map(usize::from).sum());
            kept.insert(cell, (counts, own));
            rest = others;
        }
        let highest = highest_orders(&Vec::from_iter(channels.iter().map(|channel| channel.0)));
        let fastest = channels.iter().map(|channel| channel.1).max().unwrap_or(0);
        let of_pass = |pass: &&[(CellId, usize, Point)]| {
            let (indices, points): (Vec<usize>, Vec<Point>) =
                pass.iter().map(|entry| (entry.1, entry.2)).unzip();
            let layer = self.basis.layer(&tree.cell(pass[0].0).frame, &points, highest);
            let times: Vec<f64> = indices.iter().map(|&index| times[index]).collect();
            let polynomials = polynomials_of_time(slab.span, &times, self.degree, fastest);
            let (counts, mut rest) = kept[&pass[0].0];
            let parts: Vec<&[f64]> =
                counts.iter().filter_map(|&count| rest.split_off(..count.into())).collect();
            let of_channel = |&((field, orders), rate): &Channel| {
                let is_value = rate == 0 && orders == Orders::default();
                let mut sums =
                    vec![f64::from(is_value) * self.basis.design.offsets[field]; points.len()];
                for (degree, weights) in
                    parts[field..].iter().step_by(self.basis.design.axes.len()).enumerate()
                {
                    let terms = layer
                        .sum(field, &orders, weights)
                        .into_iter()
                        .zip(polynomials[rate].col_as_slice(degree));
                    sums.iter_mut().zip(terms).for_each(|(sum, (a, b))| *sum += a * b);
                }
                sums
            };
            let values = channels.iter().map(of_channel).collect();
            (indices, values)
        };
        let passes: Vec<_> = located
            .chunk_by(|a, b| a.0 == b.0)
            .flat_map(|same| same.chunks(POINTS_IN_A_PASS))
            .collect();
        passes.par_iter().map(of_pass).collect()
    }
}
