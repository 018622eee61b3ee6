// The days that people spend in each state, where the hazards between the states never change.
#pragma once

#include <span>

#include "ode/elimination.hpp"

namespace seirc {

class Occupancy {
 public:
  // For these moves between `size` states, whatever their rates. Throws RunFailed if they are too many.
  Occupancy(const Hazards& moves, int size);

  // Everyone also leaves every state at the rate `discount`, which must be above 0.
  void take_rates(const Hazards& moves, double discount);

  // Turns the numbers who start in each state into the days that they all spend in each.
  void solve(std::span<double> numbers) const;

 private:
  Elimination plan_;
  std::vector<double> entries_;
};

}  // namespace seirc
