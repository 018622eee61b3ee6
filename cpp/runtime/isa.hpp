// Which vector instructions this CPU has, of those that the build has kernels for.
#pragma once

#include <string>
#include <vector>

namespace seirc {

// Narrowest first. The build targets the baseline, and only the kernels in ode/ and RandomBlock go beyond it.
inline std::vector<std::string> instruction_sets() {
  std::vector<std::string> sets{"baseline"};
#if defined(__x86_64__)
  if (SEIRC_WIDEST >= 4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    sets.emplace_back("avx2");
    if (SEIRC_WIDEST >= 8 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512dq"))
      sets.emplace_back("avx512");
  }
#endif
  return sets;
}

}  // namespace seirc
