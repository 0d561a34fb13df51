//! Reading the coarse graph into a list of steps for each group, with buffers assigned.

use std::collections::HashMap;
use std::ops::Range;

use luminal::prelude::petgraph::Direction;
use luminal::prelude::{Graph, NodeIndex, ShapeTracker};

use crate::ansatz::Layer;
use crate::graph::{Coarse, Input, Operation};

/// Rows of one of a tile's buffers.
#[derive(Clone, Debug, Default)]
pub struct View {
    pub buffer: usize,
    pub rows: Range<usize>,
}

/// An operation on a tile. Operands that are not per point (parameters, the gradient) are left out.
pub struct TileStep {
    pub operation: Operation,
    pub operands: Vec<View>,
    pub result: View,
    /// The index of its layer in [`Schedule::layers`].
    pub layer: usize,
    /// For the last step of a value's point gradients: which of the group's values that is.
    pub completes: Option<usize>,
}

#[derive(Default)]
pub struct TileProgram {
    pub steps: Vec<TileStep>,
    /// The number of rows in each buffer.
    pub buffers: Vec<usize>,
    pub value_count: usize,
    /// Roughly the time that a tile takes, in multiplications of a row.
    pub cost: usize,
}

pub struct Schedule {
    pub groups: Vec<TileProgram>,
    pub layers: Vec<Layer>,
    pub parameter_count: usize,
    pub wants_gradient: bool,
    /// The parameters, then each group's columns and mask.
    pub inputs: Vec<(NodeIndex, ShapeTracker)>,
    pub result: NodeIndex,
}

impl Schedule {
    pub fn read(graph: &Graph) -> Self {
        let mut schedule = Schedule {
            groups: Vec::new(),
            layers: Vec::new(),
            parameter_count: 0,
            wants_gradient: false,
            inputs: Vec::new(),
            result: NodeIndex::end(),
        };
        let mut reader = Reader::default();
        for node in graph.graph.node_indices() {
            let coarse: &Coarse =
                graph.graph[node].as_any().downcast_ref().expect("the graph is coarse");
            match (&coarse.operation, coarse.group) {
                (Operation::Input(Input::Parameters), _) => schedule.parameter_count = coarse.rows,
                (Operation::Zeros, None) => schedule.wants_gradient = true,
                (Operation::Collect, _) => schedule.result = node,
                (_, Some(group)) => {
                    if group == schedule.groups.len() {
                        schedule.groups.push(TileProgram::default());
                        reader = Reader::default();
                    }
                    reader.read(
                        graph,
                        node,
                        coarse,
                        &mut schedule.groups[group],
                        &mut schedule.layers,
                    );
                }
                (_, None) => {}
            }
            if let Operation::Input(_) = coarse.operation {
                let edge = graph.graph.edges(node).find_map(|edge| edge.weight().as_data());
                schedule
                    .inputs
                    .push((node, edge.map_or(ShapeTracker::new(&[]), |(_, _, shape)| shape)));
            }
        }
        schedule
    }

    pub fn has(&self, wanted: impl Fn(&Operation) -> bool) -> bool {
        self.groups.iter().flat_map(|group| &group.steps).any(|step| wanted(&step.operation))
    }
}

/// Assigns one group's buffers, reusing each once its last reader has run, while it is still in cache.
#[derive(Default)]
struct Reader {
    views: HashMap<NodeIndex, View>,
    /// For each buffer, the last node that reads what it now holds.
    needed_until: Vec<NodeIndex>,
    completed: usize,
}

impl Reader {
    fn read(
        &mut self,
        graph: &Graph,
        node: NodeIndex,
        coarse: &Coarse,
        program: &mut TileProgram,
        layers: &mut Vec<Layer>,
    ) {
        let sources = graph.get_sources(node);
        let operands: Vec<View> =
            sources.iter().filter_map(|(source, ..)| self.views.get(source).cloned()).collect();
        let readers = || graph.graph.neighbors_directed(node, Direction::Outgoing);
        let is_collect = |reader: &NodeIndex| {
            graph.graph[*reader]
                .as_any()
                .downcast_ref()
                .is_some_and(|coarse: &Coarse| coarse.operation == Operation::Collect)
        };
        let result = match coarse.operation {
            Operation::Rows { first } => {
                let first = operands[0].rows.start + first;
                Some(View { buffer: operands[0].buffer, rows: first..first + coarse.rows })
            }
            Operation::AddPointGradients(_) => Some(operands[0].clone()),
            Operation::AddGradient(_) | Operation::WeightedSquares => None,
            _ => Some(self.allocate(node, coarse.rows, program)),
        };
        if let Some(view) = &result {
            let last_reader = readers().filter(|reader| !is_collect(reader)).max().unwrap_or(node);
            self.needed_until[view.buffer] = self.needed_until[view.buffer].max(last_reader);
            self.views.insert(node, view.clone());
        }

        let mut step = TileStep {
            operation: coarse.operation.clone(),
            operands,
            result: result.unwrap_or_default(),
            layer: 0,
            completes: None,
        };
        match coarse.operation {
            Operation::Rows { .. } => return,
            Operation::WeightedSquares => program.value_count = coarse.rows,
            Operation::Dense(layer)
            | Operation::DenseAdjoint(layer)
            | Operation::AddGradient(layer)
            | Operation::AddPointGradients(layer) => {
                if !layers.contains(&layer) {
                    layers.push(layer);
                }
                step.layer = layers.iter().take_while(|&&other| other != layer).count();
            }
            _ => {}
        }
        if matches!(coarse.operation, Operation::Zeros | Operation::AddPointGradients(_))
            && readers().any(|r| is_collect(&r))
        {
            step.completes = Some(self.completed);
            self.completed += 1;
        }
        program.cost += match coarse.operation {
            Operation::Dense(layer) => coarse.rows * layer.inputs,
            _ => 1,
        };
        program.steps.push(step);
    }

    fn allocate(&mut self, node: NodeIndex, rows: usize, program: &mut TileProgram) -> View {
        let fits =
            |&buffer: &usize| program.buffers[buffer] == rows && self.needed_until[buffer] < node;
        // The buffer that was read last is the likeliest to be in cache still.
        let warmest =
            (0..program.buffers.len()).filter(fits).max_by_key(|&buffer| self.needed_until[buffer]);
        let buffer = warmest.unwrap_or_else(|| {
            program.buffers.push(rows);
            self.needed_until.push(node);
            program.buffers.len() - 1
        });
        View { buffer, rows: 0..rows }
    }
}
