#include "runtime/timeline.hpp"

#include <algorithm>
#include <utility>

namespace seirc {
namespace {

// Only firings that change a parameter count: agents cross one level many times by chance, harmlessly.
constexpr int most_switches_in_a_day = 500;
constexpr int most_switches = 100'000;

}  // namespace

template <class Visit>
void Timeline::for_each_place(const Change& change, const Visit& visit) const {
  if (!plan_->groups || change.parameter >= plan_->parameters) return visit(1 + change.parameter);
  const int first = std::max(change.group, 0),
            end = change.group == every_group ? plan_->group_count() : first + 1;
  for (int group = first; group < end; ++group)
    visit(int(inputs(group).data() - row()) + 1 + change.parameter);
}

void Timeline::start(const Plan& plan, std::size_t scenario, Outcome& outcome) {
  plan_ = &plan;
  outcome_ = &outcome;
  row_ = plan.row;
  for (std::size_t j = 0; j < plan.varied.size(); ++j)
    row_[plan.varied[j]] = plan.values[scenario * plan.varied.size() + j];
  if (plan.groups) {
    const std::size_t width = 1 + plan.parameters;
    row_.resize(plan.row.size() + plan.group_count() * width);
    for (std::size_t first = plan.row.size(); first < row_.size(); first += width)
      std::copy_n(row_.begin(), width, row_.begin() + first);
  }
  for (const Change& change : plan.by_group)
    for_each_place(change, [&](int place) { row_[place] = row_[change.slot]; });

  thresholds.start(plan, row_, outcome.head_starts);
  gradual_.clear();
  timed_.clear();
  for (int index = 0; index < std::ssize(plan.interventions); ++index)
    if (plan.interventions[index].direction == 0) timed_.push_back(index);
  std::sort(timed_.begin(), timed_.end(),
            [this](int a, int b) { return std::pair(day_of(a), a) > std::pair(day_of(b), b); });
  next_day_ = next_timed_day();
  burst_start_ = 0;
  burst_ = switches_ = 0;
}

std::vector<double> Timeline::values_of(const Intervention& intervention, const Change& change) const {
  if (intervention.table.empty()) return {row_[change.slot]};
  std::vector<double> values;
  for (const TableRow& each : intervention.table)
    values.push_back(value_of_row(intervention, each, row_[change.slot], row_));
  return values;
}

void Timeline::note_shares(int participation) {
  shares_.clear();
  for (int group = 0; group < plan_->group_count(); ++group)
    shares_.push_back(taking_part(participation, group));
}

Jump Timeline::take_jump(int participation) {
  Jump jump;
  for (int group = 0; group < plan_->group_count(); ++group) {
    const double before = shares_[group], after = taking_part(participation, group);
    if (after > before) jump.switchings.push_back({group, true, (after - before) / (1 - before)});
    if (after < before) jump.switchings.push_back({group, false, (before - after) / before});
  }
  for (int port = 0; port < std::ssize(plan_->ports); ++port)
    if (const double cases = std::exchange(row_[plan_->ports[port].count_slot], 0); cases > 0)
      jump.arrivals.push_back({port, cases});
  return jump;
}

// A fade that ends as another begins has reached its end by then.
bool Timeline::apply_next(double day) {
  bool changed;
  if (thresholds.any_crossed()) {
    changed = apply_crossed(day);
  } else if (gradual_.next_day() <= next_timed_day()) {
    changed = take_steps();
  } else {
    changed = apply(timed_.back(), next_timed_day());
    timed_.pop_back();
  }
  next_day_ = std::min(next_timed_day(), gradual_.next_day());
  return changed;
}

bool Timeline::apply_crossed(double day) {
  const int index = thresholds.take_crossed();
  const bool changed = apply(index, day);
  if (plan_->interventions[index].once || (!changed && gradual_.next_day() > day)) return changed;
  if (day >= burst_start_ + 1) {
    burst_start_ = day;
    burst_ = 0;
  }
  if (++burst_ > most_switches_in_a_day || ++switches_ > most_switches) throw RunFailed{Failure::chatter};
  return changed;
}

bool Timeline::apply(int index, double day) {
  outcome_->events.push_back({day, index});
  return make(plan_->interventions[index], day);
}

bool Timeline::make(const Intervention& intervention, double day) {
  const bool gradual =
      !intervention.table.empty() || (intervention.fade_slot >= 0 && row_[intervention.fade_slot] > 0);
  bool changed = false;
  for (const Change& change : intervention.changes)
    for_each_place(change, [&](int place) {
      if (gradual) return gradual_.begin(intervention, change, place, day, row_, !counts_arrivals(place));
      gradual_.end(place);
      changed |= set(place, row_[change.slot]);
    });
  return changed;
}

bool Timeline::take_steps() {
  bool changed = false;
  gradual_.take_steps(row_, [&](int place, double value) { changed |= set(place, value); });
  return changed;
}

bool Timeline::set(int place, double value) {
  if (counts_arrivals(place)) value += row_[place];
  return std::exchange(row_[place], value) != value;
}

bool Timeline::counts_arrivals(int place) const {
  const std::vector<Port>& ports = plan_->ports;
  return !ports.empty() && place >= ports.front().count_slot && place <= ports.back().count_slot;
}

}  // namespace seirc
