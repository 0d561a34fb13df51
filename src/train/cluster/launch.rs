//! What a launcher such as `mpirun` or `srun` tells a process through its environment.

/// How this process was started.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Launch {
    Alone,
    /// One of so many tasks of Slurm's, which has set up nothing for MPI to join them by.
    Task(usize),
    /// One of so many ranks.
    Rank(usize),
}

fn number(name: &str) -> Option<usize> {
    std::env::var(name).ok()?.parse().ok()
}

impl Launch {
    pub fn detect() -> Self {
        let ranks = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"].into_iter().find_map(number);
        match (ranks, number("SLURM_STEP_NUM_TASKS")) {
            (Some(count @ 2..), _) => Launch::Rank(count),
            (None, Some(count @ 2..)) if number("PMIX_RANK").is_some() => Launch::Rank(count),
            (None, Some(count @ 2..)) => Launch::Task(count),
            _ => Launch::Alone,
        }
    }
}

/// This process's number among those that the launcher started on this machine.
pub fn number_on_this_machine() -> usize {
    ["OMPI_COMM_WORLD_LOCAL_RANK", "MPI_LOCALRANKID", "SLURM_LOCALID"]
        .into_iter()
        .find_map(number)
        .unwrap_or(0)
}
