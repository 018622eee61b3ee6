// Where, within a step, a threshold is crossed.
#pragma once

#include <array>

namespace seirc {

// A polynomial in the fraction x of a step, constant term first.
using Quartic = std::array<double, 5>;

inline double value_at(const Quartic& p, double x) {
  return p[0] + x * (p[1] + x * (p[2] + x * (p[3] + x * p[4])));
}

// The least x in (from, 1] at which p has turned positive, or infinity. It finds a rise that falls back
// within the step, and p is positive at the x returned, so that one crossing cannot be found twice.
double first_rise(const Quartic& p, double from);

}  // namespace seirc
