// The agent engine, as the rest of the program sees it.
#pragma once

#include "agents/cast.hpp"
#include "runtime/plan.hpp"
#include "runtime/threads.hpp"

namespace seirc {

// Job j is replicate j % replicates of scenario j / replicates.
struct SimulateTask {
  const Cast* cast = nullptr;  // of the model's form; SEIR-TTI has a rule of its own instead
  const Plan* plan = nullptr;
  const Networks* networks = nullptr;
  RandomKey key{};
  std::size_t replicates = 1;
  std::uint64_t first_run = 0;         // the stream of job 0
  bool own_streams = false;            // otherwise replicate k has the same stream in every scenario
  std::vector<std::vector<int>> kept;  // each a set of states to add up
  std::int64_t* counts = nullptr;      // [kept][job][time], and all 0
  double* rt = nullptr;                // [job][time], if wanted
  Outcome* outcomes = nullptr;         // [job]
  Buffer<Case>* cases = nullptr;       // [job], if a line list is wanted
  bool as_if_large = false;  // for tests: the clock takes the shortcuts that pay only in a large population
  Budget* budget = nullptr;
  std::int64_t most_infections = 0;  // at which a run stops, unless it is 0
  std::vector<int> cases_left = {};  // if given, a run ends at the first report at which these are all empty
};

// Takes jobs until there are none. Several threads may run it at once.
void simulate(const SimulateTask& task, Jobs& jobs);

}  // namespace seirc
