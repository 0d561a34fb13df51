// What a kernel's pointers become on the host.
#pragma once

struct Span {
  float* data;
  long size;

  static inline bool was_overrun;
  static inline float elsewhere;

  [[gnu::always_inline]] float& operator[](long index) const {
    if (index >= 0 && index < size) return data[index];
    was_overrun = true;
    return elsewhere;
  }
};
