//! Requests to stop: Ctrl-C, and the SIGTERM of `mpirun`, batch systems and containers.
//!
//! If a handler cannot be set, its signal ends the process, and the last checkpoint remains.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// The exit status of an interrupted run.
pub const INTERRUPTED: u8 = 130;

/// A flag that either signal raises, in place of ending the process.
pub fn catch() -> Arc<AtomicBool> {
    let is_asked = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        let _ = flag::register(signal, is_asked.clone());
    }
    is_asked
}

/// Makes a second Ctrl-C end the process at once. A second SIGTERM must not, since one request often
/// arrives twice: once directly, and once passed on by a launcher.
pub fn quit_on_second_interrupt() {
    let was_pressed = Arc::new(AtomicBool::new(false));
    // Handlers run in this order, so the first press finds the flag still down.
    let _ = flag::register_conditional_shutdown(SIGINT, INTERRUPTED.into(), was_pressed.clone());
    let _ = flag::register(SIGINT, was_pressed);
}
