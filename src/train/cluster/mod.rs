//! Training on several processes, with MPI.
//!
//! Rank 0 runs the whole program, and the others only follow its commands. So they cannot disagree with
//! it, even on other processors, and they need neither the problem's files nor the run folder. Only
//! `ranks` needs the `mpi` feature, so the rest is checked by every build.

mod command;
mod launch;
mod peers;
mod pieces;
#[cfg_attr(not(feature = "mpi"), path = "absent.rs")]
mod ranks;
mod shard;
mod team;

pub use self::command::dismiss;
pub use self::launch::{Launch, number_on_this_machine};
pub use self::ranks::{Cluster, Ranks};
pub use self::shard::follow;
pub use self::team::Team;
