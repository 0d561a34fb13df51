//! Building the graph of the loss and its derivatives.

use luminal::prelude::symbolic::Expression;
use luminal::prelude::{Graph, NodeIndex, ShapeTracker};

use super::split::Pass;
use super::{Coarse, Goal, Input, Operation, SplitFormulas, add_node};

/// Nodes are numbered so that operands come first, and a group's nodes are consecutive.
pub struct CoarseGraph {
    /// Boxed because luminal's nodes can hold pointers to their graph.
    pub graph: Box<Graph>,
    pub inputs: Vec<(Input, NodeIndex)>,
    pub result: NodeIndex,
}

impl CoarseGraph {
    pub fn to_dot(&self) -> String {
        use luminal::prelude::petgraph::dot::{Config, Dot};
        format!("{:?}", Dot::with_config(&self.graph.graph, &[Config::EdgeNoLabel]))
    }
}

/// luminal's name for the number of points in a group, which is set before each run.
pub fn points_dimension(group: usize) -> char {
    match group {
        // A GPU's graphs have one group each. The name goes into their kernels' source, so it is ASCII.
        0 => 'p',
        // Letters beyond ASCII cannot clash with `z`, which luminal reserves for indices.
        _ => char::from_u32(0x100 + group as u32).expect("there are few groups"),
    }
}

/// One graph for all the groups, each given by its formulas.
pub fn lower(group_formulas: &[SplitFormulas], parameter_count: usize, goal: Goal) -> CoarseGraph {
    let mut builder = Builder { graph: Box::default(), inputs: Vec::new(), group: None };
    let parameters = builder.input(Input::Parameters, parameter_count);
    let mut derivatives = Vec::new();
    if goal == Goal::Gradient {
        derivatives.push(builder.add(Operation::Zeros, parameter_count, &[]));
    }
    let (mut values, mut losses) = (Vec::new(), Vec::new());
    for (group, formulas) in group_formulas.iter().enumerate() {
        builder.group = Some(group);
        let count = formulas.value_count();
        let columns = builder.input(Input::Columns(group), formulas.column_count());
        let mask = builder.input(Input::Mask(group), count);
        let tapes: Vec<Tape> =
            formulas.passes.iter().map(|pass| builder.forward(pass, parameters, columns)).collect();

        let operands: Vec<Value> =
            [columns, mask].into_iter().chain(tapes.iter().map(|tape| tape.outputs)).collect();
        let program = formulas.program(goal);
        let results =
            builder.add(Operation::Pointwise(program.clone()), program.outputs.len(), &operands);
        values.push(builder.add(Operation::Rows { first: 0 }, count, &[results]));
        losses.push(builder.add(Operation::WeightedSquares, count, &[values[group], mask]));

        let sweeps = match goal {
            Goal::Values => 0,
            Goal::Gradient => 1,
            Goal::Jacobian => count,
        };
        let mut first = count;
        for _ in 0..sweeps {
            if goal == Goal::Jacobian {
                derivatives.push(builder.add(Operation::Zeros, parameter_count, &[]));
            }
            let sum = derivatives.last_mut().expect("a running sum was started");
            for tape in &tapes {
                let seed = builder.add(Operation::Rows { first }, tape.outputs.rows, &[results]);
                *sum = builder.backward(tape, goal, parameters, seed, *sum);
                first += tape.outputs.rows;
            }
        }
    }
    builder.group = None;
    let result = builder.add(Operation::Collect, 1, &[values, losses, derivatives].concat()).node;
    builder.graph.retrieve_tensors(result);
    CoarseGraph { graph: builder.graph, inputs: builder.inputs, result }
}

#[derive(Clone, Copy)]
struct Value {
    node: NodeIndex,
    rows: usize,
    /// If the value has a column for each point, the group of those points.
    points_of: Option<usize>,
}

/// What a forward pass leaves for the backward one.
struct Tape<'a> {
    pass: &'a Pass,
    /// For each layer, its input jet and its jet before the activation.
    jets: Vec<(Value, Value)>,
    outputs: Value,
}

struct Builder {
    graph: Box<Graph>,
    inputs: Vec<(Input, NodeIndex)>,
    group: Option<usize>,
}

impl Builder {
    fn add(&mut self, operation: Operation, rows: usize, operands: &[Value]) -> Value {
        let summed = matches!(operation, Operation::WeightedSquares | Operation::AddGradient(_));
        let edge = |operand: &Value| {
            let columns = operand
                .points_of
                .map_or(1.into(), |group| Expression::from(points_dimension(group)));
            (operand.node, ShapeTracker::new(&[operand.rows.into(), columns]))
        };
        let coarse = Coarse { operation, group: self.group, rows };
        let node = add_node(&mut self.graph, coarse, &Vec::from_iter(operands.iter().map(edge)));
        Value { node, rows, points_of: self.group.filter(|_| !summed) }
    }

    fn input(&mut self, input: Input, rows: usize) -> Value {
        let value = self.add(Operation::Input(input), rows, &[]);
        self.inputs.push((input, value.node));
        value
    }

    fn forward<'a>(&mut self, pass: &'a Pass, parameters: Value, columns: Value) -> Tape<'a> {
        let channels = pass.rule.channels();
        let features = channels * pass.layers[0].inputs;
        let mut jet = self.add(Operation::Rows { first: pass.first_column }, features, &[columns]);
        let mut jets = Vec::new();
        for &layer in &pass.layers {
            let linear =
                self.add(Operation::Dense(layer), channels * layer.outputs, &[parameters, jet]);
            jets.push((jet, linear));
            jet = match layer.activation {
                Some(activation) => self.add(
                    Operation::Activate(activation, pass.rule.clone()),
                    linear.rows,
                    &[linear],
                ),
                None => linear,
            };
        }
        Tape { pass, jets, outputs: jet }
    }

    fn backward(
        &mut self,
        tape: &Tape,
        goal: Goal,
        parameters: Value,
        seed: Value,
        mut sum: Value,
    ) -> Value {
        let (mut adjoint, mut after) = (seed, tape.outputs);
        for (index, (&layer, &(input, linear))) in
            tape.pass.layers.iter().zip(&tape.jets).enumerate().rev()
        {
            if let Some(activation) = layer.activation {
                let operation = Operation::ActivateAdjoint(activation, tape.pass.rule.clone());
                adjoint = self.add(operation, linear.rows, &[linear, after, adjoint]);
            }
            let operation = match goal {
                Goal::Jacobian => Operation::AddPointGradients(layer),
                _ => Operation::AddGradient(layer),
            };
            sum = self.add(operation, sum.rows, &[sum, adjoint, input]);
            if index > 0 {
                adjoint =
                    self.add(Operation::DenseAdjoint(layer), input.rows, &[parameters, adjoint]);
            }
            after = input;
        }
        sum
    }
}
