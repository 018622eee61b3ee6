#include "runtime/timeline.hpp"

#include <algorithm>

namespace seirc {
namespace {

// Only firings that change a parameter count: agents cross one level many times by chance, harmlessly.
constexpr int most_switches_in_a_day = 500;
constexpr int most_switches = 100'000;

}  // namespace

void Timeline::start(const Plan& plan, std::size_t scenario, Outcome& outcome) {
  plan_ = &plan;
  outcome_ = &outcome;
  row_ = plan.row;
  for (std::size_t j = 0; j < plan.varied.size(); ++j)
    row_[plan.varied[j]] = plan.values[scenario * plan.varied.size() + j];

  thresholds.start(plan, row_);
  timed_.clear();
  for (int index = 0; index < std::ssize(plan.interventions); ++index)
    if (plan.interventions[index].direction == 0) timed_.push_back(index);
  std::sort(timed_.begin(), timed_.end(),
            [this](int a, int b) { return std::pair(day_of(a), a) > std::pair(day_of(b), b); });
  burst_start_ = 0;
  burst_ = switches_ = 0;
}

void Timeline::apply_next(double day) {
  if (!thresholds.any_crossed()) {
    apply(timed_.back(), next_day());
    timed_.pop_back();
    return;
  }
  const int index = thresholds.take_crossed();
  if (!apply(index, day) || plan_->interventions[index].once) return;
  if (day >= burst_start_ + 1) {
    burst_start_ = day;
    burst_ = 0;
  }
  if (++burst_ > most_switches_in_a_day || ++switches_ > most_switches) throw RunFailed{Failure::chatter};
}

bool Timeline::apply(int index, double day) {
  bool changed = false;
  for (const Change& change : plan_->interventions[index].changes) {
    double& parameter = row_[1 + change.parameter];
    changed |= parameter != row_[change.slot];
    parameter = row_[change.slot];
  }
  outcome_->events.push_back({day, index});
  return changed;
}

}  // namespace seirc
