//! Adding luminal's primitives to a graph, each distinct one once.

use std::cell::RefCell;
use std::collections::HashMap;

use luminal::op::{self, ConstantValue, Operator};
use luminal::prelude::symbolic::Expression;
use luminal::prelude::{Graph, NodeIndex, ShapeTracker};

use crate::graph::points_dimension;

/// The length of an axis: a number, or a multiple of the number of points in a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Length {
    pub factor: usize,
    pub points_of: Option<usize>,
}

impl Length {
    /// The points of a group, or 1 outside any.
    pub const fn points(group: Option<usize>) -> Self {
        Length { factor: 1, points_of: group }
    }
}

impl From<usize> for Length {
    fn from(factor: usize) -> Self {
        Length { factor, points_of: None }
    }
}

impl From<Length> for Expression {
    fn from(length: Length) -> Self {
        match length.points_of {
            Some(group) => Expression::from(points_dimension(group)) * length.factor,
            None => length.factor.into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// The bits of an `f32`.
    Constant(u32),
    Contiguous,
    // luminal applies these five to the stored numbers, whatever the view.
    Recip,
    Sqrt,
    Exp2,
    Log2,
    Sin,
    Add,
    Mul,
    Mod,
    LessThan,
    SumReduce(usize),
    MaxReduce(usize),
}

/// A change in how stored numbers are indexed. luminal cannot both slice and pad an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Movement {
    /// A new axis at this position, along which the numbers repeat.
    Repeat(usize, Length),
    SwapLastAxes,
    SliceColumns {
        start: usize,
        end: usize,
    },
    PadColumns {
        before: usize,
        after: usize,
    },
}

/// A node's result as one operand reads it: a `ShapeTracker` that is small and can be a key.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct View {
    node: NodeIndex,
    stored: Vec<Length>,
    movements: Vec<Movement>,
}

impl View {
    pub fn new(node: NodeIndex, stored: &[Length]) -> Self {
        View { node, stored: stored.to_vec(), movements: Vec::new() }
    }

    pub fn then(mut self, movement: Movement) -> Self {
        self.movements.push(movement);
        self
    }

    fn tracker(&self) -> ShapeTracker {
        let stored: Vec<Expression> = self.stored.iter().map(|&length| length.into()).collect();
        let mut tracker = ShapeTracker::new(&stored);
        for &movement in &self.movements {
            let axes = tracker.len();
            match movement {
                Movement::Repeat(axis, length) => tracker.expand(axis, length.into()),
                Movement::SwapLastAxes => tracker.indexes.swap(axes - 2, axes - 1),
                Movement::SliceColumns { start, end } => {
                    tracker.slices[tracker.indexes[axes - 1]] = (start.into(), end.into());
                }
                Movement::PadColumns { before, after } => {
                    tracker.padding[tracker.indexes[axes - 1]] = (before.into(), after.into());
                }
            }
        }
        tracker
    }
}

/// Used through shared references, so that matrices can be combined with ordinary operators.
pub struct Emitter<'g> {
    graph: RefCell<&'g mut Graph>,
    known: RefCell<HashMap<(Primitive, Vec<View>), NodeIndex>>,
}

impl<'g> Emitter<'g> {
    pub fn new(graph: &'g mut Graph) -> Self {
        Emitter { graph: RefCell::new(graph), known: RefCell::default() }
    }

    pub fn primitive(&self, primitive: Primitive, operands: Vec<View>) -> NodeIndex {
        let mut known = self.known.borrow_mut();
        *known.entry((primitive, operands)).or_insert_with_key(|(_, operands)| match primitive {
            Primitive::Constant(bits) => {
                let dimensions = std::ptr::from_ref(&self.graph.borrow().dyn_map);
                let value = ConstantValue::Float(f32::from_bits(bits));
                self.operator(op::Constant(value, dimensions), operands)
            }
            Primitive::Contiguous => self.operator(op::Contiguous, operands),
            Primitive::Recip => self.operator(op::Recip, operands),
            Primitive::Sqrt => self.operator(op::Sqrt, operands),
            Primitive::Exp2 => self.operator(op::Exp2, operands),
            Primitive::Log2 => self.operator(op::Log2, operands),
            Primitive::Sin => self.operator(op::Sin, operands),
            Primitive::Add => self.operator(op::Add, operands),
            Primitive::Mul => self.operator(op::Mul, operands),
            Primitive::Mod => self.operator(op::Mod, operands),
            Primitive::LessThan => self.operator(op::LessThan, operands),
            Primitive::SumReduce(axis) => self.operator(op::SumReduce(axis), operands),
            Primitive::MaxReduce(axis) => self.operator(op::MaxReduce(axis), operands),
        })
    }

    pub fn operator(&self, operator: impl Operator + 'static, operands: &[View]) -> NodeIndex {
        let operands = Vec::from_iter(operands.iter().map(|view| (view.node, view.tracker())));
        crate::graph::add_node(&mut self.graph.borrow_mut(), operator, &operands)
    }
}
