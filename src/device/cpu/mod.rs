//! The `cpu` device: a pass that fuses the whole graph into one operator over tiles of points.
//!
//! Points lie across SIMD lanes, so no width needs padding. A tile goes forward, through the
//! formulas and backward while it is in cache, so memory does not grow with points × width.

mod activation;
mod dense;
mod fused;
mod gradient;
mod lanes;
mod pointwise;
mod schedule;
mod tile;

use luminal::prelude::{Compiler, Graph, ToIdsMut, move_references};

use self::fused::Fused;
use self::lanes::{Isa, Vectors};
use self::schedule::Schedule;
use crate::problem::settings::Precision;

/// A level of SIMD that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "aarch64")]
    Neon(pulp::aarch64::Neon),
    Scalar,
}

impl InstructionSet {
    /// Widest first.
    pub fn available() -> Vec<InstructionSet> {
        let sets = [
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new().map(Self::Neon),
            Some(Self::Scalar),
        ];
        sets.into_iter().flatten().collect()
    }

    pub fn widest() -> InstructionSet {
        Self::available()[0]
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
            Self::Scalar => "scalar",
        }
    }
}

pub struct FuseTiles {
    pub set: InstructionSet,
    pub precision: Precision,
}

impl Compiler for FuseTiles {
    fn compile<T: ToIdsMut>(&self, graph: &mut Graph, remap: T) {
        match self.set {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512(simd) => self.fuse(simd, graph, remap),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2(simd) => self.fuse(simd, graph, remap),
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon(simd) => self.fuse(simd, graph, remap),
            InstructionSet::Scalar => self.fuse(pulp::Scalar::new(), graph, remap),
        }
    }
}

impl FuseTiles {
    fn fuse<S: Isa>(&self, simd: S, graph: &mut Graph, remap: impl ToIdsMut) {
        let schedule = Schedule::read(graph);
        let (inputs, result) = (schedule.inputs.clone(), schedule.result);
        let replaced: Vec<_> = graph
            .graph
            .node_indices()
            .filter(|node| inputs.iter().all(|(input, _)| input != node))
            .collect();
        let operator = match self.precision {
            Precision::F32 => graph.add_op(Fused::new(Vectors::<S, f32>::new(simd), schedule)),
            Precision::F64 => graph.add_op(Fused::new(Vectors::<S, f64>::new(simd), schedule)),
        };
        let fused = inputs
            .iter()
            .fold(operator, |operator, &(node, shape)| operator.input(node, 0, shape))
            .finish();
        move_references(remap, &mut graph.no_delete, &mut graph.to_retrieve, result, fused);
        for node in replaced {
            graph.graph.remove_node(node);
        }
    }
}
