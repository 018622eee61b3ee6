#include "agents/live_rates.hpp"

namespace seirc {

LiveRates::LiveRates(const Form& form, LiveSums& sums) : form_(form), sums_(sums) {
  for (const Form::Flow& flow : form.flows)
    if (flow.factor != none) steps_.push_back(flow.factor);
  if (!any()) return;
  steps_ = form.arithmetic.live_steps(std::move(steps_));
  is_watched_.resize(form.size());
  for (int step : steps_)
    if (const Operation& operation = form.arithmetic[step]; operation.op == Op::sum)
      for (const Form::Term& term : form.sums[operation.a]) is_watched_[term.state] = true;
}

void LiveRates::follow(std::vector<std::vector<double>> values) {
  values_ = std::move(values);
  ranges_.assign(values_.size(), {});
  for (std::size_t pool = 0; pool < values_.size(); ++pool)
    for (double value : values_[pool]) ranges_[pool].push_back({value, value});
}

// Returns the rate to blame for the first check that fails, or `none`.
template <class Number, class Sum>
int LiveRates::work_out(std::vector<std::vector<Number>>& results, const Sum& sum) const {
  for (int step : steps_) {
    const Operation& operation = form_.arithmetic[step];
    for (int pool = 0; pool < std::ssize(results); ++pool) {
      Number& result = results[pool][step];
      result = operation.op == Op::sum ? sum(operation.a, pool) : result_of(operation, results[pool].data());
      if (operation.op == Op::checked && !holds(operation, result)) return operation.b;
      if (operation.op == Op::pooled && pool > 0) result = result + results[pool - 1][step];
    }
    if (operation.op == Op::pooled)
      for (std::vector<Number>& own : results) own[step] = results.back()[step];
  }
  return none;
}

void LiveRates::look() {
  const int culprit = work_out(values_, [this](int sum, int pool) { return sums_.value(sum, pool); });
  if (culprit != none) throw RunFailed{Failure::impossible_rates, culprit};
}

// Where a rate may be impossible nearby, this ends with no leeway: each change of a count is then looked at.
void LiveRates::set_bounds(std::span<const Load> loads, double most_waste) {
  for (double narrowing = 1; sums_.set_ranges(narrowing); narrowing *= 4) {
    if (!bound_over_ranges()) continue;
    double waste = 0;
    for (const auto& [factor, pool, ticks] : loads)
      waste += ticks * (bound(factor, pool) - value(factor, pool));
    if (waste <= most_waste) return;
  }
  for (std::size_t pool = 0; pool < values_.size(); ++pool)
    for (int step : steps_) ranges_[pool][step] = {values_[pool][step], values_[pool][step]};
}

// Returns whether every check is sure to pass.
bool LiveRates::bound_over_ranges() {
  return work_out(ranges_, [this](int sum, int pool) { return sums_.range(sum, pool); }) == none &&
         std::ranges::all_of(ranges_, [&](const auto& ranges) {
           return std::ranges::none_of(steps_, [&](int step) { return ranges[step].unknown(); });
         });
}

bool LiveRates::exceeds(int factor, int pool, double needed) {
  const Interval& range = ranges_[pool][factor];
  if (needed < range.low || needed >= range.high) return needed < range.low;
  look();
  return needed < value(factor, pool);
}

CountSums::CountSums(const Form& form, const std::vector<double>& values, People& people)
    : rates(form, *this), form_(form), values_(values), people_(people) {
  if (!rates.any()) return;
  people.floor.resize(people.count.size());
  for (int state = 0; state < form.size(); ++state)
    if (rates.watches(state)) watched_.push_back(state);
}

bool CountSums::set_ranges(double narrowing) {
  bool leeway = false;
  for (int state : watched_) {
    const std::int64_t count = people_.count[state];
    const auto spare = std::int64_t(People::usual_spare(double(count)) / narrowing);
    people_.floor[state] = std::max<std::int64_t>(count - spare, 0);
    people_.room[state] = std::min(people_.room[state], count + spare);
    leeway |= spare > 0;
  }
  return leeway;
}

}  // namespace seirc
