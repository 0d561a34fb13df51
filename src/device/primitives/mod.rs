//! Every coarse operator in terms of luminal's primitives, for the `reference` and `cuda` devices.
//!
//! Every matrix here is the transpose of the coarse graph's, with one *row* to a point. A jet can
//! then be read, without a copy, as having one row to each channel of each point, which makes a
//! layer one product however many channels it carries.

mod activation;
mod blocks;
mod emitter;
mod expand;
mod functions;
mod logic;
mod matrix;
mod special;

use std::collections::HashMap;

use luminal::prelude::{Graph, NodeIndex};

pub use self::blocks::Blocks;
pub use self::emitter::{Emitter, Length, View};
pub use self::matrix::Matrix;
use crate::graph::{Coarse, Input, Operation};

/// A coarse node, copied out of its graph.
pub struct CoarseNode {
    pub index: NodeIndex,
    pub coarse: Coarse,
    sources: Vec<NodeIndex>,
}

/// The coarse nodes, operands first.
pub fn read(graph: &Graph) -> Vec<CoarseNode> {
    let copy = |index: NodeIndex| {
        let coarse: &Coarse =
            graph.graph[index].as_any().downcast_ref().expect("the graph is coarse");
        let sources = graph.get_sources(index).into_iter().map(|(source, ..)| source).collect();
        CoarseNode { index, coarse: coarse.clone(), sources }
    };
    graph.graph.node_indices().map(copy).collect()
}

/// Emits the primitives for the nodes, and gives the operands of `Operation::Collect`.
/// The device supplies the inputs.
pub fn emit<'e, 'g>(
    emitter: &'e Emitter<'g>,
    nodes: &[CoarseNode],
    supply: impl Fn(Input, &CoarseNode) -> Blocks<'e, 'g>,
) -> Vec<Blocks<'e, 'g>> {
    let mut values: HashMap<NodeIndex, Blocks> = HashMap::new();
    for node in nodes {
        let operands: Vec<&Blocks> = node.sources.iter().map(|source| &values[source]).collect();
        let value = match node.coarse.operation {
            Operation::Input(input) => supply(input, node),
            Operation::Collect => return operands.into_iter().cloned().collect(),
            _ => expand::expand(emitter, &node.coarse, &operands),
        };
        values.insert(node.index, value);
    }
    unreachable!("a coarse graph ends by collecting its results")
}
