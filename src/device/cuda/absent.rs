//! What takes the GPU's place in a build without the `cuda` feature.

use std::convert::Infallible;

use faer::{Mat, MatRef};
use luminal::prelude::{Graph, ToIdsMut};

use super::GpuError;

#[derive(Clone, Copy, Debug)]
pub struct Gpu(Infallible);

impl Gpu {
    pub fn open_nth(_: usize, _: Option<usize>) -> Result<Self, GpuError> {
        Err(GpuError::NotBuilt)
    }

    pub fn can_factorize(self) -> bool {
        match self.0 {}
    }

    pub fn gram(self, _: MatRef<f64>, _: &mut Mat<f64>) -> Option<()> {
        match self.0 {}
    }

    pub fn cholesky(self, _: &mut Mat<f64>) -> Option<bool> {
        match self.0 {}
    }

    pub fn qr(self, _: &mut Mat<f64>, _: usize) -> Option<Vec<f64>> {
        match self.0 {}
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
