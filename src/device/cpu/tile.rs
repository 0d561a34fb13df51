//! One thread's share of a run: its scratch space, and the loop over its tiles.

use std::ops::Range;

use faer::MatMut;

use super::dense::Packed;
use super::gradient::{LayerGradient, add_point_gradients};
use super::lanes::{Lanes, Row};
use super::schedule::{Schedule, TileStep, View};
use super::{activation, pointwise};
use crate::graph::{Input, Operation};

/// A layer's weights, for the forward pass and, if there is one, transposed for the backward pass.
pub struct LayerWeights<L: Lanes> {
    pub forward: Packed<L>,
    pub backward: Option<Packed<L>>,
}

/// Consecutive points of one group, and where their results go.
pub struct Job<'a> {
    pub group: usize,
    pub points: Range<usize>,
    /// The number of points in the whole group.
    pub count: usize,
    pub columns: &'a [f64],
    pub mask: &'a [f64],
    /// For each of the group's values, these points' part of the result.
    pub values: Vec<&'a mut [f64]>,
    pub jacobians: Vec<MatMut<'a, f64>>,
    pub losses: Vec<f64>,
}

pub struct Worker<L: Lanes> {
    lanes: L,
    /// The buffers of each group.
    buffers: Vec<Vec<Vec<Row<L>>>>,
    /// Room for an activation's slopes or a pointwise program's steps.
    registers: Vec<Row<L>>,
    pub gradients: Vec<LayerGradient<L>>,
}

impl<L: Lanes> Worker<L> {
    pub fn new(lanes: L, schedule: &Schedule) -> Self {
        let rows = |&count: &usize| vec![lanes.row(0.0); count];
        let registers = |step: &TileStep| match &step.operation {
            Operation::Activate(_, rule) => rule.order + 2,
            Operation::Pointwise(program) => program.instructions.len(),
            _ => 0,
        };
        let steps = schedule.groups.iter().flat_map(|group| &group.steps);
        let sums_gradient =
            schedule.has(|operation| matches!(operation, Operation::AddGradient(_)));
        Worker {
            lanes,
            buffers: schedule
                .groups
                .iter()
                .map(|group| group.buffers.iter().map(rows).collect())
                .collect(),
            registers: rows(&steps.map(registers).max().unwrap_or(0)),
            gradients: schedule
                .layers
                .iter()
                .filter(|_| sums_gradient)
                .map(|&layer| LayerGradient::new(lanes, layer))
                .collect(),
        }
    }

    pub fn run(&mut self, schedule: &Schedule, weights: &[LayerWeights<L>], job: &mut Job) {
        for first in job.points.clone().step_by(L::TILE) {
            let tile = first..job.points.end.min(first + L::TILE);
            for step in &schedule.groups[job.group].steps {
                self.step(step, weights, job, &tile);
            }
        }
    }

    fn step(
        &mut self,
        step: &TileStep,
        weights: &[LayerWeights<L>],
        job: &mut Job,
        tile: &Range<usize>,
    ) {
        let lanes = self.lanes;
        let buffers = &mut self.buffers[job.group];
        let writes = !step.result.rows.is_empty();
        let mut result =
            if writes { std::mem::take(&mut buffers[step.result.buffer]) } else { Vec::new() };
        let rows = |view: &View| &buffers[view.buffer][view.rows.clone()];
        let operand = |index: usize| rows(&step.operands[index]);
        let within_job = tile.start - job.points.start..tile.end - job.points.start;
        match &step.operation {
            Operation::Input(input) => load(lanes, *input, job, tile, &mut result),
            Operation::Dense(_) => {
                weights[step.layer].forward.apply(lanes, operand(0), &mut result)
            }
            Operation::DenseAdjoint(_) => {
                let backward =
                    weights[step.layer].backward.as_ref().expect("packed for the backward pass");
                backward.apply(lanes, operand(0), &mut result);
            }
            Operation::Activate(kind, rule) => {
                activation::activate(
                    lanes,
                    *kind,
                    rule,
                    operand(0),
                    &mut result,
                    &mut self.registers,
                );
            }
            Operation::ActivateAdjoint(kind, rule) => {
                activation::activate_adjoint(
                    lanes,
                    *kind,
                    rule,
                    [0, 1, 2].map(operand),
                    &mut result,
                    &mut self.registers,
                );
            }
            Operation::Pointwise(program) => {
                let operands: Vec<_> = step.operands.iter().map(rows).collect();
                pointwise::run(lanes, program, &operands, &mut self.registers, &mut result);
            }
            Operation::WeightedSquares => {
                for (index, row) in operand(0).iter().enumerate() {
                    let values = &mut job.values[index][within_job.clone()];
                    row.store(values);
                    // In double precision whatever the kernels use, since line searches compare losses.
                    let mask = &job.mask[index * job.count..][tile.clone()];
                    job.losses[index] += values
                        .iter()
                        .zip(mask)
                        .map(|(value, mask)| mask * value * value)
                        .sum::<f64>();
                }
            }
            Operation::AddGradient(_) => {
                self.gradients[step.layer].add_tile(lanes, operand(0), operand(1), tile.len())
            }
            Operation::Zeros => result.fill(lanes.row(0.0)),
            Operation::AddPointGradients(layer) => {
                add_point_gradients(lanes, *layer, operand(1), operand(2), &mut result)
            }
            Operation::Rows { .. } | Operation::Collect => {}
        }
        if let Some(value) = step.completes {
            store_columns(lanes, &result, &mut job.jacobians[value], within_job);
        }
        if writes {
            buffers[step.result.buffer] = result;
        }
    }
}

/// Spare lanes repeat a real point with a mask of zero, so that they stay finite and add nothing.
fn load<L: Lanes>(lanes: L, input: Input, job: &Job, tile: &Range<usize>, result: &mut [Row<L>]) {
    let is_mask = matches!(input, Input::Mask(_));
    let matrix = if is_mask { job.mask } else { job.columns };
    lanes.enter(
        #[inline(always)]
        || {
            for (row, values) in result.iter_mut().zip(matrix.chunks_exact(job.count)) {
                row.load(&values[tile.clone()], if is_mask { 0.0 } else { values[tile.start] });
            }
        },
    );
}

fn store_columns<L: Lanes>(
    lanes: L,
    columns: &[Row<L>],
    matrix: &mut MatMut<f64>,
    rows: Range<usize>,
) {
    lanes.enter(
        #[inline(always)]
        || {
            for (values, column) in columns.iter().zip(matrix.as_mut().col_iter_mut()) {
                let column = column.try_as_col_major_mut().expect("columns are contiguous");
                values.store(&mut column.as_slice_mut()[rows.clone()]);
            }
        },
    );
}
