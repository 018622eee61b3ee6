// Rates that follow the counts, by thinning once more. The counts that they name get a floor as well as a
// room, between which each such factor has a bound. Its ticks come at the bound, and stand with the chance
// that leaves the true rate.
#pragma once

#include "agents/interval.hpp"
#include "agents/people.hpp"
#include "models/form.hpp"

namespace seirc {

class LiveRates {
 public:
  // `values` are the results of the form's arithmetic, which the caller keeps settled.
  LiveRates(const Form& form, std::vector<double>& values);

  bool any() const { return !steps_.empty(); }
  bool watches(int state) const { return any() && is_watched_[state]; }

  // Works out every factor from the counts. Throws RunFailed if one is impossible.
  void look(const People& people);
  double value(int factor) const { return values_[factor]; }

  // Sets floors, and lowers rooms, until the bounds waste no more than `most_waste` ticks a day, given the
  // ticks that each factor multiplies.
  void set_bounds(People& people, std::span<const std::pair<int, double>> ticks, double most_waste);
  double bound(int factor) const { return ranges_[factor].high; }

  bool stands(int factor, const People& people, Random& random);

 private:
  bool bound_over_rooms(const People& people);

  const Form& form_;
  std::vector<double>& values_;
  std::vector<int> steps_;
  std::vector<int> watched_;
  std::vector<bool> is_watched_;
  std::vector<Interval> ranges_;
};

}  // namespace seirc
