//! What takes MPI's place in a build without the `mpi` feature.

use std::convert::Infallible;

pub struct Cluster(Ranks);

#[derive(Clone, Copy, Debug)]
pub struct Ranks(Infallible);

impl Cluster {
    pub fn join() -> Option<Self> {
        None
    }

    pub fn ranks(&self) -> Ranks {
        self.0
    }

    pub fn allows_threads(&self) -> bool {
        match self.0.0 {}
    }

    pub fn leave(self) {}
}

impl Ranks {
    pub fn own(self) -> usize {
        match self.0 {}
    }

    pub fn count(self) -> usize {
        match self.0 {}
    }

    pub(super) fn broadcast_piece(self, _: &mut [u8]) {}

    pub(super) fn sum_piece(self, _: &mut [f64]) {}

    pub(super) fn send_piece(self, _: usize, _: &[u8]) {}

    pub(super) fn receive_piece(self, _: usize) -> Vec<u8> {
        match self.0 {}
    }
}
