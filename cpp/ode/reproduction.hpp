// The reproduction number at each reporting time of a finished run.
#pragma once

#include "ode/generations.hpp"

namespace seirc {

struct ReproductionTask {
  const Plan& plan;
  std::span<const int> infectees, counting;  // as for Generations
  // States that count no people and that the run did not report, such as remembered contacts among agents.
  // They are worked out from the others, a reporting step at a time.
  std::span<const int> unreported;
  int width;  // the states that come before the links
};

// `states` are [time][state], and `out` gets a number for each time: NaN where the states are. It stops early
// if `jobs` are cancelled. Throws RunFailed if the equations cannot take the run.
void reproduction_by_day(System& system, const ReproductionTask& task, std::size_t scenario,
                         std::span<const Event> events, const double* states, double* out, const Jobs& jobs);

}  // namespace seirc
