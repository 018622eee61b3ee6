#include "ode/solver.hpp"

#include <algorithm>
#include <stdexcept>

#include "runtime/isa.hpp"

namespace seirc {

namespace baseline {
Kernels kernels(std::string_view model);
}
namespace avx2 {
Kernels kernels(std::string_view model);
}
namespace avx512 {
Kernels kernels(std::string_view model);
}

Kernels find_kernels(std::string_view model, std::string_view instruction_set) {
  static const auto available = instruction_sets();
  if (std::find(available.begin(), available.end(), instruction_set) == available.end())
    throw std::invalid_argument("this CPU lacks the instruction set " + std::string(instruction_set));
#if defined(__x86_64__)
  if (instruction_set == "avx2") return avx2::kernels(model);
  if (instruction_set == "avx512") return avx512::kernels(model);
#endif
  return baseline::kernels(model);
}

}  // namespace seirc
