//! The pool of threads that a run works on.

use super::RunError;
use super::tuning::STACK_SIZE;

/// Runs `work` inside a new pool, of all cores by default. Its thread then takes a share of each
/// parallel step itself, which saves waking another one every time.
pub fn on_threads<R: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> R + Send,
) -> Result<R, RunError> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .stack_size(STACK_SIZE)
        .build()?;
    Ok(pool.install(work))
}
