//! A solution made of cells in a file: the tree as JSON, and one tensor with a row of weights for each cell.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::CellModel;
use super::basis::{Basis, Design};
use super::frame::MOST_AXES;
use super::surfaces::{Surface, Surfaces};
use super::tree::{Cut, Tree};
use crate::geometry::Domain;
use crate::model::{Archive, Damaged, Stored, Tensor};
use crate::symbolic::{Expr, Interpolant, Node, Pool};

/// The value of `kind` in the description.
pub const KIND: &str = "cells";
const WEIGHTS: &str = "cells.weights";
/// A higher order is a sign of damage.
const HIGHEST_ORDER: usize = 64;

#[derive(Serialize, Deserialize)]
struct Description {
    kind: String,
    domain: Domain,
    field_names: Vec<String>,
    unknowns: Vec<(String, f64)>,
    tables: Vec<Arc<Interpolant>>,
    design: Design,
    surfaces: Vec<Surface>,
    /// That of the surfaces.
    pool: Pool,
    /// Without its weights.
    tree: Tree,
}

pub fn store(model: &CellModel) -> Stored {
    let mut tree = model.tree.clone();
    let cells = tree.boxes.iter_mut().flat_map(|node| &mut node.cells);
    let values: Vec<f64> = cells.flat_map(|cell| std::mem::take(&mut cell.weights)).collect();
    let columns = model.basis.weight_count();
    let weights = Tensor { shape: vec![values.len() / columns, columns], values };
    let description = Description {
        kind: KIND.to_owned(),
        domain: model.domain.clone(),
        field_names: model.field_names.clone(),
        unknowns: model.unknowns.clone(),
        tables: model.tables.clone(),
        design: model.basis.design.clone(),
        surfaces: model.surfaces.list.clone(),
        pool: model.surfaces.pool.clone(),
        tree,
    };
    let description = serde_json::value::to_raw_value(&description).expect("a tree is plain data");
    Stored { description, tensors: vec![(WEIGHTS.to_owned(), weights)] }
}

pub fn restore(description: &str, archive: &dyn Archive) -> Result<CellModel, Damaged> {
    let description: Description =
        serde_json::from_str(description).map_err(|cause| Damaged(cause.to_string()))?;
    if !description.is_consistent() {
        return Err(Damaged::contradiction());
    }
    let Description {
        domain, field_names, unknowns, tables, design, surfaces, pool, mut tree, ..
    } = description;
    pool.interpolants().chain(&tables).try_for_each(|table| archive.fill(table))?;
    let basis = Arc::new(Basis::new(design));
    let shape = [tree.boxes.iter().map(|node| node.cells.len()).sum(), basis.weight_count()];
    let weights = archive.tensor(WEIGHTS, &|found| found == shape)?.values;
    let cells = tree.boxes.iter_mut().flat_map(|node| &mut node.cells);
    cells.zip(weights.chunks(shape[1])).for_each(|(cell, weights)| cell.weights = weights.to_vec());
    let surfaces = Arc::new(Surfaces::new(surfaces, pool, domain.dimension()));
    Ok(CellModel { domain, field_names, unknowns, tables, basis, surfaces, tree })
}

impl Description {
    /// Whether every index points at something, so that evaluating the model cannot panic or loop.
    fn is_consistent(&self) -> bool {
        let Description { domain, field_names, design, surfaces, pool, tree, .. } = self;
        let dimension = domain.dimension();
        // Each box but the root is a half of exactly one earlier box.
        let mut halves: Vec<usize> = Vec::new();
        for (index, node) in tree.boxes.iter().enumerate() {
            match node.cut {
                Some(Cut { axis, low }) if axis < dimension && low > index => {
                    halves.extend([low, low.saturating_add(1)])
                }
                None if node.surfaces.iter().all(|&surface| surface < surfaces.len())
                    && (node.cells.is_empty() || node.surfaces.len() <= u64::BITS as usize) => {}
                _ => return false,
            }
        }
        halves.sort_unstable();
        (1..=MOST_AXES).contains(&dimension)
            && is_sound_space(domain, dimension, field_names, design, surfaces, pool)
            && !tree.boxes.is_empty()
            && halves.into_iter().eq(1..tree.boxes.len())
            && !tree.cell_ids().is_empty()
    }
}

/// Whether the networks and the surfaces suit a domain, whose first `dimension` variables are the cells' axes.
pub fn is_sound_space(
    domain: &Domain,
    dimension: usize,
    field_names: &[String],
    design: &Design,
    surfaces: &[Surface],
    pool: &Pool,
) -> bool {
    let is_known = |&root: &Expr| {
        let is_valid = |part: Expr| match pool[part] {
            Node::Variable(axis) => axis < dimension,
            Node::Normal(_) | Node::Datum(_) | Node::Field(_) => false,
            _ => true,
        };
        pool.contains(root) && pool.reachable(&[root]).into_iter().all(is_valid)
    };
    let is_sound = |surface: &Surface| match surface {
        Surface::Zeros(all) => all.len() == 1 + dimension && all.iter().all(is_known),
        Surface::Sphere { .. } | Surface::Edge(_) | Surface::Flat { .. } => true,
    };
    let are_axes = |axes: &Vec<usize>| {
        axes.is_sorted_by(|a, b| a < b) && axes.iter().all(|&axis| axis < dimension)
    };
    let is_spatial = |variable: usize| domain.space().contains(&variable);
    domain.region.iter().flat_map(|region| region.variables()).all(is_spatial)
        && (1..=design.axes.len()).contains(&field_names.len())
        && design.offsets.len() == design.axes.len()
        && design.order <= HIGHEST_ORDER
        && design.axes.iter().all(are_axes)
        && surfaces.iter().all(is_sound)
}
