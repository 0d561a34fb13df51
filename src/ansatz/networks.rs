//! The trainable function: networks, and each field written in terms of their outputs.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::geometry::Domain;
use crate::problem::settings::Activation;
use crate::symbolic::{Expr, Interpolant, Names, Node, Pool, Program};

/// A solution with its parameters left open. Given those, it needs neither the problem nor the planner's rules.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ansatz {
    pub domain: Domain,
    pub field_names: Vec<String>,
    /// Each field in the user's units. Field references here count the networks' outputs in order.
    pub fields: Vec<Expr>,
    /// Each unknown, as an expression of the last network's outputs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unknowns: Vec<(String, Expr)>,
    /// Every table that the problem declares, for expressions that are asked of the solution.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tables: Vec<Arc<Interpolant>>,
    pub networks: Vec<Network>,
    pub pool: Pool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Network {
    /// The inputs, as expressions of the variables.
    pub features: Vec<Expr>,
    pub hidden: Vec<(usize, Activation)>,
    pub outputs: usize,
}

/// An affine map and the activation after it. Its weights, one row to an output, precede its biases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layer {
    pub inputs: usize,
    pub outputs: usize,
    pub activation: Option<Activation>,
    /// Where it starts among all the parameters.
    pub offset: usize,
}

impl Layer {
    pub fn weights(&self) -> Range<usize> {
        self.offset..self.offset + self.inputs * self.outputs
    }

    pub fn biases(&self) -> Range<usize> {
        self.weights().end..self.weights().end + self.outputs
    }

    pub fn parameters(&self) -> Range<usize> {
        self.offset..self.biases().end
    }
}

impl Ansatz {
    /// Every copy of a table. Serializing leaves out their content.
    pub fn interpolants(&self) -> impl Iterator<Item = &Interpolant> {
        self.pool.interpolants().chain(&self.tables).map(Arc::as_ref)
    }

    /// The layers of each network.
    pub fn layers(&self) -> Vec<Vec<Layer>> {
        let mut offset = 0;
        let of_network = |network: &Network| {
            let mut inputs = network.features.len();
            let hidden =
                network.hidden.iter().map(|&(width, activation)| (width, Some(activation)));
            let layer = |(outputs, activation)| {
                let layer = Layer { inputs, outputs, activation, offset };
                (inputs, offset) = (outputs, layer.biases().end);
                layer
            };
            hidden.chain([(network.outputs, None)]).map(layer).collect()
        };
        self.networks.iter().map(of_network).collect()
    }

    pub fn parameter_count(&self) -> usize {
        self.layers().iter().flatten().last().map_or(0, |layer| layer.biases().end)
    }

    /// The numbers by which expressions refer to one network's outputs.
    pub fn outputs_of(&self, network: usize) -> Range<usize> {
        let first = self.networks[..network].iter().map(|network| network.outputs).sum();
        first..first + self.networks[network].outputs
    }

    pub fn output_count(&self) -> usize {
        self.networks.iter().map(|network| network.outputs).sum()
    }

    /// The same ansatz without the expressions that only planning needed. The `others` are rewritten
    /// to refer to its new pool.
    pub fn compacted(&self, others: &mut [Expr]) -> Ansatz {
        let mut ansatz = Ansatz { pool: Pool::default(), ..self.clone() };
        let features = ansatz.networks.iter_mut().flat_map(|network| &mut network.features);
        let unknowns = ansatz.unknowns.iter_mut().map(|(_, expr)| expr);
        for expr in ansatz.fields.iter_mut().chain(features).chain(unknowns).chain(others) {
            *expr = ansatz.pool.import(&self.pool, *expr);
        }
        ansatz
    }

    /// Each unknown's name and value.
    pub fn unknown_values(&self, parameters: &[f64]) -> Vec<(String, f64)> {
        let (names, roots): (Vec<String>, Vec<Expr>) = self.unknowns.iter().cloned().unzip();
        let program = Program::new(&self.pool, &roots);
        // The unknowns' network comes last and has no inputs, so its outputs are its biases: the last parameters.
        let output = |&input: &Expr| match &self.pool[input] {
            Node::Field(output) => std::slice::from_ref(
                &parameters[parameters.len() + output.field - self.output_count()],
            ),
            _ => &[f64::NAN][..],
        };
        let values = program.evaluate(&program.inputs.iter().map(output).collect::<Vec<_>>(), 1);
        names.into_iter().zip(values.concat()).collect()
    }

    /// Each field as an expression of the variables alone, with the parameters put in.
    pub fn written_out(&self, parameters: &[f64], pool: &mut Pool) -> Vec<Expr> {
        let mut outputs = Vec::new();
        for (network, layers) in self.networks.iter().zip(self.layers()) {
            let mut values: Vec<Expr> =
                network.features.iter().map(|&feature| pool.import(&self.pool, feature)).collect();
            for layer in layers {
                let neuron = |(weights, &bias): (&[f64], &f64)| {
                    let weighted = |(&weight, &value): (&f64, &Expr)| pool.build(weight * value);
                    let terms: Vec<Expr> = weights.iter().zip(&values).map(weighted).collect();
                    let affine = pool.sum(terms) + bias;
                    pool.build(match layer.activation {
                        Some(Activation::Tanh) => affine.tanh(),
                        Some(Activation::Sin) => affine.sin(),
                        None => affine,
                    })
                };
                values = parameters[layer.weights()]
                    .chunks(layer.inputs)
                    .zip(&parameters[layer.biases()])
                    .map(neuron)
                    .collect();
            }
            outputs.extend(values);
        }
        let field = |&field: &Expr| {
            let imported = pool.import(&self.pool, field);
            pool.define_fields(imported, &outputs)
        };
        self.fields.iter().map(field).collect()
    }

    /// Names for printing expressions of the networks' outputs.
    pub fn names(&self) -> Names {
        let count = self.output_count();
        let name = |index| if count == 1 { "N".to_owned() } else { format!("N{}", index + 1) };
        let unknowns = self.unknowns.iter().map(|(name, _)| name.clone()).collect();
        Names {
            variables: self.domain.names(),
            fields: (0..count).map(name).collect(),
            unknowns,
            ends: Vec::new(),
        }
    }
}
