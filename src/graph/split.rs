//! One group's formulas split into what is known once its points are, and what needs the networks.

use std::collections::HashMap;
use std::sync::Arc;

use super::{ChainRule, Goal, Pointwise};
use crate::ansatz::{Ansatz, Formulas, Layer, Probe};
use crate::geometry::Points;
use crate::symbolic::{Expr, FieldRef, Pool, Program};

// The order of a pointwise program's operands: the columns, the mask, then each pass's outputs.
const COLUMNS: usize = 0;
const MASK: usize = 1;
const FIRST_PASS: usize = 2;

/// One pass through a network, starting from an input jet among the columns.
#[derive(Debug)]
pub(super) struct Pass {
    pub first_column: usize,
    pub layers: Vec<Layer>,
    pub rule: Arc<ChainRule>,
}

/// The parts of the formulas that do not depend on the parameters become *columns*, which are computed
/// once for each set of points. The rest become passes through the networks and a pointwise program.
#[derive(Debug)]
pub struct SplitFormulas {
    pool: Pool,
    columns: Program,
    pub(super) passes: Vec<Pass>,
    value_count: usize,
    /// For each goal: the values, then for each backward sweep the adjoint of each pass's outputs.
    programs: [Arc<Pointwise>; 3],
}

impl SplitFormulas {
    pub fn new(ansatz: &Ansatz, formulas: &Formulas) -> Self {
        let mut pool = ansatz.pool.clone();
        let mut columns = Vec::new();
        let mut passes = Vec::new();
        let mut sources: HashMap<Expr, (usize, usize)> = HashMap::new();
        let mut outputs = Vec::new();
        for (index, probe) in formulas.probes.iter().enumerate() {
            let layers = ansatz.layers().swap_remove(probe.network);
            let rule = Arc::new(ChainRule::new(&probe.channels));
            passes.push(Pass { first_column: columns.len(), layers, rule });
            columns.extend(input_jet(&mut pool, ansatz, probe));
            for (row, output) in output_jet(&mut pool, ansatz, probe).into_iter().enumerate() {
                sources.insert(output, (FIRST_PASS + index, row));
                outputs.push(output);
            }
        }
        // Each mask is given a field of its own, after the networks' outputs, so that it can stand in
        // an expression without being taken for a column.
        let values = &formulas.values;
        let masks: Vec<Expr> =
            (0..values.len()).map(|row| pool.field(ansatz.output_count() + row)).collect();
        sources.extend(masks.iter().enumerate().map(|(row, &mask)| (mask, (MASK, row))));

        let programs = Goal::ALL.map(|goal| {
            let roots = [values.clone(), seeds(&mut pool, goal, values, &masks, &outputs)].concat();
            pointwise(&pool, &roots, &mut sources, &mut columns)
        });
        let columns = Program::new(&pool, &columns);
        SplitFormulas { pool, columns, passes, value_count: values.len(), programs }
    }

    /// For formulas whose field references the host computes, and writes into the first columns.
    /// They have no parameters, so their only goal is their values.
    pub fn supplied(pool: &Pool, values: &[Expr], references: &[Expr]) -> Self {
        let mut pool = pool.clone();
        let mut columns = vec![pool.number(0.0); references.len()];
        let mut sources =
            references.iter().enumerate().map(|(row, &leaf)| (leaf, (COLUMNS, row))).collect();
        let program = pointwise(&pool, values, &mut sources, &mut columns);
        let (columns, programs) =
            (Program::new(&pool, &columns), Goal::ALL.map(|_| program.clone()));
        SplitFormulas { pool, columns, passes: Vec::new(), value_count: values.len(), programs }
    }

    pub fn value_count(&self) -> usize {
        self.value_count
    }

    pub fn column_count(&self) -> usize {
        self.columns.outputs.len()
    }

    /// The length of the program that computes the columns.
    pub fn known_steps(&self) -> usize {
        self.columns.instructions.len()
    }

    /// The matrix for `Input::Columns`.
    pub fn columns_at(&self, points: &Points) -> Vec<f64> {
        points.run(&self.pool, &self.columns).concat()
    }

    /// Floating-point operations at each point in the layers' products, for a loss and its gradient.
    pub fn flops_per_point(&self) -> usize {
        let of_pass = |pass: &Pass| {
            let weights: usize = pass.layers.iter().map(|layer| layer.weights().len()).sum();
            // Each weight takes a multiply-add forward, one for its gradient and one for its input's
            // adjoint, but nothing needs the adjoint of the first layer's input.
            2 * pass.rule.channels() * (3 * weights - pass.layers[0].weights().len())
        };
        self.passes.iter().map(of_pass).sum()
    }

    pub(super) fn program(&self, goal: Goal) -> Arc<Pointwise> {
        self.programs[goal as usize].clone()
    }
}

/// The program for some roots. Each known part that has no source yet becomes one more column.
fn pointwise(
    pool: &Pool,
    roots: &[Expr],
    sources: &mut HashMap<Expr, (usize, usize)>,
    columns: &mut Vec<Expr>,
) -> Arc<Pointwise> {
    let Program { inputs, instructions, outputs, .. } =
        Program::with_inputs(pool, roots, |e| !pool.has_field(e));
    let source = |input: Expr| {
        *sources.entry(input).or_insert_with(|| {
            columns.push(input);
            (COLUMNS, columns.len() - 1)
        })
    };
    Arc::new(Pointwise { instructions, sources: inputs.into_iter().map(source).collect(), outputs })
}

/// Each channel of each of the network's inputs, as an expression of the variables.
fn input_jet(pool: &mut Pool, ansatz: &Ansatz, probe: &Probe) -> Vec<Expr> {
    let mut jet = Vec::new();
    for channel in &probe.channels {
        for &feature in &ansatz.networks[probe.network].features {
            let weighted = channel.0.iter().map(|(weight, derivative)| {
                let slope = pool.diff_by(feature, derivative);
                pool.scale(*weight, slope)
            });
            let terms: Vec<Expr> = weighted.collect();
            let sum = pool.sum(terms);
            jet.push(pool.pin(sum, &probe.site));
        }
    }
    jet
}

/// The field reference that stands for each channel of each of the network's outputs.
fn output_jet(pool: &mut Pool, ansatz: &Ansatz, probe: &Probe) -> Vec<Expr> {
    let mut jet = Vec::new();
    for channel in &probe.channels {
        for field in ansatz.outputs_of(probe.network) {
            let derivative = channel.leader().clone();
            jet.push(pool.field_ref(FieldRef { field, derivative, site: probe.site.clone() }));
        }
    }
    jet
}

/// The adjoints of the outputs that start each backward sweep.
fn seeds(
    pool: &mut Pool,
    goal: Goal,
    values: &[Expr],
    masks: &[Expr],
    outputs: &[Expr],
) -> Vec<Expr> {
    let mut swept = Vec::new();
    for (&value, &mask) in values.iter().zip(masks) {
        swept.push(match goal {
            Goal::Values => return Vec::new(),
            Goal::Gradient => pool.build(mask * value.pow(2.0)),
            Goal::Jacobian => pool.build(mask.sqrt() * value),
        });
    }
    if goal == Goal::Gradient {
        swept = vec![pool.sum(swept)];
    }
    let pairs = swept.iter().flat_map(|&expr| outputs.iter().map(move |&output| (expr, output)));
    pairs.map(|(expr, output)| pool.partial(expr, output)).collect()
}
