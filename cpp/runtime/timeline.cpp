#include "runtime/timeline.hpp"

#include <algorithm>
#include <utility>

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
  inputs_.clear();
  if (plan.groups) inputs_.reserve(plan.group_count() * (1 + plan.parameters));
  for (int group = 0; plan.groups && group < plan.group_count(); ++group)
    inputs_.insert(inputs_.end(), row_.begin(), row_.begin() + 1 + plan.parameters);
  for (const Change& change : plan.by_group) make(change);

  thresholds.start(plan, row_);
  timed_.clear();
  for (int index = 0; index < std::ssize(plan.interventions); ++index)
    if (plan.interventions[index].direction == 0) timed_.push_back(index);
  std::sort(timed_.begin(), timed_.end(),
            [this](int a, int b) { return std::pair(day_of(a), a) > std::pair(day_of(b), b); });
  burst_start_ = 0;
  burst_ = switches_ = 0;
}

bool Timeline::make(const Change& change) {
  const auto set = [&](double& parameter) {
    return std::exchange(parameter, row_[change.slot]) != row_[change.slot];
  };
  if (!plan_->groups || change.parameter >= plan_->parameters) return set(row_[1 + change.parameter]);
  const int first = std::max(change.group, 0),
            end = change.group == every_group ? plan_->group_count() : first + 1;
  bool changed = false;
  for (int group = first; group < end; ++group)
    changed |= set(inputs_[group * std::size_t(1 + plan_->parameters) + 1 + change.parameter]);
  return changed;
}

std::vector<Switching> Timeline::apply_next(double day, int participation) {
  shares_.clear();
  for (int group = 0; group < plan_->group_count(); ++group)
    shares_.push_back(taking_part(participation, group));
  apply_next(day);
  std::vector<Switching> switchings;
  for (int group = 0; group < plan_->group_count(); ++group) {
    const double before = shares_[group], after = taking_part(participation, group);
    if (after > before) switchings.push_back({group, true, (after - before) / (1 - before)});
    if (after < before) switchings.push_back({group, false, (before - after) / before});
  }
  return switchings;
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
  for (const Change& change : plan_->interventions[index].changes) changed |= make(change);
  outcome_->events.push_back({day, index});
  return changed;
}

}  // namespace seirc
