// Finds the event at which a threshold is crossed, without reading the counts after every event.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "agents/people.hpp"
#include "runtime/thresholds.hpp"

namespace seirc {

class Watch {
 public:
  Watch(const Plan& plan, Thresholds& thresholds, const People& people)
      : gauges_(plan.gauges), thresholds_(thresholds), people_(people) {
    for (const Readout& gauge : gauges_) {
      double largest = 0;
      for (const Weight& weight : gauge) largest = std::max(largest, std::abs(weight.value));
      // One person's move changes two compartments and a running total. Any other tally counts as a move.
      most_per_move_.push_back(3 * largest);
    }
  }

  // Starting beyond a level is no crossing.
  void start() {
    for (int gauge = 0; gauge < std::ssize(gauges_); ++gauge) thresholds_.set_reading(gauge, value_of(gauge));
  }

  // Shows the thresholds the counts. Returns the number of moves that can be made before the next look.
  std::int64_t look(double now) {
    double safe = 1e18;
    for (int gauge = 0; gauge < std::ssize(gauges_); ++gauge) {
      thresholds_.observe(gauge, value_of(gauge), now);
      safe = std::min(safe, thresholds_.clearance(gauge) / most_per_move_[gauge]);
    }
    return std::int64_t(safe);
  }

 private:
  double value_of(int gauge) const {
    double value = 0;
    for (const Weight& weight : gauges_[gauge]) value += weight.value * double(people_.count[weight.state]);
    return value;
  }

  const std::vector<Readout>& gauges_;
  Thresholds& thresholds_;
  const People& people_;
  std::vector<double> most_per_move_;
};

}  // namespace seirc
