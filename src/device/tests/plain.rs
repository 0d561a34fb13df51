//! An oracle with no channels and no graph: a plain forward pass, and finite differences of it.

use super::problems::Case;
use crate::geometry::Points;
use crate::problem::settings::Activation;
use crate::symbolic::{Expr, Node};

/// A difference takes this many samples on each side, this far apart.
const REACH: i32 = 7;
const STEP: f64 = 0.05;

/// The value of an expression at each of the points.
pub fn values(case: &Case, expr: Expr, points: &Points) -> Vec<f64> {
    let at = |index| {
        let normal: Vec<f64> = points.normals.iter().map(|column| column[index]).collect();
        value(case, expr, &points.point(index), &normal)
    };
    (0..points.count()).map(at).collect()
}

fn value(case: &Case, expr: Expr, point: &[f64], normal: &[f64]) -> f64 {
    let of = |operand| value(case, operand, point, normal);
    match case.ansatz.pool[expr] {
        Node::Number(number) => number.get(),
        Node::Variable(index) => point[index],
        Node::Normal(index) => normal[index],
        Node::Datum(_) | Node::Unknown(..) | Node::Table(..) => {
            unreachable!("no generated problem has one")
        }
        Node::Unary(operation, a) => operation.apply(of(a)),
        Node::Binary(operation, a, b) => operation.apply(of(a), of(b)),
        Node::Select(condition, a, b) => of(if of(condition) != 0.0 { a } else { b }),
        Node::Field(ref reference) => {
            let mut point = point.to_vec();
            reference.site.pins().for_each(|(variable, value)| point[variable] = value);
            difference(case, reference.field, reference.derivative.variables(), &point)
        }
    }
}

fn difference(case: &Case, output: usize, variables: &[usize], point: &[f64]) -> f64 {
    let Some(&variable) = variables.first() else { return forward(case, point)[output] };
    let order = variables.iter().take_while(|&&other| other == variable).count();
    let sample = |offset: i32| {
        let mut moved = point.to_vec();
        moved[variable] += f64::from(offset) * STEP;
        weight(order, offset) * difference(case, output, &variables[order..], &moved)
    };
    (-REACH..=REACH).map(sample).sum::<f64>() / STEP.powi(order as i32)
}

/// The derivative at 0 of the polynomial that is 1 at `offset` and 0 at the other samples.
fn weight(order: usize, offset: i32) -> f64 {
    let mut derivatives = vec![0.0; order + 1];
    derivatives[0] = 1.0;
    for root in (-REACH..=REACH).filter(|&root| root != offset) {
        for k in (0..=order).rev() {
            let lower = if k == 0 { 0.0 } else { k as f64 * derivatives[k - 1] };
            derivatives[k] = (lower - f64::from(root) * derivatives[k]) / f64::from(offset - root);
        }
    }
    derivatives[order]
}

/// The outputs of every network in turn.
fn forward(case: &Case, point: &[f64]) -> Vec<f64> {
    let mut parameters = &case.parameters[..];
    let mut outputs = Vec::new();
    for network in &case.ansatz.networks {
        let mut neurons: Vec<f64> =
            network.features.iter().map(|&feature| value(case, feature, point, &[])).collect();
        for &(width, activation) in &network.hidden {
            let function = match activation {
                Activation::Tanh => f64::tanh,
                Activation::Sin => f64::sin,
            };
            neurons = affine(&mut parameters, &neurons, width).into_iter().map(function).collect();
        }
        outputs.extend(affine(&mut parameters, &neurons, network.outputs));
    }
    outputs
}

/// Takes one layer off the front of the parameters and applies it.
fn affine(parameters: &mut &[f64], inputs: &[f64], width: usize) -> Vec<f64> {
    let (weights, rest) = parameters.split_at(width * inputs.len());
    let (biases, rest) = rest.split_at(width);
    *parameters = rest;
    let neuron = |(row, bias): (&[f64], &f64)| {
        bias + row.iter().zip(inputs).map(|(weight, input)| weight * input).sum::<f64>()
    };
    weights.chunks(inputs.len()).zip(biases).map(neuron).collect()
}
