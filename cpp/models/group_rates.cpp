#include "models/group_rates.hpp"

#include <algorithm>

namespace seirc {

GroupRates::GroupRates(const Form& form, const Groups& groups)
    : routes(routes_of(form)),
      form_(form),
      groups_(groups),
      kinds_(groups.count()),
      at_risk_(groups.count()),
      infecting_(at_risk_) {
  for (int state = 0; state < form.size(); ++state)
    if (form.roles[state] & Form::infectious) cases_.push_back(state);
}

bool GroupRates::follow(const Timeline& timeline) {
  people_ = timeline.population();
  values_.clear();
  const auto before = [](auto a, auto b) { return std::ranges::lexicographical_compare(a, b); };
  std::map<std::span<const double>, int, decltype(before)> known;
  for (int group = 0; group < groups_.count(); ++group) {
    const auto [kind, is_new] = known.try_emplace(timeline.inputs(group), kinds());
    kinds_[group] = kind->second;
    if (!is_new) continue;
    if (const int culprit = form_.arithmetic.settle(kind->first.data(), values_.emplace_back());
        culprit != none)
      throw RunFailed{Failure::impossible_rates, culprit};
  }
  if (std::ranges::equal(factors_, timeline.contact_factors())) return false;
  factors_.assign(timeline.contact_factors().begin(), timeline.contact_factors().end());
  groups_.weigh(factors_, weights_);
  return true;
}

double GroupRates::mean_removal() const {
  double sum = 0;
  for (int group = 0; group < groups_.count(); ++group)
    sum += groups_.sizes[group] * of(group)[form_.removal];
  return sum / people_;
}

double GroupRates::mixed() const {
  double sum = 0;
  for (int group = 0; group < groups_.count(); ++group) at_risk_[group] *= groups_.exposure[group];
  for (int group = 0; group < groups_.count(); ++group) {
    double met = 0;
    for (int pair = groups_.first_pair[group]; pair < groups_.first_pair[group + 1]; ++pair)
      met += weights_[pair] * at_risk_[groups_.reached[pair]];
    sum += infecting_[group] * met;
  }
  return sum / people_;
}

}  // namespace seirc
