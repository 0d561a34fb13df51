//! Straight-line code run over a tile.

use super::lanes::{Lanes, Row};
use crate::graph::Pointwise;
use crate::symbolic::{Binary, Instruction, Unary};

/// Arithmetic uses vectors. The rarer functions go lane by lane through the table of operations.
pub fn run<L: Lanes>(
    lanes: L,
    program: &Pointwise,
    operands: &[&[Row<L>]],
    steps: &mut [Row<L>],
    result: &mut [Row<L>],
) {
    lanes.enter(
        #[inline(always)]
        || {
            for (index, instruction) in program.instructions.iter().enumerate() {
                steps[index] = match *instruction {
                    Instruction::Input(input) => {
                        let (operand, row) = program.sources[input];
                        operands[operand][row]
                    }
                    Instruction::Constant(value) => lanes.row(value),
                    Instruction::Binary(Binary::Add, a, b) => steps[a] + steps[b],
                    Instruction::Binary(Binary::Mul, a, b) => steps[a] * steps[b],
                    Instruction::Binary(Binary::Div, a, b) => steps[a] / steps[b],
                    Instruction::Unary(Unary::Tanh, a) => super::elementary::tanh(steps[a]),
                    Instruction::Unary(operation, a) => {
                        by_lane([&steps[a]], |[a]| operation.apply(a))
                    }
                    Instruction::Binary(operation, a, b) => {
                        by_lane([&steps[a], &steps[b]], |[a, b]| operation.apply(a, b))
                    }
                    Instruction::Table(..) => {
                        unreachable!("a table holds no field, so it is a column")
                    }
                    Instruction::Select(condition, a, b) => {
                        let choose =
                            |[condition, a, b]: [f64; 3]| if condition != 0.0 { a } else { b };
                        by_lane([&steps[condition], &steps[a], &steps[b]], choose)
                    }
                };
            }
            for (row, &step) in result.iter_mut().zip(&program.outputs) {
                *row = steps[step];
            }
        },
    );
}

fn by_lane<L: Lanes, const N: usize>(
    operands: [&Row<L>; N],
    apply: impl Fn([f64; N]) -> f64,
) -> Row<L> {
    let mut result = *operands[0];
    for (lane, scalar) in result.scalars_mut().iter_mut().enumerate() {
        *scalar = L::narrow(apply(operands.map(|row| row.scalars()[lane].into())));
    }
    result
}
