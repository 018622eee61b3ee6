#include "agents/live_rates.hpp"

namespace seirc {

LiveRates::LiveRates(const Form& form, std::vector<double>& values) : form_(form), values_(values) {
  for (const Form::Flow& flow : form.flows)
    if (flow.factor != none) steps_.push_back(flow.factor);
  if (!any()) return;
  steps_ = form.arithmetic.live_steps(std::move(steps_));
  is_watched_.resize(form.size());
  for (int step : steps_)
    if (const Operation& operation = form.arithmetic[step]; operation.op == Op::sum)
      for (const Form::Term& term : form.sums[operation.a]) is_watched_[term.state] = true;
  for (int state = 0; state < form.size(); ++state)
    if (is_watched_[state]) watched_.push_back(state);
}

void LiveRates::look(const People& people) {
  const int culprit = form_.work_out(steps_, values_, [&](int state) { return people.count[state]; });
  if (culprit != none) throw RunFailed{Failure::impossible_rates, culprit};
}

// Where a rate may be impossible nearby, this ends with no leeway: each change of a count is then looked at.
void LiveRates::set_bounds(People& people, std::span<const std::pair<int, double>> ticks, double most_waste) {
  for (double narrowing = 1;; narrowing *= 4) {
    bool leeway = false;
    for (int state : watched_) {
      const std::int64_t count = people.count[state];
      const auto spare = std::int64_t(People::usual_spare(double(count)) / narrowing);
      people.floor[state] = std::max<std::int64_t>(count - spare, 0);
      people.room[state] = std::min(people.room[state], count + spare);
      leeway |= spare > 0;
    }
    ranges_.clear();
    for (double value : values_) ranges_.push_back({value, value});
    if (!leeway) return;
    if (!bound_over_rooms(people)) continue;
    double waste = 0;
    for (const auto& [factor, rate] : ticks) waste += rate * (bound(factor) - value(factor));
    if (waste <= most_waste) return;
  }
}

// Returns whether every check is sure to pass.
bool LiveRates::bound_over_rooms(const People& people) {
  for (int step : steps_) {
    const Operation& operation = form_.arithmetic[step];
    Interval& range = ranges_[step];
    if (operation.op == Op::sum) {
      range = {form_.sum(operation.a, values_, [&](int state) { return people.floor[state]; }),
               form_.sum(operation.a, values_, [&](int state) { return people.room[state]; })};
      continue;
    }
    range = result_of(operation, ranges_.data());
    if (operation.op == Op::checked && !(holds(operation, range.low) && holds(operation, range.high)))
      return false;
  }
  return std::ranges::none_of(steps_, [&](int step) { return ranges_[step].unknown(); });
}

bool LiveRates::stands(int factor, const People& people, Random& random) {
  const double needed = random.uniform() * ranges_[factor].high;
  if (needed < ranges_[factor].low) return true;
  look(people);
  return needed < values_[factor];
}

}  // namespace seirc
