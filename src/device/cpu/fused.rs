//! The fused operator: it shares the tiles among the threads and adds up their results.
//!
//! The shares and the order of the sums depend only on the thread count, so the bits do too.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use faer::{Mat, MatMut};
use luminal::op::{InputTensor, Operator};
use luminal::prelude::{ShapeTracker, Tensor};
use rayon::prelude::*;

use super::dense::Packed;
use super::lanes::Lanes;
use super::schedule::Schedule;
use super::tile::{Job, LayerWeights, Worker};
use crate::ansatz::Layer;
use crate::device::tuning::{PARALLEL_PARAMETERS, SMALLEST_SHARE};
use crate::graph::{Evaluation, HostTensor, Operation};

pub struct Fused<L: Lanes> {
    lanes: L,
    schedule: Schedule,
    weights: Vec<LayerWeights<L>>,
    workers: Vec<Worker<L>>,
    /// Kept between runs, because fresh pages cost more than filling them does.
    jacobian: Option<Arc<Mat<f64>>>,
}

impl<L: Lanes> Fused<L> {
    pub fn new(lanes: L, schedule: Schedule) -> Self {
        let weights = |layer: &Layer| LayerWeights {
            forward: Packed::new(layer.inputs, layer.outputs),
            backward: schedule
                .has(|operation| *operation == Operation::DenseAdjoint(*layer))
                .then(|| Packed::new(layer.outputs, layer.inputs)),
        };
        let weights = schedule.layers.iter().map(weights).collect();
        let jacobian =
            schedule.has(|operation| *operation == Operation::Zeros).then(|| Arc::new(Mat::new()));
        Fused { lanes, schedule, weights, workers: Vec::new(), jacobian }
    }

    /// How many layers one task should take when packing or summing.
    fn layers_per_task(&self) -> usize {
        if self.schedule.parameter_count < PARALLEL_PARAMETERS { usize::MAX / 2 } else { 1 }
    }

    fn pack(&mut self, parameters: &[f64]) {
        let least = self.layers_per_task();
        self.weights.par_iter_mut().zip(&self.schedule.layers).with_min_len(least).for_each(
            |(packed, layer)| {
                let weights = &parameters[layer.weights()];
                packed.forward.set(weights, [layer.inputs, 1], &parameters[layer.biases()]);
                if let Some(backward) = &mut packed.backward {
                    backward.set(weights, [1, layer.inputs], &[]);
                }
            },
        );
    }

    /// For each thread, the points of each group that it takes: whole tiles, of about equal cost in all.
    fn shares(&self, counts: &[usize]) -> Vec<Vec<Range<usize>>> {
        let costs =
            || self.schedule.groups.iter().zip(counts).map(|(group, &count)| (group.cost, count));
        let total: usize = costs().map(|(cost, count)| cost * count.div_ceil(L::TILE)).sum();
        let threads = (total / SMALLEST_SHARE).clamp(1, rayon::current_num_threads());
        let share = |thread: usize| {
            let mut before = 0;
            let ranges = costs().map(|(cost, count)| {
                let edge = |thread: usize| {
                    let tiles =
                        ((total * thread / threads).saturating_sub(before) + cost / 2) / cost;
                    count.min(tiles * L::TILE)
                };
                let range = edge(thread)..edge(thread + 1);
                before += cost * count.div_ceil(L::TILE);
                range
            });
            ranges.collect()
        };
        (0..threads).map(share).collect()
    }

    fn sum_gradients(&mut self, threads: usize) -> Vec<f64> {
        if !self.schedule.wants_gradient {
            return Vec::new();
        }
        let least = self.layers_per_task();
        let mut gradient = vec![0.0; self.schedule.parameter_count];
        let mut tasks: Vec<_> = self
            .schedule
            .layers
            .iter()
            .map(|layer| (layer, Vec::new(), <&mut [f64]>::default()))
            .collect();
        for worker in &mut self.workers[..threads] {
            for ((_, sums, _), sum) in tasks.iter_mut().zip(&mut worker.gradients) {
                sums.push(sum);
            }
        }
        tasks.sort_by_key(|(layer, ..)| std::cmp::Reverse(layer.offset));
        let mut rest = &mut gradient[..];
        for (layer, _, slice) in &mut tasks {
            (rest, *slice) = rest[..layer.parameters().end].split_at_mut(layer.offset);
        }
        tasks.into_par_iter().with_min_len(least).for_each(|(_, sums, slice)| {
            sums.into_iter().for_each(|sum| sum.drain_into(self.lanes, slice));
        });
        gradient
    }
}

impl<L: Lanes> Operator for Fused<L> {
    fn process(&mut self, inputs: Vec<(InputTensor, ShapeTracker)>) -> Vec<Tensor> {
        let host = |index: usize| -> &[f64] {
            let tensor = inputs[index].0.borrowed().data.as_any().downcast_ref::<HostTensor>();
            &tensor.expect("inputs are on the host").0
        };
        self.pack(host(0));
        let groups = &self.schedule.groups;
        let counts: Vec<usize> = (0..groups.len())
            .map(|group| host(2 + 2 * group).len() / groups[group].value_count)
            .collect();
        let shares = self.shares(&counts);
        while self.workers.len() < shares.len() {
            self.workers.push(Worker::new(self.lanes, &self.schedule));
        }

        let terms: Vec<usize> =
            (0..groups.len()).flat_map(|group| vec![group; groups[group].value_count]).collect();
        let mut values: Vec<Vec<f64>> =
            terms.iter().map(|&group| vec![0.0; counts[group]]).collect();
        let rows = values.iter().map(Vec::len).sum();
        let mut jacobian =
            self.jacobian.as_mut().map(|kept| reuse(kept, rows, self.schedule.parameter_count));
        let job = |(group, points): (usize, Range<usize>)| Job {
            group,
            points,
            count: counts[group],
            columns: host(1 + 2 * group),
            mask: host(2 + 2 * group),
            values: Vec::new(),
            jacobians: Vec::new(),
            losses: vec![0.0; groups[group].value_count],
        };
        let mut jobs: Vec<Vec<Job>> = shares
            .into_iter()
            .map(|share| share.into_iter().enumerate().map(job).collect())
            .collect();
        for (&group, values) in terms.iter().zip(&mut values) {
            let mut rest = &mut values[..];
            for job in jobs.iter_mut().map(|jobs| &mut jobs[group]) {
                job.values.extend(rest.split_off_mut(..job.points.len()));
                if let Some((ours, others)) =
                    jacobian.take().map(|rows| rows.split_at_row_mut(job.points.len()))
                {
                    job.jacobians.push(ours);
                    jacobian = Some(others);
                }
            }
        }

        let (schedule, weights) = (&self.schedule, &self.weights);
        self.workers.par_iter_mut().zip(&mut jobs).for_each(|(worker, jobs)| {
            jobs.iter_mut().for_each(|job| worker.run(schedule, weights, job));
        });

        let mut losses = vec![0.0; terms.len()];
        let threads = jobs.len();
        for jobs in jobs {
            losses
                .iter_mut()
                .zip(jobs.iter().flat_map(|job| &job.losses))
                .for_each(|(total, loss)| *total += loss);
        }
        let gradient = self.sum_gradients(threads);
        vec![Tensor::new(Evaluation { values, losses, gradient, jacobian: self.jacobian.clone() })]
    }
}

/// The kept matrix, if it has this shape and nobody else still holds it, or else a new one.
fn reuse(kept: &mut Arc<Mat<f64>>, rows: usize, columns: usize) -> MatMut<'_, f64> {
    if Arc::strong_count(kept) > 1 || kept.shape() != (rows, columns) {
        // The old one goes first, so that the two are never in memory together.
        *kept = Arc::new(Mat::new());
        *kept = Arc::new(Mat::zeros(rows, columns));
    }
    Arc::make_mut(kept).as_mut()
}

impl<L: Lanes> PartialEq for Fused<L> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl<L: Lanes> fmt::Debug for Fused<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Fused, {} points to a tile", L::TILE)
    }
}
