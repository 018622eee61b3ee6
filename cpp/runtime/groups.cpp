#include "runtime/groups.hpp"

#include <algorithm>
#include <numeric>
#include <span>
#include <tuple>

namespace seirc {

Groups::Groups(std::vector<double> people, std::vector<double> exposures, int setting_count,
               std::vector<Contact> contacts)
    : sizes(std::move(people)),
      exposure(std::move(exposures)),
      settings(setting_count),
      first_pair(count() + 1) {
  std::ranges::sort(contacts, {}, [](const Contact& each) {
    return std::tuple(each.reaching, each.reached, each.setting);
  });
  for (const Contact& contact : contacts) {
    int& pairs = first_pair[contact.reaching + 1];
    if (pairs == 0 || reached.back() != contact.reached) ++pairs, reached.push_back(contact.reached);
    parts_.push_back({contact.setting, int(reached.size()) - 1, contact.weight});
  }
  std::partial_sum(first_pair.begin(), first_pair.end(), first_pair.begin());
}

void Groups::weigh(std::span<const double> factors, std::vector<double>& weights) const {
  weights.assign(reached.size(), 0);
  for (const auto& [setting, pair, weight] : parts_) weights[pair] += factors[setting] * weight;
}

int Groups::setting_of(int reaching, int met, std::span<const double> factors, double uniform) const {
  const int pair =
      int(std::lower_bound(&reached[first_pair[reaching]], reached.data() + first_pair[reaching + 1], met) -
          reached.data());
  const std::span parts(std::ranges::lower_bound(parts_, pair, {}, &Part::pair),
                        std::ranges::upper_bound(parts_, pair, {}, &Part::pair));
  double total = 0;
  for (const Part& part : parts) total += factors[part.setting] * part.weight;
  double so_far = 0;
  for (const Part& part : parts)
    if ((so_far += factors[part.setting] * part.weight) > uniform * total) return part.setting;
  return parts.back().setting;
}

}  // namespace seirc
