// One run's parameters as its interventions change them.
#pragma once

#include <cstddef>
#include <vector>

#include "runtime/plan.hpp"
#include "runtime/thresholds.hpp"

namespace seirc {

// A change in who takes part in tracing: each person on the shrinking side moves with this chance.
struct Switching {
  int group;
  bool joining;
  double chance;
};

class Timeline {
 public:
  Thresholds thresholds;

  void start(const Plan& plan, std::size_t scenario, Outcome& outcome);

  double operator[](int slot) const { return row_[slot]; }
  const double* row() const { return row_.data(); }
  double population() const { return row_[0]; }
  const double* parameters() const { return row_.data() + 1; }

  // With groups, these two stand in for the row.
  std::span<const double> inputs(int group) const {
    const std::size_t width = 1 + plan_->parameters;
    return {plan_->groups ? &inputs_[group * width] : row(), width};
  }
  std::span<const double> contact_factors() const {
    return {parameters() + plan_->parameters, std::size_t(plan_->groups->settings)};
  }

  // The share who take part in tracing, given the model's parameter for it. A model without one has none.
  double taking_part(int participation, int group) const {
    return participation < 0 ? 0 : inputs(group).data()[1 + participation];
  }

  double next_day() const { return timed_.empty() ? never : day_of(timed_.back()); }
  bool anything_due(double day) const { return thresholds.any_crossed() || next_day() <= day; }

  // Applies the thresholds that have been crossed, and then the timed interventions up to `day`. Where one
  // changes who takes part, switch_people(switchings) must move them, and show the thresholds the jump.
  // Throws RunFailed if thresholds keep undoing each other.
  template <class SwitchPeople>
  void apply_due(double day, int participation, const SwitchPeople& switch_people) {
    while (anything_due(day))
      if (const auto switchings = apply_next(day, participation); !switchings.empty())
        switch_people(switchings);
  }

  // Returns whether it changes anything.
  bool make(const Change& change);

 private:
  double day_of(int index) const { return row_[plan_->interventions[index].day_slot]; }
  std::vector<Switching> apply_next(double day, int participation);
  void apply_next(double day);
  bool apply(int index, double day);

  const Plan* plan_ = nullptr;
  Outcome* outcome_ = nullptr;
  std::vector<double> row_, inputs_, shares_;
  std::vector<int> timed_;  // latest first
  double burst_start_ = 0;
  int burst_ = 0, switches_ = 0;
};

// Each intervention is checked alone beforehand, but thresholds can combine them in any order.
template <class Model>
auto checked_rates(const double* row) {
  auto rates = Model::rates(row + 1, row[0]);
  for (int rate : Model::drifting) rates[rate] *= row[1 + Model::parameter_names.size()];
  for (double rate : rates)
    if (!(rate >= 0 && rate < never)) throw RunFailed{Failure::impossible_rates};
  return rates;
}

// Rt remembers infections for an infectious period. What it gathered while hardly anyone was removed is
// vast, or infinite, and says nothing of the time after: it then starts afresh, as on day 0.
inline bool restarts_rt(double removal_before, double removal) { return removal > 100 * removal_before; }

}  // namespace seirc
