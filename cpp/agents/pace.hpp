// Notices a run whose events come so fast that it would never end.
#pragma once

#include <cstddef>

#include "runtime/plan.hpp"

namespace seirc {

// A large run is slow, and a very fast rate is harmless if it soon empties its compartment. What is refused
// is each person taking part in event after event, seconds apart, with over a billion still to come.
class Pace {
 public:
  explicit Pace(double population) : population_(population), period_(0x1p20 + 100 * population) {}

  // Throws RunFailed. The rates are taken to hold until `stop`.
  void count(std::size_t ticks, double now, double stop) {
    if ((ticks_ += double(ticks)) < period_) return;
    const double days = now - since_;
    if (ticks_ > 1e4 * population_ * days && ticks_ * (stop - now) > 1e9 * days)
      throw RunFailed{Failure::too_busy};
    ticks_ = 0;
    since_ = now;
  }

 private:
  double population_, period_;
  double ticks_ = 0, since_ = 0;
};

}  // namespace seirc
