//! The `reference` device: a pass that expands every coarse operator into luminal's primitives.
//!
//! It is slow and in single precision, but shares no arithmetic with the `cpu` device.
//!
//! Every matrix here is the transpose of the coarse graph's, with one *row* to a point. A jet can
//! then be read, without a copy, as having one row to each channel of each point, which makes a
//! layer one product however many channels it carries.

mod activation;
mod blocks;
mod emitter;
mod expand;
mod functions;
mod host;
mod logic;
mod matrix;

use std::collections::HashMap;

use luminal::prelude::{Compiler, Graph, NodeIndex, ToIdsMut, move_references};

use self::blocks::Blocks;
use self::emitter::Emitter;
use crate::graph::{Coarse, Operation};

pub struct ExpandToPrimitives;

impl Compiler for ExpandToPrimitives {
    fn compile<T: ToIdsMut>(&self, graph: &mut Graph, mut remap: T) {
        let steps = read(graph);
        let emitter = Emitter::new(graph);
        let mut values: HashMap<NodeIndex, Blocks> = HashMap::new();
        let mut results = Vec::new();
        for Step { node, coarse, sources } in &steps {
            let operands: Vec<&Blocks> = sources.iter().map(|source| &values[source]).collect();
            if coarse.operation == Operation::Collect {
                let groups = steps.iter().filter_map(|step| step.coarse.group).max();
                let groups = groups.map_or(0, |last| last + 1);
                results.push((*node, host::collect(&emitter, groups, &operands)));
            } else {
                let value = expand::expand(&emitter, *node, coarse, &operands);
                values.insert(*node, value);
            }
        }
        for (old, new) in results {
            move_references(&mut remap, &mut graph.no_delete, &mut graph.to_retrieve, old, new);
        }
        for step in steps {
            if !matches!(step.coarse.operation, Operation::Input(_)) {
                graph.graph.remove_node(step.node);
            }
        }
    }
}

struct Step {
    node: NodeIndex,
    coarse: Coarse,
    sources: Vec<NodeIndex>,
}

/// The coarse nodes, operands first.
fn read(graph: &Graph) -> Vec<Step> {
    let step = |node: NodeIndex| {
        let coarse: &Coarse =
            graph.graph[node].as_any().downcast_ref().expect("the graph is coarse");
        let sources = graph.get_sources(node).into_iter().map(|(source, ..)| source).collect();
        Step { node, coarse: coarse.clone(), sources }
    };
    graph.graph.node_indices().map(step).collect()
}
