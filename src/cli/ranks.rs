//! Commands under `mpirun`.

use super::arguments::Hardware;
use super::failure::Failure;
use super::output::tell;
use super::signals;
use crate::diagnostic::counted;
use crate::run::{self, RunError};
use crate::train::cluster::{self, Cluster, Launch, Ranks};

/// Runs a command on rank 0, with the other ranks following it.
pub fn on_ranks(
    hardware: &Hardware,
    command: impl FnOnce(Option<Ranks>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let launched = match Launch::detect() {
        Launch::Rank(count) if !hardware.no_mpi => count,
        Launch::Task(count) if !hardware.no_mpi => {
            tell(&format!(
                "warning: each of the {count} tasks works alone; `srun --mpi=pmix` joins them, and `--no-mpi` says that this is meant"
            ));
            return command(None);
        }
        _ => return command(None),
    };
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
            "use the `mpirun` of the MPI that pdec was built with, or `srun --mpi=pmix`; with `--no-mpi` each works alone",
        ));
    } else if !joined.allows_threads() {
        return Err(Failure::input(
            "this MPI takes calls only from a program's first thread".to_owned(),
            "build pdec with one that grants MPI_THREAD_SERIALIZED, as Open MPI and MPICH do",
        ));
    }
    warn_of_too_few_cores(hardware, ranks);
    if ranks.own() == 0 {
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

/// Launchers bind each rank to few cores unless told otherwise, often to one.
fn warn_of_too_few_cores(hardware: &Hardware, ranks: Ranks) {
    let Ok(cores) = std::thread::available_parallelism() else { return };
    if let Some(threads) = hardware.threads().filter(|&threads| threads > cores.get()) {
        tell(&format!(
            "warning: rank {} has {threads} threads on {}; give it more with `mpirun --bind-to none` or `srun --cpus-per-task`",
            ranks.own(),
            counted(cores.get(), "core")
        ));
    }
}
