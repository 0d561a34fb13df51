//! A compiled graph whose inputs and outputs stay on the GPU.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use luminal::op::{self, InputTensor, Operator};
use luminal::prelude::petgraph::visit::{Dfs, Reversed, Walker};
use luminal::prelude::{Graph, NodeIndex, ShapeTracker, Tensor};

use super::Gpu;
use super::transfer::Buffer;
use crate::device::primitives::{Emitter, Length, Matrix};
use crate::graph::points_dimension;

/// The points of a chunk.
pub const POINTS: Length = Length::points(Some(0));

/// Declares a routine's inputs, in the order that `Routine::run` takes them.
pub struct Inputs<'e, 'g> {
    pub emitter: &'e Emitter<'g>,
    nodes: RefCell<Vec<NodeIndex>>,
}

impl<'e, 'g> Inputs<'e, 'g> {
    pub fn matrix(&self, rows: Length, columns: usize) -> Matrix<'e, 'g> {
        Matrix::new(self.emitter, self.declare(), rows, columns)
    }

    pub fn row(&self, columns: usize) -> Matrix<'e, 'g> {
        self.matrix(1.into(), columns)
    }

    /// A single number, taken at every entry of a matrix.
    pub fn number(&self, rows: Length, columns: usize) -> Matrix<'e, 'g> {
        Matrix::uniform(self.emitter, self.declare(), rows, columns)
    }

    fn declare(&self) -> NodeIndex {
        let node = self.emitter.operator(OnDevice, &[]);
        self.nodes.borrow_mut().push(node);
        node
    }
}

/// An input that is on the GPU already. luminal_cuda does not recognise it as an input, and so adds
/// no copy from the host.
#[derive(Debug, PartialEq)]
struct OnDevice;

impl Operator for OnDevice {
    fn process(&mut self, _: Vec<(InputTensor, ShapeTracker)>) -> Vec<Tensor> {
        unreachable!("every input is set before a run")
    }
}

pub struct Routine {
    /// Boxed because its operators hold pointers into it.
    pub graph: Box<Graph>,
    pub inputs: Vec<NodeIndex>,
    pub outputs: Vec<Output>,
}

pub struct Output {
    pub node: NodeIndex,
    pub rows: Length,
    pub columns: usize,
}

impl Routine {
    pub fn new(
        gpu: Gpu,
        build: impl for<'e, 'g> FnOnce(&Inputs<'e, 'g>) -> Vec<Matrix<'e, 'g>>,
    ) -> Self {
        let mut graph = Box::<Graph>::default();
        let emitter = Emitter::new(&mut graph);
        let inputs = Inputs { emitter: &emitter, nodes: RefCell::default() };
        let output = |matrix: Matrix| Output {
            node: matrix.node(),
            rows: matrix.rows,
            columns: matrix.columns,
        };
        let mut outputs: Vec<Output> = build(&inputs).into_iter().map(output).collect();
        let inputs = inputs.nodes.take();

        let ends: Vec<NodeIndex> = outputs.iter().map(|output| output.node).collect();
        let mut search = Dfs::empty(&graph.graph);
        search.stack.extend(ends.iter().chain(&inputs));
        let needed: HashSet<NodeIndex> = search.iter(Reversed(&graph.graph)).collect();
        graph.graph.retain_nodes(|_, node| needed.contains(&node));

        // A kept constant is uploaded once. It also turns off luminal_cuda's rewrite of subtractions,
        // which takes any number within 1e-4 of -1 for -1, and removes products that others still read.
        let is_constant = |&node: &NodeIndex| graph.graph[node].as_any().is::<op::Constant>();
        let constants: Vec<NodeIndex> = needed.into_iter().filter(is_constant).collect();
        graph.keep_tensors((constants, ends));
        let remap: Vec<_> = outputs.iter_mut().map(|output| &mut output.node).collect();
        gpu.compile(&mut graph, remap);
        Routine { graph, inputs, outputs }
    }

    /// Queues the work on the GPU, and copies nothing.
    pub fn run(&mut self, points: usize, inputs: &[&Buffer]) -> Vec<Buffer> {
        assert_eq!(inputs.len(), self.inputs.len(), "a routine takes the inputs that it declared");
        self.graph.set_dyn_dim(points_dimension(0), points);
        for (&node, &buffer) in self.inputs.iter().zip(inputs) {
            self.graph.set_tensor(node, 0, Tensor::new(buffer.clone()));
        }
        self.graph.execute();
        // Equal outputs are one node.
        let mut taken: HashMap<NodeIndex, Buffer> = HashMap::new();
        let take = |&Output { node, .. }: &Output| {
            let from_graph = || self.graph.get_tensor(node, 0).expect("an output is kept").into();
            taken.entry(node).or_insert_with(from_graph).clone()
        };
        self.outputs.iter().map(take).collect()
    }
}
