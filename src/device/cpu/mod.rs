//! The `cpu` device: a pass that fuses the whole graph into one operator over tiles of points.
//!
//! Points lie across SIMD lanes, so no width needs padding. A tile goes forward, through the
//! formulas and backward while it is in cache, so memory does not grow with points × width.

mod activation;
mod dense;
mod elementary;
mod fused;
mod gradient;
mod instruction_set;
mod isa;
mod lanes;
mod peak;
mod pointwise;
mod product;
mod schedule;
mod second_order;
mod tile;

use luminal::prelude::{Compiler, Graph, ToIdsMut, move_references};

use self::fused::Fused;
pub use self::instruction_set::InstructionSet;
use self::lanes::Vectors;
use self::schedule::Schedule;
use crate::graph::add_node;
use crate::problem::settings::Precision;

/// Evaluates an expression with `$lanes` bound to the vectors of an instruction set and a precision.
macro_rules! with_lanes {
    ($set:expr, $precision:expr, |$lanes:ident| $body:expr) => {
        match $set {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512(simd) => with_lanes!(@ simd, $precision, $lanes, $body),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2(simd) => with_lanes!(@ simd, $precision, $lanes, $body),
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon(simd) => with_lanes!(@ simd, $precision, $lanes, $body),
            InstructionSet::Scalar => with_lanes!(@ pulp::Scalar::new(), $precision, $lanes, $body),
        }
    };
    (@ $simd:expr, $precision:expr, $lanes:ident, $body:expr) => {
        match $precision {
            Precision::F32 => {
                let $lanes = Vectors::<_, f32>::new($simd);
                $body
            }
            Precision::F64 => {
                let $lanes = Vectors::<_, f64>::new($simd);
                $body
            }
        }
    };
}

/// Measures the most operations a second that the current thread pool can do.
pub fn peak_flops(set: InstructionSet, precision: Precision) -> f64 {
    with_lanes!(set, precision, |lanes| peak::peak_flops(lanes))
}

pub struct FuseTiles {
    pub set: InstructionSet,
    pub precision: Precision,
}

impl Compiler for FuseTiles {
    fn compile<T: ToIdsMut>(&self, graph: &mut Graph, remap: T) {
        let schedule = Schedule::read(graph);
        let (inputs, result) = (schedule.inputs.clone(), schedule.result);
        let replaced: Vec<_> = graph
            .graph
            .node_indices()
            .filter(|node| inputs.iter().all(|(input, _)| input != node))
            .collect();
        let fused = with_lanes!(self.set, self.precision, |lanes| {
            add_node(graph, Fused::new(lanes, schedule), &inputs)
        });
        move_references(remap, &mut graph.no_delete, &mut graph.to_retrieve, result, fused);
        for node in replaced {
            graph.graph.remove_node(node);
        }
    }
}
