// One run's parameters as its interventions change them.
#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

#include "runtime/plan.hpp"

namespace seirc {

inline constexpr double never = std::numeric_limits<double>::infinity();

class Timeline {
 public:
  void start(const Plan& plan, std::size_t scenario, Outcome& outcome);

  double operator[](int slot) const { return row_[slot]; }
  double population() const { return row_[0]; }
  const double* parameters() const { return row_.data() + 1; }

  double next_day() const { return timed_.empty() ? never : day_of(timed_.back()); }
  // Applies the earliest timed intervention; of several on one day, the first listed.
  void apply_next();

  // The thresholds that can still fire, in the order listed.
  const std::vector<int>& thresholds() const { return thresholds_; }
  const Intervention& intervention(int index) const { return plan_->interventions[index]; }
  double day_of(int index) const { return row_[intervention(index).day_slot]; }
  // How far `value` is past the level: a threshold fires as this turns positive.
  double excess(int index, double value) const {
    return intervention(index).direction * (value - row_[intervention(index).level_slot]);
  }
  // Throws RunFailed if thresholds keep undoing each other.
  void fire(int index, double day);

 private:
  bool apply(int index, double day);

  const Plan* plan_ = nullptr;
  Outcome* outcome_ = nullptr;
  std::vector<double> row_;
  std::vector<int> timed_;  // latest first
  std::vector<int> thresholds_;
  double burst_start_ = 0;
  int burst_ = 0, switches_ = 0;
};

// Each intervention is checked alone beforehand, but thresholds can combine them in any order.
template <class Model>
auto checked_rates(const Timeline& timeline) {
  const auto rates = Model::rates(timeline.parameters(), timeline.population());
  for (double rate : rates)
    if (!(rate >= 0 && rate < never)) throw RunFailed{Failure::impossible_rates};
  return rates;
}

// The share taking part in tracing, or 0 in a model with no such layers.
template <class Model>
double participation(const Timeline& timeline) {
  if constexpr (Model::participation < 0) return 0;
  return timeline.parameters()[Model::participation];
}

// The chance that someone on the shrinking side moves when participation changes.
inline double switching_share(double before, double after) {
  return after > before ? (after - before) / (1 - before) : (before - after) / before;
}

}  // namespace seirc
