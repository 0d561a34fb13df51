// What the kernels use of CUDA C++. It includes no standard header, so that it compiles quickly.
#include "span.h"

#define __global__

static struct {
  unsigned x;
} blockIdx, blockDim, threadIdx;

static float sin(float x) { return __builtin_sinf(x); }
static float sqrt(float x) { return __builtin_sqrtf(x); }
static float exp2(float x) { return __builtin_exp2f(x); }
static float log2(float x) { return __builtin_log2f(x); }
static double fmod(double x, double y) { return __builtin_fmod(x, y); }
static float __frcp_rn(float x) { return 1.0f / x; }
static float __int_as_float(int bits) { return __builtin_bit_cast(float, bits); }
static int min(int a, int b) { return a < b ? a : b; }
static int max(int a, int b) { return a > b ? a : b; }
// This passes over a NaN, as PTX's `max.f32` does.
static float max(float a, float b) { return __builtin_fmaxf(a, b); }

#define EVERY_THREAD(call)                                            \
  Span::was_overrun = false;                                          \
  blockDim.x = threads;                                               \
  for (blockIdx.x = 0; blockIdx.x < blocks; blockIdx.x++)             \
    for (threadIdx.x = 0; threadIdx.x < threads; threadIdx.x++) call; \
  return !Span::was_overrun;
