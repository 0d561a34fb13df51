// A stand-in for NVIDIA's driver, cuBLAS, cuSOLVER and NVRTC, which runs the kernels on the host.
//
// It is stricter than a GPU: fresh memory holds NaNs, and every access is checked. These
// variables, each with STAND_IN_ before it, set it up:
//
//   FOLDER    where `run` installed the real NVRTC, and where compiled kernels are kept
//   REPORT    a file for the counts, as JSON, when the process ends
//   MEMORY    the bytes that can be allocated
//   NVRTC     `each` gives the real NVRTC every program, and not only those of several kernels
//   EDIT      `old=>new` changes the text of every kernel that has `old`
//   DRY       counts the work without doing it, and leaves zeros in all memory
//   HARDWARE  `none`, `no-pools`, `flaky`, which is lost after 500 launches, or `no-doubles`,
//             whose products in f64 fail
//   GPUS      how many there are; 1 by default
//   ARCH      their compute capability; 75 by default
//   DRIVER    the newest CUDA that the driver supports; 13000 by default
#pragma once

#include <cuda.h>

#include <cstdlib>
#include <mutex>
#include <string>
#include <vector>

#include "span.h"

inline std::string setting(const std::string& name) {
  const char* value = std::getenv(("STAND_IN_" + name).c_str());
  return value ? value : "";
}

inline int number(const std::string& name, int otherwise) {
  return setting(name).empty() ? otherwise : std::stoi(setting(name));
}

struct Counts {
  long launches, products, fills, uploads, uploaded_bytes, downloads, downloaded_bytes;
  long device_copies, live_bytes, peak_bytes, compilations, cublas_handles;
  long cubins, double_products, factorisations, ordinal;
};

// The lock guards everything that the libraries share.
inline std::recursive_mutex lock;
inline Counts counts;
inline const bool is_dry = !setting("DRY").empty();

// Whether this thread can use the device. As on a GPU, a fault fails every later call.
CUresult readiness();
// The allocation that starts at an address. It is empty if there is none.
Span allocation(CUdeviceptr address);

// Doubles in an allocation, column after column and `lead` entries apart.
struct Doubles {
  Span span;
  long rows, columns, lead;

  bool fits() const {
    return rows > 0 && columns > 0 && lead >= rows && 2 * ((columns - 1) * lead + rows) <= span.size;
  }

  double& at(long row, long column) const {
    return reinterpret_cast<double*>(span.data)[column * lead + row];
  }
};

struct Kernel {
  std::string name, source;
  // For each parameter, whether it is a pointer. The others are `int`s.
  std::vector<bool> is_pointer;
  // Runs every thread in turn, and gives whether they all kept within their allocations.
  bool (*run)(void** arguments, unsigned blocks, unsigned threads);
};

// The CUDA of NVRTC's stand-in, as the driver counts versions.
inline const int TOOLKIT = 12090;
// Its machine code starts with this, and then the architecture.
inline const std::string CUBIN = "cubin for sm_";
// It puts a kernel's source after this line, at the end of the PTX and of the machine code.
inline const std::string SOURCE_FOLLOWS = "// source:\n";

// Null if the text has no kernel. A kernel is never freed.
Kernel* read_kernel(const std::string& ptx);
// Gives `run` to every kernel read so far, in one call of the host's compiler.
bool compile_kernels();
