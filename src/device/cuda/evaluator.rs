//! A machine's three goals on the GPU.

use std::ops::Range;
use std::sync::Arc;

use faer::Mat;

use super::Gpu;
use super::group::{Group, Results};
use super::memory::Capacity;
use super::routine::{POINTS, Routine};
use super::transfer::{Buffer, Link};
use crate::device::inputs::GroupInputs;
use crate::graph::{Evaluation, Goal, HostTensor, SplitFormulas};

/// A run uploads the parameters, and only those columns and masks that have changed.
pub struct Evaluator {
    gpu: Gpu,
    link: Link,
    group_formulas: Arc<[SplitFormulas]>,
    parameter_count: usize,
    zero_gradient: Buffer,
    /// For each goal, a task for each group, compiled when first needed.
    tasks: [Option<Vec<Task>>; Goal::ALL.len()],
}

struct Task {
    routine: Routine,
    capacity: Capacity,
    columns: Mirror,
    mask: Mirror,
}

/// A host's matrix, and its chunks on the GPU.
#[derive(Default)]
struct Mirror {
    /// What was last uploaded. Holding it makes the host copy before it writes, so a changed matrix
    /// always has a new address.
    original: HostTensor,
    chunks: Vec<Buffer>,
}

impl Mirror {
    fn follow(&mut self, matrix: &HostTensor, chunks: &[Range<usize>], link: &Link) {
        if !Arc::ptr_eq(&self.original.0, &matrix.0) {
            let count = chunks.last().map_or(0, |last| last.end);
            let upload =
                |points: &Range<usize>| link.upload_points(&matrix.0, count, points.clone());
            self.chunks.clear();
            self.chunks.extend(chunks.iter().map(upload));
            self.original = matrix.clone();
        }
    }
}

/// Takes the parameters, columns, mask and gradient so far. Gives the values, losses and derivatives.
pub fn routine(gpu: Gpu, formulas: &SplitFormulas, parameter_count: usize, goal: Goal) -> Routine {
    Routine::new(gpu, |inputs| {
        let group = Group::new(inputs, formulas, parameter_count);
        let (mask, so_far) =
            (inputs.matrix(POINTS, formulas.value_count()), inputs.row(parameter_count));
        let Results { values, losses, mut derivatives } = group.emit(goal, mask.into());
        if goal == Goal::Gradient {
            derivatives[0] = so_far + derivatives[0];
        }
        [vec![values.joined(), losses], derivatives].concat()
    })
}

impl Evaluator {
    pub fn new(gpu: Gpu, group_formulas: Arc<[SplitFormulas]>, parameter_count: usize) -> Self {
        let link = Link::new(gpu);
        let zero_gradient = link.zeros(parameter_count);
        Evaluator {
            gpu,
            link,
            group_formulas,
            parameter_count,
            zero_gradient,
            tasks: Default::default(),
        }
    }

    pub fn run(&mut self, goal: Goal, groups: &[GroupInputs], parameters: &[f64]) -> Evaluation {
        let &mut Evaluator { gpu, ref link, ref group_formulas, parameter_count, .. } = self;
        let task = |formulas| {
            let routine = routine(gpu, formulas, parameter_count, goal);
            let (capacity, (columns, mask)) = (Capacity::of(&routine, gpu), Default::default());
            Task { routine, capacity, columns, mask }
        };
        let tasks = self.tasks[goal as usize]
            .get_or_insert_with(|| group_formulas.iter().map(task).collect());

        let parameters = link.upload(parameters.iter().copied());
        let (mut evaluation, mut gradient) = (Evaluation::default(), self.zero_gradient.clone());
        let rows = groups.iter().map(|group| group.mask.0.len()).sum();
        let mut jacobian = (goal == Goal::Jacobian).then(|| Mat::zeros(rows, parameter_count));
        let mut first_row = 0;
        for ((task, group), formulas) in tasks.iter_mut().zip(groups).zip(group_formulas.iter()) {
            let (terms, chunks) = (formulas.value_count(), task.capacity.chunks(group.count));
            let chunks: Vec<Range<usize>> = chunks.collect();
            task.columns.follow(&group.columns, &chunks, link);
            task.mask.follow(&group.mask, &chunks, link);
            let (mut values, mut losses) = (vec![Vec::new(); terms], vec![0.0; terms]);
            for (chunk, points) in chunks.iter().enumerate() {
                let (columns, mask) = (&task.columns.chunks[chunk], &task.mask.chunks[chunk]);
                let outputs =
                    task.routine.run(points.len(), &[&parameters, columns, mask, &gradient]);
                let (rows, shares) = (link.download(&outputs[0]), link.download(&outputs[1]));
                for term in 0..terms {
                    values[term].extend(rows.iter().skip(term).step_by(terms));
                    losses[term] += shares[term];
                    if let Some(jacobian) = &mut jacobian {
                        let rows = link.download(&outputs[2 + term]);
                        let rows = faer::MatRef::from_row_major_slice(
                            &rows,
                            points.len(),
                            parameter_count,
                        );
                        let first = first_row + term * group.count + points.start;
                        jacobian.subrows_mut(first, points.len()).copy_from(rows);
                    }
                }
                if goal == Goal::Gradient {
                    gradient = outputs[2].clone();
                }
            }
            evaluation.values.extend(values);
            evaluation.losses.extend(losses);
            first_row += terms * group.count;
        }
        if goal == Goal::Gradient {
            evaluation.gradient = link.download(&gradient);
        }
        Evaluation { jacobian: jacobian.map(Arc::new), ..evaluation }
    }
}
