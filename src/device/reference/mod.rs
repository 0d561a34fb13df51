//! The `reference` device: a pass that leaves luminal's primitives for its own interpreter.
//!
//! It is slow and in single precision, but shares no arithmetic with the `cpu` device.

mod host;

use luminal::prelude::{Compiler, Graph, ToIdsMut, move_references};

use super::primitives::{self, Emitter};
use crate::graph::Operation;

pub struct ExpandToPrimitives;

impl Compiler for ExpandToPrimitives {
    fn compile<T: ToIdsMut>(&self, graph: &mut Graph, remap: T) {
        let nodes = primitives::read(graph);
        let emitter = Emitter::new(graph);
        let results = primitives::emit(&emitter, &nodes, |_, node| host::receive(&emitter, node));
        let groups = nodes.iter().filter_map(|node| node.coarse.group).max();
        let new = host::collect(&emitter, groups.map_or(0, |last| last + 1), &results);
        let old = nodes.last().expect("the result is the last node").index;
        move_references(remap, &mut graph.no_delete, &mut graph.to_retrieve, old, new);
        for node in nodes {
            if !matches!(node.coarse.operation, Operation::Input(_)) {
                graph.graph.remove_node(node.index);
            }
        }
    }
}
