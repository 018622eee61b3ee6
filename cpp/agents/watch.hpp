// Finds the event at which a threshold is crossed, or the run is to stop, without reading the counts after
// every event.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "agents/people.hpp"
#include "runtime/thresholds.hpp"

namespace seirc {

class Watch {
 public:
  Watch(const Plan& plan, Thresholds& thresholds, const People& people, std::int64_t most_infections)
      : plan_(plan), thresholds_(thresholds), people_(people), most_infections_(most_infections) {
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
    return std::min(std::int64_t(safe), infections_left());
  }

  std::int64_t infections_left() const {
    if (most_infections_ == 0) return People::endless_room;
    std::int64_t left = most_infections_;
    for (int cell = plan_.infections; cell < people_.always_one; cell += people_.states)
      left -= people_.count[cell];
    return left;
  }

 private:
  double value_of(int gauge) const {
    double value = 0;
    for (const Weight& weight : gauges_[gauge]) value += weight.value * double(people_.count[weight.state]);
    return value;
  }

  const Plan& plan_;
  const std::vector<Readout>& gauges_ = plan_.gauges;
  Thresholds& thresholds_;
  const People& people_;
  const std::int64_t most_infections_;
  std::vector<double> most_per_move_;
};

}  // namespace seirc
