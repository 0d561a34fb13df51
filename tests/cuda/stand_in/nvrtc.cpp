// NVRTC's functions, which pass a kernel's source on to the driver's stand-in.
//
// The real NVRTC takes 50 ms for a program and little more for each kernel in it. So by default it
// gets only programs of several kernels, which is how the tests give it all of them.

#include <dlfcn.h>
#include <nvrtc.h>

#include <cstring>

#include "stand_in.h"

struct _nvrtcProgram {
  std::string source, ptx, log, cubin;
  // Null unless the real NVRTC has it.
  nvrtcProgram real;
};

static void* real_library() {
  std::string path = setting("FOLDER") + "/wheels/nvidia/cuda_nvrtc/lib/libnvrtc.so.12";
  static void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_DEEPBIND);
  if (!library) std::abort();
  return library;
}

#define REAL(function) reinterpret_cast<decltype(&function)>(dlsym(real_library(), #function))

nvrtcResult nvrtcCreateProgram(nvrtcProgram* made, const char* source, const char* name, int count,
                               const char* const* headers, const char* const* names) {
  nvrtcProgram program = *made = new _nvrtcProgram{source, "", "", "", nullptr};
  bool has_several = program->source.find("__global__") != program->source.rfind("__global__");
  if (!has_several && setting("NVRTC") != "each") return NVRTC_SUCCESS;
  return REAL(nvrtcCreateProgram)(&program->real, source, name, count, headers, names);
}

nvrtcResult nvrtcCompileProgram(nvrtcProgram program, int count, const char* const* options) {
  if (program->real) {
    nvrtcResult status = REAL(nvrtcCompileProgram)(program->real, count, options);
    size_t size = 1;
    REAL(nvrtcGetProgramLogSize)(program->real, &size);
    program->log.resize(size - 1);
    REAL(nvrtcGetProgramLog)(program->real, program->log.data());
    if (status) return status;
    REAL(nvrtcGetPTXSize)(program->real, &size);
    program->ptx.resize(size - 1);
    REAL(nvrtcGetPTX)(program->real, program->ptx.data());
  }
  const std::string native = "--gpu-architecture=sm_";
  for (std::string option : std::vector(options, options + count))
    if (option.rfind(native, 0) == 0)
      program->cubin = CUBIN + option.substr(native.size()) + SOURCE_FOLLOWS + program->source;
  program->ptx += SOURCE_FOLLOWS + program->source;
  std::lock_guard guard(lock);
  counts.compilations++;
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetPTXSize(nvrtcProgram program, size_t* size) {
  return *size = program->ptx.size() + 1, NVRTC_SUCCESS;
}
nvrtcResult nvrtcGetPTX(nvrtcProgram program, char* ptx) {
  return std::strcpy(ptx, program->ptx.c_str()), NVRTC_SUCCESS;
}
nvrtcResult nvrtcGetProgramLogSize(nvrtcProgram program, size_t* size) {
  return *size = program->log.size() + 1, NVRTC_SUCCESS;
}
nvrtcResult nvrtcGetProgramLog(nvrtcProgram program, char* log) {
  return std::strcpy(log, program->log.c_str()), NVRTC_SUCCESS;
}
nvrtcResult nvrtcGetCUBINSize(nvrtcProgram program, size_t* size) {
  return *size = program->cubin.size() + 1, NVRTC_SUCCESS;
}
nvrtcResult nvrtcGetCUBIN(nvrtcProgram program, char* cubin) {
  return std::strcpy(cubin, program->cubin.c_str()), NVRTC_SUCCESS;
}

static const std::vector<int> ARCHS = {50, 60, 70, 75, 80, 86, 89, 90, 100, 120};

nvrtcResult nvrtcVersion(int* major, int* minor) {
  return *major = TOOLKIT / 1000, *minor = TOOLKIT % 1000 / 10, NVRTC_SUCCESS;
}
nvrtcResult nvrtcGetNumSupportedArchs(int* count) { return *count = ARCHS.size(), NVRTC_SUCCESS; }
nvrtcResult nvrtcGetSupportedArchs(int* archs) {
  return std::memcpy(archs, ARCHS.data(), sizeof(int) * ARCHS.size()), NVRTC_SUCCESS;
}
