//! Compiled graphs together with the inputs that they share.

use std::sync::Arc;

use luminal::prelude::Tensor;

use super::Device;
use super::cpu::FuseTiles;
use super::cuda::{AdamState, AscentRule, Evaluator, ResidentAdam};
use super::inputs::GroupInputs;
use super::reference::ExpandToPrimitives;
use super::tuning::{COST_OF_A_JACOBIAN, COST_OF_VALUES, KERNEL_SLOWDOWN, WORK_OF_A_KNOWN_STEP};
use crate::ansatz::{Ansatz, Formulas};
use crate::geometry::Points;
use crate::graph::{self, CoarseGraph, Evaluation, Goal, HostTensor, Input, SplitFormulas};
use crate::symbolic::{Expr, Pool};

/// Evaluates groups of formulas, each at its own points, for any parameters.
pub struct Machine {
    device: Device,
    group_formulas: Arc<[SplitFormulas]>,
    parameter_count: usize,
    groups: Vec<GroupInputs>,
    /// Kept between runs, because fresh pages cost more than filling them does.
    parameters: HostTensor,
    /// The graph for each goal, compiled when it is first needed.
    graphs: [Option<CoarseGraph>; Goal::ALL.len()],
    /// Takes the place of `graphs` on a GPU.
    evaluator: Option<Evaluator>,
    work: f64,
}

impl Machine {
    pub fn new<'a>(
        device: Device,
        ansatz: &Ansatz,
        groups: impl IntoIterator<Item = &'a Formulas>,
    ) -> Self {
        let split = groups.into_iter().map(|formulas| SplitFormulas::new(ansatz, formulas));
        Machine::of(device, split.collect(), ansatz.parameter_count())
    }

    /// A double-precision machine on the CPU for one group of expressions, whose field references the
    /// caller computes. See [`Machine::supplied_mut`].
    pub fn pointwise(pool: &Pool, values: &[Expr], references: &[Expr]) -> Self {
        Machine::of(
            Device::precise(),
            [SplitFormulas::supplied(pool, values, references)].into(),
            0,
        )
    }

    /// For a pointwise machine with its points set: where each reference's values go. Any further columns are not the caller's.
    pub fn supplied_mut(&mut self) -> Vec<&mut [f64]> {
        let GroupInputs { count, columns, .. } = &mut self.groups[0];
        Arc::make_mut(&mut columns.0).chunks_mut((*count).max(1)).collect()
    }

    fn of(device: Device, group_formulas: Arc<[SplitFormulas]>, parameter_count: usize) -> Self {
        let groups = vec![GroupInputs::default(); group_formulas.len()];
        Machine {
            device,
            group_formulas,
            parameter_count,
            groups,
            parameters: HostTensor::default(),
            graphs: Default::default(),
            evaluator: None,
            work: 0.0,
        }
    }

    /// A double-precision machine on the CPU, for some expressions of an ansatz at some points.
    pub fn for_values(ansatz: &Ansatz, values: Vec<Expr>, points: &Points) -> Self {
        let mut machine =
            Machine::new(Device::precise(), ansatz, [&Formulas::plain(ansatz, values)]);
        machine.set_points(0, points);
        machine
    }

    /// The same formulas, points and masks on another device, or as an independent copy.
    pub fn on(&self, device: Device) -> Self {
        let (group_formulas, groups) = (self.group_formulas.clone(), self.groups.clone());
        let (parameters, graphs, evaluator) = Default::default();
        Machine {
            device,
            group_formulas,
            groups,
            parameters,
            graphs,
            evaluator,
            work: 0.0,
            ..*self
        }
    }

    /// Moves a group to new points, with a mask that makes each loss a plain mean square.
    pub fn set_points(&mut self, group: usize, points: &Points) {
        let (formulas, count) = (&self.group_formulas[group], points.count());
        self.work += WORK_OF_A_KNOWN_STEP * (formulas.known_steps() * count) as f64;
        let mask = vec![1.0 / count as f64; formulas.value_count() * count];
        self.groups[group] =
            GroupInputs { count, columns: formulas.columns_at(points).into(), mask: mask.into() };
    }

    /// Each point's factor in one term's loss.
    pub fn mask_mut(&mut self, mut term: usize) -> &mut [f64] {
        let mut group = 0;
        while term >= self.group_formulas[group].value_count() {
            term -= self.group_formulas[group].value_count();
            group += 1;
        }
        let GroupInputs { count, mask, .. } = &mut self.groups[group];
        &mut Arc::make_mut(&mut mask.0)[term * *count..][..*count]
    }

    /// The factors of each point of each term in turn.
    pub fn masks(&self) -> impl Iterator<Item = f64> + '_ {
        self.groups.iter().flat_map(|group| group.mask.0.iter().copied())
    }

    /// Floating-point operations in the layers' products, for one loss and its gradient.
    pub fn flops(&self) -> usize {
        self.group_formulas
            .iter()
            .zip(&self.groups)
            .map(|(formulas, group)| formulas.flops_per_point() * group.count)
            .sum()
    }

    /// An estimate of the work done since the last call, in the operations of a matrix product.
    pub fn take_work(&mut self) -> f64 {
        std::mem::take(&mut self.work)
    }

    /// The graph before this machine's device has compiled it.
    pub fn lower(&self, goal: Goal) -> CoarseGraph {
        graph::lower(&self.group_formulas, self.parameter_count, goal)
    }

    /// Min-max Adam with its state in the device's own memory, if it has any.
    pub fn resident_adam(
        &self,
        betas: [f64; 2],
        terms: &[Option<AscentRule>],
    ) -> Option<ResidentAdam> {
        let Device::Cuda(gpu) = self.device else { return None };
        Some(ResidentAdam::new(gpu, &self.group_formulas, self.parameter_count, betas, terms))
    }

    /// Gives `adam` its state, this machine's points, and the masks of the terms without adaptive weights.
    pub fn upload(&self, adam: &mut ResidentAdam, state: &AdamState) {
        adam.upload(&self.groups, state);
    }

    /// Adds a run to the estimate of work.
    pub fn count_run(&mut self, goal: Goal) {
        let passes = match goal {
            Goal::Values => COST_OF_VALUES,
            Goal::Gradient => 1.0,
            Goal::Jacobian => COST_OF_A_JACOBIAN,
        };
        self.work += KERNEL_SLOWDOWN * passes * self.flops() as f64;
    }

    pub fn run(&mut self, goal: Goal, parameters: &[f64]) -> Evaluation {
        self.count_run(goal);
        if let Device::Cuda(gpu) = self.device {
            let new = || Evaluator::new(gpu, self.group_formulas.clone(), self.parameter_count);
            return self.evaluator.get_or_insert_with(new).run(goal, &self.groups, parameters);
        }
        let mut compiled = self.graphs[goal as usize].take().unwrap_or_else(|| self.compile(goal));
        let CoarseGraph { graph, inputs, result } = &mut compiled;
        for (index, group) in self.groups.iter().enumerate() {
            graph.set_dyn_dim(graph::points_dimension(index), group.count);
        }
        parameters.clone_into(Arc::make_mut(&mut self.parameters.0));
        for &(input, node) in inputs.iter() {
            let tensor = match input {
                Input::Parameters => self.parameters.clone(),
                Input::Columns(group) => self.groups[group].columns.clone(),
                Input::Mask(group) => self.groups[group].mask.clone(),
            };
            graph.set_tensor(node, 0, Tensor::new(tensor));
        }
        graph.execute();
        let mut tensor = graph.get_tensor(*result, 0).expect("the result is kept");
        self.graphs[goal as usize] = Some(compiled);
        std::mem::take(
            tensor.data.as_any_mut().downcast_mut().expect("the result is an evaluation"),
        )
    }

    fn compile(&self, goal: Goal) -> CoarseGraph {
        let mut lowered = self.lower(goal);
        let result = &mut lowered.result;
        match self.device {
            Device::Cpu(set, precision) => {
                lowered.graph.compile(FuseTiles { set, precision }, result)
            }
            Device::Reference => lowered.graph.compile(ExpandToPrimitives, result),
            Device::Cuda(_) => unreachable!("a GPU compiles each group apart"),
        }
        lowered
    }
}
