// One run's parameters as its interventions change them.
#pragma once

#include <cstddef>
#include <vector>

#include "runtime/gradual.hpp"

namespace seirc {

// A change in who takes part in tracing: each person on the shrinking side moves with this chance.
struct Switching {
  int group;
  bool joining;
  double chance;
};

struct Arrival {
  int port;
  double cases;
};

// The people whom one intervention moves at once.
struct Jump {
  std::vector<Switching> switchings;
  std::vector<Arrival> arrivals;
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
    return {row() + (plan_->groups ? plan_->row.size() + group * width : 0), width};
  }
  std::span<const double> contact_factors() const {
    return {parameters() + plan_->parameters, std::size_t(plan_->groups->settings)};
  }

  // The share who take part in tracing, given the model's parameter for it. A model without one has none.
  double taking_part(int participation, int group) const {
    return participation < 0 ? 0 : inputs(group).data()[1 + participation];
  }

  double next_day() const { return next_day_; }
  bool anything_due(double day) const { return thresholds.any_crossed() || next_day() <= day; }

  // Applies the thresholds that have been crossed, and then all that is timed up to `day`. Where one moves
  // people, make(jump) must do so, and show the thresholds the jump. Returns whether anything has changed.
  // Throws RunFailed if thresholds keep undoing each other.
  template <class Make>
  bool apply_due(double day, int participation, const Make& make) {
    bool changed = false;
    while (anything_due(day)) {
      note_shares(participation);
      if (!apply_next(day)) continue;
      changed = true;
      if (const Jump jump = take_jump(participation); !jump.switchings.empty() || !jump.arrivals.empty())
        make(jump);
    }
    return changed;
  }

  // Goes through a finished run again as far as `until`, and calls visit(day) after each change.
  template <class Visit>
  void replay(std::span<const Event> events, double until, const Visit& visit) {
    for (auto event = events.begin();;) {
      const double day = std::min(event == events.end() ? never : event->day, gradual_.next_day());
      if (day > until) return;
      day == gradual_.next_day() ? take_steps() : make(plan_->interventions[event++->index], day);
      visit(day);
    }
  }

  // Each value that an intervention may set. A fade passes only through those between.
  std::vector<double> values_of(const Intervention& intervention, const Change& change) const;

 private:
  double day_of(int index) const { return row_[plan_->interventions[index].day_slot]; }
  double next_timed_day() const { return timed_.empty() ? never : day_of(timed_.back()); }
  void note_shares(int participation);
  Jump take_jump(int participation);
  template <class Visit>
  void for_each_place(const Change& change, const Visit& visit) const;
  bool counts_arrivals(int place) const;

  // These return whether they change anything.
  bool apply_next(double day);
  bool apply_crossed(double day);
  bool apply(int index, double day);
  bool make(const Intervention& intervention, double day);
  bool take_steps();
  bool set(int place, double value);

  const Plan* plan_ = nullptr;
  Outcome* outcome_ = nullptr;
  std::vector<double> row_;  // the plan's, and then each group's inputs
  std::vector<double> shares_;
  std::vector<int> timed_;  // latest first
  GradualChanges gradual_;
  double next_day_ = never;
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
