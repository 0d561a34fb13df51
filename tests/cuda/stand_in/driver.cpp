// The driver's functions, with the types that the real cuda.h declares.

#include <cstdio>
#include <cstring>
#include <map>

#include "stand_in.h"

struct CUctx_st {};
struct CUfunc_st {
  Kernel* kernel;
  bool is_loaded;
};
struct CUmod_st {
  CUfunc_st function;
};

namespace {

const size_t TOTAL_BYTES = size_t(16) << 30;
const long FLAKY_LAUNCHES = 500;
const std::string hardware = setting("HARDWARE");
const int gpus = number("GPUS", 1), arch = number("ARCH", 75);
const int driver_version = number("DRIVER", 13000);
const long free_bytes = setting("MEMORY").empty() ? TOTAL_BYTES : std::stol(setting("MEMORY"));

bool is_initialised;
CUctx_st primary;
thread_local CUcontext current;
CUresult fault = CUDA_SUCCESS;
// Addresses are not the host's, and are never given twice.
std::map<CUdeviceptr, Span> allocations;
CUdeviceptr last_address;

struct Reporter {
  ~Reporter() {
    FILE* file = std::fopen(setting("REPORT").c_str(), "w");
    if (!file) return;
#define COUNT(name, after) std::fprintf(file, "\"" #name "\": %ld" after, counts.name)
    std::fputs("{", file);
    COUNT(launches, ", "), COUNT(products, ", "), COUNT(fills, ", "), COUNT(device_copies, ", ");
    COUNT(uploads, ", "), COUNT(uploaded_bytes, ", ");
    COUNT(downloads, ", "), COUNT(downloaded_bytes, ", ");
    COUNT(live_bytes, ", "), COUNT(peak_bytes, ", ");
    COUNT(cubins, ", "), COUNT(double_products, ", ");
    COUNT(factorisations, ", "), COUNT(ordinal, ", ");
    COUNT(compilations, ", "), COUNT(cublas_handles, "}\n");
    std::fclose(file);
  }
} reporter;

bool holds(CUdeviceptr address, size_t bytes) {
  return bytes <= allocation(address).size * sizeof(float);
}

}  // namespace

CUresult readiness() {
  if (!is_initialised) return CUDA_ERROR_NOT_INITIALIZED;
  return current ? fault : CUDA_ERROR_INVALID_CONTEXT;
}

Span allocation(CUdeviceptr address) {
  auto found = allocations.find(address);
  return found == allocations.end() ? Span{nullptr, 0} : found->second;
}

#define ON_THE_DEVICE          \
  std::lock_guard guard(lock); \
  if (CUresult status = readiness()) return status;
#define REQUIRE(condition) \
  if (!(condition)) return CUDA_ERROR_INVALID_VALUE;

CUresult cuInit(unsigned) {
  std::lock_guard guard(lock);
  is_initialised = hardware != "none";
  return is_initialised ? CUDA_SUCCESS : CUDA_ERROR_NO_DEVICE;
}

CUresult cuGetErrorString(CUresult status, const char** text) {
  *text = status == CUDA_ERROR_ILLEGAL_ADDRESS     ? "an illegal memory access was encountered"
          : status == CUDA_ERROR_ECC_UNCORRECTABLE ? "uncorrectable ECC error encountered"
                                                   : "refused by the stand-in";
  return CUDA_SUCCESS;
}

CUresult cuDriverGetVersion(int* version) { return *version = driver_version, CUDA_SUCCESS; }
CUresult cuDeviceGetCount(int* count) { return *count = gpus, CUDA_SUCCESS; }
CUresult cuDeviceGet(CUdevice* device, int ordinal) {
  return *device = ordinal, ordinal < gpus ? CUDA_SUCCESS : CUDA_ERROR_INVALID_DEVICE;
}
CUresult cuDeviceTotalMem(size_t* bytes, CUdevice) { return *bytes = TOTAL_BYTES, CUDA_SUCCESS; }

CUresult cuDeviceGetAttribute(int* value, CUdevice_attribute attribute, CUdevice) {
  switch (attribute) {
    case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR: return *value = arch / 10, CUDA_SUCCESS;
    case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR: return *value = arch % 10, CUDA_SUCCESS;
    case CU_DEVICE_ATTRIBUTE_MEMORY_POOLS_SUPPORTED:
      return *value = hardware != "no-pools", CUDA_SUCCESS;
    default: return CUDA_ERROR_INVALID_VALUE;
  }
}

CUresult cuDeviceGetDefaultMemPool(CUmemoryPool* pool, CUdevice) {
  *pool = CUmemoryPool(&primary);
  return hardware == "no-pools" ? CUDA_ERROR_NOT_SUPPORTED : CUDA_SUCCESS;
}

CUresult cuMemPoolSetAttribute(CUmemoryPool pool, CUmemPool_attribute attribute, void*) {
  REQUIRE(pool && attribute == CU_MEMPOOL_ATTR_RELEASE_THRESHOLD);
  return CUDA_SUCCESS;
}

CUresult cuDevicePrimaryCtxRetain(CUcontext* context, CUdevice device) {
  std::lock_guard guard(lock);
  counts.ordinal = device;
  return *context = &primary, CUDA_SUCCESS;
}
CUresult cuDevicePrimaryCtxRelease(CUdevice) { return CUDA_SUCCESS; }
CUresult cuCtxSetCurrent(CUcontext context) { return current = context, CUDA_SUCCESS; }

CUresult cuStreamSynchronize(CUstream) {
  ON_THE_DEVICE
  return CUDA_SUCCESS;
}

CUresult cuEventCreate(CUevent* event, unsigned) {
  return *event = CUevent(&primary), cuStreamSynchronize(nullptr);
}
CUresult cuEventDestroy(CUevent) { return cuStreamSynchronize(nullptr); }

CUresult cuModuleLoadData(CUmodule* module, const void* image) {
  ON_THE_DEVICE
  const std::string text = static_cast<const char*>(image);
  // The real NVRTC's machine code cannot be run here.
  if (text.rfind("\177ELF", 0) == 0) {
    counts.cubins++;
    *module = new CUmod_st{{nullptr, true}};
    return is_dry ? CUDA_SUCCESS : CUDA_ERROR_INVALID_IMAGE;
  } else if (text.rfind(CUBIN, 0) == 0) {
    counts.cubins++;
    if (std::stoi(text.substr(CUBIN.size())) != arch) return CUDA_ERROR_NO_BINARY_FOR_GPU;
  } else if (driver_version < TOOLKIT) {
    return CUDA_ERROR_UNSUPPORTED_PTX_VERSION;
  }
  Kernel* kernel = read_kernel(text);
  if (!kernel) return CUDA_ERROR_INVALID_PTX;
  *module = new CUmod_st{{kernel, true}};
  return CUDA_SUCCESS;
}

CUresult cuModuleGetFunction(CUfunction* function, CUmodule module, const char* name) {
  ON_THE_DEVICE
  *function = &module->function;
  const Kernel* kernel = module->function.kernel;
  return !kernel || kernel->name == name ? CUDA_SUCCESS : CUDA_ERROR_NOT_FOUND;
}

CUresult cuModuleUnload(CUmodule module) {
  ON_THE_DEVICE
  module->function.is_loaded = false;
  return CUDA_SUCCESS;
}

CUresult cuLaunchKernel(CUfunction function, unsigned grid_x, unsigned grid_y, unsigned grid_z,
                        unsigned block_x, unsigned block_y, unsigned block_z, unsigned, CUstream,
                        void** given, void**) {
  ON_THE_DEVICE
  if (!function->is_loaded) return CUDA_ERROR_INVALID_HANDLE;
  REQUIRE(grid_x > 0 && block_x > 0 && block_x <= 1024 && grid_y * grid_z * block_y * block_z == 1);
  if (++counts.launches == FLAKY_LAUNCHES && hardware == "flaky")
    fault = CUDA_ERROR_ECC_UNCORRECTABLE;
  if (is_dry) return CUDA_SUCCESS;
  Kernel& kernel = *function->kernel;
  if (!kernel.run && !compile_kernels()) return CUDA_ERROR_INVALID_PTX;
  std::vector<Span> spans(kernel.is_pointer.size());
  std::vector<void*> arguments(given, given + spans.size());
  for (size_t index = 0; index < spans.size(); index++) {
    if (!kernel.is_pointer[index]) continue;
    spans[index] = allocation(*static_cast<CUdeviceptr*>(given[index]));
    arguments[index] = &spans[index];
  }
  // A launch does not wait, so it is the next call that hears of a fault.
  if (!kernel.run(arguments.data(), grid_x, block_x)) fault = CUDA_ERROR_ILLEGAL_ADDRESS;
  return CUDA_SUCCESS;
}

CUresult cuMemAlloc(CUdeviceptr* address, size_t bytes) {
  ON_THE_DEVICE
  REQUIRE(bytes > 0 && bytes % sizeof(float) == 0);
  if (counts.live_bytes + long(bytes) > free_bytes) return CUDA_ERROR_OUT_OF_MEMORY;
  void* data = std::calloc(bytes, 1);
  // All ones is a NaN.
  if (!is_dry) std::memset(data, 0xff, bytes);
  *address = last_address += 256;
  allocations[*address] = {static_cast<float*>(data), long(bytes / sizeof(float))};
  counts.live_bytes += bytes;
  counts.peak_bytes = std::max(counts.peak_bytes, counts.live_bytes);
  return CUDA_SUCCESS;
}

CUresult cuMemFree(CUdeviceptr address) {
  ON_THE_DEVICE
  Span span = allocation(address);
  REQUIRE(allocations.erase(address));
  counts.live_bytes -= span.size * sizeof(float);
  std::free(span.data);
  return CUDA_SUCCESS;
}

CUresult cuMemsetD8(CUdeviceptr address, unsigned char byte, size_t bytes) {
  ON_THE_DEVICE
  REQUIRE(holds(address, bytes));
  counts.fills++;
  if (!is_dry) std::memset(allocation(address).data, byte, bytes);
  return CUDA_SUCCESS;
}

CUresult cuMemcpyHtoD(CUdeviceptr to, const void* from, size_t bytes) {
  ON_THE_DEVICE
  REQUIRE(holds(to, bytes));
  counts.uploads++, counts.uploaded_bytes += bytes;
  std::memcpy(allocation(to).data, from, bytes);
  return CUDA_SUCCESS;
}

CUresult cuMemcpyDtoH(void* to, CUdeviceptr from, size_t bytes) {
  ON_THE_DEVICE
  REQUIRE(holds(from, bytes));
  counts.downloads++, counts.downloaded_bytes += bytes;
  std::memcpy(to, allocation(from).data, bytes);
  return CUDA_SUCCESS;
}

CUresult cuMemcpyDtoD(CUdeviceptr to, CUdeviceptr from, size_t bytes) {
  ON_THE_DEVICE
  REQUIRE(holds(to, bytes) && holds(from, bytes));
  counts.device_copies++;
  std::memcpy(allocation(to).data, allocation(from).data, bytes);
  return CUDA_SUCCESS;
}

// Everything is done by the time that a call returns.
CUresult cuMemAllocAsync(CUdeviceptr* address, size_t bytes, CUstream) {
  return hardware == "no-pools" ? CUDA_ERROR_NOT_SUPPORTED : cuMemAlloc(address, bytes);
}
CUresult cuMemFreeAsync(CUdeviceptr address, CUstream) { return cuMemFree(address); }
CUresult cuMemsetD8Async(CUdeviceptr address, unsigned char byte, size_t bytes, CUstream) {
  return cuMemsetD8(address, byte, bytes);
}
CUresult cuMemcpyHtoDAsync(CUdeviceptr to, const void* from, size_t bytes, CUstream) {
  return cuMemcpyHtoD(to, from, bytes);
}
CUresult cuMemcpyDtoHAsync(void* to, CUdeviceptr from, size_t bytes, CUstream) {
  return cuMemcpyDtoH(to, from, bytes);
}
CUresult cuMemcpyDtoDAsync(CUdeviceptr to, CUdeviceptr from, size_t bytes, CUstream) {
  return cuMemcpyDtoD(to, from, bytes);
}
