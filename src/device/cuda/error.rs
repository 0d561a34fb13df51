//! A GPU's faults as errors.
//!
//! luminal_cuda unwraps the status of every call. So the cause is noted where the call fails, the
//! panic that follows is kept quiet, and [`guard`] turns it back into the cause.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

#[derive(Clone, Debug, thiserror::Error)]
#[cfg_attr(not(feature = "cuda"), allow(dead_code))]
pub enum GpuError {
    #[cfg(not(feature = "cuda"))]
    #[error("this pdec was built without CUDA")]
    NotBuilt,
    #[error("cannot load NVIDIA's driver: {0}")]
    NoDriver(String),
    #[error("cannot load {library}, a part of the CUDA toolkit: {cause}")]
    NoToolkit { library: &'static str, cause: String },
    #[error("NVIDIA's driver finds no GPU")]
    NoDevice,
    #[error("the GPU has compute capability {0}.{1}, which is too old for this CUDA toolkit")]
    OldDevice(i32, i32),
    #[error("NVIDIA's driver is older than the CUDA toolkit")]
    OldDriver,
    #[error("the GPU is out of memory")]
    OutOfMemory,
    #[error("a single point of this problem needs {0} MiB of the GPU's memory")]
    BoundTooSmall(usize),
    #[error("the GPU failed in {call}: {cause}")]
    Failed { call: &'static str, cause: String },
}

impl GpuError {
    pub fn hint(&self) -> &'static str {
        match self {
            #[cfg(not(feature = "cuda"))]
            Self::NotBuilt => {
                "install it with `cargo install --locked --path . --features cuda`, or use `--device cpu`"
            }
            Self::NoDriver(_) => "install the driver, or use `--device cpu`",
            Self::NoToolkit { .. } => {
                "install the toolkit and name its folder in CUDA_PATH, or use `--device cpu`"
            }
            Self::NoDevice => "check `nvidia-smi` and CUDA_VISIBLE_DEVICES, or use `--device cpu`",
            Self::OldDevice(..) => {
                "name an older toolkit in CUDA_PATH, choose a newer GPU with CUDA_VISIBLE_DEVICES, or use `--device cpu`"
            }
            Self::OldDriver => {
                "update the driver, name an older toolkit in CUDA_PATH, or use `--device cpu`"
            }
            Self::OutOfMemory => {
                "lower `--gpu-memory`, stop other programs on the GPU, or use `--device cpu`"
            }
            Self::BoundTooSmall(_) => {
                "raise `--gpu-memory`, make the network smaller, or use `--device cpu`"
            }
            Self::Failed { .. } => "check the GPU with `nvidia-smi`, or use `--device cpu`",
        }
    }

    /// Keeps this as the cause of the panic to come, unless there is an earlier one.
    pub(super) fn note(self) {
        CAUSE.with_borrow_mut(|cause| _ = cause.get_or_insert(self));
    }

    /// Ends the work as luminal_cuda would.
    pub(super) fn raise(self) -> ! {
        self.clone().note();
        panic!("{self}")
    }

    #[cfg(feature = "cuda")]
    pub(super) fn take_noted() -> Option<Self> {
        CAUSE.take()
    }

    /// The cause travels with the unwinding, which a pool of threads passes on to the thread that waits.
    #[cfg(feature = "cuda")]
    pub(super) fn raise_on_any_thread(self) -> ! {
        panic::resume_unwind(Box::new(self))
    }
}

thread_local! {
    static CAUSE: RefCell<Option<GpuError>> = const { RefCell::new(None) };
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Any panic that the GPU did not cause goes on as it would have.
pub fn guard<R>(work: impl FnOnce() -> R) -> Result<R, GpuError> {
    static QUIETEN: Once = Once::new();
    QUIETEN.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !(IS_GUARDED.get() && CAUSE.with_borrow(Option::is_some)) {
                report(panic);
            }
        }));
    });
    let was_guarded = IS_GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_GUARDED.set(was_guarded);
    let cause = CAUSE.take();
    outcome.map_err(|panic| match panic.downcast() {
        Ok(fault) => *fault,
        Err(panic) => cause.unwrap_or_else(|| panic::resume_unwind(panic)),
    })
}
