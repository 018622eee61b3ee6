#include "runtime/thresholds.hpp"

#include <algorithm>
#include <functional>

namespace seirc {
namespace {

// A count that dwindles to the smallest floats loses its sign there, and must not be taken to pass zero.
constexpr double underflow = 1e-280;

auto at_or_above(auto& marks, double level) {
  return std::partition_point(marks.begin(), marks.end(),
                              [=](const auto& mark) { return mark.level < level; });
}

// A negated count stays at or below zero, though a solver's curve may stray above it as the count sets out
// from nothing. Only the states that have alarms can truly turn negative.
bool never_positive(const Readout& gauge, const Plan& plan) {
  for (const Weight& weight : gauge) {
    if (weight.value > 0) return false;
    for (const Readout& alarm : plan.alarms)
      for (const Weight& watched : alarm)
        if (watched.state == weight.state) return false;
  }
  return true;
}

}  // namespace

void Thresholds::start(const Plan& plan, std::span<const double> row, std::vector<HeadStart>& head_starts) {
  head_starts_ = &head_starts;
  head_starts.clear();
  gauges_.resize(plan.gauges.size());
  for (Gauge& gauge : gauges_) gauge.marks.clear(), gauge.reading = -never;
  openings_.clear();
  crossed_.clear();
  queue_.clear();
  for (int index = 0; index < std::ssize(plan.interventions); ++index) {
    const Intervention& item = plan.interventions[index];
    if (item.direction == 0) continue;
    const double level = item.direction * row[item.level_slot];
    if (level >= 0 && never_positive(plan.gauges[item.gauge], plan)) continue;
    gauges_[item.gauge].marks.push_back(
        {level + underflow, row[item.day_slot], index, int(head_starts.size()), item.once});
    head_starts.push_back({index});
    if (row[item.day_slot] > 0) openings_.push_back(row[item.day_slot]);
  }
  std::sort(openings_.begin(), openings_.end());
  for (Gauge& gauge : gauges_)
    std::sort(gauge.marks.begin(), gauge.marks.end(),
              [](const Mark& a, const Mark& b) { return a.level < b.level; });
}

void Thresholds::observe(int gauge, double value, double day) {
  auto& [marks, reading] = gauges_[gauge];
  for (auto mark = at_or_above(marks, reading); mark != marks.end() && mark->level < value; ++mark) {
    if (!mark->counts_on(day)) continue;
    crossed_.push_back(mark->intervention);
    mark->spent = mark->once;
  }
  move_reading(gauges_[gauge], value, day);
}

void Thresholds::move_reading(Gauge& gauge, double value, double day) {
  const bool rises = value > gauge.reading;
  const double low = std::min(gauge.reading, value), high = std::max(gauge.reading, value);
  for (auto mark = at_or_above(gauge.marks, low); mark != gauge.marks.end() && mark->level < high; ++mark) {
    HeadStart& head_start = (*head_starts_)[mark->head_start];
    if (day < mark->opens) {
      head_start.beyond = rises;
    } else if (!rises) {
      head_start.came_back = true;
    }
  }
  gauge.reading = value;
}

double Thresholds::first_level(int gauge, double low, double high, double day) const {
  const auto& marks = gauges_[gauge].marks;
  for (auto mark = at_or_above(marks, low); mark != marks.end() && mark->level < high; ++mark)
    if (mark->counts_on(day)) return mark->level;
  return never;
}

double Thresholds::clearance(int gauge) const {
  const auto& [marks, reading] = gauges_[gauge];
  const auto above = at_or_above(marks, reading);
  return std::min(above == marks.end() ? never : above->level - reading,
                  above == marks.begin() ? never : reading - above[-1].level);
}

double Thresholds::next_opening(double day) const {
  const auto next = std::upper_bound(openings_.begin(), openings_.end(), day);
  return next == openings_.end() ? never : *next;
}

int Thresholds::take_crossed() {
  if (!crossed_.empty()) {
    std::sort(crossed_.begin(), crossed_.end(), std::greater());
    queue_.insert(queue_.begin(), crossed_.begin(), crossed_.end());
    crossed_.clear();
  }
  const int index = queue_.back();
  queue_.pop_back();
  return index;
}

}  // namespace seirc
