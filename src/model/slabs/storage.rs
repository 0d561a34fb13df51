//! A solution made of slabs in a file: a tensor with a row for each slab, and three with all their numbers in turn.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Slab, SlabModel};
use crate::geometry::Domain;
use crate::model::cells::{Basis, Design, MOST_AXES, Surface, Surfaces, is_sound_space};
use crate::model::tuning::HIGHEST_ORDER;
use crate::model::{Archive, Damaged, Stored, Tensor};
use crate::symbolic::{Interpolant, Pool};

/// The value of `kind` in the description.
pub const KIND: &str = "slabs";
/// Each row has a slab's two times, and the lengths of its [`PARTS`].
const INDEX: &str = "slabs.index";
const PARTS: [&str; 3] = ["slabs.layouts", "slabs.counts", "slabs.weights"];
const ROW: usize = 2 + PARTS.len();

#[derive(Serialize, Deserialize)]
struct Description {
    kind: String,
    domain: Domain,
    field_names: Vec<String>,
    unknowns: Vec<(String, f64)>,
    tables: Vec<Arc<Interpolant>>,
    design: Design,
    degree: usize,
    surfaces: Vec<Surface>,
    /// That of the surfaces.
    pool: Pool,
}

pub fn store(model: &SlabModel) -> Stored {
    let (mut index, mut parts) = (Vec::new(), PARTS.map(|_| Vec::new()));
    for Slab { span, layout, counts, weights } in model.slabs.iter().map(Arc::as_ref) {
        index.extend(span);
        index.extend([layout.len(), counts.len(), weights.len()].map(|length| length as f64));
        parts[0].extend(layout);
        parts[1].extend(counts.iter().copied().map(f64::from));
        parts[2].extend(weights);
    }
    let mut tensors =
        vec![(INDEX.to_owned(), Tensor { shape: vec![model.slabs.len(), ROW], values: index })];
    for (name, values) in PARTS.into_iter().zip(parts) {
        tensors.push((name.to_owned(), Tensor { shape: vec![values.len()], values }));
    }
    let description = Description {
        kind: KIND.to_owned(),
        domain: model.domain.clone(),
        field_names: model.field_names.clone(),
        unknowns: model.unknowns.clone(),
        tables: model.tables.clone(),
        design: model.basis.design.clone(),
        degree: model.degree,
        surfaces: model.surfaces.list.clone(),
        pool: model.surfaces.pool.clone(),
    };
    let description =
        serde_json::value::to_raw_value(&description).expect("a description is plain data");
    Stored { description, tensors }
}

pub fn restore(description: &str, archive: &dyn Archive) -> Result<SlabModel, Damaged> {
    let Description {
        domain, field_names, unknowns, tables, design, degree, surfaces, pool, ..
    } = serde_json::from_str(description).map_err(|cause| Damaged(cause.to_string()))?;
    let is_sound = domain.has_time
        && (1..=MOST_AXES + 1).contains(&domain.dimension())
        && degree <= HIGHEST_ORDER
        && is_sound_space(&domain, domain.space().len(), &field_names, &design, &surfaces, &pool);
    if !is_sound {
        return Err(Damaged::contradiction());
    }
    pool.interpolants().chain(&tables).try_for_each(|table| archive.fill(table))?;
    let index = archive.tensor(INDEX, &|shape| matches!(shape, [(1..), ROW]))?.values;
    let [layouts, counts, weights] =
        PARTS.map(|name| archive.tensor(name, &|shape| shape.len() == 1));
    let parts = [layouts?.values, counts?.values, weights?.values];
    let mut rests = parts.each_ref().map(Vec::as_slice);
    let slab = |row: &[f64]| {
        let mut take = |part: usize| rests[part].split_off(..row[2 + part] as usize);
        let (layout, counts, weights) = (take(0)?.to_vec(), take(1)?, take(2)?.to_vec());
        let counts = counts.iter().map(|&count| count as u16).collect();
        Some(Arc::new(Slab { span: [row[0], row[1]], layout, counts, weights }))
    };
    let slabs =
        index.chunks(ROW).map(slab).collect::<Option<_>>().ok_or_else(Damaged::contradiction)?;
    let surfaces = Arc::new(Surfaces::new(surfaces, pool, domain.space().len()));
    let basis = Arc::new(Basis::new(design));
    let model = SlabModel { domain, field_names, unknowns, tables, basis, degree, surfaces, slabs };
    let is_consistent = model.slabs.iter().all(|slab| is_consistent(&model, slab))
        && model.slabs.is_sorted_by(|a, b| a.span[1] == b.span[0]);
    is_consistent.then_some(model).ok_or_else(Damaged::contradiction)
}

/// Whether a slab's tree, counts and weights fit together, so that evaluating it cannot panic.
fn is_consistent(model: &SlabModel, slab: &Slab) -> bool {
    let cells = model.checked_tree(slab).map(|tree| tree.cell_ids().len());
    cells.is_some_and(|cells| cells * model.counts_of_a_cell() == slab.counts.len())
        && slab.counts.iter().copied().map(usize::from).sum::<usize>() == slab.weights.len()
        && slab.span[0] < slab.span[1]
}
