//! The form of the graph that the `reference` device's pass leaves.

use luminal::op::{self, Operator};
use luminal::prelude::{Graph, NodeIndex, ShapeTracker};

use super::problems::{Case, T, X};
use crate::device::Device;
use crate::device::reference::ExpandToPrimitives;
use crate::graph::{CoarseGraph, Goal};
use crate::problem::settings::Activation;

fn expanded(case: &Case, goal: Goal) -> CoarseGraph {
    let mut lowered = case.machine(Device::Reference).lower(goal);
    lowered.graph.compile(ExpandToPrimitives, &mut lowered.result);
    lowered
}

fn is<O: Operator + 'static>(graph: &Graph, node: NodeIndex) -> bool {
    graph.graph[node].as_any().is::<O>()
}

#[test]
fn only_the_edges_are_not_primitives() {
    let primitives = [
        is::<op::Constant>,
        is::<op::Contiguous>,
        is::<op::Recip>,
        is::<op::Sqrt>,
        is::<op::Exp2>,
        is::<op::Log2>,
        is::<op::Sin>,
        is::<op::Add>,
        is::<op::Mul>,
        is::<op::Mod>,
        is::<op::LessThan>,
        is::<op::SumReduce>,
        is::<op::MaxReduce>,
    ];
    for goal in Goal::ALL {
        let CoarseGraph { graph, inputs, result } = expanded(&Case::generate(1, &[2, 3]), goal);
        let mut edges = vec![result];
        for (_, input) in inputs {
            edges.push(input);
            edges.extend(graph.graph.neighbors(input));
        }
        edges.sort_unstable();
        let others = graph.graph.node_indices();
        let others = others.filter(|&node| !primitives.iter().any(|is| is(&graph, node)));
        assert_eq!(others.collect::<Vec<_>>(), edges, "{goal:?}");
    }
}

#[test]
fn each_sum_is_a_matrix_product_that_takes_every_channel_at_once() {
    let mut case = Case::new(0);
    let features = case.variables();
    case.add_network(features, &[(5, Activation::Tanh), (7, Activation::Sin)], 1);
    let value = case.combination(0, &[(1.0, &[T]), (1.0, &[X; 3])]);
    case.add_group(vec![value], 2);
    let graph = expanded(&case, Goal::Gradient).graph;

    let repeated = |shape: ShapeTracker| -> Vec<bool> {
        shape.indexes.iter().map(|&axis| shape.fake[axis]).collect()
    };
    let mut products = 0;
    for node in graph.graph.node_indices().filter(|&node| is::<op::SumReduce>(&graph, node)) {
        assert_eq!(graph.graph[node].as_any().downcast_ref(), Some(&op::SumReduce(2)));
        let terms = graph.get_sources(node)[0].0;
        assert!(is::<op::Mul>(&graph, terms));
        assert_eq!(graph.graph.neighbors(terms).count(), 1);
        let [(.., left), (.., right)] = graph.get_sources(terms)[..] else { panic!("two factors") };
        assert_eq!([repeated(left), repeated(right)], [[false, true, false], [true, false, false]]);
        assert_eq!(left.shape(), right.shape());
        products += 1;
    }
    // Three layers forward, the loss, three each of weight and bias gradients, two adjoints.
    assert_eq!(products, 3 + 1 + 6 + 2);
}
