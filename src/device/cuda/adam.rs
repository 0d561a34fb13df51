//! Min-max Adam whose state stays on the GPU from step to step.
//!
//! The parameters descend the loss. A term *climbs* if it has self-adaptive weights, which ascend it.

use std::ops::Range;

use super::Gpu;
use super::memory::Capacity;
use super::min_max::{self, AscentRule};
use super::routine::Routine;
use super::transfer::{Buffer, Link};
use crate::device::inputs::GroupInputs;
use crate::graph::SplitFormulas;

/// Numbers that Adam trains, then their first and their second moments.
pub type AdamVectors = [Vec<f64>; 3];

/// Everything that a step changes.
#[derive(Clone, Debug, PartialEq)]
pub struct AdamState {
    pub parameters: AdamVectors,
    /// The self-adaptive weights of each term that climbs, in order.
    pub weights: Vec<AdamVectors>,
}

/// One step adds `rate · first / (√second + epsilon)`, or `rate · slope` in plain gradient ascent.
/// The caller counts the steps, and folds the rate's decay and Adam's bias correction into these two.
#[derive(Clone, Copy, Debug)]
pub struct StepSize {
    pub rate: f64,
    pub epsilon: f64,
}

pub struct ResidentAdam {
    link: Link,
    groups: Vec<ResidentGroup>,
    descent: Routine,
    zero_gradient: Buffer,
    /// A [`AdamVectors`], once one is uploaded.
    parameters: Vec<Buffer>,
}

struct ResidentGroup {
    terms: Vec<Option<AscentRule>>,
    ascent: Routine,
    capacity: Capacity,
    zero_losses: Buffer,
    count: usize,
    chunks: Vec<Chunk>,
}

struct Chunk {
    points: Range<usize>,
    columns: Buffer,
    /// One over the number of the group's points.
    share: Buffer,
    /// The fixed mask of each term that does not climb.
    masks: Vec<Buffer>,
    /// A [`AdamVectors`] for each term that climbs, one after another.
    weights: Vec<Buffer>,
}

impl ResidentAdam {
    pub(in crate::device) fn new(
        gpu: Gpu,
        group_formulas: &[SplitFormulas],
        parameter_count: usize,
        betas: [f64; 2],
        mut terms: &[Option<AscentRule>],
    ) -> Self {
        let link = Link::new(gpu);
        let group = |formulas: &SplitFormulas| {
            let terms =
                terms.split_off(..formulas.value_count()).expect("each term is given").to_vec();
            let ascent = min_max::ascent(gpu, formulas, parameter_count, &terms);
            let (capacity, zero_losses) = (Capacity::of(&ascent, gpu), link.zeros(2 * terms.len()));
            ResidentGroup { terms, ascent, capacity, zero_losses, count: 0, chunks: Vec::new() }
        };
        ResidentAdam {
            groups: group_formulas.iter().map(group).collect(),
            descent: min_max::descent(gpu, parameter_count, betas),
            zero_gradient: link.zeros(parameter_count),
            parameters: Vec::new(),
            link,
        }
    }

    /// Replaces the whole state, along with the points and the masks of the terms that do not climb.
    pub(in crate::device) fn upload(&mut self, groups: &[GroupInputs], state: &AdamState) {
        let upload = |values: &[f64]| self.link.upload(values.iter().copied());
        self.parameters = state.parameters.iter().map(|part| upload(part)).collect();
        let mut weights = &state.weights[..];
        for (resident, GroupInputs { count, columns, mask }) in self.groups.iter_mut().zip(groups) {
            let ResidentGroup { terms, capacity, chunks, .. } = resident;
            let climbers = terms.iter().flatten().count();
            let weights = weights.split_off(..climbers).expect("each term that climbs has weights");
            let chunk = |points: Range<usize>| {
                let fixed = mask.0.chunks(*count).zip(&*terms).filter(|(_, climb)| climb.is_none());
                Chunk {
                    columns: self.link.upload_points(&columns.0, *count, points.clone()),
                    share: upload(&[1.0 / *count as f64]),
                    masks: fixed.map(|(mask, _)| upload(&mask[points.clone()])).collect(),
                    weights: weights
                        .iter()
                        .flatten()
                        .map(|part| upload(&part[points.clone()]))
                        .collect(),
                    points,
                }
            };
            chunks.clear();
            chunks.extend(capacity.chunks(*count).map(chunk));
            resident.count = *count;
        }
    }

    pub fn fetch(&self) -> AdamState {
        let parameters = std::array::from_fn(|part| self.link.download(&self.parameters[part]));
        let mut weights = Vec::new();
        for ResidentGroup { terms, chunks, .. } in &self.groups {
            let whole = |index: usize| {
                chunks.iter().flat_map(|chunk| self.link.download(&chunk.weights[index])).collect()
            };
            let trainee = |climber: usize| std::array::from_fn(|part| whole(3 * climber + part));
            weights.extend((0..terms.iter().flatten().count()).map(trainee));
        }
        AdamState { parameters, weights }
    }

    /// Takes one step: `descent` is its size for the parameters, and `ascents` has one for each term
    /// that climbs. Gives each term's mean square from just before the step. If a weighted loss or the
    /// gradient is not finite, it gives nothing and leaves the state as it was.
    pub fn step(&mut self, descent: StepSize, ascents: &[StepSize]) -> Option<Vec<f64>> {
        let upload =
            |size: &StepSize| [size.rate, size.epsilon].map(|number| self.link.upload([number]));
        let (descent, ascents) = (upload(&descent), ascents.iter().map(upload).collect::<Vec<_>>());
        let (mut gradient, mut ascents) = (self.zero_gradient.clone(), &ascents[..]);
        let (mut sums, mut climbed) = (Vec::new(), Vec::new());
        for ResidentGroup { terms, ascent, zero_losses, chunks, .. } in &mut self.groups {
            let climbers = terms.iter().flatten().count();
            let step_sizes =
                ascents.split_off(..climbers).expect("each term that climbs has a step size");
            let mut losses = zero_losses.clone();
            for chunk in chunks {
                let mut inputs =
                    vec![&self.parameters[0], &chunk.columns, &gradient, &losses, &chunk.share];
                let (mut masks, mut weights) =
                    (chunk.masks.iter(), chunk.weights.chunks(3).zip(step_sizes));
                for climb in terms.iter() {
                    match climb.and_then(|_| weights.next()) {
                        Some((trainee, size)) => inputs.extend(trainee.iter().chain(size)),
                        None => inputs.extend(masks.next()),
                    }
                }
                let mut outputs = ascent.run(chunk.points.len(), &inputs);
                climbed.push(outputs.split_off(2));
                [gradient, losses] = outputs.try_into().expect("two are left");
            }
            sums.push(losses);
        }
        let inputs: Vec<_> =
            [&gradient].into_iter().chain(&self.parameters).chain(&descent).collect();
        let mut parameters = self.descent.run(1, &inputs);

        // The work above was only queued. This first download waits for the GPU to finish it.
        let mut check = self.link.download(&parameters.pop().expect("the check is last"))[0];
        let mut losses = Vec::new();
        for (group, sums) in self.groups.iter().zip(&sums) {
            let sums = self.link.download(sums);
            let (weighted, plain) = sums.split_at(group.terms.len());
            check += weighted.iter().sum::<f64>();
            losses.extend(plain.iter().map(|sum| sum / group.count as f64));
        }
        check.is_finite().then(|| {
            self.parameters = parameters;
            let chunks = self.groups.iter_mut().flat_map(|group| &mut group.chunks);
            chunks.zip(climbed).for_each(|(chunk, weights)| chunk.weights = weights);
            losses
        })
    }
}
