//! The few calls of MPI that training needs.

use std::mem::ManuallyDrop;

use mpi::Threading;
use mpi::collective::SystemOperation;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Root, Source};

/// This process's membership of an MPI job.
///
/// Dropping it does not finalise MPI, which would wait for the other ranks. So a process that fails
/// simply exits, and the launcher ends the others.
pub struct Cluster(ManuallyDrop<Universe>, Threading);

/// This process's rank and the number of ranks. One exists only after MPI has been initialised.
#[derive(Clone, Copy, Debug)]
pub struct Ranks {
    own: usize,
    count: usize,
}

impl Cluster {
    pub fn join() -> Option<Self> {
        let (universe, granted) = mpi::initialize_with_threading(Threading::Serialized)?;
        Some(Cluster(ManuallyDrop::new(universe), granted))
    }

    /// Whether MPI takes calls from any thread, one at a time. Training runs on a thread of the pool, and only that one makes calls.
    pub fn allows_threads(&self) -> bool {
        self.1 >= Threading::Serialized
    }

    pub fn ranks(&self) -> Ranks {
        let world = self.0.world();
        Ranks { own: world.rank() as usize, count: world.size() as usize }
    }

    pub fn leave(self) {
        drop(ManuallyDrop::into_inner(self.0));
    }
}

impl Ranks {
    pub fn own(self) -> usize {
        self.own
    }

    pub fn count(self) -> usize {
        self.count
    }

    pub(super) fn broadcast_piece(self, bytes: &mut [u8]) {
        SimpleCommunicator::world().process_at_rank(0).broadcast_into(bytes);
    }

    pub(super) fn sum_piece(self, numbers: &mut [f64]) {
        let world = SimpleCommunicator::world();
        let (leader, sum) = (world.process_at_rank(0), SystemOperation::sum());
        match self.own {
            0 => leader.reduce_into_root(&numbers.to_vec()[..], numbers, sum),
            _ => leader.reduce_into(&*numbers, sum),
        }
    }

    pub(super) fn send_piece(self, to: usize, bytes: &[u8]) {
        SimpleCommunicator::world().process_at_rank(to as i32).send(bytes);
    }

    pub(super) fn receive_piece(self, from: usize) -> Vec<u8> {
        SimpleCommunicator::world().process_at_rank(from as i32).receive_vec().0
    }
}
