//! One group's formulas split into what is known once its points are, and what needs the networks.

use std::collections::HashMap;
use std::sync::Arc;

use super::{ChainRule, Goal, Pointwise};
use crate::ansatz::{Ansatz, Formulas, Layer, Probe};
use crate::geometry::Points;
use crate::symbolic::{Expr, FieldRef, Pool, Program, Unary};

/// The operands of a split's pointwise programs: these two, then each pass's outputs.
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
        // Masks stand in expressions as if they were further outputs.
        let values = &formulas.values;
        let masks: Vec<Expr> =
            (0..values.len()).map(|row| pool.field(ansatz.output_count() + row)).collect();
        sources.extend(masks.iter().enumerate().map(|(row, &mask)| (mask, (MASK, row))));

        let programs = Goal::ALL.map(|goal| {
            let roots = [values.clone(), seeds(&mut pool, goal, values, &masks, &outputs)].concat();
            let Program { inputs, instructions, outputs, .. } =
                Program::with_inputs(&pool, &roots, |e| !pool.has_field(e));
            let source = |input: Expr| {
                *sources.entry(input).or_insert_with(|| {
                    columns.push(input);
                    (COLUMNS, columns.len() - 1)
                })
            };
            Arc::new(Pointwise {
                instructions,
                sources: inputs.into_iter().map(source).collect(),
                outputs,
            })
        });
        let columns = Program::new(&pool, &columns);
        SplitFormulas { pool, columns, passes, value_count: values.len(), programs }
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
            // Nothing needs the adjoint of the first layer's input.
            2 * pass.rule.channels() * (3 * weights - pass.layers[0].weights().len())
        };
        self.passes.iter().map(of_pass).sum()
    }

    pub(super) fn program(&self, goal: Goal) -> Arc<Pointwise> {
        self.programs[goal as usize].clone()
    }
}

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
            Goal::Gradient => {
                let square = pool.power(value, 2.0);
                pool.mul(mask, square)
            }
            Goal::Jacobian => {
                let root = pool.unary(Unary::Sqrt, mask);
                pool.mul(root, value)
            }
        });
    }
    if goal == Goal::Gradient {
        swept = vec![pool.sum(swept)];
    }
    let pairs = swept.iter().flat_map(|&expr| outputs.iter().map(move |&output| (expr, output)));
    pairs.map(|(expr, output)| pool.partial(expr, output)).collect()
}
