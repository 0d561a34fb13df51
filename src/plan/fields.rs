//! Which fields share a network, and each field in terms of the networks' outputs.

use super::architecture::Architecture;
use super::built_in::BuiltIn;
use super::inputs::{self, Feature};
use super::{inverse, scaling};
use crate::analysis::Scales;
use crate::ansatz::Ansatz;
use crate::problem::{Field, Problem};
use crate::symbolic::Expr;

/// The ansatz, and the inputs of each of its networks except that of the unknowns, which comes last.
pub fn ansatz(
    problem: &mut Problem,
    architecture: &Architecture,
    built_in: &[BuiltIn],
    scales: &Scales,
    extra_inputs: &[Expr],
) -> (Ansatz, Vec<Vec<Feature>>) {
    let families = families(problem);
    let mut fields = vec![problem.pool.number(0.0); built_in.len()];
    let (mut output_count, mut family_outputs) = (0, Vec::new());
    for family in &families {
        let first_output = output_count;
        for &field in family {
            let output = inputs::output_with_kinks(problem, field, &mut output_count);
            let size = scaling::of_field(&problem.settings, scales, field).size;
            fields[field] = problem.pool.build(built_in[field].around(size * output));
        }
        family_outputs.push(output_count - first_output);
    }

    let (mut networks, mut all_features) = (Vec::new(), Vec::new());
    for (family, outputs) in families.iter().zip(family_outputs) {
        let variables = problem.fields[family[0]].variables.clone();
        let features = inputs::of_network(problem, architecture, &variables, extra_inputs);
        let exprs = features.iter().map(|feature| feature.expr).collect();
        networks.push(architecture.network(exprs, outputs, variables.is_empty()));
        all_features.push(features);
    }
    let unknowns = inverse::definitions(problem, output_count, scales);
    if !unknowns.is_empty() {
        networks.push(inverse::network(&mut problem.pool, unknowns.len()));
    }
    let ansatz = Ansatz {
        domain: problem.domain.clone(),
        field_names: problem.names().fields,
        fields,
        unknowns,
        tables: problem.tables.clone(),
        networks,
        pool: problem.pool.clone(),
    };
    (ansatz, all_features)
}

/// The fields that share each network: those of the same variables in the same shape.
fn families(problem: &Problem) -> Vec<Vec<usize>> {
    let kind = |field: &Field| (field.variables.clone(), field.home.as_ref().map(|home| home.test));
    let mut families: Vec<Vec<usize>> = Vec::new();
    for (index, field) in problem.fields.iter().enumerate() {
        match families.iter_mut().find(|family| kind(&problem.fields[family[0]]) == kind(field)) {
            Some(family) => family.push(index),
            None => families.push(vec![index]),
        }
    }
    families
}
