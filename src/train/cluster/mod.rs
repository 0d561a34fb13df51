//! Training on several processes, with MPI.
//!
//! Rank 0 runs the whole program, and the others only follow its commands. So they cannot disagree with
//! it, even on other processors, and they need neither the problem's files nor the run folder. Only
//! `ranks` needs the `mpi` feature, so the rest is checked by every build.

mod command;
mod peers;
#[cfg_attr(not(feature = "mpi"), path = "absent.rs")]
mod ranks;
mod shard;
mod team;

pub use self::command::dismiss;
pub use self::ranks::{Cluster, Ranks};
pub use self::shard::follow;
pub use self::team::Team;

/// How many processes a launcher such as `mpirun` or `srun` has started, if that is several.
pub fn launched_ranks() -> Option<usize> {
    let count = |name| std::env::var(name).ok()?.parse().ok();
    let names = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];
    names.into_iter().find_map(count).filter(|&count| count > 1)
}
