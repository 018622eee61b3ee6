#include "ode/solver.hpp"

#include <algorithm>
#include <numeric>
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

std::optional<std::vector<int>> wanted_states(const SolveTask& task, int participation) {
  // Joining the tracing scheme can bring back someone who was left out, and imported cases may start
  // anywhere.
  if (!task.plan->ports.empty()) return std::nullopt;
  for (const Intervention& intervention : task.plan->interventions)
    for (const Change& change : intervention.changes)
      if (change.parameter == participation) return std::nullopt;
  std::vector<int> states;
  for (const auto* readouts : {&task.readouts_kept, &task.plan->gauges})
    for (const Readout& readout : *readouts)
      for (const Weight& weight : readout) states.push_back(weight.state);
  return states;
}

std::vector<int> states_read_within_steps(const SolveTask& task, int states) {
  std::vector<int> read(task.plan->gauges.empty() ? task.states_kept : states);
  std::iota(read.begin(), read.end(), 0);
  for (const Readout& readout : task.readouts_kept)
    for (const Weight& weight : readout) read.push_back(weight.state);
  return read;
}

Kernels find_kernels(std::string_view model, std::string_view instruction_set) {
  static const auto available = instruction_sets();
  if (std::find(available.begin(), available.end(), instruction_set) == available.end())
    throw std::invalid_argument("this CPU lacks the instruction set " + std::string(instruction_set));
#if defined(__x86_64__) && SEIRC_WIDEST >= 4
  if (instruction_set == "avx2") return avx2::kernels(model);
#endif
#if defined(__x86_64__) && SEIRC_WIDEST >= 8
  if (instruction_set == "avx512") return avx512::kernels(model);
#endif
  return baseline::kernels(model);
}

}  // namespace seirc
