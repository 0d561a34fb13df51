//! A solution as one safetensors file: each window's tensors, each table's numbers, and the windows'
//! descriptions as JSON in the metadata.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::Solution;
use crate::model::{self, Archive, Damaged, Model, NetworkModel, Stored, Tensor};
use crate::problem::View;
use crate::symbolic::{Expr, FieldRef, Interpolant, Node, TableContent};

/// Raise this when the meaning of the file changes, and keep reading the earlier versions.
/// Version 2 added cells, parameters, computed places and the view.
const VERSION: u32 = 2;
/// A solution without those is written in this version, so that an older pdec can read it.
const VERSION_OF_NETWORKS: u32 = 1;
const METADATA_KEY: &str = "pdec";

#[derive(Serialize, Deserialize)]
#[serde(bound(deserialize = "W: Deserialize<'de>"))]
struct Description<W> {
    version: u32,
    windows: W,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    view: Option<W>,
    /// See [`checksum`]. The files of earlier releases have none.
    checksum: Option<u32>,
}

#[derive(Debug, thiserror::Error)]
pub enum FormatError {
    #[error("it is damaged or was not written by pdec ({0})")]
    Damaged(String),
    #[error("it has format version {0}, which is newer than this pdec")]
    Newer(u64),
}

impl From<Damaged> for FormatError {
    fn from(Damaged(cause): Damaged) -> Self {
        FormatError::Damaged(cause)
    }
}

fn damaged(cause: impl ToString) -> Damaged {
    Damaged(cause.to_string())
}

fn window_tensor(window: usize, name: &str) -> String {
    format!("window{window}.{name}")
}

fn table_tensor(table: &Interpolant) -> String {
    format!("table.{}", table.name)
}

/// The CRC-32 of the windows' JSON and any view's, and then of each tensor's name and bytes in the order of the names.
fn checksum(windows: &RawValue, view: Option<&RawValue>, mut tensors: Vec<(&str, &[u8])>) -> u32 {
    tensors.sort_unstable();
    let mut sum = crc32fast::Hasher::new();
    [windows].into_iter().chain(view).for_each(|json| sum.update(json.get().as_bytes()));
    for (name, bytes) in tensors {
        sum.update(name.as_bytes());
        sum.update(bytes);
    }
    sum.finalize()
}

pub fn encode(solution: &Solution) -> Vec<u8> {
    let (mut contents, mut windows) = (Vec::new(), Vec::new());
    for (index, window) in solution.windows.iter().enumerate() {
        let Stored { description, tensors } = window.store();
        windows.push(description);
        for (name, Tensor { shape, values }) in tensors {
            let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
            contents.push((window_tensor(index, &name), Dtype::F64, shape, bytes));
        }
    }
    for table in solution.windows[0].tables() {
        let bytes = table.content();
        contents.push((table_tensor(table), Dtype::U8, vec![bytes.len()], bytes));
    }
    let views = contents.iter().map(|(name, element, shape, bytes)| {
        let view = TensorView::new(*element, shape.clone(), bytes);
        (name, view.expect("a tensor's shape matches its content"))
    });
    let view = (!solution.view.is_plain())
        .then(|| serde_json::value::to_raw_value(&solution.view).expect("a view is plain data"));
    let (domain, network) = (solution.windows[0].domain(), NetworkModel::of(&*solution.windows[0]));
    let is_local = |network: &NetworkModel| {
        network.loss.terms.iter().all(|term| !network.ansatz.pool.has_computed_site(term.residual))
    };
    let is_plain = view.is_none()
        && domain.parameter_count == 0
        && domain.coordinates.is_none()
        && domain.region.iter().all(|region| region.meshes().next().is_none())
        && network.is_some_and(is_local);
    let version = if is_plain { VERSION_OF_NETWORKS } else { VERSION };
    let windows = serde_json::value::to_raw_value(&windows).expect("a description is plain data");
    let tensors = contents.iter().map(|(name, _, _, bytes)| (&name[..], &bytes[..])).collect();
    let checksum = Some(checksum(&windows, view.as_deref(), tensors));
    let json = serde_json::to_string(&Description { version, windows, view, checksum })
        .expect("a description is plain data");
    let metadata = HashMap::from([(METADATA_KEY.to_owned(), json)]);
    safetensors::serialize(views, Some(metadata)).expect("the views are valid")
}

pub fn decode(bytes: &[u8]) -> Result<Solution, FormatError> {
    let (_, header) = SafeTensors::read_metadata(bytes).map_err(damaged)?;
    let json = header.metadata().as_ref().and_then(|all| all.get(METADATA_KEY));
    let json = json.ok_or_else(|| damaged("no description"))?;
    let Description::<&RawValue> { version, windows, view, checksum: stated } =
        serde_json::from_str(json).map_err(damaged)?;
    if version > VERSION {
        return Err(FormatError::Newer(version.into()));
    }
    let descriptions: Vec<&RawValue> = serde_json::from_str(windows.get()).map_err(damaged)?;
    let (file, tables) = (&SafeTensors::deserialize(bytes).map_err(damaged)?, &RefCell::default());
    let tensors = file.iter().map(|(name, tensor)| (name, tensor.data())).collect();
    if stated.is_some_and(|stated| stated != checksum(windows, view, tensors)) {
        return Err(damaged("its checksum is wrong").into());
    }
    let restore = |(window, description): (usize, &RawValue)| {
        model::restore(description.get(), &WindowArchive { file, tables, window })
    };
    let windows: Vec<_> =
        descriptions.into_iter().enumerate().map(restore).collect::<Result<_, _>>()?;
    let agrees = |window: &Arc<dyn Model>| {
        window.domain().names() == windows[0].domain().names()
            && window.field_names() == windows[0].field_names()
    };
    if windows.is_empty() || !windows.iter().all(agrees) {
        return Err(Damaged::contradiction().into());
    }
    let view: View = view
        .map_or(Ok(View::default()), |view| serde_json::from_str(view.get()))
        .map_err(damaged)?;
    if !fits(&view, &*windows[0]) {
        return Err(Damaged::contradiction().into());
    }
    view.pool
        .interpolants()
        .try_for_each(|table| WindowArchive { file, tables, window: 0 }.fill(table))?;
    Ok(Solution::new(windows, Arc::new(view)))
}

/// Whether every index in a view points at something in the model, so that evaluating it cannot panic.
fn fits(view: &View, model: &dyn Model) -> bool {
    let (domain, fields, roots) = (model.domain(), model.field_names().len(), view.expressions());
    let is_sound = |part: Expr| match &view.pool[part] {
        Node::Variable(variable) => *variable < domain.dimension(),
        Node::Field(FieldRef { field, derivative, site }) => {
            *field < fields
                && derivative.order() == 0
                && site.variables().iter().all(|&variable| variable < domain.dimension())
        }
        node => !matches!(node, Node::Normal(_) | Node::Datum(_)),
    };
    let named = view.stretches.iter().map(|stretch| stretch.variable);
    let mut variables = named.chain(view.homes.iter().flat_map(|home| home.1.variables()));
    variables.all(|variable| domain.space().contains(&variable))
        && roots.iter().all(|&root| view.pool.contains(root))
        && view.pool.reachable(&roots).into_iter().all(is_sound)
}

/// One window's view of the file.
struct WindowArchive<'a> {
    file: &'a SafeTensors<'a>,
    /// The tables read so far, by their tensors' names, so that the windows share one copy of each.
    tables: &'a RefCell<HashMap<String, TableContent>>,
    window: usize,
}

impl Archive for WindowArchive<'_> {
    fn tensor(&self, name: &str, fits: &dyn Fn(&[usize]) -> bool) -> Result<Tensor, Damaged> {
        let name = window_tensor(self.window, name);
        let tensor = self.file.tensor(&name).map_err(damaged)?;
        if tensor.dtype() != Dtype::F64 || !fits(tensor.shape()) {
            return Err(damaged(format!("`{name}` has the wrong shape or type")));
        }
        let values = tensor.data().as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes));
        Ok(Tensor { shape: tensor.shape().to_vec(), values: values.collect() })
    }

    fn fill(&self, table: &Interpolant) -> Result<(), Damaged> {
        let (name, mut tables) = (table_tensor(table), self.tables.borrow_mut());
        if !tables.contains_key(&name) {
            let bytes = self.file.tensor(&name).map_err(damaged)?.data();
            let content = TableContent::read(bytes).ok_or_else(Damaged::contradiction)?;
            tables.insert(name.clone(), content);
        }
        table.restore(&tables[&name]).ok_or_else(Damaged::contradiction)
    }
}
