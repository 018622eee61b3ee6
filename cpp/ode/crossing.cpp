#include "ode/crossing.hpp"

#include <algorithm>
#include <cmath>

namespace seirc {
namespace {

// The x just after `passed` turns true, as it does once in (before, after].
template <class Test>
double bisect(double before, double after, const Test& passed) {
  while (after - before > 1e-14) {
    const double middle = (before + after) / 2;
    (passed(middle) ? after : before) = middle;
  }
  return after;
}

// The ends of the stretches of (0, 1] on which a polynomial is monotonic.
struct Stretches {
  double ends[4] = {1};
  int count = 1;
  const double* begin() const { return ends; }
  const double* end() const { return ends + count; }
};

// Its slope changes sign at most once on each of the slope's own stretches.
Stretches stretches_of(const Quartic& p, int degree = 4) {
  const Quartic slope{p[1], 2 * p[2], 3 * p[3], 4 * p[4], 0};
  if (degree == 1 || std::abs(slope[0]) >= std::abs(slope[1]) + std::abs(slope[2]) + std::abs(slope[3]))
    return {};
  Stretches found{.count = 0};
  double from = 0;
  for (double to : stretches_of(slope, degree - 1)) {
    const bool rising = value_at(slope, to) > 0;
    if (rising != (value_at(slope, from) > 0))
      found.ends[found.count++] =
          bisect(from, to, [&](double x) { return (value_at(slope, x) > 0) == rising; });
    from = to;
  }
  found.ends[found.count++] = 1;
  return found;
}

// A curve starts from the state, which rounding may have put back across a level just passed. So the reading
// decides which levels lie ahead, and it moves only the way that the curve does.
double reading_after(double reading, const Quartic& p, double from, double to, double x) {
  const double value = value_at(p, x), change = value_at(p, to) - value_at(p, from);
  return change > 0 ? std::max(reading, value) : change < 0 ? std::min(reading, value) : reading;
}

// An endless reading, as Rt can have, is near none.
bool nears_a_level(const Thresholds& thresholds, int gauge, const Quartic& p) {
  const double reading = thresholds.reading(gauge);
  const double reach =
      std::abs(p[0] - reading) + std::abs(p[1]) + std::abs(p[2]) + std::abs(p[3]) + std::abs(p[4]);
  return reach < never && thresholds.clearance(gauge) <= 2 * reach + 1e-15 * std::abs(reading);
}

double first_crossing(const Thresholds& thresholds, int gauge, const Quartic& p, double day) {
  double reading = thresholds.reading(gauge), from = 0;
  for (double to : stretches_of(p)) {
    const double next = reading_after(reading, p, from, to, to);
    if (const double level = thresholds.first_level(gauge, reading, next, day); level != never)
      return bisect(from, to, [&](double x) { return value_at(p, x) > level; });
    reading = next;
    from = to;
  }
  return never;
}

}  // namespace

double follow_gauges(Thresholds& thresholds, std::span<const Quartic> curves, double day) {
  double first = never;
  bool any_near = false;
  for (int gauge = 0; gauge < std::ssize(curves); ++gauge)
    if (nears_a_level(thresholds, gauge, curves[gauge])) {
      any_near = true;
      first = std::min(first, first_crossing(thresholds, gauge, curves[gauge], day));
    }

  for (int gauge = 0; gauge < std::ssize(curves); ++gauge) {
    const Quartic& p = curves[gauge];
    if (!any_near || !nears_a_level(thresholds, gauge, p)) {
      if (!std::isinf(thresholds.reading(gauge)))
        thresholds.set_reading(gauge, value_at(p, std::min(first, 1.0)));
      continue;
    }
    double from = 0;
    for (double to : stretches_of(p)) {
      thresholds.observe(gauge, reading_after(thresholds.reading(gauge), p, from, to, std::min(to, first)),
                         day);
      if (to >= first) break;
      from = to;
    }
  }
  return first;
}

}  // namespace seirc
