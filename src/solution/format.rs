//! A solution as one safetensors file: a tensor for each layer's weights and biases and for each loss
//! term's points, and the model as JSON in the metadata.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};
use serde::{Deserialize, Serialize};

use super::Solution;
use crate::geometry::{Points, Shape};
use crate::plan::Model;
use crate::symbolic::{Expr, Interpolant, Node};
use crate::train::{FittedTerm, Loss, Window};

/// Raise this when the meaning of the file changes, and keep reading the earlier versions.
const VERSION: u32 = 1;
const CONTRADICTION: &str = "its description contradicts itself";
const METADATA_KEY: &str = "pdec";
/// Past these a file is damaged: no problem that compiles comes near.
const LARGEST_WIDTH: usize = 1 << 24;

#[derive(Serialize, Deserialize)]
struct Description<M> {
    version: u32,
    windows: M,
}

#[derive(Serialize, Deserialize)]
struct StoredWindow {
    #[serde(flatten)]
    model: Model,
    #[serde(default)]
    steps: usize,
    /// Each term's name and residual. Its tensor has a row for each coordinate, for each component
    /// of the normal, for each datum, and last for the masks.
    #[serde(default)]
    terms: Vec<(String, Expr)>,
}

/// Derivatives of a higher order cannot be written in a problem.
const HIGHEST_ORDER: usize = 16;

fn term_tensor(window: usize, term: usize) -> String {
    format!("window{window}.term{term}.points")
}

#[derive(Debug, thiserror::Error)]
pub enum FormatError {
    #[error("it is damaged or was not written by pdec ({0})")]
    Damaged(String),
    #[error("it has format version {0}, which is newer than this pdec")]
    Newer(u64),
}

fn damaged(cause: impl ToString) -> FormatError {
    FormatError::Damaged(cause.to_string())
}

/// Each tensor's name, shape and place among the parameters, in order.
fn tensors(window: usize, model: &Model) -> Vec<(String, Vec<usize>, Range<usize>)> {
    let mut tensors = Vec::new();
    for (network, layers) in model.layers().iter().enumerate() {
        for (index, layer) in layers.iter().enumerate() {
            let name = format!("window{window}.network{network}.layer{index}");
            tensors.push((
                format!("{name}.weights"),
                vec![layer.outputs, layer.inputs],
                layer.weights(),
            ));
            tensors.push((format!("{name}.biases"), vec![layer.outputs], layer.biases()));
        }
    }
    tensors
}

pub fn encode(solution: &Solution) -> Vec<u8> {
    let (mut stored, mut windows) = (Vec::new(), Vec::new());
    let bytes = |values: &[f64]| -> Vec<u8> {
        values.iter().flat_map(|value| value.to_le_bytes()).collect()
    };
    for (index, Window { model, parameters, loss }) in solution.windows.iter().enumerate() {
        for (name, shape, range) in tensors(index, model) {
            stored.push((name, shape, bytes(&parameters[range])));
        }
        for (term, FittedTerm { points, masks, .. }) in loss.terms.iter().enumerate() {
            let rows: Vec<_> = points
                .coordinates
                .iter()
                .chain(&points.normals)
                .chain(&points.data)
                .chain([masks])
                .collect();
            let content = rows.iter().flat_map(|row| bytes(row)).collect();
            stored.push((term_tensor(index, term), vec![rows.len(), masks.len()], content));
        }
        let mut residuals: Vec<Expr> = loss.terms.iter().map(|term| term.residual).collect();
        let model = model.compacted(&mut residuals);
        let terms = loss.terms.iter().map(|term| term.name.clone()).zip(residuals).collect();
        windows.push(StoredWindow { model, steps: loss.steps, terms });
    }
    let tables: Vec<_> = solution.windows[0]
        .model
        .tables
        .iter()
        .map(|table| (format!("table.{}", table.name), table.content()))
        .collect();
    let numbers = stored
        .iter()
        .map(|(name, shape, bytes)| (name, TensorView::new(Dtype::F64, shape.clone(), bytes)));
    let tables = tables
        .iter()
        .map(|(name, bytes)| (name, TensorView::new(Dtype::U8, vec![bytes.len()], bytes)));
    let views = numbers
        .chain(tables)
        .map(|(name, view)| (name, view.expect("a tensor's shape matches its content")));

    let json = serde_json::to_string(&Description { version: VERSION, windows })
        .expect("a model is plain data");
    let metadata = HashMap::from([(METADATA_KEY.to_owned(), json)]);
    safetensors::serialize(views, Some(metadata)).expect("the views are valid")
}

pub fn decode(bytes: &[u8]) -> Result<Solution, FormatError> {
    let (_, header) = SafeTensors::read_metadata(bytes).map_err(damaged)?;
    let json = header
        .metadata()
        .as_ref()
        .and_then(|all| all.get(METADATA_KEY))
        .ok_or_else(|| damaged("no description"))?;
    let Description { version, .. } =
        serde_json::from_str::<Description<serde::de::IgnoredAny>>(json).map_err(damaged)?;
    if version > VERSION {
        return Err(FormatError::Newer(version.into()));
    }
    let stored =
        serde_json::from_str::<Description<Vec<StoredWindow>>>(json).map_err(damaged)?.windows;
    let is_sound = |StoredWindow { model, .. }: &StoredWindow| {
        let first = &stored[0].model;
        is_consistent(model)
            && (model.domain.names(), &model.field_names)
                == (first.domain.names(), &first.field_names)
    };
    if stored.is_empty() || !stored.iter().all(is_sound) {
        return Err(damaged(CONTRADICTION));
    }
    let file = SafeTensors::deserialize(bytes).map_err(damaged)?;
    let mut tables: BTreeMap<&str, Vec<&Interpolant>> = BTreeMap::new();
    for table in stored.iter().flat_map(|window| window.model.interpolants()) {
        tables.entry(&table.name).or_default().push(table);
    }
    for (name, copies) in tables {
        let content = file.tensor(&format!("table.{name}")).map_err(damaged)?;
        Interpolant::restore(copies, content.data()).ok_or_else(|| damaged(CONTRADICTION))?;
    }
    let windows =
        stored.into_iter().enumerate().map(|(index, stored)| read_window(&file, index, stored));
    Ok(Solution { windows: windows.collect::<Result<_, _>>()? })
}

fn read_window(
    file: &SafeTensors,
    index: usize,
    stored: StoredWindow,
) -> Result<Window, FormatError> {
    let StoredWindow { model, steps, terms } = stored;
    let read = |name: &str, fits: &dyn Fn(&[usize]) -> bool| {
        let tensor = file.tensor(name).map_err(damaged)?;
        if tensor.dtype() != Dtype::F64 || !fits(tensor.shape()) {
            return Err(damaged(format!("`{name}` has the wrong shape or type")));
        }
        let values = tensor.data().as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes));
        Ok((values.collect::<Vec<f64>>(), tensor.shape().to_vec()))
    };
    let mut parameters = Vec::new();
    for (name, shape, _) in tensors(index, &model) {
        parameters.extend(read(&name, &|found| found == shape)?.0);
    }
    let (dimension, mut loss) = (model.domain.dimension(), Loss { steps, terms: Vec::new() });
    for (term, (name, residual)) in terms.into_iter().enumerate() {
        let fits =
            |shape: &[usize]| matches!(*shape, [rows, count] if rows > 2 * dimension && count > 0);
        let (values, shape) = read(&term_tensor(index, term), &fits)?;
        let mut rows = values.chunks(shape[1]).map(<[f64]>::to_vec);
        let masks = rows.next_back().unwrap_or_default();
        let [coordinates, normals] = [(); 2].map(|()| rows.by_ref().take(dimension).collect());
        let points = Points { coordinates, normals, data: rows.collect() };
        if !can_evaluate(&model, &[residual], HIGHEST_ORDER, points.data.len()) {
            return Err(damaged(CONTRADICTION));
        }
        loss.terms.push(FittedTerm { name, residual, points, masks });
    }
    Ok(Window { model, parameters, loss })
}

/// Whether every index in a model points at something, so that evaluating it cannot panic.
fn is_consistent(model: &Model) -> bool {
    let Model { domain, field_names, fields, unknowns, networks, pool, .. } = model;
    let features: Vec<_> =
        networks.iter().flat_map(|network| network.features.iter().copied()).collect();
    let roots =
        [&features[..], fields, &unknowns.iter().map(|&(_, expr)| expr).collect::<Vec<_>>()]
            .concat();
    let mut widths = networks.iter().flat_map(|network| {
        network.hidden.iter().map(|&(width, _)| width).chain([network.outputs])
    });
    let is_spatial =
        |solid: &Shape| solid.variables().iter().all(|variable| domain.space().contains(variable));
    domain.dimension() > 0
        && domain.region.iter().all(is_spatial)
        && !fields.is_empty()
        && fields.len() == field_names.len()
        && widths.all(|width| (1..=LARGEST_WIDTH).contains(&width))
        && can_evaluate(model, &roots, 0, 0)
        && !features.iter().any(|&feature| pool.has_field(feature))
}

/// Whether expressions refer only to what the model has, to derivatives up to an order, and to so many data.
fn can_evaluate(model: &Model, roots: &[Expr], order: usize, data: usize) -> bool {
    let is_variable = |variable: usize| variable < model.domain.dimension();
    let is_valid = |&part: &_| match &model.pool[part] {
        Node::Variable(variable) | Node::Normal(variable) => is_variable(*variable),
        Node::Datum(index) => *index < data,
        Node::Table(table, _) => {
            !model.pool.has_field(part)
                && table.orders.iter().all(|&along| usize::from(along) <= HIGHEST_ORDER)
        }
        Node::Field(reference) => {
            let along = reference.derivative.variables();
            reference.field < model.output_count()
                && along.len() <= order
                && along.is_sorted()
                && along
                    .iter()
                    .copied()
                    .chain(reference.site.pins().map(|(v, _)| v))
                    .all(is_variable)
        }
        _ => true,
    };
    roots.iter().all(|&root| model.pool.contains(root))
        && model.pool.reachable(roots).iter().all(is_valid)
}
