#include "ode/crossing.hpp"

#include <cmath>
#include <limits>
#include <vector>

namespace seirc {
namespace {

// Each x in (from, 1] just after p changes sign. Between the sign changes of its derivative p is monotonic.
std::vector<double> sign_changes(const Quartic& p, int degree, double from) {
  std::vector<double> ends, changes;
  if (degree > 1) ends = sign_changes({p[1], 2 * p[2], 3 * p[3], 4 * p[4], 0}, degree - 1, from);
  ends.push_back(1);
  for (double end : ends) {
    const bool positive = value_at(p, end) > 0;
    if (positive != (value_at(p, from) > 0)) {
      double before = from, after = end;
      while (after - before > 1e-14) {
        const double middle = (before + after) / 2;
        ((value_at(p, middle) > 0) == positive ? after : before) = middle;
      }
      changes.push_back(after);
    }
    from = end;
  }
  return changes;
}

}  // namespace

double first_rise(const Quartic& p, double from) {
  const double reach = std::abs(p[1]) + std::abs(p[2]) + std::abs(p[3]) + std::abs(p[4]);
  if (from < 1 && std::abs(p[0]) <= reach)
    for (double x : sign_changes(p, 4, from))
      if (value_at(p, x) > 0) return x;
  return std::numeric_limits<double>::infinity();
}

}  // namespace seirc
