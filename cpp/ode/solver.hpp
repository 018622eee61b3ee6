// The equations engine, as the rest of the program sees it.
#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "ode/method_choice.hpp"
#include "ode/tiling.hpp"
#include "runtime/threads.hpp"
#include "runtime/timeline.hpp"

namespace seirc {

struct SolveTask {
  const Plan* plan = nullptr;
  double rtol = 0, atol = 0;
  int states_kept = 0;                      // by solve: a multiple of four
  std::vector<Readout> readouts_kept = {};  // by sweep
  double* out = nullptr;
  Outcome* outcomes = nullptr;      // one a scenario
  std::function<void()> poll = {};  // if set, is called every few steps, and may throw to end the work
  std::shared_ptr<const Tables> tables = {};  // of a model's run-time form
  const Tiling* tiling = nullptr;             // of its groups
  Method method = Method::automatic;
  std::shared_ptr<const Tables> lane_tables = {};  // for the lanes of a sweep, without groups
};

// The states that a sweep keeps or watches; or nothing, where none can be left out.
std::optional<std::vector<int>> wanted_states(const SolveTask& task, int participation);

// A threshold may end a step early, which reads them all.
std::vector<int> states_read_within_steps(const SolveTask& task, int states);

class System;

// One model, compiled for one instruction set. `solve` takes one job. `sweep` takes jobs until there are
// none, and may run on several threads at once.
struct Kernels {
  void (*solve)(const SolveTask&, Jobs&);
  void (*sweep)(const SolveTask&, Jobs&);
  std::unique_ptr<System> (*system)(const SolveTask&);  // of one scenario, with no imports
  Spans spans = {};                                     // of the tables for one scenario at a time
};

// The keys of the kernels that run tables.
inline constexpr std::string_view any_form = "form", form_in_groups = "groups";

// Throws if the model is unknown or this CPU lacks the instruction set.
Kernels find_kernels(std::string_view model, std::string_view instruction_set);

}  // namespace seirc
