// Where, within a step, a threshold is crossed.
#pragma once

#include <array>

#include "runtime/thresholds.hpp"

namespace seirc {

// A polynomial in the fraction x of a step, constant term first.
using Quartic = std::array<double, 5>;

inline double value_at(const Quartic& p, double x) {
  return p[0] + x * (p[1] + x * (p[2] + x * (p[3] + x * p[4])));
}

// Takes each gauge along its curve, over the step that starts on `day`, as far as the first crossing of a
// threshold. Returns its x, or `never`. It finds a rise that falls back within the step.
double follow_gauges(Thresholds& thresholds, std::span<const Quartic> curves, double day);

}  // namespace seirc
