// The agent engine, as the rest of the program sees it.
#pragma once

#include <string_view>

#include "agents/case_log.hpp"
#include "runtime/plan.hpp"
#include "runtime/threads.hpp"

namespace seirc {

// Job j is replicate j % replicates of scenario j / replicates.
struct SimulateTask {
  const Plan* plan = nullptr;
  RandomKey key{};
  std::size_t replicates = 1;
  std::uint64_t first_run = 0;         // the stream of job 0
  bool own_streams = false;            // otherwise replicate k has the same stream in every scenario
  std::vector<std::vector<int>> kept;  // each a set of states to add up
  std::int64_t* counts = nullptr;      // [kept][job][time]
  double* rt = nullptr;                // [job][time], if wanted
  Outcome* outcomes = nullptr;         // [job]
  Buffer<Case>* cases = nullptr;       // [job], if a line list is wanted
  Budget* budget = nullptr;
};

// Takes jobs until there are none. Several threads may run it at once.
using Simulator = void (*)(const SimulateTask&, Jobs&);

// Throws if the model has no agents.
Simulator find_simulator(std::string_view model);

}  // namespace seirc
