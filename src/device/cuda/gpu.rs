//! Finding a GPU that works.

use std::sync::{Arc, OnceLock};

use luminal::prelude::{Graph, R1, ToIdsMut};
use luminal_cuda::CudaCompiler;
use luminal_cudarc::driver::sys::CUdevice_attribute::{
    CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR as MAJOR,
    CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR as MINOR,
    CU_DEVICE_ATTRIBUTE_MEMORY_POOLS_SUPPORTED as HAS_POOLS,
};
use luminal_cudarc::driver::{CudaDevice, DriverError, result, sys};

use super::{GpuError, guard, libraries};
use crate::device::tuning::{GPU_MEMORY_DIVISOR, MOST_GPU_MEMORY};

/// The driver would otherwise tear its context down whenever no graph is alive.
static KEPT: OnceLock<Arc<CudaDevice>> = OnceLock::new();

/// The one GPU of this process, known to load a kernel.
#[derive(Clone, Copy, Debug)]
pub struct Gpu {
    memory: usize,
}

impl Gpu {
    /// Takes the visible GPU of this `number`, counting round again if there are fewer.
    ///
    /// `memory` bounds the bytes for a chunk of points. It is a quarter of the GPU's unless given:
    /// a share of what is free would make the sums, and so the result, depend on other programs.
    pub fn open_nth(number: usize, memory: Option<usize>) -> Result<Self, GpuError> {
        libraries::load()?;
        guard(|| {
            let total = prepare(number).expect("a call that fails notes its cause");
            let gpu =
                Gpu { memory: memory.unwrap_or(total / GPU_MEMORY_DIVISOR).min(MOST_GPU_MEMORY) };
            // This compiles and loads a kernel, so a broken toolkit shows before any training.
            gpu.smallest_graph();
            gpu
        })
    }

    pub(super) fn memory(self) -> usize {
        self.memory
    }

    pub(super) fn compile(self, graph: &mut Graph, remap: impl ToIdsMut) {
        graph.compile(CudaCompiler::<f32>::default(), remap);
    }

    /// A compiled graph that copies one number to the GPU, runs one kernel on it and copies it back.
    pub(super) fn smallest_graph(self) -> Box<Graph> {
        let mut graph = Box::<Graph>::default();
        graph.tensor::<R1<1>>().recip().retrieve();
        self.compile(&mut graph, ());
        graph
    }
}

pub(super) fn device() -> &'static CudaDevice {
    KEPT.get().expect("a `Gpu` has been opened")
}

/// Gives the GPU's memory in bytes.
fn prepare(number: usize) -> Result<usize, DriverError> {
    match CudaDevice::count()? as usize {
        0 => GpuError::NoDevice.raise(),
        count => libraries::choose_device(number % count),
    }
    let device = CudaDevice::new(0)?;
    let device = KEPT.get_or_init(|| device);
    libraries::compile_for(device.attribute(MAJOR)?, device.attribute(MINOR)?);
    // SAFETY: the device is open, and the threshold is the 64-bit number that the attribute takes.
    unsafe {
        if device.attribute(HAS_POOLS)? > 0 {
            // Every operator allocates, and by default the pool is emptied at every wait.
            let (mut pool, mut threshold) = (std::ptr::null_mut(), u64::MAX);
            let attribute = sys::CUmemPool_attribute::CU_MEMPOOL_ATTR_RELEASE_THRESHOLD;
            sys::cuDeviceGetDefaultMemPool(&mut pool, *device.cu_device()).result()?;
            sys::cuMemPoolSetAttribute(pool, attribute, (&raw mut threshold).cast()).result()?;
        }
        result::device::total_mem(*device.cu_device())
    }
}
