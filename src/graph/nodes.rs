//! Adding a node with any number of operands to a luminal graph.

use luminal::op::Operator;
use luminal::prelude::{Dependency, Graph, NodeIndex, ShapeTracker};

/// luminal numbers a node's operands in a byte, and reads them by a stable sort of its edges, which are
/// listed newest first. So operands past the last number share it, and are added backwards.
pub fn add_node(
    graph: &mut Graph,
    operator: impl Operator + 'static,
    operands: &[(NodeIndex, ShapeTracker)],
) -> NodeIndex {
    let node = graph.add_op(operator).finish();
    let (numbered, further) = operands.split_at(operands.len().min(u8::MAX.into()));
    let further = further.iter().rev().map(|operand| (operand, u8::MAX));
    for (&(source, shape), input_order) in numbered.iter().zip(0..=u8::MAX).chain(further) {
        graph.graph.add_edge(
            source,
            node,
            Dependency::Data { input_order, output_order: 0, shape },
        );
    }
    node
}
