//! The whole network in a file: the ansatz as JSON, and a tensor for each layer's weights and biases
//! and for each loss term's points.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{FittedTerm, Loss, NetworkModel};
use crate::ansatz::Ansatz;
use crate::geometry::{Points, Shape};
use crate::model::tuning::{HIGHEST_ORDER, LARGEST_WIDTH};
use crate::model::{Archive, Damaged, Stored, Tensor};
use crate::symbolic::{Expr, Node};

/// One JSON object, with the keys of the ansatz and of the loss side by side.
#[derive(Serialize)]
struct Description {
    #[serde(flatten)]
    ansatz: Ansatz,
    #[serde(flatten)]
    loss: LossDescription,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct LossDescription {
    steps: usize,
    /// Each term's name and residual. Its tensor has a row for each coordinate, for each component
    /// of the normal, for each datum, and last for the masks.
    terms: Vec<(String, Expr)>,
}

fn term_tensor(term: usize) -> String {
    format!("term{term}.points")
}

/// Each layer's tensors: their names, shapes and places among the parameters, in order.
fn layer_tensors(ansatz: &Ansatz) -> Vec<(String, Vec<usize>, Range<usize>)> {
    let mut tensors = Vec::new();
    for (network, layers) in ansatz.layers().iter().enumerate() {
        for (index, layer) in layers.iter().enumerate() {
            let name = format!("network{network}.layer{index}");
            let shape = vec![layer.outputs, layer.inputs];
            tensors.push((format!("{name}.weights"), shape, layer.weights()));
            tensors.push((format!("{name}.biases"), vec![layer.outputs], layer.biases()));
        }
    }
    tensors
}

pub fn store(NetworkModel { ansatz, parameters, loss }: &NetworkModel) -> Stored {
    let mut tensors = Vec::new();
    for (name, shape, range) in layer_tensors(ansatz) {
        tensors.push((name, Tensor { shape, values: parameters[range].to_vec() }));
    }
    for (term, FittedTerm { points, masks, .. }) in loss.terms.iter().enumerate() {
        let Points { coordinates, normals, data } = points;
        let rows = coordinates.iter().chain(normals).chain(data).chain([masks]);
        let shape = vec![rows.clone().count(), masks.len()];
        tensors
            .push((term_tensor(term), Tensor { shape, values: rows.flatten().copied().collect() }));
    }
    let mut residuals: Vec<Expr> = loss.terms.iter().map(|term| term.residual).collect();
    let ansatz = ansatz.compacted(&mut residuals);
    let terms = loss.terms.iter().map(|term| term.name.clone()).zip(residuals).collect();
    let description = Description { ansatz, loss: LossDescription { steps: loss.steps, terms } };
    let description =
        serde_json::value::to_raw_value(&description).expect("an ansatz is plain data");
    Stored { description, tensors }
}

pub fn restore(description: &str, archive: &dyn Archive) -> Result<NetworkModel, Damaged> {
    let damaged = |cause: serde_json::Error| Damaged(cause.to_string());
    let ansatz: Ansatz = serde_json::from_str(description).map_err(damaged)?;
    let LossDescription { steps, terms } = serde_json::from_str(description).map_err(damaged)?;
    if !is_consistent(&ansatz) {
        return Err(Damaged::contradiction());
    }
    ansatz.interpolants().try_for_each(|table| archive.fill(table))?;
    let mut parameters = Vec::new();
    for (name, shape, _) in layer_tensors(&ansatz) {
        parameters.extend(archive.tensor(&name, &|found| found == shape)?.values);
    }
    let (dimension, mut loss) = (ansatz.domain.dimension(), Loss { steps, terms: Vec::new() });
    for (term, (name, residual)) in terms.into_iter().enumerate() {
        let fits =
            |shape: &[usize]| matches!(*shape, [rows, count] if rows > 2 * dimension && count > 0);
        let Tensor { shape, values } = archive.tensor(&term_tensor(term), &fits)?;
        let mut rows = values.chunks(shape[1]).map(<[f64]>::to_vec);
        let masks = rows.next_back().unwrap_or_default();
        let [coordinates, normals] = [(); 2].map(|()| rows.by_ref().take(dimension).collect());
        let points = Points { coordinates, normals, data: rows.collect() };
        if !can_evaluate(&ansatz, &[residual], HIGHEST_ORDER, points.data.len()) {
            return Err(Damaged::contradiction());
        }
        loss.terms.push(FittedTerm { name, residual, points, masks });
    }
    Ok(NetworkModel { ansatz, parameters, loss })
}

/// Whether every index in an ansatz points at something, so that evaluating it cannot panic.
fn is_consistent(ansatz: &Ansatz) -> bool {
    let Ansatz { domain, field_names, fields, unknowns, networks, pool, .. } = ansatz;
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
        && can_evaluate(ansatz, &roots, 0, 0)
        && !features.iter().any(|&feature| pool.has_field(feature))
}

/// Whether the expressions refer only to the ansatz's variables and outputs, to derivatives up to
/// `order`, and to the first `data` columns of their points.
fn can_evaluate(ansatz: &Ansatz, roots: &[Expr], order: usize, data: usize) -> bool {
    let is_variable = |variable: usize| variable < ansatz.domain.dimension();
    let is_valid = |&part: &_| match &ansatz.pool[part] {
        Node::Variable(variable) | Node::Normal(variable) => is_variable(*variable),
        Node::Datum(index) => *index < data,
        Node::Table(table, _) => {
            !ansatz.pool.has_field(part)
                && table.orders.iter().all(|&along| usize::from(along) <= HIGHEST_ORDER)
        }
        Node::Field(reference) => {
            let along = reference.derivative.variables();
            reference.field < ansatz.output_count()
                && along.len() <= order
                && along.is_sorted()
                && along.iter().copied().chain(reference.site.variables()).all(is_variable)
        }
        _ => true,
    };
    roots.iter().all(|&root| ansatz.pool.contains(root))
        && ansatz.pool.reachable(roots).iter().all(is_valid)
}
