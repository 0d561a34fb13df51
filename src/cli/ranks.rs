//! Commands under `mpirun`.

use super::arguments::Hardware;
use super::failure::Failure;
use super::output::tell;
use super::signals;
use crate::run::{self, RunError};
use crate::train::cluster::{self, Cluster, Ranks};

/// Runs a command on rank 0, with the other ranks following it.
pub fn on_ranks(
    hardware: &Hardware,
    command: impl FnOnce(Option<Ranks>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let Some(launched) = cluster::launched_ranks() else { return command(None) };
    let Some(joined) = Cluster::join() else {
        tell(&format!(
            "warning: this pdec was built without the `mpi` feature, so each of the {launched} processes works alone"
        ));
        return command(None);
    };
    let ranks = joined.ranks();
    if ranks.count() == 1 {
        return Err(Failure::input(
            format!("{launched} processes were started, but MPI has not joined them"),
            "use the `mpirun` of the MPI that pdec was built with, or `srun --mpi=pmix`",
        ));
    } else if ranks.own() == 0 {
        command(Some(ranks))?;
        cluster::dismiss(ranks);
    } else {
        // Rank 0 decides when an interrupted run stops.
        signals::catch();
        let backend = hardware.backend()?;
        let follow = || backend.guard(|| cluster::follow(ranks, backend));
        run::on_threads(hardware.threads(), follow)?.map_err(RunError::Gpu)?;
    }
    joined.leave();
    Ok(())
}
