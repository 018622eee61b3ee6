#include "agents/pools.hpp"

#include <bit>

namespace seirc {

Pools::Pools(const Form& form, const GroupRates& rates, People& people)
    : form_(form),
      rates_(rates),
      people_(people),
      number_of_(form.arithmetic.size(), none),
      place_of_sum_(form.sums.size(), none),
      terms_(form.size()) {
  for (const Form::Flow& flow : form.flows)
    if (flow.factor != none && number_of_[flow.factor] == none) {
      number_of_[flow.factor] = int(factors_.size());
      factors_.push_back(flow.factor);
    }
  for (int step : live_.steps()) {
    const Operation& operation = form.arithmetic[step];
    if (operation.op == Op::sum) {
      place_of_sum_[operation.a] = int(by_pool_.size());
      for (const auto& [state, weight] : form.sums[operation.a])
        terms_[state].push_back({int(by_pool_.size()), weight});
      by_pool_.push_back(false);
    } else if (operation.op != Op::pooled) {
      for (int operand : {operation.a, operation.second_operand()})
        if (form.arithmetic[operand].op == Op::sum)
          by_pool_[place_of_sum_[form.arithmetic[operand].a]] = true;
    }
  }
}

// The bits of the settled results on which a group's factors depend, the weights of sums apart.
std::vector<std::uint64_t> Pools::inputs_of(int group) const {
  std::vector<std::uint64_t> inputs;
  for (int step : live_.steps())
    if (const Operation& operation = form_.arithmetic[step]; operation.has_operands())
      for (int operand : {operation.a, operation.second_operand()})
        if (!form_.arithmetic.is_live(operand))
          inputs.push_back(std::bit_cast<std::uint64_t>(rates_.of(group)[operand]));
  return inputs;
}

void Pools::follow() {
  if (!any()) return;
  std::map<std::vector<std::uint64_t>, int> known;
  std::vector<std::vector<double>> values;
  pool_of_.clear();
  for (int group = 0; group < people_.always_one / people_.states; ++group) {
    const auto [pool, is_new] = known.try_emplace(inputs_of(group), int(known.size()));
    if (is_new) values.push_back(rates_.of(group));
    pool_of_.push_back(pool->second);
  }
  loads_.clear();
  for (int pool = 0; pool < std::ssize(values); ++pool)
    for (int factor : factors_) loads_.push_back({factor, pool, 0});
  tallies_.resize(values.size() * by_pool_.size());
  people_.listener = this;
  live_.follow(std::move(values));
}

// Also clears what rounding has gathered in them.
void Pools::count_again() {
  std::ranges::fill(tallies_, Tally{});
  for (int group = 0; group < std::ssize(pool_of_); ++group)
    for (int state = 0; state < people_.states; ++state)
      for (const auto& [place, weight] : terms_[state]) {
        Tally& own = tally_of(place, group);
        own.value += rates_.of(group)[weight] * double(people_.count[group * people_.states + state]);
        own.heaviest = std::max(own.heaviest, rates_.of(group)[weight]);
      }
}

bool Pools::count_changed(int cell, std::int64_t change) {
  const int group = cell / people_.states;
  for (const auto& [place, weight] : terms_[cell % people_.states]) {
    Tally& own = tally_of(place, group);
    own.value += rates_.of(group)[weight] * double(change);
    outgrown_ |= own.value < own.range.low || own.value > own.range.high;
  }
  return outgrown_;
}

bool Pools::set_ranges(double narrowing) {
  bool leeway = false;
  for (auto& [value, heaviest, range] : tallies_) {
    value = std::max(value, 0.0);
    const double spare =
        heaviest > 0 ? std::floor(People::usual_spare(value / heaviest) / narrowing) * heaviest : 0;
    range = {std::max(value - spare, 0.0), value + spare};
    leeway |= spare > 0;
  }
  outgrown_ = false;
  return leeway;
}

void Pools::clear_loads() {
  for (LiveRates::Load& load : loads_) load.ticks = 0;
}

void Pools::set_ceilings(double other_ticks) {
  count_again();
  live_.look();
  most_waste_ = other_ticks;
  for (const auto& [factor, pool, ticks] : loads_) most_waste_ += ticks * live_.value(factor, pool);
  most_waste_ = std::max(most_waste_, 16.0);
  live_.set_bounds(loads_, most_waste_);
  ceilings_.clear();
  for (const LiveRates::Load& load : loads_) ceilings_.push_back(1.1 * live_.bound(load.factor, load.pool));
}

bool Pools::keep_up() {
  if (!outgrown_) return true;
  live_.look();
  live_.set_bounds(loads_, most_waste_);
  for (std::size_t index = 0; index < loads_.size(); ++index)
    if (live_.bound(loads_[index].factor, loads_[index].pool) > ceilings_[index]) return false;
  return true;
}

}  // namespace seirc
