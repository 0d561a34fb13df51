//! What takes the GPU's place in a build without the `cuda` feature.

use std::convert::Infallible;

use luminal::prelude::{Graph, ToIdsMut};

use super::GpuError;

#[derive(Clone, Copy, Debug)]
pub struct Gpu(Infallible);

impl Gpu {
    pub fn open(_: Option<usize>) -> Result<Self, GpuError> {
        Err(GpuError::NotBuilt)
    }

    pub(super) fn memory(self) -> usize {
        match self.0 {}
    }

    pub(super) fn compile(self, _: &mut Graph, _: impl ToIdsMut) {
        match self.0 {}
    }

    pub(super) fn smallest_graph(self) -> Box<Graph> {
        match self.0 {}
    }
}
