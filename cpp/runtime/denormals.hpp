#pragma once

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace seirc {

// While it lives, numbers below 1e-308 become zero. An empty compartment decays through that range,
// where some x86 CPUs are a hundred times slower.
class FlushDenormals {
#if defined(__x86_64__)
 public:
  FlushDenormals() { _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON); }
  ~FlushDenormals() { _mm_setcsr(saved_); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace seirc
