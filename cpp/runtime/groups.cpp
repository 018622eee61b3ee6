#include "runtime/groups.hpp"

#include <algorithm>
#include <numeric>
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

}  // namespace seirc
