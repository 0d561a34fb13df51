//! A solution as one safetensors file: a tensor for each layer's weights and biases, and the model
//! as JSON in the metadata.

use std::collections::HashMap;
use std::ops::Range;

use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};
use serde::{Deserialize, Serialize};

use super::Solution;
use crate::plan::Model;
use crate::symbolic::Node;
use crate::train::Window;

/// Raise this when the meaning of the file changes, and keep reading the earlier versions.
const VERSION: u32 = 1;
const METADATA_KEY: &str = "pdec";
/// Past these a file is damaged: no problem that compiles comes near.
const LARGEST_WIDTH: usize = 1 << 24;

#[derive(Serialize, Deserialize)]
struct Description<M> {
    version: u32,
    windows: M,
}

#[derive(Debug, thiserror::Error)]
pub enum FormatError {
    #[error("it is damaged or is not a pdec model ({0})")]
    Damaged(String),
    #[error("it has format version {0}, and this pdec reads up to {VERSION}")]
    Newer(u32),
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
    let mut stored = Vec::new();
    for (index, window) in solution.windows.iter().enumerate() {
        for (name, shape, range) in tensors(index, &window.model) {
            let bytes: Vec<u8> =
                window.parameters[range].iter().flat_map(|value| value.to_le_bytes()).collect();
            stored.push((name, shape, bytes));
        }
    }
    let views = stored.iter().map(|(name, shape, bytes)| {
        (
            name,
            TensorView::new(Dtype::F64, shape.clone(), bytes)
                .expect("a layer's shape matches its parameters"),
        )
    });
    let windows: Vec<Model> =
        solution.windows.iter().map(|window| window.model.compacted()).collect();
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
        return Err(FormatError::Newer(version));
    }
    let models = serde_json::from_str::<Description<Vec<Model>>>(json).map_err(damaged)?.windows;
    let is_alike = |model: &Model| {
        (model.domain.names(), &model.field_names)
            == (models[0].domain.names(), &models[0].field_names)
    };
    if models.is_empty() || !models.iter().all(|model| is_consistent(model) && is_alike(model)) {
        return Err(damaged("its description contradicts itself"));
    }
    let file = SafeTensors::deserialize(bytes).map_err(damaged)?;
    let mut windows = Vec::new();
    for (index, model) in models.into_iter().enumerate() {
        let mut parameters = Vec::new();
        for (name, shape, _) in tensors(index, &model) {
            let tensor = file.tensor(&name).map_err(damaged)?;
            if tensor.dtype() != Dtype::F64 || tensor.shape() != shape {
                return Err(damaged(format!("`{name}` has the wrong shape or type")));
            }
            parameters
                .extend(tensor.data().as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)));
        }
        windows.push(Window { model, parameters });
    }
    Ok(Solution { windows })
}

/// Whether every index in a model points at something, so that evaluating it cannot panic.
fn is_consistent(model: &Model) -> bool {
    let Model { domain, field_names, fields, networks, pool } = model;
    let features: Vec<_> =
        networks.iter().flat_map(|network| network.features.iter().copied()).collect();
    let roots = [&features[..], fields].concat();
    let mut widths = networks.iter().flat_map(|network| {
        network.hidden.iter().map(|&(width, _)| width).chain([network.outputs])
    });
    let is_variable = |variable: usize| variable < domain.dimension();
    let is_valid = |&part: &_| match &pool[part] {
        Node::Variable(variable) | Node::Normal(variable) => is_variable(*variable),
        Node::Field(reference) => {
            reference.field < model.output_count()
                && reference.derivative.order() == 0
                && reference.site.pins().all(|(v, _)| is_variable(v))
        }
        _ => true,
    };
    domain.dimension() > 0
        && !fields.is_empty()
        && fields.len() == field_names.len()
        && widths.all(|width| (1..=LARGEST_WIDTH).contains(&width))
        && roots.iter().all(|&root| pool.contains(root))
        && !features.iter().any(|&feature| pool.has_field(feature))
        && pool.reachable(&roots).iter().all(is_valid)
}
